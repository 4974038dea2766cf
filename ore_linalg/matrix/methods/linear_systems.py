"""Kernels, and linear systems whose unknowns are operators."""

from __future__ import annotations

from typing import Any

from ...engines import canonical, exact
from ...engines.solve import solve, solve_with_denominator
from ...errors import ShapeError
from ...options import options
from ..base import Matrix, MatrixBase


class LinearSystemMethods(MatrixBase):
    def left_kernel_matrix(
        self,
        *,
        algorithm: str | None = None,
        proof: bool | None = None,
        executor: Any = None,
        progress: Any = False,
    ) -> Matrix:
        r"""
        Return the matrix ``K`` whose rows are the Popov basis of all the rows `v` with `v M = 0`.

        So the basis is canonical and has the least possible orders. Its rows are the compatibility
        conditions: `M(y) = b` needs `K(b) = 0`. For the arguments see :ref:`engines`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: M = ore_matrix(A, [[D], [x]])
            sage: N = M.left_kernel_matrix(); N
            [     -x D - 1/x]
            sage: N * M
            [0]
        """
        return self._from_table(
            canonical.kernel(self._table(), options(algorithm, proof, executor, progress))
        )

    def right_kernel_matrix(
        self,
        *,
        algorithm: str | None = None,
        proof: bool | None = None,
        executor: Any = None,
        progress: Any = False,
    ) -> Matrix:
        r"""
        Return the matrix ``K`` whose rows are the Popov basis of all the columns `v` with `M v = 0`.

        The basis vectors are rows as in Sage, so ``M*K.transpose() == 0``. They generate the kernel under
        multiplication from the right. With a derivation they are scaled to have no denominators, since
        making a column monic would raise its denominator to the power of its order. For the arguments see
        :ref:`engines`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: M = ore_matrix(A, [[D, x]])
            sage: N = M.right_kernel_matrix(); N
            [     -x^2 x*D + 2]
            sage: M * N.transpose()
            [0]
        """
        kernel = canonical.kernel(self._table(row_wise=False), options(algorithm, proof, executor, progress))
        if kernel.twist.has_derivation:
            kernel = exact.without_denominators(kernel)
        return self._from_table(kernel, row_wise=False).transpose()

    def _solve(self, B: Any, denominator: bool, row_wise: bool) -> Any:
        M, B = self._together(B, flat_is_column=not row_wise)
        what, across = ("row", "columns") if row_wise else ("column", "rows")
        matrix, targets = M._table(row_wise), B._table(row_wise)
        if matrix.ncols != targets.ncols:
            raise ShapeError(
                f"the matrix has {matrix.ncols} {across}, but the right-hand side has {targets.ncols}"
            )
        if not denominator:
            return M._from_table(solve(matrix, targets, what), row_wise)
        N, d = (M._from_table(table, row_wise) for table in solve_with_denominator(matrix, targets, what))
        return N, d[0, 0]

    def solve_left(self, B: Any, check: bool = True, *, denominator: bool = False) -> Any:
        r"""
        Return a matrix ``N`` of operators with ``N*M == B``, or raise a ``ValueError`` if there is none.

        INPUT:

        - ``B`` -- a matrix, or one row
        - ``check`` -- accepted as in Sage; a system without a solution is always recognized
        - ``denominator`` -- if ``True``, solve over the skew field: return ``(N, d)`` with ``N*M == d*B``,
          where ``d`` is the monic operator of least order that allows it

        The coefficients of ``N`` may be fractions. All solutions differ by :meth:`left_kernel_matrix`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: M = ore_matrix(A, [[D, x]])
            sage: M.solve_left([D^2, x*D + 1])
            [D]
            sage: ore_matrix(A, [[D]]).solve_left([x], denominator=True)
            ([x], D - 1/x)
        """
        return self._solve(B, denominator, True)

    def solve_right(self, B: Any, check: bool = True, *, denominator: bool = False) -> Any:
        r"""
        Return a matrix ``N`` of operators with ``M*N == B``, or raise a ``ValueError`` if there is none.

        ``B`` is a matrix or one column. With ``denominator`` the result is ``(N, d)`` with ``M*N == B*d``;
        see :meth:`solve_left`. For solutions that are functions, see :meth:`rational_solutions`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: M = ore_matrix(A, [[D, x]])
            sage: M * M.solve_right([1])
            [1]
        """
        return self._solve(B, denominator, False)
