r"""
Rings of operators

An operator ring `K[X; \sigma, \delta]` consists of the polynomials in `X` over a field `K`, multiplied by the
rule `X a = \sigma(a) X + \delta(a)`. This layer builds such rings (``constructors``, ``laurent``), recognises
the rule of any ring that Sage has built (``twist``), and decides which values belong to a ring
(``operators``). ``fields`` has the arithmetic of `K`, and ``weyl`` and ``multivariate`` the rings with
several generators. Nothing here knows about matrices.

EXAMPLES::

    sage: from ore_linalg.rings.twist import twist_of
    sage: R.<x> = ZZ[]
    sage: twist = twist_of(OrePolynomialRing(R, R.hom([x + 2]), 'S'))
    sage: twist.kind.value, twist.step, twist.sigma(1/x, 3)
    ('shift', 2, 1/(x + 6))
"""
