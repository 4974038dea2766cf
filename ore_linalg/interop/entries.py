"""Everything that is accepted as an entry of a matrix."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.structure.element import parent

from ..errors import ArgumentError, RingError
from ..rings.operators import as_operator, common_ring, is_laurent
from .ore_algebras import is_ore_algebra, operator_from_algebra, ring_from_algebra
from .text.reading import read_operator


def as_entry(ring: Any, value: Any) -> Any:
    """Return a text, an operator of ore_algebra or a Sage value as an element of ``ring``."""
    if parent(value) is ring:
        return value
    if isinstance(value, str):
        return read_operator(ring, value)
    if is_ore_algebra(parent(value)):
        return operator_from_algebra(ring, value)
    return as_operator(ring, value)


def as_ring(ring: Any) -> Any:
    """Return ``ring``, or for an algebra of ore_algebra the ring of Sage with the same operators."""
    return ring_from_algebra(ring) if is_ore_algebra(ring) else ring


def ring_of_entries(entries: Iterable[Any]) -> Any:
    """Return the ring of the operators among ``entries``. Plain polynomials count as coefficients."""
    result = None
    for ring in map(as_ring, dict.fromkeys(map(parent, entries))):
        if isinstance(ring, OrePolynomialRing) or is_laurent(ring):
            larger = ring if result is None else common_ring(result, ring)
            if larger is None:
                raise RingError(f"the entries come from different rings of operators: {result} and {ring}")
            result = larger
    if result is None:
        raise ArgumentError("no entry is an operator, so the ring is not known; write ore_matrix(ring, rows)")
    return result
