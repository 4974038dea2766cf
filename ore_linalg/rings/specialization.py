"""Giving values to the parameters of a coefficient field."""

from __future__ import annotations

from typing import Any

from ..errors import ArgumentError
from .fields.inverse_maps import Map
from .operators import as_operator, over_fraction_field, terms_of
from .twist import twist_of
from .types import Function, Ring


def specialization(ring: Ring, values: dict[str, Any]) -> Map:
    """The map on coefficients that replaces these parameters, if it commutes with the generator."""
    twist = twist_of(ring)
    tower = twist.tower
    images = {str(g): g for g in tower.generators}
    for name, value in values.items():
        terms = terms_of(as_operator(over_fraction_field(ring), value))
        if name not in images or set(terms) - {0}:
            raise ArgumentError(f"only a parameter of {twist.field} can be replaced, and only by a constant")
        images[name] = terms.get(0, twist.field.zero())

    def substitute(c: Function) -> Function:
        try:
            return tower.evaluate(c, list(images.values()), lambda a: a)
        except ZeroDivisionError:
            raise ArgumentError(f"the coefficient {c} has a pole at these values") from None

    for g in tower.generators:
        if any(substitute(rule(g)) != rule(substitute(g)) for rule in (twist.sigma, twist.delta)):
            raise ArgumentError(f"these values change how the generator acts on {g}; build another ring")
    return substitute
