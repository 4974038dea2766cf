r"""
The epsilon form of a system

Three properties of an epsilon form pass to every subsystem and quotient, so a diagonal block that lacks one
rules the form out: regular singularities, exponents `n + c \epsilon`, and a basis of sections for the
lattices that normalize them. That `\epsilon` factors out does not pass to a reducible block, so this is
decided for the whole system.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count, islice

from ...commutative.matrices import dense, echelon, times
from ...commutative.polynomials import product
from ...commutative.sparse import (
    Sparse,
    sparse,
    sparse_product,
    sparse_quotient,
)
from ...errors import NoSolutionError, UndecidedError
from ...progress import Progress
from ...rings.fields.tower import tower_of
from ...rings.types import SageMatrix
from .couplings import Couplings
from .exponents import moves, normalized_lattices
from .factoring import factored
from .lattices import NoFormError
from .line import INFINITY, Line, Point, is_surely_regular
from .sections import sections
from .small import with_primitive_columns, with_small_columns
from .triangular import Triangular


def _require_none_moves(line: Line, places: Iterable[Point], eps: int) -> None:
    if moving := [line.name(place) for place in places if moves(line, place, eps)]:
        raise NoFormError(
            f"has a singularity that moves with {line.tower.generators[eps]} and is not apparent, "
            f"at {' or '.join(moving)}"
        )


def _normalized_system(line: Line, B: SageMatrix, T: SageMatrix, places: list[Point], eps: int) -> SageMatrix:
    """
    The matrix ``T^-1 * (B*T - T')`` for a basis of sections, interpolated from its values at a few integers.

    It has simple poles, so its numerator has a lower degree than the product `q` of the places. Those that
    move must have gone, which one more value tests.
    """
    ring, constants, size = line.calculus.ring, line.functions.constants, B.nrows()
    q = product([p.monic for p in places if p is not INFINITY and not moves(line, p, eps)], ring)
    length = q.degree() + any(moves(line, p, eps) for p in places)
    pairs = [line.tower.split(f) for f in B.list() + T.list()]
    pairs += [
        (line.tower.derivative(n, line.index), line.tower.derivative(d, line.index))
        for n, d in pairs[size**2 :]
    ]
    numerators, nodes = [ring.zero()] * size**2, ring.one()
    for point in islice(filter(q, count()), length):
        values = [(line.value(n, point), line.value(d, point)) for n, d in pairs]
        B0, T0 = (
            dense(constants, size, size, [n / d for n, d in values[k : k + size**2]]) for k in (0, size**2)
        )
        slopes = [
            (n1 - t * d1) / d
            for t, (_, d), (n1, d1) in zip(T0.list(), values[size**2 :], values[2 * size**2 :])
        ]
        right = sparse(times(B0, T0) - dense(constants, size, size, slopes))
        M0 = sparse_quotient(tower_of(constants), sparse(T0), right, line.how)
        wanted = (q(point) * row.get(j, 0) for row in M0 for j in range(size))
        numerators = [f + nodes * ((c - f(point)) / nodes(point)) for f, c in zip(numerators, wanted)]
        nodes *= ring.gen() - point
    if any(f.degree() == q.degree() for f in numerators):
        _require_none_moves(line, places, eps)
    return dense(line.field, size, size, [line.functions.quotient(f, q) for f in numerators])


def normalized_form(line: Line, B: SageMatrix, eps: int) -> tuple[SageMatrix, SageMatrix, bool]:
    """A block with simple poles and normalized exponents, its transformation, and whether eps is a factor."""
    size, small = B.nrows(), line.tower.generators[eps]
    is_fuchsian = max(line.poles(B.list()).values(), default=0) <= 1
    if is_fuchsian and not any(line.tower.involves(f / small, eps) for f in B.list()):
        return B, dense(line.field, size, size, 1), True
    lattices = normalized_lattices(line, B, eps)
    T = sections(line, lattices, size)
    if T.ncols() != size or not (is_surely_regular(line.field, sparse(T)) or len(echelon(T)[1]) == size):
        raise NoFormError(
            f"cannot have simple poles and exponents that are multiples of {small} at all points at once, "
            "as is usual for elliptic integrals"
        )
    M = _normalized_system(line, B, T, list(lattices), eps)
    try:
        found = factored(line, sparse(M), [range(size)], eps)
    except UndecidedError:
        found = None
    if found is None or size == 1:
        return M, T, found is not None
    M, C = (line.block(A, range(size), range(size)) for A in found)
    return *with_small_columns(line, M, times(T, C)), True


def epsilon_form(line: Line, eps: int, progress: Progress) -> tuple[Sparse, Sparse]:
    """The matrix of the epsilon form and the transformation, for the generator of the index ``eps``."""
    system, couplings = Triangular(line), Couplings(line)
    total, name = len(system.blocks), line.tower.generators[eps]
    forms = []
    diagonal: Sparse = []
    try:
        for number, block in enumerate(system.blocks, 1):
            progress.update(f"diagonal block {number} of {total}, of size {len(block)}")
            forms.append(normalized_form(line, system.diagonal(block), eps))
        for number, (block, (M, T, _)) in enumerate(zip(system.blocks, forms), 1):
            progress.update(f"couplings of block {number} of {total}")
            couplings.append(sparse(M), system.coupling(block, T, diagonal))
            diagonal += sparse(T, block.start)
            _require_none_moves(line, line.poles(f for i in block for f in couplings.system[i].values()), eps)
    except NoFormError as reason:
        raise NoSolutionError(f"there is no epsilon form: {system.name(block)} {reason}") from None
    progress.update(f"factoring out {name}")
    found = factored(line, couplings.system, system.blocks, eps)
    if found is None:
        raise NoSolutionError(
            f"there is no epsilon form: {name} does not factor out of "
            + _culprit(system, couplings.system, [is_factor for _, _, is_factor in forms], eps)
        )
    T = sparse_product(line.tower, diagonal, sparse_product(line.tower, couplings.transformation, found[1]))
    progress.update("checking the result")
    return system.checked(*with_primitive_columns(line, found[0], T))


def _culprit(system: Triangular, M: Sparse, is_factor: list[bool], eps: int) -> str:
    """A diagonal block out of which eps does not factor, or else a block whose couplings spoil it."""
    if not all(is_factor):
        return system.name(system.blocks[is_factor.index(False)])
    good, bad = 1, len(system.blocks)
    while bad - good > 1:
        blocks = system.blocks[: (good + bad) // 2]
        if factored(system.line, M[: blocks[-1].stop], blocks, eps) is None:
            bad = len(blocks)
        else:
            good = len(blocks)
    return f"the couplings of {system.name(system.blocks[bad - 1])}"
