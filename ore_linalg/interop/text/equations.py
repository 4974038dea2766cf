"""Linear equations in Maple's or Mathematica's notation. They need no symbolic ring."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import ArgumentError, LimitError, OreLinalgError, ParseError
from ...rings.constructors import DifferentialOperators
from ...rings.types import Ring
from ..inference import (
    Equations,
    LinearForm,
    Occurrence,
    as_operators,
    common_variable,
    inferred_field,
    standard_twist,
)
from ..limits import MAX_ENTRIES, MAX_ORDER
from .constants import Constants, pop_operands
from .expressions import Expression, Step, parse_expression
from .machine import Machine
from .metered_fractions import Quotient
from .metered_operators import Terms
from .names import IMAGINARY_UNITS, spelled
from .reading import parameters
from .source import Source, read_source, shortened
from .statements import Statement, check_unchanged, statements
from .tokens import Cursor, Dialect, Span

# A name with integer indices, and perhaps its variable.
_UNKNOWN = re.compile(r"((?:[^\W\d]|\\\[\w+\])(?:[\w$]|\\\[\w+\])*(?:\[[\d,]+\])?)(?:[(\[]([^(),]+)[)\]])?")
_COMMANDS = ("restart", "with", "interface", "Clear", "ClearAll", "Needs", "Print", "print")


def read_text_equations(given: Any, unknowns: Sequence[str], ring: Ring, decimals: bool) -> Equations:
    """Return the equations in a text as rows over ``ring``, which is inferred if it is ``None``."""
    names, variable = unknown_names(unknowns)
    source = read_source(given)
    cursor = Cursor(source, notation(source, names), polynomials=False)
    constants = Constants(cursor, decimals)
    expressions = [constants.folded(expression) for expression in equation_steps(cursor, names)]
    if len(expressions) * len(names) > MAX_ENTRIES:
        raise LimitError(f"the system has more than the limit of {MAX_ENTRIES} entries")
    if ring is not None:
        variable, field = str(standard_twist(ring, variable).variable), ring.base_ring()
    else:
        variable = variable or common_variable(_symbols_of_arguments(expressions))
        symbols = parameters(constants, expressions, variable, in_equations=True)
        field = inferred_field(variable, symbols, constants.numbers(expressions))
    machine = _LinearMachine(field, variable, constants, names)
    return as_operators([machine.linear_form(e) for e in expressions], len(names), field, ring)


def unknown_names(unknowns: Sequence[str]) -> tuple[dict[str, int], str | None]:
    """Return the column for each name in ``['u', 'v']`` or ``['u(x)', 'v[x]']``, and their variable."""
    columns: dict[str, int] = {}
    variables = set()
    for unknown in unknowns:
        match = _UNKNOWN.fullmatch(unknown.replace(" ", ""))
        if not match or (match[2] and not re.fullmatch(r"[A-Za-z]\w*", spelled(match[2]), re.ASCII)):
            raise ArgumentError(f"an unknown is a name such as 'u' or 'u(x)', not {shortened(unknown)!r}")
        if match[1] in columns:
            raise ArgumentError(f"the unknown {match[1]} is listed twice")
        columns[match[1]] = len(columns)
        variables |= {spelled(match[2])} if match[2] else set()
    if not columns:
        raise ArgumentError("list at least one unknown, such as ['u']")
    if len(variables) > 1:
        raise ArgumentError(f"the unknowns must have one variable, not {', '.join(sorted(variables))}")
    return columns, min(variables, default=None)


def notation(source: Source, unknowns: dict[str, int]) -> Dialect:
    """Only Mathematica has both ``==`` and calls in square brackets, or ``D[u[x], x]``, or ``u'[x]``."""
    called = "|".join(map(re.escape, unknowns))
    text = re.sub(r"\(\*.*?(?:\*\)|\Z)", " ", source.text, flags=re.DOTALL)
    if re.search(r"\\\[|\b(?:D|Derivative)\[|'\[", text):
        return Dialect.MATHEMATICA
    has_brackets = re.search(rf"(?:{called}) ?\[", text)
    return Dialect.MATHEMATICA if has_brackets and "==" in text else Dialect.MAPLE


def equation_steps(
    cursor: Cursor, unknowns: dict[str, int], functions: Sequence[str] = ()
) -> Iterator[Expression]:
    """Yield the difference of the two sides of each equation, which may also call these ``functions``."""
    everything, chosen = [], []
    heads = {name.partition("[")[0] for name in unknowns}
    for statement in statements(cursor):
        first, (start, end) = cursor.tokens[statement.first], statement.value
        is_defined = statement.target and cursor.tokens[start - 1].kind == ":="
        if statement.target and not is_defined and (first.text in heads or cursor.dialect is Dialect.MAPLE):
            statement = Statement(None, statement.first, Span(statement.first, end))
        everything.append(statement)
        has_unknown = any(token.text in heads for token in cursor.tokens[start:end])
        if has_unknown if statement.target else first.text not in _COMMANDS:
            chosen.append(statement)
    if not chosen:
        raise cursor.source.error(0, f"the text has no equation in {shortened(', '.join(unknowns))}")
    check_unchanged(cursor, everything, chosen)
    for statement in chosen:
        start, end = statement.value
        if cursor.tokens[start].kind in ("{", "[") and cursor.after(start) == end:
            start, end = start + 1, end - 1
        for item in cursor.split(Span(start, end), ",", "&&"):
            cursor.enter(item)
            steps = parse_expression(cursor, [*unknowns, *functions])
            if cursor.peek().kind in ("=", "=="):
                offset = cursor.take().offset
                steps += [
                    *parse_expression(cursor, [*unknowns, *functions]),
                    Step("negate", offset, "", 1),
                    Step("sum", offset, "", 2),
                ]
            elif len(chosen) > 1:
                # Among several statements, a bare expression may be anything, such as the list of unknowns.
                raise cursor.unexpected("an equation; remove the statements that are none")
            if cursor.index != item.end:
                raise cursor.unexpected("the end of the equation")
            yield steps


def _symbols_of_arguments(expressions: list[Expression]) -> Iterator[set[str]]:
    for expression in expressions:
        rest = list(expression)
        while rest:
            step = rest.pop()
            if step.action == "derivative":
                yield {spelled(step.text)}
            elif step.action == "call":
                argument = pop_operands(rest, step.arity)
                yield {
                    spelled(s.text) for s in argument if s.action == "name" and s.text not in IMAGINARY_UNITS
                }


class _LinearMachine(Machine):
    """Its values are linear forms. The key 0 has the free term, and each other key is one call."""

    def __init__(self, field: Ring, variable: str, constants: Constants, columns: dict[str, int]) -> None:
        name = "D" + "".join(field.gens_dict_recursive())
        super().__init__(DifferentialOperators(field, name, variable=variable), constants, True, False)
        self.variable, self.columns = variable, columns
        self._keys: dict[tuple[str, int, Any], int] = {}
        self._calls: list[tuple[str, int, Any]] = []

    def linear_form(self, expression: Expression) -> LinearForm:
        """Return the equation that sets this expression to zero."""
        value, zero = self.run(expression), self.field.twist.field.zero()
        try:
            terms = {key: self.field.element(c) for key, c in value.items()}
        except OreLinalgError as error:
            raise self.source.located(expression[0].offset, error) from None
        rhs, occurrences = -terms.pop(0, zero), []
        for key, c in terms.items():
            name, order, argument = self._calls[key - 1]
            call = name + "'" * order + f"({argument})"
            occurrences.append(Occurrence(c, call, self.columns[name], order, argument))
        return LinearForm(occurrences, rhs)

    def _key(self, name: str, order: int, argument: Any) -> int:
        if order > MAX_ORDER:
            raise LimitError(f"this has an order beyond the limit {MAX_ORDER}")
        if (name, order, argument) not in self._keys:
            self._calls.append((name, order, argument))
            self._keys[name, order, argument] = len(self._calls)
        return self._keys[name, order, argument]

    def apply(self, step: Step, values: list[Terms]) -> Terms:
        unknown = [any(value) for value in values]
        if step.action == "derivative":
            if spelled(step.text) != self.variable:
                raise ParseError(f"the variable is {self.variable}, so a derivative by another is not read")
            (value,) = values
            budget = self.operators.budget
            for remaining in reversed(range(step.value)):
                before = budget.left
                value = self.operators.sum(
                    [part for term in value.items() for part in self._derivative(*term)]
                )
                # A quotient's derivatives only grow, so a hopeless order is refused early.
                if any(not d.is_constant() for _, d in value.values()):
                    budget.require(remaining * (before - budget.left))
            return value
        if step.action == "call" and not any(unknown):
            argument = self.field.twist.variable
            if values:
                argument = self.field.element(values[0][0]) if values[0] else self.field.twist.field.zero()
            return {self._key(step.text, step.value, argument): self.field.one}
        if not any(unknown) or step.action in ("sum", "negate"):
            return super().apply(step, values)
        if step.action == "power" and step.value == 1:
            return values[0]
        if step.action in ("call", "power") or all(unknown) or (step.action == "/" and unknown[1]):
            raise ArgumentError("this term is not linear in the unknowns")
        form, factor = values if unknown[0] else values[::-1]
        if step.action == "/":
            factor = self.operators.inverse(factor, True)
        return {key: self.field.multiply(factor[0], c) for key, c in form.items()} if factor else {}

    def _derivative(self, key: int, c: Quotient) -> Iterator[Terms]:
        """Yield the two terms of the product rule."""
        if (slope := self.field.delta(c))[0]:
            yield {key: slope}
        if key:
            name, order, argument = self._calls[key - 1]
            if (inner := self.field.delta(self.field.quotient(argument)))[0]:
                yield {self._key(name, order + 1, argument): self.field.multiply(c, inner)}
