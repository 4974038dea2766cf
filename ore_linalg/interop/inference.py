"""Find the ring of operators that a system of symbolic equations is written in."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from sage.arith.misc import gcd
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..errors import ArgumentError, LimitError
from ..rings.constructors import DifferentialOperators
from ..rings.fields.tower import tower_of
from ..rings.morphisms import ore_ring
from ..rings.twist import Kind, Twist
from .limits import MAX_ORDER, MAX_Q_POWER
from .symbolic.linear_forms import (
    LinearForm,
    Occurrence,
    algebraic_number,
    field_element,
    leaves,
)
from .text.source import shortened

_GENERATOR_NAMES = {Kind.DERIVATION: "D", Kind.SHIFT: "S", Kind.QSHIFT: "Q"}


def inferred_ring(forms: list[LinearForm], variable: str | None) -> Any:
    """Return the ring in which every call of an unknown should be a power of the generator."""
    terms = [term for form in forms for term in form.occurrences]
    variable = variable or _variable(terms)
    expressions = [e for term in terms for e in (term.coefficient, term.argument)] + [f.rhs for f in forms]
    field = _field([leaf for expression in expressions for leaf in leaves(expression)], variable)
    x = field.gen()
    moved = list(dict.fromkeys(a for term in terms if (a := field_element(term.argument, field)) != x))
    if not moved or any(term.derivatives for term in terms):
        kind, step = Kind.DERIVATION, field.one()
    elif shifts := [a - x for a in moved if a.derivative() == 1]:
        kind, step = Kind.SHIFT, _shift_step(shifts)
    elif ratios := [a / x for a in moved if a and not (a / x).derivative()]:
        kind, step = Kind.QSHIFT, _q_step(ratios)
    else:
        kind, step = Kind.SHIFT, field.one()
    name, taken = _GENERATOR_NAMES[kind], field.gens_dict_recursive()
    while name in taken:
        name += variable
    if kind is Kind.DERIVATION:
        return DifferentialOperators(field, name)
    return ore_ring(field, Twist(field, kind, len(tower_of(field).generators) - 1, step), name)


def _variable(terms: list[Occurrence]) -> str:
    """Return the name of the one symbol that all arguments have in common."""
    symbols = [set(map(str, term.argument.variables())) for term in terms]
    common = set.intersection(*[names for names in symbols if names] or [set()])
    if len(common) != 1:
        raise ArgumentError("the arguments do not tell the variable; list the unknowns as [f(x), g(x)]")
    return common.pop()


def _field(found: list[Any], variable: str) -> Any:
    """Return the rational functions in ``variable`` over the field of these symbols and numbers."""
    constants = QQ
    numbers = {str(leaf): leaf for leaf in found if not leaf.is_symbol()}
    parameters = sorted({str(leaf) for leaf in found if leaf.is_symbol()} - {variable})
    if numbers:
        constants = _number_field(
            [algebraic_number(numbers[key]) for key in sorted(numbers)], [variable, *parameters]
        )
    if parameters:
        constants = PolynomialRing(constants, parameters).fraction_field()
    return PolynomialRing(constants, variable).fraction_field()


def _number_field(numbers: list[Any], taken: list[str]) -> Any:
    from sage.rings.number_field.number_field import NumberField
    from sage.rings.qqbar import QQbar, number_field_elements_from_algebraics

    abstract, _, embedding = number_field_elements_from_algebraics(numbers, minimal=True)
    if abstract is QQ:
        return QQ
    root = QQbar(embedding(abstract.gen()))
    name, root = ("I", QQbar.gen()) if root**2 == -1 else ("a", root)
    while name in taken:
        name += "0"
    return NumberField(root.minpoly(), name, embedding=root)


def _shift_step(shifts: list[Any]) -> Any:
    """Return 1 for integers, and otherwise the greatest common divisor of the shifts, up to its sign."""
    if all(_is_integer(_rational(shift)) for shift in shifts):
        return shifts[0].parent().one()
    ratios = [ratio for shift in shifts if (ratio := _rational(shift / shifts[0])) is not None]
    step = shifts[0] * gcd(ratios)
    return -step if str(step).startswith(("-", "(-")) else step


def _q_step(ratios: list[Any]) -> Any:
    """Return a base of all the ratios: by preference a parameter, then one without negative powers."""
    quotients = [c for a, b in combinations(ratios, 2) for c in (a / b, b / a)]
    parameters = tower_of(ratios[0].parent()).generators[:-1]
    candidates = dict.fromkeys([*parameters, *ratios, *quotients])
    fitting: list[tuple[Any, list[Any]]] = [(q, [_logarithm(c, q) for c in ratios]) for q in candidates]
    costs = {q: (q not in parameters, -min(0, *logs), str(q)) for q, logs in fitting if None not in logs}
    return min(costs, key=costs.__getitem__, default=ratios[0])


def _rational(c: Any) -> Any:
    """Return an element of a field of characteristic zero as a rational number, or ``None``."""
    tower = tower_of(c.parent())
    n, d = tower.split(c)
    if not (n.is_constant() and d.is_constant()):
        return None
    value = tower.ground(n.constant_coefficient()) / d.constant_coefficient()
    return QQ(value) if value in QQ else None


def _is_integer(value: Any) -> bool:
    return value is not None and value in ZZ


def _logarithm(c: Any, q: Any) -> int | None:
    """Return the exponent of least size with ``q^k == c``, or ``None`` if there is none within the limit."""
    tower = tower_of(q.parent())
    degree, bound = (max(f.degree() for f in tower.split(a)) for a in (q, c))
    power = q.parent().one()
    for k in range(min(MAX_Q_POWER, bound if degree else MAX_Q_POWER) + 1):
        if power == c or (power * c).is_one():
            return k if power == c else -k
        power *= q
    return None


def power_of_call(twist: Twist, term: Occurrence) -> int:
    """Return the power of the generator that maps an unknown to this call of it."""
    x, step, argument = twist.variable, twist.step, field_element(term.argument, twist.field)
    power: Any
    if twist.kind is Kind.DERIVATION:
        power, form = term.derivatives if argument == x else None, f"a derivative at {x}"
    elif twist.kind is Kind.SHIFT:
        power, form = _rational((argument - x) / step), f"a value at {x} + k*({step}) for an integer k"
    else:
        power, form = _logarithm(argument / x, step), f"a value at ({step})^k*{x} with |k| <= {MAX_Q_POWER}"
    if not _is_integer(power) or (term.derivatives and not twist.has_derivation):
        raise ArgumentError(
            f"{shortened(term.call)} is not {form}; "
            "a system has derivatives, shifts or q-shifts, all of one kind and in one variable"
        )
    if abs(power) > MAX_ORDER:
        raise LimitError(f"{shortened(term.call)} has an order beyond the limit {MAX_ORDER}")
    return int(power)
