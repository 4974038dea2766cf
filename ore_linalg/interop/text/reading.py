"""Read operators and matrices of operators from text. Nothing is evaluated as Python."""

from __future__ import annotations

import re
import unicodedata
import warnings
from typing import Any

from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...errors import LimitError, OreLinalgError, ParseError
from ...rings.twist import twist_of
from ..limits import MAX_DEGREE
from .expressions import Expression, Step, parse_expression
from .metered_fractions import Budget
from .metered_operators import MeteredOperators, Terms
from .notations import parse_matrix
from .source import Source, read_source, shortened
from .tokens import Cursor, Dialect


def read_operator(ring: Any, text: str) -> Any:
    r"""
    Return the element of ``ring`` that ``text`` describes.

    EXAMPLES::

        sage: from ore_linalg import DifferentialOperators
        sage: from ore_linalg.interop.text.reading import read_operator
        sage: read_operator(DifferentialOperators(QQ['x'], 'D'), "D*x - x**2")
        x*D - x^2 + 1
    """
    cursor = Cursor(Source(text), Dialect.PLAIN)
    expression = parse_expression(cursor)
    cursor.expect("end", "an operator or the end of the text")
    return _Machine(ring, cursor.source, commutative=False).run(expression)


def read_matrix(
    ring: Any, source: Any, dialect: Dialect, name: str | None, commutative: bool | None
) -> tuple[int, int, list[Any]]:
    """Return the numbers of rows and columns of the matrix in ``source``, and its entries row by row."""
    twist_of(ring)
    if isinstance(source, str) and re.fullmatch(r"[^\[{=\n]{1,1000}\.[A-Za-z]{1,5}", source):
        raise ParseError(f"a string is read as the matrix itself; to read a file, pass Path({source!r})")
    cursor = Cursor(read_source(source), dialect)
    nrows, ncols, expressions = parse_matrix(cursor, name)
    machine = _Machine(ring, cursor.source, bool(commutative))
    entries = [ring.zero()] * (nrows * ncols)
    for (i, j), expression in expressions.items():
        entries[i * ncols + j] = machine.run(expression)
    if commutative is None and machine.first_ordered_product is not None:
        message = (
            f"this product is read in the order typed, but {dialect.value} reorders factors; pass "
            "commutative=False to confirm, or commutative=True to put all coefficients on the left"
        )
        warnings.warn(cursor.source.locate(machine.first_ordered_product, message), stacklevel=3)
    return nrows, ncols, entries


class _Machine:
    """The stack machine that runs the expressions of one text, on one budget."""

    def __init__(self, ring: Any, source: Source, commutative: bool) -> None:
        self.source, self.commutative = source, commutative
        budget = Budget(len(source.text))
        self.operators = MeteredOperators(ring, budget)
        self.exponents = MeteredOperators(PolynomialRing(QQ, "X"), budget)
        self.first_ordered_product: int | None = None
        field = self.operators.field
        generators = field.tower.ground_generators() + field.tower.generators
        self.names: dict[str, Terms] = {
            str(g): {0: field.quotient(g)} for g in generators if str(g).isidentifier()
        }
        self.names[ring.variable_name()] = {1: field.one}

    def run(self, expression: Expression) -> Any:
        """Return the value of an expression in the ring."""
        stack: list[Terms] = []
        try:
            for step in expression:
                offset, rest = step.offset, len(stack) - step.arity
                self.operators.order_mattered = False
                stack[rest:] = [self._apply(step, stack[rest:])]
                if (
                    self.operators.order_mattered
                    and step.action != "**"
                    and self.first_ordered_product is None
                ):
                    self.first_ordered_product = offset
            offset = min(step.offset for step in expression)
            return self.operators.element(stack[0])
        except OreLinalgError as error:
            raise type(error)(self.source.locate(offset, shortened(error, 400))) from None

    def _apply(self, step: Step, values: list[Terms]) -> Terms:
        arithmetic = self.exponents if step.in_exponent else self.operators
        if step.action == "number":
            return arithmetic.constant(arithmetic.field.integer(Integer(step.text, 10)))
        if step.action == "name":
            if step.in_exponent:
                raise ParseError("an exponent must be an integer")
            return self._value_of(step.text)
        if step.action == "negate":
            return arithmetic.negate(values[0])
        if step.action == "sum":
            return arithmetic.sum(values)
        left, right = values
        if step.action == "^":
            return arithmetic.power(left, _exponent(right), self.commutative)
        if step.action == "/":
            right = arithmetic.inverse(right, self.commutative)
        return arithmetic.product(left, right, self.commutative and step.action != "**")

    def _value_of(self, name: str) -> Terms:
        if name in self.names:
            return self.names[name]
        matches = [value for known, value in self.names.items() if _spelled(known) == _spelled(name)]
        if len(matches) != 1:
            raise ParseError(f"unknown name {shortened(name)!r}; the ring has {', '.join(self.names)}")
        return matches[0]


def _exponent(value: Terms) -> int:
    n = value[0][0].constant_coefficient() / value[0][1].constant_coefficient() if value else QQ.zero()
    if n.denominator() != 1:
        raise ParseError("an exponent must be an integer; write a root as the generator of a number field")
    if abs(n) > MAX_DEGREE:
        raise LimitError(f"this exponent is beyond the limit {MAX_DEGREE}")
    return int(n)


def _spelled(name: str) -> str:
    r"""Return the name in ASCII: both the Greek letter and Mathematica's ``\[Epsilon]`` are ``epsilon``."""

    def greek(match: re.Match[str]) -> str:
        words = unicodedata.name(match[0], match[0]).replace("LAMDA", "LAMBDA").split()
        return words[-1].title() if "CAPITAL" in words else words[-1].lower()

    name = re.sub(r"\\\[(Capital)?(\w+)\]", lambda m: m[2] if m[1] else m[2].lower(), name)
    return re.sub("[Α-Ωα-ω]", greek, unicodedata.normalize("NFKC", name)).replace("$", "_")
