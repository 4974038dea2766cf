"""The general solution as formulas: a real basis, the free functions, and the constants that values fix."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from ...errors import ArgumentError, NoClosedFormError, NoLimitError, NoSolutionError
from ...interop.inference import LinearForm, Occurrence
from ...interop.symbolic.atoms import rational_number, simplified
from ...interop.symbolic.balls import Independent, ball, is_finite, vanishes
from ...interop.symbolic.coefficients import leaves
from ...interop.symbolic.expansions import NoExpansion
from ...interop.symbolic.expressions import symbolic_ring
from ...interop.symbolic.grids import Point, integer
from ...interop.symbolic.markers import has_markers
from ...interop.text.source import shortened
from ...rings.twist import Kind
from ...rings.types import Symbolic
from ...solvers.closed_forms.general import General
from ...solvers.closed_forms.terms import Form, Forms, Term
from .conditions import UNDEFINED, FirstTerms, reduced_rows
from .discrete import DiscreteFormulas
from .formulas import Formulas, collected, total, whole
from .limits import Approach, SingularPoint, refuse_divergent_integrals

RELATED = (
    "the constants in the equations are related in a way that makes this a special case, as at a resonance; "
    "write them in terms of independent parameters, such as w^2 and w in place of k/m and sqrt(k/m)"
)
# Terms such as (-1)^n and cos(pi*n) agree only at integers, and a periodic term may vanish at many of these.
_SAMPLE_INDICES = range(211, 223)


class Member(NamedTuple):
    """The real or the imaginary part of a solution, perhaps taken at ``only`` one root."""

    forms: Forms
    imaginary: bool = False
    only: int | None = None


class Family:
    """The solutions of one problem, whose right-hand sides are the forms in ``forcing``."""

    def __init__(self, formulas: Formulas, general: General, forcing: Forms) -> None:
        from sage.symbolic.function_factory import function

        assert general.particular is not None
        self.formulas, self.general, self.problem, self.grid = (
            formulas,
            general,
            formulas.problem,
            formulas.grid,
        )
        self.forcing = forcing
        self.particular, self.basis = Member(general.particular), list(self._basis())
        count = 0 if general.free is None else general.free.ncols
        self.functions = [function(self.problem.fresh("F")) for _ in range(count)]
        self.corrections = list(self._corrections())
        self.members = [*self.basis, *self.corrections, self.particular]
        self.convergence: list[list[Symbolic]] = []

    def _pieces(self, member: Member, form: Form, at: Point) -> list[tuple[Any, Any]]:
        pieces = self.formulas.pieces(form, at, member.only)
        return [(c.im if member.imaginary else c.re, shape) for c, shape in pieces]

    def _generic(self, member: Member, form: Form) -> list[tuple[Symbolic, Symbolic]]:
        """The coefficients and the shapes of a form, as functions of the variable."""
        return collected(self._pieces(member, form, self.formulas.generic))

    def _basis(self) -> Iterator[Member]:
        """Sums over all roots suit initial values, and single roots are shorter to read."""
        independent, generic = Independent(), self.formulas.generic
        for y, state in zip(self.general.basis, self.general.states):
            root = next((term.root for form in state for term in form if term.root), None)
            choices = [None] if root is None or self.formulas.base else range(root.minimal.degree())
            for only in choices if len(independent.rows) < len(self.general.basis) else []:
                pieces = [self.formulas.pieces(form, generic, only) for form in state]
                for imaginary in (False, True):
                    entries = (
                        [(c.im if imaginary else c.re) * shape for c, shape in entry] for entry in pieces
                    )
                    row = [ball(symbolic_ring().zero().add(*entry)) for entry in entries]
                    if len(independent.rows) < len(self.general.basis) and independent.add(row):
                        yield Member(y, imaginary, only)
        if len(independent.rows) < len(self.general.basis):
            raise NoClosedFormError(RELATED)

    def _corrections(self) -> Iterator[Member]:
        """The solutions for free functions that are powers, enough to interpolate all the given values."""
        free, terms = self.general.free, self.formulas.terms
        if free is not None:
            order = max(free.row_degrees(from_valuation=not terms.twist.has_derivation))
            calls = [term for form in self.problem.conditions for term in form.occurrences]
            for k in range(sum(call.derivatives + order + 1 for call in calls)):
                for j in range(free.ncols):
                    z = [{Term(): terms.x**k} if i == j else {} for i in range(free.ncols)]
                    yield Member(terms.applied(free, z))

    def _free_part(self, column: int) -> Any:
        x, result = self.problem.x, symbolic_ring().zero()
        for (k, j), c in self.general.free.rows[column].items() if self.general.free else ():
            f = self.functions[j]
            image = f(x).diff(x, k) if self.grid.kind is Kind.DERIVATION else f(self.grid.moved(x, k))
            result += self.formulas.function(c, self.formulas.generic).re * image
        return result

    def _values(self, call: Occurrence) -> list[Any]:
        """A call of an unknown for each member of the basis, each correction, and the rest."""
        at, x, values = self.grid.at(call.argument), self.problem.x, []
        if call.derivatives and self.grid.kind is not Kind.DERIVATION:
            raise ArgumentError(f"{shortened(call.call)} is a derivative, but the equations are recurrences")
        forms = [member.forms[call.column] for member in self.members]
        for _ in range(call.derivatives):
            forms = list(map(self.formulas.terms.image, forms))
        if self.formulas.base is None or call.argument.is_infinity():
            return self._limits(call, forms)
        try:
            for member, form in zip(self.members, forms):
                pieces = self._pieces(member, form, at)
                if not all(is_finite(ball(c)) and is_finite(ball(shape)) for c, shape in pieces):
                    raise ZeroDivisionError
                values.append(total((c * shape, 1) for c, shape in pieces))
            values[-1] += self._free_part(call.column).diff(x, call.derivatives).subs({x: at.value})
        except UNDEFINED as error:
            if isinstance(error, NoClosedFormError):
                raise
            return self._limits(call, forms)
        return values

    def _limits(self, call: Occurrence, forms: Forms) -> list[Symbolic]:
        """The same as limits. The equations which say that these exist are added to ``convergence``."""
        inside = self.formulas.inside
        if inside is None or self.functions or str(inside.value) == str(call.argument):
            raise SingularPoint(call.call)
        functions = [
            [c * shape for c, shape in self._generic(member, form)]
            for member, form in zip(self.members, forms)
        ]
        try:
            values, equations = Approach(self.problem, call.argument, inside.value).limits(functions)
        except NoExpansion:
            raise SingularPoint(call.call) from None
        self.convergence += equations
        return values

    def _first_terms(self) -> FirstTerms | None:
        formulas, general = self.formulas, self.general
        calls = [term for form in self.problem.conditions for term in form.occurrences]
        indices = [integer(self.grid.at(call.argument).index) for call in calls]
        if not isinstance(formulas, DiscreteFormulas) or not calls or None in indices or self.functions:
            return None
        if any(call.derivatives for call in calls):
            return None
        forms = [form for y in (*general.states, *general.basis, self.particular.forms) for form in y]
        entries = [c for table in general.used for row in table.rows for c in row.values()]
        singular = [*formulas.regular_from([*forms, *self.forcing]), *formulas.after_poles(entries)]
        # An equation that was used at one index holds terms at most this many indices away.
        reach = sum(max((abs(k) for row in table.rows for k, _ in row), default=0) for table in general.used)
        return FirstTerms(self.problem, int(min(indices)), int(max([min(indices), *singular]) + reach))

    def _may_have_singular_indices(self) -> bool:
        calls = (term for form in self.problem.equations for term in form.occurrences)
        return self.grid.kind is not Kind.DERIVATION and any(t.coefficient.has(self.grid.x) for t in calls)

    def _row(self, form: LinearForm, first: FirstTerms | None) -> list[Any]:
        """The equation for the first terms, the constants, the corrections, and the number 1."""
        keys = first.keys if first else []
        row = [symbolic_ring().zero()] * (len(keys) + len(self.basis) + len(self.corrections)) + [-form.rhs]
        for call in form.occurrences:
            if first and (key := (first.index(call.argument), call.column)) in keys:
                row[keys.index(key)] += call.coefficient
            else:
                for j, value in enumerate(self._values(call), len(keys)):
                    row[j] += call.coefficient * value
        return row

    def _constant(self, member: Member | None) -> Any:
        """A new constant, over the number that would stand in front of it."""
        constant = symbolic_ring().symbol(self.problem.fresh("C"))
        for form in filter(None, member.forms if member else []):
            for c, _ in self._generic(member, form):  # type: ignore[arg-type]
                is_plain = self.problem.conditions and not c.has(self.problem.x) and not has_markers(c)
                return constant / c if is_plain or rational_number(c) is not None else constant
        return constant

    def _weights(self, first: FirstTerms | None) -> list[Any]:
        """The solution of the conditions."""
        early = len(first.keys) if first else 0
        ncols = early + len(self.basis) + len(self.corrections) + 1
        for equations in (first.equations, first.binding) if first else ([],):
            rows = [self._row(form, first) for form in (*self.problem.conditions, *equations)]
            rows += self.convergence
            if ncols - 1 not in (reduced := reduced_rows(rows, ncols)):
                break
        if ncols - 1 in reduced:
            if len(self.basis) < self.general.order:
                raise NoClosedFormError("no solution in closed form has these values; use series_solutions")
            if first is None and self._may_have_singular_indices():
                raise NoClosedFormError(
                    "the general formula cannot take these values, and sequences that leave it at a singular "
                    "index are not examined here; give as many equations as unknowns, and values at integers"
                )
            has_symbols = any(entry.variables() for row in rows for entry in row)
            raise (NoLimitError if self.convergence else NoSolutionError)(
                "the given values contradict the equations or each other"
                + (", where a value at a singular point is a limit" if self.convergence else "")
                + (", unless the parameters have special values" if has_symbols else "")
            )
        free = {ncols - 1: symbolic_ring().one()}
        for j, member in [*enumerate(self.basis, early), *((j, None) for j in reversed(range(early)))]:
            if j not in reduced:
                free[j] = self._constant(member)
        zero = symbolic_ring().zero()
        return [
            simplified(-zero.add(*(reduced[j][i] * c for i, c in free.items())))
            if j in reduced
            else free.get(j, zero)
            for j in range(ncols)
        ]

    def _formula(self, column: int, weights: list[Any], at: Point) -> Symbolic:
        members = zip(weights, self.members)
        pieces = [
            (weight * c, shape) if self.problem.conditions else (c, weight * shape)
            for weight, member in members
            if not weight.is_trivial_zero()
            for c, shape in self._pieces(member, member.forms[column], at)
        ]
        return total(pieces) + self._free_part(column)

    def _require_one_branch(self, formula: Symbolic) -> None:
        """Powers and logarithms of `x` follow a q-shift only for a positive `q`."""
        step, x = ball(self.grid.step), self.problem.x
        if self.grid.kind is not Kind.QSHIFT or (step.imag().contains_zero() and step.real() > 0):
            return
        for leaf in leaves(formula):
            if leaf.has(x) and not leaf.is_symbol() and leaf.operator() not in self.functions:
                raise NoClosedFormError(
                    f"the solutions need a logarithm to the base {self.grid.step}; "
                    f"write {x} as a power of it, and solve the recurrence in the exponent"
                )

    def _require_convergence(self) -> None:
        """A divergent integral is refused even if its weight will be 0, since it falsifies the values."""
        base, calls = self.formulas.base, [c for form in self.problem.conditions for c in form.occurrences]
        if base is None or self.grid.kind is not Kind.DERIVATION:
            return
        for member in self.members:
            for column, form in enumerate(member.forms):
                points = [call.argument for call in calls if call.column == column]
                for _, shape in self._generic(member, form):
                    refuse_divergent_integrals(shape, base.value, points)

    def solutions(self) -> list[Symbolic]:
        """The formula for each unknown."""
        generic = self.formulas.generic
        samples = [generic] if self.grid.kind is Kind.DERIVATION else map(self.grid.at_index, _SAMPLE_INDICES)
        for at in samples:
            if not all(
                vanishes(whole(self.formulas.pieces(f, at)).value()) for f in self.general.obstructions
            ):
                raise NoSolutionError("the right-hand sides contradict a relation between the equations")
        self._require_convergence()
        first = self._first_terms()
        weights, keys, results = self._weights(first), first.keys if first else [], []
        for column in range(len(self.problem.unknowns)):
            formula = partial(self._formula, column, weights[len(keys) :])
            values = {k: weight for (k, j), weight in zip(keys, weights) if j == column}
            results.append(first.joined(formula, values) if first else formula(generic))
            if not is_finite(ball(results[-1])):
                raise NoClosedFormError(RELATED)
            self._require_one_branch(results[-1])
        return results
