"""Equations in Maple's or Mathematica's notation as symbolic ones, with their elementary functions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ

from ...errors import LimitError, OreLinalgError, ParseError
from ..algebraic import algebraic_numbers
from ..limits import MAX_CONSTANT_BITS, MAX_DEGREE
from ..text.constants import Constants
from ..text.equations import equation_steps, notation, unknown_names
from ..text.expressions import Expression, Step
from ..text.names import IMAGINARY_UNITS, Names, spelled
from ..text.source import read_source
from ..text.tokens import Cursor, Dialect
from .expressions import symbolic_ring
from .markers import without_markers
from .numbers import algebraic

# The methods of Sage's expressions that a text may call. Mathematica writes them with a capital.
_METHODS = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "factorial", "binomial")
_FUNCTIONS = {
    **{spelling: name for name in _METHODS for spelling in (name, name.title())},
    **{"ln": "log", "GAMMA": "gamma", "Gamma": "gamma", "harmonic": "harmonic", "HarmonicNumber": "harmonic"},
}
# These names mean infinity in the argument of an unknown, and only there.
_INFINITY = ("infinity", "Infinity", "oo")
# A power of a sum is expanded later, and a power of a number at once.
_GREATEST_EXPONENT = 1000


def symbolic_equations(given: Any, unknowns: Sequence[str], decimals: bool) -> tuple[list[Any], list[Any]]:
    """Return the equations of a text and its unknowns as those of Sage. The text is never evaluated."""
    from sage.symbolic.function_factory import function

    columns, variable = unknown_names(unknowns)
    source = read_source(given)
    cursor = Cursor(source, notation(source, columns), polynomials=False)
    expressions = list(equation_steps(cursor, columns, [name for name in _FUNCTIONS if name not in columns]))
    steps = [step for expression in expressions for step in expression]
    variable = variable or next((spelled(s.text) for s in steps if s.action == "derivative"), None)
    machine = _Machine(cursor, decimals, variable)
    machine.unknowns = {name: function(machine.names.parameter(name, None)) for name in columns}
    if variable is None and any(s.action == "call" and not s.arity and s.text in columns for s in steps):
        raise source.error(0, "the text does not tell the variable; list the unknowns as ['f(x)', 'g(x)']")
    functions = [f if variable is None else f(machine.x) for f in machine.unknowns.values()]
    return list(map(machine.run, expressions)), functions


class _Machine:
    def __init__(self, cursor: Cursor, decimals: bool, variable: str | None) -> None:
        self.cursor, self.constants, self.names = cursor, Constants(cursor, decimals), Names(cursor.dialect)
        self.variable, self.x = variable, symbolic_ring().symbol(variable)
        self.unknowns: dict[str, Any] = {}

    def run(self, expression: Expression) -> Any:
        """Return the value of an expression."""
        stack: list[tuple[int, Any]] = []
        for end, step in enumerate(expression):
            operands = [stack.pop() for _ in range(step.arity)][::-1]
            start = operands[0][0] if operands else end
            if step.action in ("decimal", "root"):
                number = self.constants.folded(expression[start : end + 1])[-1].value
                stack.append(
                    (
                        start,
                        without_markers(algebraic(algebraic_numbers()(number)).value())
                        if step.arity
                        else symbolic_ring()(number),
                    )
                )
                continue
            # The polynomial under a root has a variable that is no parameter.
            if step.action == "name" and step.text.startswith("#"):
                stack.append((start, symbolic_ring().symbol()))
                continue
            if step.action == "name" and step.text in _INFINITY and self._is_a_point(expression[end + 1 :]):
                stack.append((start, symbolic_ring()(Infinity)))
                continue
            try:
                stack.append((start, self._apply(step, [value for _, value in operands])))
            except OreLinalgError as error:
                raise self.cursor.source.located(step.offset, error) from None
            except (ArithmeticError, RuntimeError, TypeError, ValueError):
                raise self.cursor.source.error(step.offset, "this has no value") from None
        return stack[0][1]

    def _is_a_point(self, following: Sequence[Step]) -> bool:
        """Whether the value before these steps is the argument of an unknown, perhaps with a minus sign."""
        step = next((step for step in following if step.action != "negate"), None)
        return step is not None and step.action == "call" and step.arity == 1 and step.text in self.unknowns

    def _apply(self, step: Step, values: list[Any]) -> Any:
        SR = symbolic_ring()
        if step.action == "number":
            return SR(ZZ(step.text, 10))
        if step.action == "name":
            return self._name(step.text)
        if step.action == "call":
            return self._call(step, values)
        if step.action == "derivative":
            return values[0].diff(SR.symbol(spelled(step.text)), step.value)
        if step.action == "sum":
            return SR.zero().add(*values)
        if step.action == "negate":
            return -values[0]
        a, b = values
        if step.action == "^":
            if a.is_symbol() and str(a) == "e" and not b.is_numeric():
                raise ParseError("e is a parameter here; write exp(t) for Euler's number, or rename it")
            if b.is_numeric() and (abs(b) > _GREATEST_EXPONENT or abs(b) * len(str(a)) > MAX_DEGREE):
                raise LimitError("this power is beyond the limit; replace it by a parameter")
            return a**b
        return a / b if step.action == "/" else a * b

    def _name(self, text: str) -> Any:
        from sage.symbolic.constants import pi

        SR = symbolic_ring()
        if text in IMAGINARY_UNITS:
            return SR(-1).sqrt()
        if spelled(text) in ("Pi", "pi"):
            return SR(pi)
        if text == "E" and self.cursor.dialect is Dialect.MATHEMATICA:
            return SR.one().exp()
        return SR.symbol(self.names.parameter(text, self.variable, True))

    def _call(self, step: Step, values: list[Any]) -> Any:
        from sage.functions.log import harmonic_number
        from sage.symbolic.operators import FDerivativeOperator

        if step.text in self.unknowns:
            f = self.unknowns[step.text]
            return (FDerivativeOperator(f, [0] * step.value) if step.value else f)(*values or [self.x])
        if not values:
            return self._name(step.text)
        if step.value:
            raise ParseError("only the unknowns take a prime; write diff or D")
        if any(a.is_numeric() and abs(a) > MAX_CONSTANT_BITS for a in values):
            raise LimitError(f"this argument is beyond the limit {MAX_CONSTANT_BITS}")
        name = _FUNCTIONS[step.text]
        return harmonic_number(*values) if name == "harmonic" else getattr(values[0], name)(*values[1:])
