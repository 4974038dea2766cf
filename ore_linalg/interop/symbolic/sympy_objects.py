"""Equations and unknowns of SymPy, which is optional, as those of Sage."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import Any

from ...errors import ArgumentError
from ..text.source import shortened
from .expressions import symbolic_ring


def from_sympy(values: Iterable[Any]) -> list[Any]:
    """Return the values with those of SymPy converted. A matrix or matrix equation gives its entries."""
    converted = []
    for value in values:
        if not any(str(cls.__module__).startswith("sympy.") for cls in type(value).__mro__):
            converted.append(value)
            continue
        import sympy

        if isinstance(value, sympy.Equality):
            value = value.lhs - value.rhs
        if isinstance(value, sympy.MatrixExpr):
            value = value.doit().as_explicit()
        converted += map(_converted, value if isinstance(value, sympy.MatrixBase) else [value])
    return converted


def _converted(value: Any) -> Any:
    """Sage's own conversion refuses symbols such as ``lambda``, so it gets only the numbers and functions."""
    from sage.interfaces.sympy import sympy_init
    from sage.symbolic.function_factory import function
    from sympy import Add, Derivative, Float, Mul, Pow, Subs, Symbol, false, true
    from sympy.core.function import AppliedUndef, UndefinedFunction

    if isinstance(value, UndefinedFunction):
        return function(value.__name__)
    if value is true or value is false:
        return bool(value)
    if isinstance(value, Symbol):
        if not (value.name.isidentifier() and value.name[0].isalpha()):
            raise ArgumentError(f"the symbol {shortened(value.name)!r} is no name for Sage; rename it")
        return symbolic_ring().symbol(value.name)
    if isinstance(value, Float):
        return symbolic_ring()(float(value))
    if isinstance(value, AppliedUndef):
        return _converted(value.func)(*map(_converted, value.args))
    if isinstance(value, (Add, Mul)):
        return (sum if isinstance(value, Add) else prod)(map(_converted, value.args))
    if isinstance(value, Pow):
        return _converted(value.base) ** _converted(value.exp)
    if isinstance(value, Derivative) and all(isinstance(x, Symbol) for x, _ in value.variable_count):
        return _converted(value.expr).diff(*map(_converted, value.variables))
    if isinstance(value, Subs):
        return _converted(value.expr).subs(dict(zip(*(map(_converted, a) for a in value.args[1:]))))
    try:
        sympy_init()
        return symbolic_ring()(value._sage_())
    except (AttributeError, NotImplementedError, TypeError, ValueError):
        raise ArgumentError(
            f"SymPy's {shortened(value)} has no counterpart in Sage; coefficients are rational functions"
        ) from None
