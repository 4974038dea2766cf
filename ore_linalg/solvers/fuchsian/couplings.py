r"""
Simple poles below the diagonal of a block triangular system

Let the diagonal blocks `A_i` have simple poles. Adding `U` times the unknowns of block `j` to those of block
`i` changes their coupling `F` by `A_i U - U A_j - U'`. With `U = u/p^k` this cancels a pole of order `k + 1`,
where `u` solves a Sylvester equation modulo `p`. It has a solution unless the exponents of the two blocks
differ by `k`, which they never do if they are multiples of `\epsilon`.
"""

from __future__ import annotations

from itertools import product

from ...commutative.constants import restriction
from ...commutative.matrices import dense, echelon
from ...commutative.sparse import Sparse
from ...rings.types import Function, Polynomial
from .line import INFINITY, Line, Point, inverse_modulo


class ResonanceError(Exception):
    """A pole of this order in a coupling can only be lowered by changing the exponents."""

    def __init__(self, place: Point, order: int) -> None:
        super().__init__()
        self.place, self.order = place, order


def _commutator(left: Sparse, right: Sparse) -> Sparse:
    """The matrix of ``U -> left*U - U*right`` on the list of the entries of ``U``."""
    width, rows = len(right), []
    for i, j in product(range(len(left)), range(width)):
        row = {m * width + j: f for m, f in left[i].items()}
        for m in (m for m in range(width) if j in right[m]):
            row[i * width + m] = row.get(i * width + m, 0) - right[m][j]
        rows.append({position: f for position, f in row.items() if f})
    return rows


def _solution_modulo(A: list[Polynomial], b: list[Polynomial], p: Polynomial) -> list[Polynomial] | None:
    """A solution of a square system modulo ``p``, if it has one. ``A`` lists the entries row by row."""
    ring, size, degree = p.parent(), len(b), p.degree()
    if size == 1 and A[0]:
        return [b[0] * inverse_modulo(A[0], p) % p]
    column = dense(ring.base_ring(), size * degree, 1, [f[r] for f in b for r in range(degree)])
    E, pivots = echelon(restriction(A, size, p).augment(column))
    if size * degree in pivots:
        return None
    values = {j: E[i, size * degree] for i, j in enumerate(pivots)}
    return [ring([values.get(i * degree + r, 0) for r in range(degree)]) for i in range(size)]


class Couplings:
    """The block rows with simple poles so far: their ``system`` and the unipotent ``transformation``."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.blocks: list[range] = []
        self.system: Sparse = []
        self.transformation: Sparse = []
        self._expansions: dict[tuple[Function, Point, int], Polynomial] = {}

    def _polar_part(self, operator: Sparse, F: list[Function], place: Point, order: int) -> list[Function]:
        """The terms at one place of the `U` that makes the pole of ``F + operator*U - U'`` simple."""
        line, p, size = self.line, self.line.parameter(place), len(F)
        for f in (f for row in operator for f in row.values()):
            if (f, place, order) not in self._expansions:
                self._expansions[f, place, order] = line.expansion(f, place, 1, order - 1)
        local = [{j: self._expansions[f, place, order] for j, f in row.items()} for row in operator]
        residue = [row[j] % p if j in row else p.parent().zero() for row in local for j in range(size)]
        rest, total = [line.expansion(f, place, order, order - 1) for f in F], [p.parent().zero()] * size
        for k in range(order - 1, 0, -1):
            slope = k * p.derivative()
            shifted = [f + slope if position % (size + 1) == 0 else f for position, f in enumerate(residue)]
            if (u := _solution_modulo(shifted, [-f % p for f in rest], p)) is None:
                raise ResonanceError(place, k + 1)
            total = [f + g * p ** (order - 1 - k) for f, g in zip(total, u)]
            if k > 1:
                rest = [
                    (f + sum(a * u[j] for j, a in row.items()) + slope * g - p * g.derivative())
                    // p
                    % p ** (k - 1)
                    for f, g, row in zip(rest, u, local)
                ]
        if place is INFINITY:
            return [line.functions.quotient(f.reverse(order - 1) if f else f) for f in total]
        return [line.functions.quotient(f, p ** (order - 1)) for f in total]

    def _lowered(
        self, left: Sparse, right: Sparse, F: list[Function]
    ) -> tuple[list[Function], list[Function]]:
        """The entries of a coupling with simple poles, and those of the `U` that leads to it."""
        line, one = self.line, self.line.field.one()
        high = [(place, order) for place, order in line.poles(F).items() if order > 1]
        if not high:
            return F, []
        # The terms for one place add only simple poles at the others, so the places are independent.
        operator = _commutator(left, right)
        parts = [self._polar_part(operator, F, place, order) for place, order in high]
        U = [line.tower.dot((one, f) for f in entry) for entry in zip(*parts)]
        changes = (
            [(-one, line.derivative(u)), *((a, U[j]) for j, a in row.items())] for u, row in zip(U, operator)
        )
        return [line.tower.dot([(one, f), *pairs]) for f, pairs in zip(F, changes)], U

    def append(self, diagonal: Sparse, coupling: Sparse) -> None:
        """Add a block row. The columns of ``diagonal`` count from 0, and it has simple poles."""
        line, start, one = self.line, len(self.system), self.line.field.one()
        rows: Sparse = [{start + j: f for j, f in row.items()} for row in diagonal]
        steps: Sparse = [{} for _ in diagonal]
        for block in reversed(self.blocks):
            F = [
                line.tower.dot(
                    [(f, self.transformation[k][j]) for k, f in given.items() if j in self.transformation[k]]
                    + [(-f, self.system[k][j]) for k, f in step.items() if j in self.system[k]]
                )
                for given, step in zip(coupling, steps)
                for j in block
            ]
            right = [{j - block.start: f for j, f in self.system[i].items() if j in block} for i in block]
            for target, entries in zip((rows, steps), self._lowered(diagonal, right, F)):
                for position, f in enumerate(entries):
                    if f:
                        target[position // len(block)][block[position % len(block)]] = f
        self.blocks.append(range(start, start + len(rows)))
        self.system += rows
        self.transformation += [{**step, i: one} for i, step in enumerate(steps, start)]
