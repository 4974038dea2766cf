r"""
One file for each algorithm

An algorithm takes a list of rows and changes it by assigning to its items. It never looks at what the
coefficients are, so the same code runs on fractions, on fraction-free polynomials and on modular images.
:mod:`.normal_forms` composes the eliminations into the canonical results.

EXAMPLES:

The second row is the derivative of the first, up to a term of order 0::

    sage: from ore_linalg import *
    sage: from ore_linalg.algorithms.weak_popov import weak_popov
    sage: from ore_linalg.rows.table import coefficients_for, load
    sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
    sage: table = ore_matrix(A, [[D, x], [D^2, x*D]])._table()
    sage: rows = load(table, coefficients_for(table)); weak_popov(rows)
    sage: [row.pivot() for row in rows]
    [(1, 0), (0, 1)]
"""
