r"""
Polynomial and rational solutions of a system that is not underdetermined

Over numbers, the system is solved :mod:`.by_blocks`. A block may first get coefficients of lower degree
(:mod:`.gauge_reduction`). Then a universal denominator (:mod:`.denominators`) and a bound on the degree leave
a linear problem for the :mod:`.numerators`. A system with :mod:`.parameters` is solved at numbers, and then
by an :mod:`.ansatz` of the same shape. The result is brought to its :mod:`.echelon_basis`::

    sage: from ore_linalg import *
    sage: R.<a, x> = QQ[]; A.<S> = ShiftOperators(R, variable=x)
    sage: M = ore_matrix(A, [[(x + a + 2)*S - x - a]])
    sage: M.universal_denominator().factor(), M.rational_solutions().basis()
    ((a + x) * (a + x + 1), [(1/(a^2 + 2*a*x + x^2 + a + x))])
"""
