r"""
The modular engine

An algorithm runs unchanged on images of the rows modulo primes (:mod:`.rows`), and the commutative layer
rebuilds its result from them (:mod:`.driver`). The work follows the size of the result, and not that of the
intermediate rows. One image already shows the degrees of a reduced form::

    sage: from ore_linalg import *
    sage: from ore_linalg.algorithms.normal_forms import weak_popov_rows
    sage: from ore_linalg.engines.modular.driver import image_degrees
    sage: from ore_linalg.rows.table import integral_coefficients, load
    sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
    sage: table = ore_matrix(A, [[D, x], [D^2, x*D]])._table()
    sage: rows = load(table, integral_coefficients(table.twist))
    sage: image_degrees(rows, table.twist, lambda rows: weak_popov_rows(rows, False))
    [1, 0]
"""
