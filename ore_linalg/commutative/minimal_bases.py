r"""
Minimal kernel bases of polynomial matrices, at a cost that follows their degree

A polynomial matrix is the list of its coefficient matrices, lowest power first.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from math import comb
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..rings.types import Constant, SageMatrix
from .lifting import series_solution
from .matrices import dense, echelon, from_rows, kernel_of_echelon, solution, stacked

Coefficients = list[SageMatrix]

# The linear system for a basis is not set up with more unknowns than this.
MOST_UNKNOWNS = 1500


class Profile(NamedTuple):
    """The independent rows and columns of the linear system for a basis, and the columns that lead one."""

    degree: int
    rows: list[int]
    pivots: list[int]
    leaders: list[int]


def transposed(A: Coefficients) -> Coefficients:
    """The transpose."""
    return [M.transpose() for M in A]


def trimmed(A: Coefficients) -> Coefficients:
    """The same matrix without zero coefficients at the end."""
    return A[: max([1, *(k + 1 for k, M in enumerate(A) if M)])]


def row_degrees(A: Coefficients) -> list[int]:
    """The degrees of the rows."""
    occupied = [{i for i, _ in M.nonzero_positions(copy=False)} for M in A]
    return [max(k for k, rows in enumerate(occupied) if i in rows or not k) for i in range(A[0].nrows())]


def _equations(A: Coefficients, degree: int, rows: Sequence[int]) -> SageMatrix:
    """Some of the equations that ``A v == 0`` puts on the coefficients of a vector of this degree."""
    height, width = A[0].dimensions()
    tall = stacked([*A[: max(rows) // height + 1], dense(A[0].base_ring(), 1, width)])
    zero = tall.nrows() - 1
    sources = (
        [i - k * height if 0 <= i - k * height < zero else zero for i in rows] for k in range(degree + 1)
    )
    return stacked([tall.matrix_from_rows(source).transpose() for source in sources]).transpose()


def _split(vectors: SageMatrix, width: int) -> Coefficients:
    return trimmed([vectors.matrix_from_rows(range(k, k + width)) for k in range(0, vectors.nrows(), width)])


def kernel_modulo(A: Coefficients, most: int) -> tuple[Coefficients, Profile] | None:
    """The Popov basis, as columns, of the right kernel at full row rank, up to the degree ``most``."""
    height, width = A[0].dimensions()
    most, degree = min(most, MOST_UNKNOWNS // width - 1), 0
    while degree < most:
        degree = min(most, max(1, 2 * degree))
        equations = _equations(A, degree, range(height * (len(A) + degree)))
        E, pivots = echelon(equations)
        free = sorted(set(range(E.ncols())).difference(pivots))
        # Within each component, the first free coefficient leads a vector. The later ones lead its multiples.
        first = sorted({j % width: position for position, j in reversed(list(enumerate(free)))}.values())
        if len(first) == width - height:
            _, rows = echelon(equations.matrix_from_columns(pivots).transpose())
            basis = kernel_of_echelon(E, pivots).matrix_from_columns(first)
            return _split(basis, width), Profile(degree, rows, pivots, [free[k] for k in first])
    return None


def _reduced_lattice(group: SageMatrix) -> SageMatrix:
    """The LLL basis, as rows, of the integer vectors in the span of columns that hold an identity."""
    denominator = group.denominator()
    scaled = (group * denominator).change_ring(ZZ).__pari__()
    # The weights that give integer vectors are the lattice dual to that of the rows.
    dual = scaled.mattranspose().mathnfmodid(denominator)
    weights = dual.mattranspose() ** -1 * denominator
    vectors = scaled * (weights * weights.qflll()) / denominator
    return from_rows(QQ, [[ZZ(c) for c in column] for column in vectors * vectors.qflll()], group.nrows())


def _with_small_integers(vectors: SageMatrix, degrees: list[int]) -> SageMatrix:
    groups = ([k for k, d in enumerate(degrees) if d == degree] for degree in sorted(set(degrees)))
    return stacked([_reduced_lattice(vectors.matrix_from_columns(group)) for group in groups]).transpose()


def _integral(A: Coefficients) -> Coefficients:
    if A[0].base_ring() is QQ:
        scale = lcm([M.denominator() for M in A])
        return [(M * scale).change_ring(ZZ) for M in A]
    return A


def _annihilates(A: Coefficients, basis: Coefficients) -> bool:
    A, basis = _integral(A), _integral(basis)
    for degree in range(len(A) + len(basis) - 1):
        terms = [A[degree - k] * K for k, K in enumerate(basis) if 0 <= degree - k < len(A)]
        if sum(terms[1:], terms[0]):
            return False
    return True


def exact_kernel(A: Coefficients, profile: Profile, small: bool) -> Coefficients | None:
    """
    A basis of the right kernel over the constants, or ``None`` if the profile came from an unlucky image.

    The Popov basis holds minors. With ``small``, a basis over QQ is reduced to one with small integers.
    """
    width, equations = A[0].ncols(), _equations(A, profile.degree, profile.rows)
    known = solution(
        equations.matrix_from_columns(profile.pivots), -equations.matrix_from_columns(profile.leaders)
    )
    field, size, order = known.base_ring(), len(profile.leaders), profile.pivots + profile.leaders
    values = known.stack(dense(field, size, size, 1)).stack(dense(field, 1, size))
    position = {j: i for i, j in enumerate(order)}
    vectors = values.matrix_from_rows([position.get(j, len(order)) for j in range(equations.ncols())])
    if field is QQ and small:
        vectors = _with_small_integers(vectors, [j // width for j in profile.leaders])
    basis = _split(vectors, width)
    return basis if _annihilates(A, basis) else None


def composed(A: Coefficients, a: Constant, b: Constant) -> Coefficients:
    """The matrix at ``a*x + b``."""
    return [
        sum((M * (comb(d, k) * a**k * b ** (d - k)) for d, M in enumerate(A) if d > k and b), A[k] * a**k)
        for k in range(len(A))
    ]


def value_at(A: Coefficients, point: Constant) -> SageMatrix:
    """The matrix at a point."""
    return sum((M * point**k for k, M in enumerate(A) if k), A[0])


def polynomial_solution(A: Coefficients, B: Coefficients) -> Coefficients | None:
    """The polynomial matrix ``X`` with ``A*X == B`` for a regular ``A``, if any, by Taylor series."""
    field, size = A[0].base_ring(), A[0].nrows()
    point = next(field(k) for k in count() if len(echelon(value_at(A, field(k)))[1]) == size)
    A, B = (composed(M, field.one(), point) for M in (A, B))
    X: Coefficients = []
    for k, term in zip(range(len(B) + size * len(A)), series_solution(A, B)):
        X.append(term)
        # Once B has ended, a run of zeros as long as the degree of A is followed by nothing else.
        if k >= max(len(A), len(B)) - 1 and not any(X[k + 2 - len(A) :]):
            return composed(trimmed(X), field.one(), -point)
    return None
