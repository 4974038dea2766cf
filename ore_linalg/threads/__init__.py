r"""
Calls from other threads

Sage uses PARI in places that cannot be foreseen, and PARI works in one thread only (:mod:`..pari_thread`).
So :mod:`.guard` wraps every public callable. In PARI's thread the wrapper only calls it. From any other, it
hands the call to a :mod:`.helper` process, and :mod:`.sealing` carries the objects there and back.

EXAMPLES::

    sage: from concurrent.futures import ThreadPoolExecutor
    sage: from ore_linalg import *
    sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
    sage: M = ore_matrix(A, [[x*D - 2]])
    sage: with ThreadPoolExecutor() as pool:
    ....:     pool.submit(M.rational_solutions).result().basis()
    [(x^2)]
"""
