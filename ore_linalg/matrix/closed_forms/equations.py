"""The function ``solve_equations``."""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial
from typing import Any

from ...errors import ArgumentError, NoClosedFormError
from ...interop.algebraic import algebraic_numbers, embedding
from ...interop.symbolic.atoms import rational_number
from ...interop.symbolic.forcing import Summand, refusal
from ...interop.symbolic.grids import Point, integer
from ...interop.symbolic.problems import EquationsWithValues
from ...interop.symbolic.text import symbolic_equations
from ...interop.symbolic.writing import NotReal
from ...options import DEFAULT_LIMIT, Options, options
from ...rings.fields.tower import tower_of
from ...rings.twist import Kind, twist_of
from ...rings.types import Function, Ring
from ...rows.table import Table
from ...solvers.closed_forms.general import General, general_solution
from ...solvers.closed_forms.quadrature import primitive
from ...solvers.closed_forms.reduction import NeedsNumbers
from ...solvers.closed_forms.terms import ONE, Factor, Form, Product, Term, Terms, combined
from ..readers import given_equations, reads_decimals
from .continuous import ContinuousFormulas
from .discrete import DiscreteFormulas
from .family import RELATED, Family
from .formulas import Formulas, Polar


def solve_equations(
    equations: Any, unknowns: Any, *, partial: bool = False, decimals: str | None = None, limit: Any = DEFAULT_LIMIT
) -> list[Any]:
    r"""
    DOC
    """
    if partial not in (True, False):
        raise ArgumentError(f"partial must be True or False, not {partial!r}")
    is_text, equations, unknowns = given_equations(equations, unknowns)
    if is_text:
        equations, unknowns = symbolic_equations(equations, list(map(str, unknowns)), reads_decimals(decimals))
    problem = EquationsWithValues(equations, unknowns, reads_decimals(decimals))
    sides, general = _solved(problem, options(limit=limit))
    _require_closed_forms(general, partial)
    try:
        try:
            found = Family(_formulas(sides, problem.is_real), general).solutions(sides.forms)
        except NotReal:
            found = Family(_formulas(sides, False), general).solutions(sides.forms)
    except ZeroDivisionError:
        raise NoClosedFormError(RELATED) from None
    return [f(problem.x) == formula for f, formula in zip(problem.unknowns, found)]


class _RightHandSides:
    """The forcing terms as ``forms``. Each fraction in ``logarithms`` has the user's logarithm as its integral."""

    def __init__(self, problem: EquationsWithValues, terms: Terms, forcing: list[list[Summand]]) -> None:
        self.problem, self.terms = problem, terms
        self.logarithms: list[tuple[Function, Any]] = []
        self._factors: dict[str, Factor] = {}
        self.forms = [combined((term.coefficient, self._form(term)) for term in side) for side in forcing]

    def _product(self, term: Summand) -> Product:
        if (term.modulus - 1).is_trivial_zero() and term.phase.is_trivial_zero():
            return ONE
        given = Polar(term.modulus, term.phase)
        return frozenset([(self._factors.setdefault(str(given), Factor(term.rate, given)), 1)])

    def _form(self, term: Summand) -> Form:
        nests: Form = {Term(): self.terms.field.one()}
        if term.primitives:
            f, k = term.primitives[0], len(term.primitives)
            if len(set(map(str, term.primitives))) > 1:
                raise refusal(f.mul(*term.primitives[1:]))
            nests = self._logarithm(f, k) if self.terms.twist.has_derivation else self._harmonic(f, k)
        return {inner._replace(product=self._product(term)): r for inner, r in nests.items()}

    def _logarithm(self, f: Any, k: int) -> Form:
        """The power `k` of a logarithm is `k!` times a nest of `k` integrals."""
        terms, (argument,) = self.terms, f.operands()
        u = self.problem.element(argument, terms.field)
        fraction = terms.twist.delta(u) / u
        if [p.degree() for p in terms.fraction(u)] != [1, 0]:
            raise refusal(f)
        if any(known == fraction and not (a - argument).is_trivial_zero() for known, a in self.logarithms):
            raise ArgumentError(f"{f} differs by a constant from another logarithm; write both with one of them")
        self.logarithms.append((fraction, argument))
        return {Term(nest=(terms.integrand(fraction),) * k): terms.field(factorial(k))}

    def _harmonic(self, f: Any, k: int) -> Form:
        terms, (argument, order) = self.terms, f.operands()
        shift, order = integer(argument - self.problem.x), integer(order)
        is_plain = terms.twist.kind is Kind.SHIFT and rational_number(self.problem.grid.step) == 1
        if k > 1 or shift is None or order is None or order < 1 or not is_plain:
            raise refusal(f**k)
        harmonic = primitive(terms, (terms.twist.variable + 1) ** -order)
        return terms.applied(Table(terms.twist, True, [{(int(shift), 0): terms.field.one()}], 1), [harmonic])[0]


def _solved(problem: EquationsWithValues, how: Options) -> tuple[_RightHandSides, General]:
    """The exact solution, over a field that grows until it holds the numbers that are needed."""
    numbers: list[Any] = []
    while True:
        (ring, ncols, rows, _), forcing = problem.exact(numbers)
        terms = Terms(twist_of(ring), how)
        entries = [{(k, j): c for j, a in enumerate(row) for k, c in a.items() if c} for row in rows]
        sides = _RightHandSides(problem, terms, forcing)
        try:
            return sides, general_solution(terms, Table(terms.twist, False, entries, ncols), sides.forms)
        except NeedsNumbers as need:
            numbers.append(next(_generators(terms.field, need)))


def _generators(field: Ring, need: NeedsNumbers) -> Iterator[Any]:
    """The values of the generator of the larger number field that agree with the numbers of ``field``."""
    old, new, QQbar = tower_of(field), tower_of(need.field), algebraic_numbers()
    pairs = []
    for g in old.ground_generators():
        a, b = (f.constant_coefficient() for f in new.split(need.embed(g)))
        pairs.append((embedding(old.ground)(old.ground.gen()), new.ground(a / b).polynomial()))
    for z in new.ground.polynomial().roots(QQbar, False):
        if all(f(z) == value for value, f in pairs):
            yield z


def _require_closed_forms(general: General, partial: bool) -> None:
    cure = "use from_equations, and then series_solutions, formal_solutions or uncouple"
    if len(general.basis) < general.order and not partial:
        raise NoClosedFormError(
            f"found {len(general.basis)} of {general.order} independent solutions in closed form"
            + (", which partial=True returns" if general.basis else "")
            + f"; for the others, {cure}"
        )
    if general.particular is None:
        raise NoClosedFormError(f"found no solution in closed form for this right-hand side; {cure}")


def _formulas(sides: _RightHandSides, split: bool) -> Formulas:
    """The base is the point of the first condition, or the least of their indices."""
    problem, grid = sides.problem, sides.problem.grid
    points = [grid.at(term.argument) for form in problem.conditions for term in form.occurrences]
    base: Point | None = points[0] if points else None
    if grid.kind is Kind.DERIVATION:
        formulas = ContinuousFormulas(problem, sides.terms, split, base)
        formulas.logarithms = sides.logarithms
        return formulas
    for point in points:
        if base is not None and (integer((point.index - base.index).expand()) or 0) < 0:
            base = point
    return DiscreteFormulas(problem, sides.terms, split, base)
