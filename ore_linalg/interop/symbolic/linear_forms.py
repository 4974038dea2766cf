"""Split symbolic equations into their linear terms."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from math import prod
from typing import Any

from ...errors import ArgumentError
from ...rings.types import Symbolic
from ..inference import LinearForm, Occurrence
from ..text.source import shortened
from .expressions import symbolic_ring


def is_formal_function(value: Any) -> bool:
    """Return whether ``value`` was made by Sage's ``function``."""
    from sage.symbolic.function import SymbolicFunction

    return isinstance(value, SymbolicFunction)


def operation_of(expression: Symbolic) -> Any:
    """Return the outermost operator, with sums and products as those of Python's module ``operator``."""
    from sage.symbolic.operators import add_vararg, mul_vararg

    found = expression.operator()
    return operator.add if found is add_vararg else operator.mul if found is mul_vararg else found


def linear_form(equation: Symbolic, functions: Sequence[Symbolic]) -> LinearForm:
    """Return the terms of an equation, or of an expression that is to vanish."""
    if not equation.is_relational():
        sides = [(1, equation)]
    elif equation.operator() is operator.eq:
        sides = [(1, equation.lhs()), (-1, equation.rhs())]
    else:
        raise ArgumentError(f"{shortened(equation)} is an inequality, not an equation")
    occurrences, rhs = [], symbolic_ring().zero()
    for sign, side in sides:
        form = _split(side, functions)
        occurrences += _scaled(form.occurrences, sign)
        rhs += sign * form.rhs
    return LinearForm(occurrences, rhs)


def _scaled(occurrences: list[Occurrence], factor: Any) -> list[Occurrence]:
    return [term._replace(coefficient=factor * term.coefficient) for term in occurrences]


def _split(expression: Symbolic, functions: Sequence[Symbolic]) -> LinearForm:
    from sage.symbolic.operators import FDerivativeOperator

    SR, operation = symbolic_ring(), operation_of(expression)
    operands = [] if operation is None else expression.operands()
    parts = [_split(operand, functions) for operand in operands]
    unknown = [k for k, part in enumerate(parts) if part.occurrences]
    derivatives = 0
    if isinstance(operation, FDerivativeOperator):
        operation, derivatives = operation.function(), len(operation.parameter_set())
    if is_formal_function(operation):
        if operation not in functions:
            raise ArgumentError(
                f"{shortened(expression)} calls {operation}, which is not among the unknowns; list it there, "
                "or replace it by a rational function or a parameter"
            )
        if len(operands) != 1:
            raise ArgumentError(f"an unknown takes one argument, unlike {shortened(expression)}")
        if not unknown:
            column = functions.index(operation)
            return LinearForm([Occurrence(SR.one(), expression, column, derivatives, operands[0])], SR.zero())
    if not unknown:
        return LinearForm([], -expression)
    if operation is operator.add:
        return LinearForm([t for part in parts for t in part.occurrences], sum(part.rhs for part in parts))
    if operation is operator.mul and len(unknown) == 1:
        (k,) = unknown
        factor = prod(operands[:k] + operands[k + 1 :])
        return LinearForm(_scaled(parts[k].occurrences, factor), factor * parts[k].rhs)
    raise ArgumentError(f"the term {shortened(expression, 200)} is not linear in the unknowns")
