r"""
The constant transformation that makes `\epsilon` a factor

A system with simple poles and normalized exponents is unique up to conjugation by a matrix free of `x`. Write
it as `\epsilon N(\epsilon)`. If some conjugate of `N` is free of `\epsilon`, then so is `N(\mu)` for almost
every number `\mu`, and the linear equations `N(\epsilon) C = C N(\mu)` have an invertible solution
[Lee2015]_.

For every other `\mu`, `N(\mu)` is a limit of conjugates of `N`, and the space of solutions can only grow. So
a space that is smaller than the centralizer of `N` proves that `\epsilon` does not factor out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice
from random import Random

from ...commutative.sparse import Sparse, sparse_kernel
from ...errors import UndecidedError
from ...rings.fields.tower import tower_of
from ...rings.types import Constant, Function
from .line import INFINITY, Line, Point, is_surely_regular

Form = dict[int, Constant]
"""A linear form in the entries of `C`, where ``i*n + j`` stands for the entry ``(i, j)``."""
Residues = list[dict[int, dict[tuple[Point, int], Constant]]]
"""For each nonzero entry of a matrix, its coefficients of the functions `x^k/p`."""

# A value of eps is bad only at a root of some polynomial, and each try costs one linear system.
_MOST_VALUES = 12


def _residues(line: Line, N: Sparse) -> Residues:
    def of(f: Function) -> dict[tuple[Point, int], Constant]:
        places = (place for place in line.poles([f]) if place is not INFINITY)
        return {(p, k): c for p in places for k, c in enumerate(line.expansion(f, p, 1).list()) if c}

    return [{j: of(f) for j, f in row.items()} for row in N]


def _add(total: Form, weight: Constant, form: Form) -> None:
    for unknown, c in form.items():
        if value := total[unknown] + weight * c if unknown in total else weight * c:
            total[unknown] = value
        else:
            del total[unknown]


def _intertwiners(line: Line, left: Residues, right: Residues, blocks: Sequence[range]) -> dict[int, Form]:
    """
    The general solution of ``left*C == C*right``: its nonzero entries, as forms in the free ones.

    Both sides are lower block triangular. From the top right corner on, the equations for one block of `C`
    involve only that block and earlier ones, so they are solved one after the other.
    """
    size, one = len(left), line.functions.constants.one()
    columns = [{k: row[j] for k, row in enumerate(right) if j in row} for j in range(size)]
    C: dict[int, Form] = {}
    age: dict[int, int] = {}
    for rows, cols in ((a, b) for a in blocks for b in reversed(blocks)):
        new = [i * size + j for i in rows for j in cols]
        for position in new:
            C[position], age[position] = {position: one}, len(age)
        equations: list[Form] = []
        for i, j in (divmod(position, size) for position in new):
            sides: dict[tuple[Point, int], Form] = {}
            for k in (k for k in left[i] if k * size + j in C):
                for key, c in left[i][k].items():
                    _add(sides.setdefault(key, {}), c, C[k * size + j])
            for k in (k for k in columns[j] if i * size + k in C):
                for key, c in columns[j][k].items():
                    _add(sides.setdefault(key, {}), -c, C[i * size + k])
            equations += filter(None, sides.values())
        solved = _solved(line, equations, age)
        for position in new if solved.keys() <= set(new) else list(C):
            form = C[position]
            for unknown in solved.keys() & form.keys():
                _add(form, form.pop(unknown), solved[unknown])
            if not form:
                del C[position]
    return C


def _solved(line: Line, equations: list[Form], age: dict[int, int]) -> dict[int, Form]:
    """As many of the latest unknowns as possible, as forms in the others."""
    solved: dict[int, Form] = {}
    while zeros := {unknown for form in equations if len(form) == 1 for unknown in form}:
        solved.update({unknown: {} for unknown in zeros})
        equations = [
            rest for form in equations if (rest := {u: c for u, c in form.items() if u not in zeros})
        ]
    if not equations:
        return solved
    unknowns = sorted({unknown for form in equations for unknown in form}, key=age.__getitem__, reverse=True)
    column = {unknown: j for j, unknown in enumerate(unknowns)}
    rows = ({column[u]: c for u, c in form.items()} for form in equations)
    basis = sparse_kernel(tower_of(line.functions.constants), rows, len(unknowns), line.how)
    for j, unknown in enumerate(unknowns):
        if j not in basis:
            solved[unknown] = {unknowns[free]: v[j] for free, v in basis.items() if j in v}
    return solved


def _specializations(line: Line, N: Sparse, eps: int) -> Iterator[Sparse]:
    """The matrix at the small integers at which no entry has a zero or a pole."""
    tower = line.tower
    quotients = [{j: tower.split(f) for j, f in row.items()} for row in N]
    for value in (sign * k for k in count(1) for sign in (1, -1)):
        at = {tower.flat.gen(eps): value}
        images = [{j: [tower.flat(f.subs(at)) for f in pair] for j, pair in row.items()} for row in quotients]
        if all(n and d for row in images for n, d in row.values()):
            yield [{j: tower.join(n, d) for j, (n, d) in row.items()} for row in images]


def _member(C: dict[int, Form], values: dict[int, int], size: int) -> Sparse:
    rows: Sparse = [{} for _ in range(size)]
    for position, form in C.items():
        if c := sum(c * values[unknown] for unknown, c in form.items() if values[unknown]):
            rows[position // size][position % size] = c
    return rows


def factored(line: Line, M: Sparse, blocks: Sequence[range], eps: int) -> tuple[Sparse, Sparse] | None:
    r"""
    The pair `(\epsilon A, C)` with `M C = C \epsilon A`, or ``None`` if there is none.

    ``M`` is lower block triangular, with simple poles at places that are free of `\epsilon`.
    """
    size, small = len(M), line.tower.generators[eps]
    N = [{j: f / small for j, f in row.items()} for row in M]
    if not any(line.tower.involves(f, eps) for row in N for f in row.values()):
        return M, [{i: line.field.one()} for i in range(size)]
    left, centralizer, random = _residues(line, N), 0, Random(0)
    for A in islice(_specializations(line, N, eps), _MOST_VALUES):
        general = _intertwiners(line, left, _residues(line, A), blocks)
        free = sorted({unknown for form in general.values() for unknown in form})
        for bound in (0, 1, 3, 100 * size):
            # The first choice is the one that gives the identity at the value of eps.
            values = {u: (u // size == u % size) + random.randint(-bound, bound) for u in free}
            if is_surely_regular(line.functions.constants, C := _member(general, values, size)):
                form = [{j: f * small for j, f in row.items()} for row in A]
                return form, [{j: line.functions.quotient(c) for j, c in row.items()} for row in C]
        if free and not centralizer:
            centralizer = len({u for form in _intertwiners(line, left, left, blocks).values() for u in form})
        if len(free) < max(centralizer, 1):
            return None
    raise UndecidedError(
        f"{_MOST_VALUES} values of {small} gave neither a transformation that makes it a factor, nor a proof "
        f"that there is none; replace {small} by a multiple of it with subs()"
    )
