"""
Real algebraic numbers without a simple formula, as inert calls such as ``_algebraic(3)``

Sage's symbolic ring compares the numbers in a sum exactly, which can take minutes for the parts of the roots
of a quintic. So they enter a formula only when it is finished.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

_NAME = "_algebraic"
_numbers: list[Any] = []


def marker(number: Any) -> Any:
    """Return a call that stands for an element of ``AA``."""
    from sage.symbolic.function_factory import function

    _numbers.append(number)
    return function(_NAME)(len(_numbers) - 1)


def has_markers(expression: Any) -> bool:
    """Return whether there is such a call in an expression."""
    return _NAME + "(" in str(expression)


def marked(expression: Any) -> int | None:
    """Return the index of the number, if the expression is such a call."""
    return int(expression.operands()[0]) if str(expression.operator()) == _NAME else None


def number_of(index: int) -> Any:
    """Return the number that has this index."""
    return _numbers[index]


@lru_cache(maxsize=256)
def ball_of(index: int, field: Any) -> Any:
    """Return it in a field of balls."""
    return field(_numbers[index])
