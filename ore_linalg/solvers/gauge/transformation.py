r"""
Gauge transformations of a first-order system `X y = B y`

Since `X T = \sigma(T) X + \delta(T)`, the substitution `y = T z` gives `\sigma(T) X z = (B T - \delta(T)) z`.
This holds for the generator of any ring.
"""

from __future__ import annotations

from ...commutative.matrices import dense, echelon, mapped, times
from ...errors import NotUnimodularError
from ...rings.twist import Twist
from ...rings.types import SageMatrix
from ...rows.table import Table


def left_quotient(T: SageMatrix, A: SageMatrix) -> SageMatrix:
    """The matrix ``T^-1 * A``. A singular transformation ``T`` is refused."""
    size = T.nrows()
    E, pivots = echelon(T.augment(A))
    if (rank := sum(j < size for j in pivots)) < size:
        raise NotUnimodularError(
            f"the transformation is singular: its rank is {rank} and not {size}; "
            "a change of the unknowns needs an invertible matrix"
        )
    return E.matrix_from_columns(range(size, E.ncols()))


def inverse(T: SageMatrix) -> SageMatrix:
    """The inverse of a transformation."""
    return left_quotient(T, dense(T.base_ring(), T.nrows(), T.nrows(), 1))


def transformed(twist: Twist, B: SageMatrix, T: SageMatrix) -> SageMatrix:
    """The matrix of the system for ``z``, where ``X(y) = B*y`` and ``y = T*z``."""
    right = times(B, T) - mapped(twist.delta, T) if twist.has_derivation else times(B, T)
    return left_quotient(mapped(twist.sigma, T), right)


def coefficient_matrix(table: Table, power: int) -> SageMatrix:
    """The coefficients of one power of the generator."""
    entries = [row.get((power, j), 0) for row in table.rows for j in range(table.ncols)]
    return dense(table.twist.field, len(table.rows), table.ncols, entries)


def of_order_zero(like: Table, A: SageMatrix) -> Table:
    """A matrix of functions as a matrix of operators, over the ring of ``like``."""
    normal, entries, width = like.twist.tower.normal, A.list(), A.ncols()
    rows = (entries[i * width : (i + 1) * width] for i in range(A.nrows()))
    return like.with_rows([{(0, j): normal(c) for j, c in enumerate(row) if c} for row in rows], width)


def explicit_system(like: Table, B: SageMatrix) -> Table:
    """The matrix ``X - B``, over the ring of ``like``."""
    table, one = of_order_zero(like, -B), like.twist.field.one()
    return table.with_rows([{**row, (1, i): one} for i, row in enumerate(table.rows)])


def gauge_transform(system: Table, T: Table) -> Table:
    r"""
    The system ``X - C`` for ``z``, where ``system`` is ``X - B`` for ``y = T*z``, and ``T`` has the order 0.

    EXAMPLES::

        sage: from ore_linalg import *
        sage: from ore_linalg.solvers.gauge.transformation import gauge_transform
        sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
        sage: gauge_transform(ore_matrix(A, [[S - 2]])._table(), ore_matrix(A, [[x]])._table()).rows
        [{(0, 0): -2*x/(x + 1), (1, 0): 1}]
    """
    B = -coefficient_matrix(system, 0)
    return explicit_system(system, transformed(system.twist, B, coefficient_matrix(T, 0)))
