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

- ``transformation``, ``constructions``: gauge transforms, duals, tensor products and powers
- ``homomorphisms``: the maps between two systems, with the help of ``reduction`` and ``poles``
- ``equivalence``, ``decomposition``: what these maps say about the systems. ``algebras`` and ``conics`` find
  idempotents, and ``nilpotent`` treats a shift whose matrix is singular.
- ``jacobson``, ``cyclic_vector``, ``smith``: diagonal forms, for a table of any shape and rank
"""
