r"""
The working form of a matrix

A :class:`~.table.Table` is a matrix as plain data: each row maps a term ``(power, column)`` to its
coefficient. Loading it with a kind of coefficient gives the :class:`~.row.Row` objects that the algorithms
combine. :mod:`.frontal` has the coefficients at their two ends.

EXAMPLES::

    sage: from ore_linalg import *
    sage: from ore_linalg.rows.frontal import frontal_matrix
    sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
    sage: table = ore_matrix(A, [[x, 0], [1, S]])._table(); table.rows
    [{(0, 0): x}, {(0, 0): 1, (1, 1): 1}]
    sage: frontal_matrix(table).rows
    [{(0, 0): x + 1}, {(0, 1): 1}]
"""
