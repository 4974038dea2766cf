r"""
Skew Laurent polynomial rings, in which the generator is a unit

Sage has no such rings. ``ring`` and ``element`` define them over a commutative base. They also nest, with one
level for each shift of a partial recurrence: ``automorphisms`` checks the twist of an outer level, and
``nested`` sees an element as a sum of terms in all the generators.

EXAMPLES::

    sage: from ore_linalg import SkewLaurentRing
    sage: R.<n, k> = QQ[]
    sage: A.<N> = SkewLaurentRing(R, {n: n + 1})
    sage: B.<K> = SkewLaurentRing(A, {k: k + 1})
    sage: K^-1 * N * (n + k) * K * N^-1 == n + k
    True
"""
