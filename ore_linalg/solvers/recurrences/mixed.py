r"""
Systems with both derivatives and `q`-shifts, solved through their recurrence over `C[n, q^n]`
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.infinity import Infinity

from ...commutative.polynomials import Polynomials
from ...options import check_limit
from ...rings.fields.tower import tower_of
from ...rows.row import Side
from ...rows.table import Terms
from ..calculus import QShift
from ..local.series import Expansion
from ..rational.quotients import Fractions
from .desingularize import Desingularized, as_step, evaluated
from .indices import Indices
from .unroll import unroll

# An equation: the coefficient of D^i sigma^j y[column], by (i, j, column).
MixedRow = dict[tuple[int, int, int], Any]


class MixedProblem:
    """The recurrence of a mixed system, with a constant unknown for each right-hand side."""

    def __init__(
        self, calculus: QShift, rows: Sequence[MixedRow], size: int, sides: Sequence[Any] = ()
    ) -> None:
        self.functions, self.size, self.width = calculus.functions, size, size + len(sides)
        self.indices = Indices(calculus.constants, 1, calculus.q)
        rows = [
            {**row, **{(0, 0, size + k): -b[i] for k, b in enumerate(sides) if b[i]}}
            for i, row in enumerate(rows)
        ]
        self.rows = [
            self._induced(row) for row in [*rows, *({(1, 0, j): 1} for j in range(size, self.width))]
        ]

    def _induced(self, row: MixedRow) -> Terms:
        n, power = self.indices.ring.gens()
        values, denominator = self.functions.cleared(row.values())
        # Negative powers of the q-shift are cleared by a power of q^n, which is never zero.
        lift = -min([0, *(shift for _, shift, _ in row)])
        terms: Terms = {}
        for (order, shift, column), f in zip(row, values):
            for degree, c in f.dict().items():
                k = order - int(degree)
                term = power ** (shift + lift) * (c * self.indices.q ** (k * shift) / denominator.lc())
                for i in range(order):
                    term *= n + k - i
                terms[k, column] = terms.get((k, column), 0) + term
        return {term: f for term, f in terms.items() if f}

    def _form(self, side: Side) -> Desingularized:
        tower = tower_of(self.indices.ring.fraction_field())
        count = len(tower.generators)
        polynomials = Polynomials(tower, [count - 2, count - 1], self.indices.ring)
        return Desingularized(polynomials, self.indices, self.rows, self.width, side, -Infinity)

    def _unrolled(
        self, form: Desingularized, first: int, count: int, polynomial: bool
    ) -> list[list[list[Any]]]:
        """The solutions that vanish before the index ``first``, and for a polynomial also below 0."""
        direction = form.direction

        def step(index: int) -> dict[int, Any]:
            found = (evaluated(self.indices, equation.body, n) for n, equation in form.instances(index))
            forms = [{(m, j): c for (m, j), c in f.items() if (m - first) * direction >= 0} for f in found]
            forms += [{(index, j): 1} for j in range(self.width) if polynomial and index < 0]
            return as_step(forms, index, direction, self.width, self.indices.constants)

        return unroll(step(first + s * direction) for s in range(count))

    def degree_bound(self, form: Desingularized | None = None) -> int:
        """A bound on the degrees of the polynomial solutions, which is -1 if it shows that they are zero."""
        form = form or self._form(Side.TRAILING)
        return max([-1, *(n + form.level for n in form.singular_indices)])

    def polynomials(self, limit: Any) -> Fractions:
        """A basis of the polynomial solutions."""
        form = self._form(Side.TRAILING)
        degree = self.degree_bound(form)
        check_limit("the bound on the degree", degree, limit)
        # Further down, an equation involves only terms of negative index.
        reach = max((k - form.level for row in self.rows for k, _ in row), default=0)
        solutions = self._unrolled(form, degree, degree + reach + 1, True)
        return Fractions([[self.functions.ring(z[: degree + 1][::-1]) for z in y] for y in solutions], {})

    def expansion(self, at_zero: bool, limit: Any) -> Expansion:
        """The series solutions at 0 or at infinity."""
        form = self._form(Side.LEADING if at_zero else Side.TRAILING)
        if not form.singular_indices:
            return Expansion(0, 0, lambda count: [])
        first = form.singular_indices[:: form.direction][0] + form.level
        # The recurrence is evaluated at this power of q.
        check_limit("the size of the first exponent", abs(first), limit)

        def terms(count: int) -> list[list[Any]]:
            return [[self.functions.ring(z) for z in y] for y in self._unrolled(form, first, count, False)]

        return Expansion(first * form.direction, abs(form.last_special_index(first) - first), terms)
