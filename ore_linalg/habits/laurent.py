"""The habits from Sage's Ore polynomials, for the elements of Laurent rings."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ

from ..rings.laurent.element import SkewLaurentPolynomial
from ..rings.laurent.ring import SkewLaurentRing
from . import advice
from .guidance import guide


def coefficients(self: SkewLaurentPolynomial, sparse: bool = True) -> list[Any]:
    r"""
    Return the coefficients by rising powers.

    INPUT:

    - ``sparse`` -- if ``False``, list the zeros between the valuation and the degree too

    OUTPUT: a list

    EXAMPLES::

        sage: from ore_linalg import *
        sage: A.<S> = ShiftOperators(QQ['x'], laurent=True)
        sage: (3*S + S^-1).coefficients(), (3*S + S^-1).coefficients(sparse=False)
        ([1, 3], [1, 0, 3])
    """
    powers = self.dict() if sparse or not self else range(self.valuation(), self.degree() + 1)
    return [self[k] for k in powers]


def exponents(self: SkewLaurentPolynomial) -> list[Any]:
    r"""
    Return the powers of the generator that occur.

    OUTPUT: a rising list of integers

    EXAMPLES::

        sage: from ore_linalg import *
        sage: A.<S> = ShiftOperators(QQ['x'], laurent=True)
        sage: (3*S + S^-1).exponents()
        [-1, 1]
    """
    return [ZZ(k) for k in self.dict()]


def is_monic(self: SkewLaurentPolynomial) -> bool:
    r"""
    Return whether the coefficient of the highest power is 1.

    OUTPUT: a boolean

    EXAMPLES::

        sage: from ore_linalg import *
        sage: A.<S> = ShiftOperators(QQ['x'], laurent=True)
        sage: (S + 3*S^-1).is_monic()
        True
    """
    return bool(self.leading_coefficient() == 1)


def inverse(self: SkewLaurentPolynomial) -> SkewLaurentPolynomial:
    r"""
    Return the inverse of a single term, which is also ``~f``.

    OUTPUT: an operator

    EXAMPLES::

        sage: from ore_linalg import *
        sage: A.<S> = ShiftOperators(QQ['x'], laurent=True)
        sage: (2*S).inverse()
        1/2*S^-1
    """
    return ~self


for _method in (coefficients, exponents, is_monic, inverse):
    if _method.__name__ not in vars(SkewLaurentPolynomial):
        setattr(SkewLaurentPolynomial, _method.__name__, _method)
guide(SkewLaurentPolynomial, "a Laurent operator", advice.LAURENT_OPERATOR, "is_one is_zero")
guide(
    SkewLaurentRing,
    "a Laurent ring",
    {},
    "an_element coerce gens_dict has_coerce_map_from inject_variables one prod some_elements sum "
    "variable_name variable_names zero",
)
