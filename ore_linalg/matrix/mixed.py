"""Systems with both derivatives and q-shifts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject

from ..errors import ArgumentError, ShapeError
from ..options import DEFAULT_LIMIT, checked_limit
from ..rings.constructors import QShiftOperators
from ..rings.twist import twist_of
from ..solvers.problem import Setting
from ..solvers.recurrences.mixed import MixedProblem, MixedRow
from ..storage import reader, stored
from .base import Matrix, integer
from .constructors import ore_matrix
from .methods.recurrences import recurrence_entries
from .methods.solving import function_in, keeps_random_state, right_hand_sides
from .results.answers import expansion_point, fraction_space, series_space


class MixedSystem(SageObject):
    r"""
    The system `\sum A_{ij}(x) \frac{d^i}{dx^i} \big(y(q^j x)\big) = b(x)`, given by its coefficient matrices.

    INPUT:

    - ``base``, ``q``, ``variable`` -- as for :func:`QShiftOperators`
    - ``matrices`` -- a dictionary from pairs `(i, j)` with `i \ge 0` to the matrices `A_{ij}`

    The solvers need as many independent equations as there are unknowns. They work through the induced
    recurrence over `C[n, q^n]`, as in Section 4.4 of [AB2002]_.

    EXAMPLES:

    The pantograph equation `y'(x) = y(x/2)`::

        sage: from ore_linalg import *
        sage: system = MixedSystem(QQ['x'], 1/2, {(1, 0): [[1]], (0, 1): [[-1]]}); system
        Mixed system of 1 x 1 matrices in x with q = 1/2
        sage: system.series_solutions(4).basis()
        [(1 + x + 1/4*x^2 + 1/48*x^3 + O(x^4))]
    """

    def __init__(self, base: Any, q: Any, matrices: Any, *, variable: Any = None) -> None:
        self._ring = QShiftOperators(base, q, "sigma_", variable=variable)
        self._twist = twist_of(self._ring)
        self._calculus: Any = Setting(self._twist).calculus
        if not (isinstance(matrices, Mapping) and matrices and all(_is_key(key) for key in matrices)):
            raise ArgumentError(
                "matrices must be a dictionary from pairs (order of the derivative, power of q) to matrices"
            )
        blocks = {(int(i), int(j)): ore_matrix(self._ring, A) for (i, j), A in matrices.items()}
        shapes = {A.dimensions() for A in blocks.values()}
        if len(shapes) > 1:
            raise ShapeError(f"the coefficient matrices must have one shape, not {sorted(shapes)}")
        nrows, self._size = shapes.pop()
        self._rows: list[MixedRow] = [
            {
                (*key, j): c
                for key in sorted(blocks)
                for j in range(self._size)
                if (c := function_in(self._ring, blocks[key][i, j]))
            }
            for i in range(nrows)
        ]

    def _repr_(self) -> str:
        shape = f"{len(self._rows)} x {self._size}"
        return f"Mixed system of {shape} matrices in {self._twist.variable} with q = {self._twist.step}"

    def _data(self) -> dict[str, Any]:
        keys = sorted({(0, 0), *((i, j) for row in self._rows for i, j, _ in row)})
        matrices = {
            key: [[row.get((*key, j), 0) for j in range(self._size)] for row in self._rows] for key in keys
        }
        twist = self._twist
        return {"base": twist.field, "q": twist.step, "matrices": matrices, "variable": twist.variable}

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("mixed system", self._data())

    def __eq__(self, other: Any) -> bool:
        return self._data() == other._data() if isinstance(other, MixedSystem) else NotImplemented

    def __hash__(self) -> int:
        return hash((len(self._rows), self._size))

    def _problem(self, rhs: Any) -> MixedProblem:
        sides = right_hand_sides(self._ring, rhs, len(self._rows))
        return MixedProblem(self._calculus, self._rows, self._size, sides)

    def induced_recurrence(self) -> Matrix:
        r"""
        Return the recurrence for the coefficients of `y = \sum y_n x^n`, with `Q = q^n`.

        Each equation is first multiplied by its monic common denominator, and by the power of `Q` that
        removes negative powers.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: MixedSystem(QQ['x'], 2, {(1, 0): [[1]], (0, 1): [[-1]]}).induced_recurrence()
            [(n + 1)*X - Q]
        """
        problem = self._problem(None)
        ring, rows = recurrence_entries(problem.functions, problem.indices, problem.rows, self._size)
        return ore_matrix(ring, len(rows), self._size, [entry for row in rows for entry in row])

    @keeps_random_state
    def degree_bound(self, rhs: Any = None) -> Any:
        r"""
        Return a bound on the degrees of the polynomial solutions, or -1 if it excludes all but zero.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: R.<x> = QQ[]
            sage: MixedSystem(R, 2, {(1, 0): [[4*x]], (0, 1): [[-1]]}).degree_bound()
            4
        """
        return ZZ(self._problem(rhs).degree_bound())

    @keeps_random_state
    def polynomial_solutions(self, rhs: Any = None, *, limit: Any = DEFAULT_LIMIT) -> Any:
        r"""
        Return the polynomial solutions. The arguments are those of :meth:`OreMatrix.polynomial_solutions`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: R.<x> = QQ[]
            sage: MixedSystem(R, 2, {(1, 0): [[2*x]], (0, 1): [[-1]]}).polynomial_solutions().basis()
            [(x^2), (x)]
        """
        limit, problem = checked_limit(limit), self._problem(rhs)
        found, sides = problem.polynomials(limit), problem.width - self._size
        return fraction_space("polynomial", problem.functions, found, self._size, sides, None)

    @keeps_random_state
    def series_solutions(self, prec: Any, rhs: Any = None, at: Any = 0, *, limit: Any = DEFAULT_LIMIT) -> Any:
        r"""
        Return the Laurent series solutions at 0 or at infinity, as :meth:`OreMatrix.series_solutions` does.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: system = MixedSystem(QQ['x'], 2, {(1, 0): [[1]], (0, 1): [[-1]]})
            sage: system.series_solutions(4, [1]).particular()
            (x + x^2 + 4/3*x^3 + O(x^4))
        """
        prec, limit, point = integer("prec", prec), checked_limit(limit), expansion_point(self._calculus, at)
        problem = self._problem(rhs)
        found, sides = problem.expansion(point is not None, limit), problem.width - self._size
        return series_space(problem.functions, found, self._size, sides, None, point, prec, limit)


def _is_key(key: Any) -> bool:
    return isinstance(key, tuple) and len(key) == 2 and all(k in ZZ for k in key) and key[0] >= 0


@reader("mixed system", 1)
def _read_system(data: dict[str, Any]) -> MixedSystem:
    return MixedSystem(**data)
