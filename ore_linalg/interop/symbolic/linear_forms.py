"""Split symbolic equations into their linear terms, and bring symbolic coefficients into an exact field."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from math import prod
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...errors import ArgumentError, RingError
from ...rings.fields.tower import tower_of
from ..text.source import shortened
from .expressions import symbolic_ring


class Occurrence(NamedTuple):
    """The term ``coefficient * call``, where ``call`` is a derivative of an unknown at an argument."""

    coefficient: Any
    call: Any
    column: int
    derivatives: int
    argument: Any


class LinearForm(NamedTuple):
    """The equation ``sum(occurrences) == rhs``."""

    occurrences: list[Occurrence]
    rhs: Any


def is_formal_function(value: Any) -> bool:
    """Return whether ``value`` was made by Sage's ``function``."""
    from sage.symbolic.function import SymbolicFunction

    return isinstance(value, SymbolicFunction)


def _operation(expression: Any) -> Any:
    """Return the outermost operator, with sums and products as those of Python's module ``operator``."""
    from sage.symbolic.operators import add_vararg, mul_vararg

    found = expression.operator()
    return operator.add if found is add_vararg else operator.mul if found is mul_vararg else found


def linear_form(equation: Any, functions: Sequence[Any]) -> LinearForm:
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


def _split(expression: Any, functions: Sequence[Any]) -> LinearForm:
    from sage.symbolic.operators import FDerivativeOperator

    SR, operation = symbolic_ring(), _operation(expression)
    operands = [] if operation is None else expression.operands()
    parts = [_split(operand, functions) for operand in operands]
    unknown = [k for k, part in enumerate(parts) if part.occurrences]
    derivatives = 0
    if isinstance(operation, FDerivativeOperator):
        operation, derivatives = operation.function(), len(operation.parameter_set())
    if is_formal_function(operation):
        if operation not in functions:
            raise ArgumentError(f"{shortened(expression)} calls {operation}, which is not among the unknowns")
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


def _is_arithmetic(expression: Any) -> bool:
    operation = _operation(expression)
    if operation is operator.pow:
        exponent = expression.operands()[1]
        return bool(exponent.is_numeric()) and _is_exact(exponent.pyobject()) and exponent.pyobject() in ZZ
    return operation in (operator.add, operator.mul)


def _is_exact(number: Any) -> bool:
    return isinstance(number, int) or (hasattr(number, "parent") and bool(number.parent().is_exact()))


def _rational(leaf: Any) -> Any:
    """Return the rational number that a leaf holds, or ``None``."""
    if not leaf.is_numeric():
        return None
    number = leaf.pyobject()
    if not _is_exact(number):
        raise RingError(f"the decimal {leaf} may have been rounded; write it exactly, such as 1/2 for 0.5")
    if not isinstance(number, int) and number.parent().characteristic():
        raise RingError(f"{leaf} is a residue, but symbolic equations exist only in characteristic 0")
    return QQ(number) if number in QQ else None


def leaves(expression: Any) -> Iterator[Any]:
    """Yield the symbols and irrational numbers that a rational expression is built from."""
    if _is_arithmetic(expression):
        for operand in expression.operands():
            yield from leaves(operand)
    elif expression.is_symbol():
        yield expression
    elif expression.variables():
        raise RingError(f"{shortened(expression)} is not a rational function, as all coefficients must be")
    elif _rational(expression) is None:
        yield expression


def algebraic_number(leaf: Any) -> Any:
    """Return a symbolic number in the field of algebraic numbers."""
    from sage.rings.qqbar import QQbar

    pending = [leaf]
    while pending:
        part = pending.pop()
        _rational(part)
        pending += [] if part.operator() is None else part.operands()
    try:
        return QQbar(leaf)
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        raise RingError(f"{shortened(leaf)} is not an algebraic number; replace it by a parameter") from None


def field_element(expression: Any, field: Any) -> Any:
    """Return a rational expression in ``field``, whose variables are matched by name."""
    tower = tower_of(field)
    generators = {str(g): g for g in tower.ground_generators() + tower.generators}

    def value(part: Any) -> Any:
        if _is_arithmetic(part):
            operands, operation = part.operands(), _operation(part)
            if operation is operator.pow:
                return value(operands[0]) ** ZZ(operands[1].pyobject())
            return (sum if operation is operator.add else prod)(map(value, operands))
        if not list(leaves(part)):
            return field(_rational(part))
        if not part.is_symbol():
            return field(_in_number_field(algebraic_number(part), tower.ground, part))
        if str(part) not in generators:
            raise RingError(f"{part} is not a variable of {field}")
        return generators[str(part)]

    try:
        return value(expression)
    except ZeroDivisionError:
        raise RingError(f"a denominator of {shortened(expression)} is zero in {field}") from None


def _in_number_field(number: Any, ground: Any, leaf: Any) -> Any:
    """The embedding of ``ground`` tells a number from its conjugates."""
    algebraic = number.parent()
    if algebraic.has_coerce_map_from(ground):
        for root in number.minpoly().roots(ground, multiplicities=False):
            if algebraic(root) == number:
                return root
    raise RingError(f"{shortened(leaf)} is not in {ground}; use an embedded number field that contains it")
