r"""
Hyperexponential solutions `h v` of differential, difference and `q`-difference systems

Here `v` is a vector of rational functions, and the term `h` has a rational *rate* `Y(h)/h`. For a given rate
the rational solver finds all `v` (:mod:`.rates`), so the task is to find the rates. Up to a rational factor,
a term is fixed by its *local types* at finitely many places (:mod:`.differential_types`,
:mod:`.difference_types`). Their combinations are too many to try, so :mod:`.search` reads the right ones off
the solutions modulo a prime (:mod:`.samples`, :mod:`.pencils`). :mod:`.solve` does this for each diagonal
block, and over larger constants on request.

The solutions `2^x` and `x!`::

    sage: from ore_linalg import *
    sage: from ore_linalg.options import Options
    sage: from ore_linalg.solvers.hyperexponential.solve import hyperexponential_solutions
    sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
    sage: M = ore_matrix(A, [[(x - 1)*S^2 - (x^2 + 3*x - 2)*S + 2*x*(x + 1)]])
    sage: hyperexponential_solutions(M._table(), Options()).classes
    [Family(rate=2, vectors=[[1]]), Family(rate=x + 1, vectors=[[1]])]
"""
