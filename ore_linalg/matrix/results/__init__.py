r"""
The objects that the methods return

Each prints, compares, and is stored with a format version::

    sage: from ore_linalg import *
    sage: A.<D> = DifferentialOperators(QQ['x'])
    sage: space = ore_matrix(A, [[D^2]]).polynomial_solutions()
    sage: loads(dumps(space)) == space
    True
"""
