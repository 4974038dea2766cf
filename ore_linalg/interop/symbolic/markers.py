"""
Real algebraic numbers with a long formula, as inert calls such as ``_algebraic(3)``

The formulas enter a result only when it is finished, so each number is one atom until then. Sage's own
algebraic numbers never enter: the symbolic ring compares them exactly, which can take minutes or crash.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...rings.types import Symbolic

_NAME = "_algebraic"
_indices: dict[str, int] = {}
_meanings: list[tuple[Any, Any]] = []


def marker(formula: Symbolic, number: Any = None) -> Symbolic:
    """Return a call that stands for a formula. If that has no ball, give its element of ``AA`` too."""
    from sage.symbolic.function_factory import function

    if str(formula) not in _indices:
        _indices[str(formula)] = len(_meanings)
        _meanings.append((formula, number))
    return function(_NAME)(_indices[str(formula)])


def has_markers(expression: Symbolic) -> bool:
    """Return whether there is such a call in an expression."""
    return _NAME + "(" in str(expression)


def meaning(expression: Symbolic) -> tuple[Any, Any] | None:
    """Return the formula and the number, if the expression is such a call."""
    return _meanings[int(expression.operands()[0])] if str(expression.operator()) == _NAME else None


def without_markers(expression: Symbolic, symbols: Mapping[str, Any] | None = None) -> Symbolic:
    """Put the formulas in, and replace some symbols. Unlike ``subs``, this evaluates no integral."""
    if symbols and expression.is_symbol():
        return symbols.get(str(expression), expression)
    if not (has_markers(expression) or any(str(s) in (symbols or ()) for s in expression.variables())):
        return expression
    if (found := meaning(expression)) is not None:
        return without_markers(found[0])
    operation = expression.operator()
    held = {"hold": True} if str(operation) in ("integrate", "sum", "product") else {}
    return operation(*(without_markers(a, symbols) for a in expression.operands()), **held)
