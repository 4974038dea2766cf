"""The action of a matrix on functions, and its adjoint."""

from __future__ import annotations

from typing import Any

from sage.modules.free_module_element import vector

from ...errors import ShapeError, UnsupportedRingError
from ...rings.action import functions_for
from ...rings.operators import laurent_ring, over_fraction_field
from ...rings.twist import Kind
from ..base import Matrix, MatrixBase, is_sequence


class ActionMethods(MatrixBase):
    def __call__(self, functions: Any) -> Any:
        r"""
        Apply the matrix to a vector of functions.

        The generator acts as `\delta` in a ring with a derivation, and otherwise as `\sigma`. The functions
        are elements of the coefficient field, Laurent series at 0, or symbolic expressions.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
            sage: ore_matrix(A, [[S - 1, 0], [x, S]])([x^2, 1/x])
            (2*x + 1, (x^4 + x^3 + 1)/(x + 1))

        A series keeps track of its precision::

            sage: A.<D> = DifferentialOperators(K)
            sage: t = PowerSeriesRing(QQ, 'x').gen()
            sage: ore_matrix(A, [[D - 1]])([t.exp(30)])
            (O(x^29))
        """
        if not is_sequence(functions) or len(functions) != self.ncols():
            raise ShapeError(
                f"the matrix acts on a list or vector of {self.ncols()} functions, not on {functions!r}"
            )
        space = functions_for(self._twist(), list(functions))
        return vector(space.ring, [space.applied(row) for row in self._table().rows])

    def adjoint(self) -> Matrix:
        r"""
        Return the adjoint: the transpose with each entry replaced by its adjoint operator.

        It is an involution that reverses products. It maps `a D^k` to `(-D)^k a`, and `a S^k` to `S^{-k} a`,
        so the adjoint of a recurrence lies in the Laurent ring. For a commutative ring it is the transpose.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: ore_matrix(A, [[x*D, D^2]]).adjoint()
            [-x*D - 1]
            [     D^2]
            sage: A.<S> = ShiftOperators(K)
            sage: ore_matrix(A, [[x*S]]).adjoint()
            [(x - 1)*S^-1]
        """
        twist, ring = self._twist(), self.base_ring()
        if twist.has_derivation and ring.twisting_morphism() is not None:
            raise UnsupportedRingError(
                "a ring with both a twisting morphism and a derivation has no adjoint of its own; "
                "the column operations (row_wise=False, right_kernel_matrix, solve_right) work without one"
            )
        table = self._table(row_wise=False)
        if twist.kind is Kind.COMMUTATIVE:
            rows = table.rows
        elif twist.has_derivation:
            rows = [{(k, j): -c if k % 2 else c for (k, j), c in row.items()} for row in table.rows]
        else:
            rows = [{(-k, j): c for (k, j), c in row.items()} for row in table.rows]
            ring = ring if table.laurent else laurent_ring(over_fraction_field(ring))
        return self._from_table(table.with_rows(rows), ring=ring)
