r"""
The structure of a system: what stays the same under a change of the unknowns

A system of finite dimension has a first-order form `X y = B y`, and the functions here take the twist and the
matrix `B`. The substitution `y = T z`, with an invertible matrix `T` of functions, is a *gauge
transformation*. It gives an *equivalent* system::

    sage: from ore_linalg import DifferentialOperators
    sage: from ore_linalg.rings.twist import twist_of
    sage: from ore_linalg.solvers.gauge.transformation import transformed
    sage: K.<x> = Frac(QQ['x']); twist = twist_of(DifferentialOperators(K, 'D'))
    sage: transformed(twist, matrix(K, [[3/x]]), matrix(K, [[x^2]]))
    [1/x]
"""
