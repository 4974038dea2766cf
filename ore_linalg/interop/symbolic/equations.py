"""Systems of symbolic equations as matrices of operators, and back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.structure.element import parent

from ...errors import ArgumentError, RingError, UnsupportedRingError
from ...rings.operators import is_laurent, laurent_ring, over_fraction_field, terms_of
from ...rings.twist import Kind, Twist, twist_of
from ..inference import inferred_ring, power_of_call
from ..text.source import shortened
from .expressions import symbolic_expression, symbolic_ring
from .linear_forms import (
    field_element,
    is_formal_function,
    linear_form,
)


def read_equations(
    equations: Sequence[Any], unknowns: Sequence[Any], ring: Any
) -> tuple[Any, list[list[dict[int, Any]]], list[Any]]:
    """Return the ring, the rows as ``{power: coefficient}`` for each unknown, and the right-hand sides."""
    functions, variable = _functions(unknowns)
    forms = [linear_form(_expression(equation), functions) for equation in equations]
    inferred = ring is None
    ring = inferred_ring(forms, variable) if inferred else over_fraction_field(ring)
    twist = _standard_twist(ring, variable)
    rows, powers = [], {}
    for form in forms:
        row: list[dict[int, Any]] = [{} for _ in functions]
        for term in form.occurrences:
            if str(term.call) not in powers:
                powers[str(term.call)] = power_of_call(twist, term)
            k, entry = powers[str(term.call)], row[term.column]
            if k < 0 and not inferred and not is_laurent(ring):
                raise RingError(
                    f"{term.call} is a negative power of {ring.gen()}; use a ring with laurent=True"
                )
            c = field_element(term.coefficient, twist.field)
            # The generator of a differential ring is step*d/dx.
            entry[k] = entry.get(k, 0) + (c / twist.step**k if twist.has_derivation else c)
        rows.append(row)
    if min(powers.values(), default=0) < 0:
        ring = laurent_ring(ring)
    return ring, rows, [field_element(form.rhs, twist.field) for form in forms]


def write_equations(
    ring: Any, rows: Sequence[Sequence[Any]], unknowns: Sequence[Any], rhs: Sequence[Any]
) -> Any:
    """Return one symbolic equation for each row."""
    SR = symbolic_ring()
    functions, variable = _functions(unknowns)
    twist = _standard_twist(ring, variable)
    x, step = symbolic_expression(twist.variable), symbolic_expression(twist.step)

    def image(function: Any, k: int) -> Any:
        if twist.kind is Kind.DERIVATION:
            return step**k * function(x).diff(x, k) if k else function(x)
        return function(x + k * step if twist.kind is Kind.SHIFT else step**k * x)

    equations = []
    for row, b in zip(rows, rhs):
        terms = [
            symbolic_expression(c) * image(f, k)
            for a, f in zip(row, functions)
            for k, c in terms_of(a).items()
        ]
        equations.append(SR.zero().add(*terms) == symbolic_expression(b))
    return equations


def _expression(equation: Any) -> Any:
    # Converting a string would evaluate it, and a bool is a comparison that Python has decided already.
    if isinstance(equation, bool) or not symbolic_ring().has_coerce_map_from(parent(equation)):
        raise ArgumentError(
            f"expected a symbolic equation such as f(x + 1) == x*f(x), not {shortened(repr(equation))}"
        )
    return symbolic_ring()(equation)


def _functions(unknowns: Sequence[Any]) -> tuple[list[Any], str | None]:
    """Return the functions in ``[f, g]`` or ``[f(x), g(x)]``, and the name of their variable."""
    SR = symbolic_ring()
    functions, variables = [], set()
    for unknown in unknowns:
        function = unknown
        if isinstance(unknown, type(SR.one())) and unknown.number_of_operands() == 1:
            (argument,) = unknown.operands()
            function = unknown.operator() if argument.is_symbol() else None
            variables.add(str(argument))
        if not is_formal_function(function):
            raise ArgumentError(
                f"an unknown is f or f(x) for f = function('f'), not {shortened(repr(unknown))}"
            )
        if function in functions:
            raise ArgumentError(f"the unknown {function} is listed twice")
        functions.append(function)
    if len(variables) > 1:
        raise ArgumentError(f"the unknowns must have one variable, not {', '.join(sorted(variables))}")
    return functions, min(variables, default=None)


def _standard_twist(ring: Any, variable: str | None) -> Twist:
    twist = twist_of(ring)
    if twist.kind in (Kind.COMMUTATIVE, Kind.GENERIC):
        raise UnsupportedRingError(f"equations need differential, shift or q-shift operators, not {ring}")
    if twist.field.characteristic():
        raise UnsupportedRingError("symbolic equations exist only in characteristic 0")
    if variable not in (None, str(twist.variable)):
        raise ArgumentError(f"the unknowns depend on {variable}, but the operators act on {twist.variable}")
    return twist
