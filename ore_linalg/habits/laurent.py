"""The advice and the tab completion of Laurent rings and their elements."""

from __future__ import annotations

from ..rings.laurent.element import SkewLaurentPolynomial
from ..rings.laurent.ring import SkewLaurentRing
from . import advice
from .guidance import guide

guide(SkewLaurentPolynomial, "a Laurent operator", advice.LAURENT_OPERATOR, "is_one is_zero")
guide(
    SkewLaurentRing,
    "a Laurent ring",
    {},
    "an_element coerce gens_dict has_coerce_map_from inject_variables one prod some_elements sum "
    "variable_name variable_names zero",
)
