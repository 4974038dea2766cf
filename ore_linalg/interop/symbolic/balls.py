"""
The value of a symbolic expression as a ball, at one generic value of its symbols

A ball without zero proves that an expression is not zero. No algorithm decides the converse for all the
constants that can occur, so an expression counts as zero if its ball has zero in it at this high precision.
"""

from __future__ import annotations

import operator
from collections.abc import Mapping
from math import prod
from random import Random
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...errors import LimitError
from ...rings.types import Ring, Symbolic
from .coefficients import parts
from .linear_forms import operation_of
from .markers import meaning

# Cancellation costs as many bits as the sizes of two terms differ by, as between exp(500) and exp(-500).
BITS = 4000
# The time for an integral grows quickly with its precision.
BITS_OF_INTEGRALS = 64
# A wider ball around zero tells nothing.
_SURELY_SMALL = 1e-10
_METHODS = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "arctan", "arccos", "arcsin", "gamma")


def name_of(expression: Symbolic) -> str:
    """Return the name of the outermost function, if it is one of Sage's own."""
    from sage.symbolic.function import BuiltinFunction

    operation = expression.operator()
    return str(operation.name()) if isinstance(operation, BuiltinFunction) else ""


def ball(expression: Symbolic, values: Mapping[str, Any] | None = None, bits: int = BITS) -> Any:
    """Return the ball, where some symbols may have ``values``. At a pole it is not finite."""
    from sage.rings.complex_arb import ComplexBallField

    return _ball(expression, values or {}, ComplexBallField(bits))


def is_finite(value: Any) -> bool:
    """Return whether a ball is bounded."""
    return bool(value.real().is_finite() and value.imag().is_finite())


def is_real(expression: Symbolic) -> bool:
    """Return whether the imaginary part of an expression counts as zero."""
    return bool(ball(expression).imag().contains_zero())


def vanishes(expression: Symbolic, values: Mapping[str, Any] | None = None) -> bool:
    """Return whether an expression counts as zero."""
    value = ball(expression, values)
    return is_finite(value) and bool(value.contains_zero())


def _generic(expression: Symbolic, field: Ring) -> Any:
    return field(QQ((Random(str(expression)).getrandbits(100), 2**100)) + QQ((1, 2)))


def _ball(expression: Symbolic, values: Mapping[str, Any], field: Ring, analytic: bool = False) -> Any:
    """The quadrature sets ``analytic`` to ask for a ball that is not finite if it meets a branch cut."""
    operation, name = operation_of(expression), name_of(expression)
    if expression.is_symbol():
        return field(values[str(expression)]) if str(expression) in values else _generic(expression, field)
    if operation is None:
        if expression.is_infinity() or str(expression) == "NaN":
            return field(1) / field(0)
        if str(expression) in ("pi", "e"):
            return field.pi() if str(expression) == "pi" else field(1).exp()
        number = expression.pyobject()
        if not expression.is_numeric():
            return _generic(expression, field)
        if str(expression).count("I"):
            return field(QQ(number.real()), QQ(number.imag()))
        return field(number)
    if (found := meaning(expression)) is not None:
        return _ball(found[0], {}, field) if found[1] is None else field(found[1])
    if name in ("integrate", "sum", "product"):
        return _unevaluated(expression, values, field)
    operands = [_ball(operand, values, field, analytic) for operand in expression.operands()]
    if operation in (operator.add, operator.mul):
        return (sum if operation is operator.add else prod)(operands)
    if operation is operator.pow:
        return operands[0].pow(operands[1], analytic=analytic and not operands[1].contains_integer())
    if name == "log":
        return operands[0].log(analytic=analytic)
    if name in _METHODS:
        return getattr(operands[0], name)()
    if name == "factorial":
        return (operands[0] + 1).gamma()
    if name == "binomial":
        top, bottom = operands
        if bottom.is_exact() and bottom.contains_integer() and (k := ZZ(bottom)) >= 0:
            return (top - k + 1).rising_factorial(k) / k.factorial()
        return (top + 1).gamma() * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()
    if name == "arctan2":
        return field((operands[1] + field(0, 1) * operands[0]).arg())
    if name == "harmonic_number" and operands[0].is_exact() and operands[0].contains_integer():
        n = ZZ(operands[0])
        return sum(field(k) ** -operands[-1] for k in range(1, n + 1)) + field(0) / field(int(n >= 0))
    return _generic(expression, field)


def _unevaluated(expression: Symbolic, values: Mapping[str, Any], field: Ring) -> Any:
    """An integral, a sum or a product has a value if its limits are numbers, and is generic otherwise."""
    from sage.rings.complex_arb import ComplexBallField

    f, dummy, *limits = expression.operands()
    symbols = {str(part) for limit in limits for part in parts(limit) if part.is_symbol()}
    if not limits or symbols - set(values):
        return _generic(expression, field)
    a, b = (_ball(limit, values, field) for limit in limits)
    if name_of(expression) == "integrate":
        coarse = ComplexBallField(BITS_OF_INTEGRALS)
        value = coarse.integral(
            lambda z, flag: _ball(f, {**values, str(dummy): z}, coarse, flag), coarse(a), coarse(b)
        )
        return field(value)
    a, b = (limit.real().mid().round() for limit in (a, b))
    terms = [_ball(f, {**values, str(dummy): k}, field) for k in range(a, b + 1)]
    return field((sum if name_of(expression) == "sum" else prod)(terms)) / field(int(b + 1 >= a))


class Independent:
    """Vectors of balls in echelon form, which are proved to be linearly independent."""

    def __init__(self) -> None:
        self.rows: dict[int, list[Any]] = {}

    def add(self, row: list[Any]) -> bool:
        """Take a vector in, unless it depends on the others. Its first nonzero entry becomes a pivot."""
        for j, other in self.rows.items():
            row = [a - row[j] * b for a, b in zip(row, other)]
        if not all(map(is_finite, row)):
            raise ZeroDivisionError
        if any(a.contains_zero() and a.rad() > _SURELY_SMALL for a in row):
            raise LimitError(
                "the values at these points are too large or too inexact to compare; choose others"
            )
        pivot = next((j for j, a in enumerate(row) if not a.contains_zero()), None)
        if pivot is not None:
            self.rows[pivot] = [a / row[pivot] if j >= pivot else a.parent()(0) for j, a in enumerate(row)]
        return pivot is not None
