"""Solutions that are functions: polynomials, rational functions and series."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from sage.misc.randstate import seed
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.structure.proof.proof import get_flag

from ...commutative.polynomials import expanded
from ...errors import ArgumentError, RingError, ShapeError
from ...options import DEFAULT_LIMIT
from ...rings.operators import as_operator, over_fraction_field, terms_of
from ...solvers.local import series
from ...solvers.problem import Problem
from ...solvers.rational import by_blocks as rational
from ...solvers.rational.bounds import degree_bound
from ...solvers.rational.denominators import universal_denominator
from ...solvers.rational.underdetermined import polynomial_complement, polynomial_multipliers
from ..base import Matrix, MatrixBase, integer, is_sequence
from ..results.answers import expansion_point, fraction_space, series_space


def keeps_random_state(method: Callable[..., Any]) -> Callable[..., Any]:
    """Give a method random numbers of its own. Sage draws some whenever it meets a new matrix space."""

    @wraps(method)
    def wrapped(*arguments: Any, **options: Any) -> Any:
        with seed(0):
            return method(*arguments, **options)

    return wrapped


def function_in(ring: Any, value: Any) -> Any:
    """An element of the coefficient field of a ring of operators."""
    ring = over_fraction_field(ring)
    terms = terms_of(as_operator(ring, value))
    if set(terms) - {0}:
        raise RingError(f"expected a function and not the operator {value}; for operators use solve_right()")
    return terms.get(0, ring.base_ring().zero())


def right_hand_sides(ring: Any, rhs: Any, nrows: int) -> list[list[Any]]:
    """The argument ``rhs`` as a list of vectors over the coefficient field."""
    if rhs is None:
        return []
    if hasattr(rhs, "ncols"):
        rhs = [[rhs[i, j] for i in range(rhs.nrows())] for j in range(rhs.ncols())] or [[0] * rhs.nrows()]
    if not is_sequence(rhs):
        raise ShapeError(
            f"rhs must be a list or vector of {nrows} functions, one for each equation, not {rhs!r}"
        )
    sides = list(rhs) if len(rhs) and all(map(is_sequence, rhs)) else [rhs]
    for b in sides:
        if len(b) != nrows:
            raise ShapeError(
                f"a right-hand side needs one entry for each equation, so {nrows} and not {len(b)}"
            )
    return [[function_in(ring, value) for value in b] for b in sides]


def checked_limit(limit: Any) -> Any:
    """The argument ``limit``."""
    return limit if limit is Infinity else integer("limit", limit)


def _options(polynomial: bool, limit: Any, proof: Any) -> rational.Options:
    if proof not in (None, True, False):
        raise ArgumentError(f"proof must be True, False or None, not {proof!r}")
    return rational.Options(polynomial, checked_limit(limit), get_flag(proof, "linear_algebra"))


class SolvingMethods(MatrixBase):
    def _problem(self, rhs: Any) -> tuple[Problem, list[list[Any]]]:
        Problem(
            self._table()
        )  # An unsuitable ring is refused before anything is asked of the right-hand side.
        sides = right_hand_sides(self.base_ring(), rhs, self.nrows())
        return Problem(self._table(), sides), sides

    def _free_part(self: Matrix, proof: bool | None) -> tuple[Matrix, Matrix]:
        """The canonical basis ``N`` of the right kernel, and the canonical ``G`` with ``G*N == 1``."""
        N = self.right_kernel_matrix(proof=proof).transpose()
        one = self._twist().field.one()
        identity = self._from_table(
            self._table().with_rows([{(0, j): one} for j in range(N.ncols())], N.ncols())
        )
        return N, N.solve_left(identity).reduce(N.left_kernel_matrix(proof=proof))

    def _determined(self, rhs: Any, proof: bool | None) -> tuple[Problem, Matrix]:
        """The problem, completed by equations if it is underdetermined, and then its parametrization."""
        problem, sides = self._problem(rhs)
        if not problem.is_underdetermined:
            return problem, None
        N, G = self._free_part(proof)
        table = self._table().with_rows([*self._table().rows, *G._table().rows])
        return Problem(table, [b + [0] * G.nrows() for b in sides]), N

    @keeps_random_state
    def rational_solutions(
        self, rhs: Any = None, *, limit: Any = DEFAULT_LIMIT, proof: bool | None = None
    ) -> Any:
        r"""
        Return all vectors `y` of rational functions with `M(y) = b`, as a :class:`SolutionSpace`.

        The matrix holds differential, shift or `q`-shift operators and may have any shape, order and rank.

        INPUT:

        - ``rhs`` -- (default: zero) the vector `b` of rational functions. A list of such vectors, or a matrix
          with them as its columns, asks for the constant combinations that can be solved.
        - ``limit`` -- the largest bound on the degree of a numerator or denominator that is worked with;
          a larger one raises ``LimitError``
        - ``proof`` -- (default: ``proof.linear_algebra()``) whether to certify the answer. ``False`` only
          matters for the kernel of an underdetermined system and for solutions interpolated in a parameter.

        ALGORITHM: The system is split into triangular blocks. For each, :meth:`universal_denominator` and
        :meth:`degree_bound` leave a linear problem for the formal solutions at infinity [AB2002]_. See
        :doc:`/solver_methods`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
            sage: M = ore_matrix(A, [[(x + 1)*S - x, 0], [S, S - 1]])
            sage: M.rational_solutions([0, 1])
            Rational solutions of dimension 1, with basis
            (0, 1)
            and particular solution
            (0, x)
            sage: M.rational_solutions([0, 1/x^2])
            Rational solutions of dimension 1, with basis
            (0, 1)
            and no particular solution
        """
        options = _options(False, limit, proof)
        problem, free = self._determined(rhs, proof)
        found = rational.solve(problem, options)
        return fraction_space("rational", problem.functions, found, problem.size, problem.count, free)

    @keeps_random_state
    def polynomial_solutions(
        self, rhs: Any = None, *, limit: Any = DEFAULT_LIMIT, proof: bool | None = None
    ) -> Any:
        r"""
        Return all vectors `y` of polynomials with `M(y) = b`, as a :class:`SolutionSpace`.

        The arguments are those of :meth:`rational_solutions`. Over a field ``Frac(C[x])`` the entries of the
        result lie in ``C[x]``, and otherwise in the coefficient field.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: ore_matrix(A, [[D, -1], [8, D - 2*x]]).polynomial_solutions().basis()
            [(x^4 - 3*x^2 + 3/4, 4*x^3 - 6*x)]
            sage: ore_matrix(A, [[(x + 1)*D - 10^9]]).polynomial_solutions()
            Traceback (most recent call last):
            ...
            LimitError: the bound on the degree is 1000000000, above the limit of 10000; pass limit=...
        """
        options, (problem, sides), free = _options(True, limit, proof), self._problem(rhs), None
        if problem.is_underdetermined:
            (N, G), functions = self._free_part(proof), problem.functions
            multipliers = polynomial_multipliers(problem.setting, N._table())
            found = polynomial_complement(
                problem.setting, self._table(), G._table(), multipliers, sides, options
            )
            diagonal = [
                {(0, j): functions.quotient(expanded(h, functions.ring))} for j, h in enumerate(multipliers)
            ]
            free = N * self._from_table(N._table().with_rows(diagonal))
        else:
            found = rational.solve(problem, options)
        return fraction_space("polynomial", problem.functions, found, problem.size, problem.count, free)

    @keeps_random_state
    def series_solutions(
        self,
        prec: Any,
        rhs: Any = None,
        at: Any = 0,
        *,
        limit: Any = DEFAULT_LIMIT,
        proof: bool | None = None,
    ) -> Any:
        r"""
        Return all vectors `y` of formal Laurent series with `M(y) = b`, as a :class:`SolutionSpace`.

        INPUT:

        - ``prec`` -- the series are correct up to `O(t^{prec})`. If a basis vector starts later than that,
          the precision is raised to show its first term. So the dimension does not depend on ``prec``.
        - ``at`` -- a constant `a`, for series in `t = x - a`, or ``Infinity``, for series in `t = 1/x`.
          A `q`-system has series only at 0 and at infinity, and a difference system has none.
        - ``rhs``, ``limit``, ``proof`` -- as for :meth:`rational_solutions`

        ALGORITHM: The coefficients come from the induced recurrence, in a number of field operations that is
        linear in the precision.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: ore_matrix(A, [[D, 1], [-1, D]]).series_solutions(4).basis()
            [(1 - 1/2*x^2 + O(x^4), x - 1/6*x^3 + O(x^4)), (-x + 1/6*x^3 + O(x^4), 1 - 1/2*x^2 + O(x^4))]
            sage: ore_matrix(A, [[D + 1]]).series_solutions(5, [1/x], at=Infinity)
            Series solutions in t = 1/x of dimension 0 and particular solution
            (t + t^2 + 2*t^3 + 6*t^4 + O(t^5))
        """
        prec, limit = integer("prec", prec), _options(False, limit, proof).limit
        point = expansion_point(Problem(self._table()).calculus, at)
        problem, free = self._determined(rhs, proof)
        found = series.expansion(problem, point)
        return series_space(problem.functions, found, problem.size, problem.count, free, point, prec, limit)

    @keeps_random_state
    def universal_denominator(self, rhs: Any = None, *, limit: Any = DEFAULT_LIMIT) -> Any:
        r"""
        Return a monic polynomial `U` such that `U y` is a polynomial vector for all rational solutions `y`.

        It need not be the least one. An underdetermined system has none, and raises ``ShapeError``.

        ALGORITHM: For a differential system, the least integer exponent at each singularity. For a shift or a
        `q`-shift, the dispersion of the frontal and the rear matrix, once both are regular. The power of `x`
        for a `q`-system is the bound of Theorem 2.2 of [Mid2017]_.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
            sage: ore_matrix(A, [[(x + 3)*S - x]]).universal_denominator().factor()
            x * (x + 1) * (x + 2)
            sage: A.<D> = DifferentialOperators(K)
            sage: ore_matrix(A, [[(x^2 + 1)*D + 6*x]]).universal_denominator().factor()
            (x^2 + 1)^3
        """
        limit, (problem, _) = checked_limit(limit), self._problem(rhs)
        if problem.is_underdetermined:
            raise ShapeError(
                "the system is underdetermined, so its solutions have poles everywhere; "
                "rational_solutions() describes them"
            )
        functions = problem.functions
        U = expanded(universal_denominator(problem.setting, problem.system, limit), functions.ring)
        return functions.polynomial_ring(functions.quotient(U))

    @keeps_random_state
    def degree_bound(self, rhs: Any = None) -> Any:
        r"""
        Return a bound on the degrees of the polynomial solutions.

        It is -1 if it shows that only zero can be one, and ``+Infinity`` for an underdetermined system.

        ALGORITHM: The largest integer at which the trailing matrix of the induced recurrence is singular,
        once that matrix is regular: Theorem 3 of [AB2002]_, and for `q`-systems Theorem 2.5 of [Mid2017]_.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
            sage: M = ore_matrix(A, [[x*S - x - 5]])
            sage: M.degree_bound(), M.degree_bound([x^8])
            (5, 8)
        """
        problem, _ = self._problem(rhs)
        return Infinity if problem.is_underdetermined else ZZ(degree_bound(problem))
