r"""
Rational and polynomial solutions of underdetermined systems

Column operations give `M R = B` and `M N = 0`, where `B` has independent columns and `(R | N)` is unimodular.
So the solutions are `y = R(w) + N(z)`, where `w` solves `B(w) = b` and `z` is free. For the canonical `G`
with `G N = 1`, one choice of `z` gives `G(y) = 0`. These `y` are the part of finite dimension.

For a polynomial `y`, the function `z = G(y)` has the denominator `g` of `G`. And `N h` has polynomial
coefficients for some `h`. So only the finitely many classes of `z` in `C[x]/g` modulo `h C[x]` are tried.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from ...algorithms.product import product
from ...coefficients.terms import POPOV
from ...commutative.polynomials import Factors, degree_of, expanded, lcm_of
from ...engines import canonical
from ...engines.exact import without_denominators
from ...engines.solve import quotient_and_remainder
from ...options import check_limit
from ...rings.action import FieldFunctions
from ...rings.types import Function
from ...rows.table import Table
from ..calculus import Automorphism
from ..problem import Problem
from .parameters import solve
from .quotients import Fractions, polynomials_among


def _applied(matrix: Table, y: Sequence[Function]) -> list[Function]:
    functions = FieldFunctions(matrix.twist, matrix.twist.field, list(y))
    return [functions.applied(row) for row in matrix.rows]


class Underdetermined:
    """The ``problem`` that a matrix and its right-hand sides pose, with its free part."""

    def __init__(
        self, problem: Problem, matrix: Table, right_hand_sides: Sequence[Sequence[Function]]
    ) -> None:
        self._problem, self._matrix, self._right_hand_sides = problem, matrix, right_hand_sides

    @cached_property
    def _columns(self) -> tuple[Table, Table, Table]:
        """The columns of `B`, `R` and `N`, as rows over the opposite ring."""
        form, U = canonical.normal_form(self._matrix.opposite(), POPOV, True, self._problem.how)
        rank = sum(map(bool, form.rows))
        return form.with_rows(form.rows[:rank]), U.with_rows(U.rows[:rank]), U.with_rows(U.rows[rank:])

    @cached_property
    def kernel(self) -> Table:
        """The matrix `N`, scaled as by ``right_kernel_matrix``."""
        columns = self._columns[2]
        return (without_denominators(columns) if columns.twist.has_derivation else columns).opposite()

    @cached_property
    def _left_inverse(self) -> Table:
        """The matrix `G`, reduced modulo the left kernel of `N`."""
        N = self.kernel
        _, U = canonical.normal_form(N, POPOV, True, self._problem.how)
        G, relations = U.with_rows(U.rows[: N.ncols]), U.with_rows(U.rows[N.ncols :])
        return quotient_and_remainder(G, relations, quotient=False)[1] if N.laurent else G

    def completed(self) -> Problem:
        """The problem with the further equations `G(y) = 0`."""
        G, M = self._left_inverse, self._matrix
        extended = [[*b, *[0] * len(G.rows)] for b in self._right_hand_sides]
        return Problem.of(M.with_rows([*M.rows, *G.rows]), extended, self._problem.how)

    def _finite_part(self) -> list[list[Function]]:
        """A basis of the rational solutions with `G(y) = 0`, each followed by its multipliers."""
        (B, R, _), functions = self._columns, self._problem.functions
        found = solve(Problem.of(B.opposite(), self._right_hand_sides, self._problem.how), False)
        if not found.numerators:
            return []
        # A denominator of a column would be differentiated along with it, so it goes into w instead.
        cleared, rank = without_denominators(R), len(R.rows)
        scales = [row[max(row)] / other[max(row)] for row, other in zip(R.rows, cleared.rows)]
        R, dot, vectors = cleared.opposite(), functions.tower.dot, []
        for w in found.over_field(functions):
            y = _applied(R, [dot([pair]) for pair in zip(scales, w)])
            free = _applied(self.kernel, _applied(self._left_inverse, y))
            vectors.append([dot([(1, f), (-1, g)]) for f, g in zip(y, free)] + w[rank:])
        return vectors

    def rational(self) -> Fractions:
        """A basis of the rational solutions modulo those of the form `N(z)`."""
        return Fractions.of(self._problem.functions, self._finite_part())

    def _denominator(self, coefficients: Sequence[Function]) -> Factors:
        functions = self._problem.functions
        return functions.factors(functions.to_flat([functions.cleared(coefficients)[1]]))

    def _multipliers(self) -> list[Factors]:
        """For each column of `N`, the least `h` that clears its denominators term by term."""
        calculus, N = self._problem.calculus, self.kernel
        by_term: dict[tuple[int, int], list[Function]] = {}
        for term, c in (item for row in N.rows for item in N.twist.rewritten(row).items()):
            by_term.setdefault(term, []).append(c)
        multipliers: list[Factors] = [{} for _ in range(N.ncols)]
        for (k, j), coefficients in by_term.items():
            factors = self._denominator(coefficients)
            if isinstance(calculus, Automorphism):
                factors = {calculus.moved(p, -k): e for p, e in factors.items()}
            else:
                factors = calculus.denominator_of_iterates(factors, k)
            multipliers[j] = lcm_of(multipliers[j], factors)
        return multipliers

    def polynomial(self) -> tuple[Fractions, Table]:
        """A basis of the polynomial solutions modulo the `N h(z)` with polynomials `z`, and `N h`."""
        problem, N, G, multipliers = self._problem, self.kernel, self._left_inverse, self._multipliers()
        functions, ring = problem.functions, problem.functions.ring
        vectors, zero = self._finite_part(), functions.field.zero()
        for i, (row, h) in enumerate(zip(G.rows, multipliers)):
            g = functions.cleared(G.twist.rewritten(row).values())[1]
            count = g.degree() + degree_of(h)
            check_limit("the number of classes of the free functions", count, problem.how.limit)
            for k in range(count):
                z = [functions.quotient(ring.gen() ** k, g) if j == i else zero for j in range(N.ncols)]
                vectors.append(_applied(N, z) + [zero] * problem.count)
        diagonal = [{(0, j): functions.quotient(expanded(h, ring))} for j, h in enumerate(multipliers)]
        return polynomials_among(Fractions.of(functions, vectors), ring), product(N, N.with_rows(diagonal))
