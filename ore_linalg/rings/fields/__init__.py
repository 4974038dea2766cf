r"""
Fields of rational functions

Sage builds a field such as `\QQ(q)(x)` level by level (``levels``), and takes a gcd at each level of each
operation. A ``tower`` writes an element as a quotient of two *flat* polynomials, in all the variables at
once. The eliminations work on these, and remove their common factors (``content``). On the way back each
fraction gets its ``normal_form``.

EXAMPLES::

    sage: from ore_linalg.rings.fields.tower import tower_of
    sage: C.<q> = Frac(QQ['q']); K.<x> = Frac(C['x'])
    sage: tower = tower_of(K)
    sage: tower.over_common_denominator([tower.split(x/q), tower.split(1/(q*x))])
    ([x^2, 1], q*x)
"""
