"""Unimodularity and the inverse."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...engines import canonical, invariants
from ...errors import NotUnimodularError
from ...options import Options, options
from ...rings.twist import Kind
from ...rows.table import Table
from ..base import Matrix, MatrixBase
from ..inversion import NotSquareError


def _why_no_inverse(table: Table, name: str, how: Options) -> str:
    degrees, twist = invariants.reduced_degrees(table, table.laurent, how), table.twist
    if len(degrees) < table.ncols:
        return f"its rank is {len(degrees)} and not {table.ncols}"
    is_shift = not twist.has_derivation and twist.kind is not Kind.COMMUTATIVE and twist.is_invertible
    if is_shift and not table.laurent and invariants.is_unimodular(replace(table, laurent=True), how):
        return f"its inverse needs {name}^-1, so it is a unit only in the Laurent ring (laurent=True)"
    return (
        f"the rows of its reduced form have the orders {sorted(degrees)}, and not all 0; "
        "solve_left(..., denominator=True) inverts it over the skew field"
    )


class InversionMethods(MatrixBase):
    def is_unimodular(
        self,
        *,
        algorithm: str | None = None,
        proof: bool | None = None,
        executor: Any = None,
        progress: Any = False,
    ) -> bool:
        r"""
        Return whether the matrix has an inverse over its own ring, with fractions as coefficients.

        For the arguments see :ref:`engines`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
            sage: ore_matrix(A, [[1, -1/x*S], [x^2/2, 1 - x/2*S]]).is_unimodular()
            True

        A shift is a unit only in the Laurent ring::

            sage: ore_matrix(A, [[S]]).is_unimodular()
            False
            sage: ore_matrix(ShiftOperators(K, 'S', laurent=True), [[S]]).is_unimodular()
            True
        """
        how = options(algorithm, proof, executor, progress)
        return self.is_square() and invariants.is_unimodular(self._table(), how)

    def inverse_operator(
        self,
        *,
        algorithm: str | None = None,
        proof: bool | None = None,
        executor: Any = None,
        progress: Any = False,
    ) -> Matrix:
        r"""
        Return the inverse of a unimodular matrix, which is also ``~M`` and ``M^-1``.

        It lies in the same ring, over the fraction field of the coefficients. For the arguments see
        :ref:`engines`.

        ALGORITHM: [AK2018]_ over a Laurent ring; otherwise the transformation to the Popov form

        EXAMPLES:

        Example 3 of [AK2018]_::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K, laurent=True)
            sage: L = ore_matrix(A, [[1, -1/x*S], [x^2/2, 1 - x/2*S]])
            sage: L.inverse_operator() == ore_matrix(A, [[1 - (x + 1)^2/(2*x)*S, 1/x*S], [-x^2/2, 1]])
            True
            sage: ~ore_matrix(A, [[x, 1], [S*x, S]])
            Traceback (most recent call last):
            ...
            NotUnimodularError: the matrix is not unimodular: its rank is 1 and not 2
        """
        how = options(algorithm, proof, executor, progress)
        if not self.is_square():
            raise NotSquareError(
                f"only a square matrix has an inverse, and this one is {self.nrows()} x {self.ncols()}"
            )
        inverse = canonical.inverse(self._table(), how)
        if inverse is None:
            reason = _why_no_inverse(self._table(), self.base_ring().variable_name(), how)
            raise NotUnimodularError(f"the matrix is not unimodular: {reason}")
        return self._from_table(inverse)

    def __invert__(self) -> Matrix:
        return self.inverse_operator()
