"""Coefficients and solutions as elements of Sage's symbolic ring, which is optional."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.modules.free_module_element import vector
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring_element import PowerSeries
from sage.structure.element import parent

from ...errors import RingError, UnsupportedRingError
from ...rings.operators import is_operator_ring
from ...rings.types import Function, Ring, SageVector, Symbolic


def symbolic_ring() -> Ring:
    """Return Sage's symbolic ring."""
    try:
        from sage.symbolic.ring import SR
    except ImportError:
        raise UnsupportedRingError(
            "this needs Sage's symbolic ring; with passagemath, install passagemath-symbolics"
        ) from None
    return SR


def symbolic_vector(entries: Iterable[Any], *, local_parameter: Function = None) -> SageVector:
    r"""
    Return polynomials, rational functions or series as a vector of symbolic expressions.

    INPUT:

    - ``entries`` -- elements of a ring of characteristic zero; a number field must have an embedding
    - ``local_parameter`` -- (default: the variable itself) what the variable of a series stands for,
      such as ``x - 1`` or ``1/x``

    OUTPUT: a vector over the symbolic ring. A truncated series keeps its error term.

    EXAMPLES::

        sage: # needs sage.symbolic
        sage: from ore_linalg.interop.symbolic.expressions import symbolic_vector
        sage: K.<x> = Frac(QQ['x'])
        sage: symbolic_vector([1/(x + 1), x^2])
        (1/(x + 1), x^2)
        sage: L.<t> = LaurentSeriesRing(QQ)
        sage: symbolic_vector([1/t + O(t^2)], local_parameter=x - 1)
        (1/(x - 1) + Order((x - 1)^2))
    """
    return vector(symbolic_ring(), [symbolic_expression(entry, local_parameter) for entry in entries])


def symbolic_expression(value: Any, local_parameter: Function = None) -> Symbolic:
    """Return one entry of :func:`symbolic_vector`."""
    SR, ring = symbolic_ring(), parent(value)
    if isinstance(value, (LaurentSeries, PowerSeries)):
        t = (
            SR.symbol(ring.variable_name())
            if local_parameter is None
            else symbolic_expression(local_parameter)
        )
        terms = [symbolic_expression(c) * t**k for c, k in zip(value.coefficients(), value.exponents())]
        if value.prec() != Infinity:
            terms.append((t ** value.prec()).Order())
        return SR.zero().add(*terms)
    if isinstance(value, FractionFieldElement):
        return symbolic_expression(value.numerator()) / symbolic_expression(value.denominator())
    if isinstance(value, (Polynomial, MPolynomial)):
        symbols = [SR.symbol(name) for name in ring.variable_names()]
        terms = []
        for powers, c in value.dict().items():
            powers = [powers] if isinstance(value, Polynomial) else powers
            terms.append(symbolic_expression(c).mul(*(s**k for s, k in zip(symbols, powers))))
        return SR.zero().add(*terms)
    if hasattr(ring, "characteristic") and ring.characteristic():
        raise UnsupportedRingError("symbolic expressions exist only in characteristic 0")
    if isinstance(value, (str, bytes)) or is_operator_ring(ring):
        raise RingError(f"expected a number or a function, not the text or operator {value!r}")
    try:
        return SR(value)
    except TypeError as error:
        raise RingError(f"{value} in {ring} has no symbolic value: {error}") from None
