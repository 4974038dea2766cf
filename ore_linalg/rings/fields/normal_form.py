r"""
The normal form of a fraction, in which equal elements of a field print alike

Sage leaves a constant factor in numerator and denominator, as in ``(-J)/(-c)``, and over some rings any
common factor. Here they are coprime, and at every level of a tower:

- in one variable over a field, the denominator is monic;
- a denominator that is a unit is divided out;
- otherwise, over `\QQ`, the coefficients are coprime integers and the denominator leads with a positive one;
- over any other ground the denominator is monic, up to the integer that an order needs.

Leading terms are those of the flat ring. A rational solution is then rescaled by :meth:`.Tower.monic_in`.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from sage.rings.fraction_field import FractionField_1poly_field, FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement, FractionFieldElement_1poly_field
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..types import Constant, Function, Polynomial, Ring
from .levels import converted, denominator_in
from .polynomials import (
    Exponents,
    PolynomialTerms,
    coefficient_list,
    is_polynomial_ring,
    monomials,
    polynomial,
)

if TYPE_CHECKING:
    from .tower import Tower


def fraction(field: Ring, numerator: Polynomial, denominator: Polynomial) -> Function:
    """The quotient of two coprime elements of the ring of a fraction field, without a gcd."""
    if isinstance(field.one(), FractionFieldElement_1poly_field):
        leading = denominator.leading_coefficient()
        if not leading.is_one():
            numerator, denominator = numerator * ~leading, denominator * ~leading
        return FractionFieldElement_1poly_field(field, numerator, denominator, coerce=False, reduce=False)
    if isinstance(field, FractionField_1poly_field):
        return field(numerator) / field(denominator)
    if denominator.is_constant() and not denominator.is_one() and denominator.is_unit():
        numerator, denominator = numerator * denominator.inverse_of_unit(), field.ring().one()
    return FractionFieldElement(field, numerator, denominator, coerce=False, reduce=False)


def over_one_parameter(
    tower: Tower, numerator: Sequence[Polynomial], denominator: Sequence[Polynomial]
) -> Function:
    r"""
    The element of `\QQ(t)(x)` with these coefficients from `\ZZ[t]` or `\QQ[t]`.

    The numerator is not zero, and has no factor with `x` in common with the denominator.
    """
    field, ring, constants, inner, _ = tower.levels
    divisor, one = inner.element_class(inner, denominator[-1]), inner.one()
    scale = ~divisor.lc()
    divisor *= scale
    element = partial(FractionFieldElement_1poly_field, constants, coerce=False, reduce=False)

    def divided(c: Polynomial) -> Constant:
        c = inner.element_class(inner, c) if scale.is_one() else inner.element_class(inner, c) * scale
        if not c or divisor.is_one():
            return element(c, one)
        common = c.gcd(divisor)
        return element(c, divisor) if common.is_one() else element(c // common, divisor // common)

    top, bottom = (ring.element_class(ring, list(map(divided, f)), False) for f in (numerator, denominator))
    return fraction(field, top, bottom)


def normal_fraction(tower: Tower, numerator: Polynomial, denominator: Polynomial) -> Function:
    """The quotient of two coprime nonzero polynomials of the flat ring, as an element of the field."""
    field, ring = tower.levels[:2]
    if not isinstance(field, FractionField_generic):
        return field(normal_fraction(tower.of_level(1), numerator, denominator))
    is_monic = isinstance(field, FractionField_1poly_field)
    if ring is tower.flat and (is_monic or denominator.is_one()):
        return fraction(field, numerator, denominator)
    if tower.is_over_one_parameter:
        lists = (coefficient_list(f, 1, tower.levels[3]) for f in (numerator, denominator))
        return over_one_parameter(tower, *lists)
    # A monic denominator is divided by its leading coefficient, so that a scale would cancel.
    is_unscaled = is_monic and not tower.domains and len(tower.generators) > 2
    scale = tower.ground.one() if is_unscaled else _multiplier(tower, numerator, denominator)
    if ring is tower.flat:
        if ring.base_ring() is ZZ:
            numerator, denominator = (
                f * scale.numerator() // scale.denominator() for f in (numerator, denominator)
            )
        elif not scale.is_one():
            numerator, denominator = numerator * scale, denominator * scale
        return fraction(field, numerator, denominator)
    top, bottom = map(monomials, (numerator, denominator))
    if not scale.is_one():
        top, bottom = ({e: c * scale for e, c in terms.items()} for terms in (top, bottom))
    # The variables after the first ``inner`` ones are those of the polynomial rings just below the field.
    level = next(i for i, below in enumerate(tower.levels) if i and not is_polynomial_ring(below))
    inner = sum(below.ngens() for below in tower.levels[level:] if is_polynomial_ring(below))
    highest = max(e[inner:] for e in bottom)
    divisor = {(0,) * inner: tower.ground.one()}
    if tower.levels[level] not in tower.domains and (is_monic or not any(highest)):
        divisor = {e[:inner]: c for e, c in bottom.items() if e[inner:] == highest}
    return fraction(field, *(_nested(tower, terms, divisor, 1) for terms in (top, bottom)))


def _multiplier(tower: Tower, numerator: Polynomial, denominator: Polynomial) -> Constant:
    """The element of the ground by which to multiply both numerator and denominator."""
    scale = ~tower.ground(denominator.lc())
    if tower.ground is not QQ and is_polynomial_ring(tower.levels[-2]):
        return scale
    constants = (scale * c for f in (numerator, denominator) for c in f.coefficients())
    return scale * (
        denominator_in(ZZ, constants) if tower.ground is QQ else tower.integral_multiplier(constants)
    )


def _nested(tower: Tower, terms: PolynomialTerms, divisor: PolynomialTerms, level: int) -> Polynomial:
    """The polynomial with these terms as an element of a level, divided by one in the inner variables."""
    ring = tower.levels[level]
    if not is_polynomial_ring(ring):
        if () in terms:
            return converted(ring, tower.ground(terms[()]) / divisor[()])
        below = tower.of_level(level + 1 if ring in tower.domains else level)
        return ring(below.join(polynomial(below.flat, terms), polynomial(below.flat, divisor)))
    count = ring.ngens()
    groups: dict[Exponents, PolynomialTerms] = {}
    for e, c in terms.items():
        groups.setdefault(e[-count:], {})[e[:-count]] = c
    return polynomial(ring, {e: _nested(tower, group, divisor, level + 1) for e, group in groups.items()})
