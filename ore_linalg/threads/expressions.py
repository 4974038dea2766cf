"""Sage unpickles ``u(t)`` with a function that prints like ``u`` and is another one. This restores ``u``."""

from __future__ import annotations

import os
import pickle
from typing import Any

from ..interop.symbolic.linear_forms import is_formal_function


def _formal_functions(expression: Any) -> dict[str, Any]:
    operation = expression.operator()
    if operation is None:
        return {}
    if hasattr(operation, "parameter_set"):  # A derivative.
        operation = operation.function()
    # Sage 9.5 gives the name of an unpickled function as bytes.
    found = {os.fsdecode(operation.name()): operation} if is_formal_function(operation) else {}
    for operand in expression.operands():
        found.update(_formal_functions(operand))
    return found


def _with_functions(data: bytes, functions: dict[str, Any]) -> Any:
    expression = pickle.loads(data)
    for name, function in _formal_functions(expression).items():
        expression = expression.substitute_function(function, functions[name])
    return expression


def reduced_expression(value: Any) -> Any:
    """How to pickle a symbolic expression with formal functions, or else ``NotImplemented``."""
    if type(value).__module__ != "sage.symbolic.expression" or not hasattr(value, "operands"):
        return NotImplemented
    functions = _formal_functions(value)
    return (_with_functions, (pickle.dumps(value), functions)) if functions else NotImplemented
