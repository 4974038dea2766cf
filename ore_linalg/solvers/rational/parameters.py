r"""
Solving a system with parameters through its values at numbers

A space of solutions has a basis that stays independent when the parameters get values. So the dimension at
any values bounds the true one, with no bound on degrees or denominators to establish. If it is 0, that is the
answer. Otherwise they are interpolated one by one, and a result that passes substitution is complete.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from random import SystemRandom
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...commutative.constants import ground_of, is_root_of_unity, parameter_values, specialize
from ...commutative.matrices import dense, echelon, from_rows, kernel, solution
from ...commutative.polynomials import cancelled, expanded
from ...errors import LimitError
from ...rings.fields.tower import tower_of
from ...rings.twist import Kind, Twist
from ..calculus import System, order_of, trimmed
from ..problem import Setting
from .quotients import Fractions, residuals

Solver = Callable[[Setting, System], Fractions]

# Exponents such as a parameter or its half are not integers at the values k/DENOMINATOR.
DENOMINATOR = 11
MOST_POINTS = 400


def _setting_with(setting: Setting, step: Any) -> Setting | None:
    """The same kind of calculus over the field of another step, unless that makes it degenerate."""
    kind = setting.twist.kind
    if not step or (kind is Kind.QSHIFT and is_root_of_unity(step)):
        return None
    field = PolynomialRing(step.parent(), setting.functions.ring.variable_name()).fraction_field()
    return Setting(Twist(field, kind, len(tower_of(field).generators) - 1, field(step)))


def _solved(solver: Solver, setting: Setting | None, rows: Callable[[Any], System]) -> Fractions | None:
    if setting is None:
        return None
    system = rows(setting.calculus.ring)
    return solver(setting, system) if len(setting.independent(system, len(system))) == len(system) else None


def is_surely_trivial(setting: Setting, system: System, solver: Solver) -> bool:
    """Whether one choice of values for the parameters shows that only zero is a solution."""
    values = [v + QQ((1, DENOMINATOR)) for v in parameter_values(setting.calculus.constants, 0)]

    def rows(ring: Any) -> System:
        return [
            [trimmed([ring([specialize(c, values) for c in f.list()]) for f in a]) for a in row]
            for row in system
        ]

    try:
        step = specialize(setting.functions.constant(setting.twist.step), values)
        found = _solved(solver, _setting_with(setting, step), rows)
    except (LimitError, ZeroDivisionError):
        return False
    return found is not None and not found.numerators


class _LastParameter:
    """The constants as ``K(t)``, where ``t`` is the last parameter."""

    def __init__(self, constants: Any) -> None:
        self.constants, (*others, name) = constants, constants.variable_names()
        ground = ground_of(constants)
        self.base = PolynomialRing(ground, others).fraction_field() if others else ground
        self.ring, self._is_alone = PolynomialRing(self.base, name), not others

    def univariate(self, f: Any) -> Any:
        """A polynomial in all the parameters as one in ``t``."""
        return f if self._is_alone else self.ring(f.polynomial(f.parent().gens()[-1]).list())

    def constant(self, f: Any) -> Any:
        """A polynomial in ``t`` as a constant."""
        if self._is_alone:
            return self.constants(f)
        inner, t = self.constants.ring(), self.constants.gens()[-1]
        terms = (inner(c.numerator()) / inner(c.denominator()) * t**k for k, c in enumerate(f.list()))
        return sum(terms, self.constants.zero())


class _Family:
    """Polynomials over ``K(t)``, times their common denominator, ready to be evaluated at many ``t``."""

    def __init__(self, polynomials: Sequence[Any], last: _LastParameter) -> None:
        values, common = [c for f in polynomials for c in f.list()], last.constants.ring().one()
        for denominator in {c.denominator() for c in values}:
            common = common.lcm(denominator)
        numerators = [last.univariate(c.numerator() * (common // c.denominator())) for c in values]
        self.degree = max([0, *(f.degree() for f in numerators)])
        length = self.degree + 1
        self._matrix = from_rows(last.base, [f.padded_list(length) for f in numerators], length)
        self._lengths = [f.degree() + 1 for f in polynomials]

    def __call__(self, t: Any, ring: Any) -> Iterator[Any]:
        powers = dense(ring.base_ring(), self.degree + 1, 1, [t**k for k in range(self.degree + 1)])
        values = iter((self._matrix * powers).list())
        return (ring([next(values) for _ in range(length)]) for length in self._lengths)


class _Parametric:
    """A system over ``K(t)``."""

    def __init__(self, setting: Setting, system: System) -> None:
        self.setting, self.system, self.last = setting, system, _LastParameter(setting.calculus.constants)
        self._rows = [_Family([f for a in row for f in a], self.last) for row in system]
        step = setting.functions.constant(setting.twist.step)
        self._step = [self.last.univariate(f) for f in (step.numerator(), step.denominator())]

    def setting_at(self, t: Any) -> Setting | None:
        top, bottom = (self.last.base(f(t)) for f in self._step)
        return _setting_with(self.setting, top / bottom) if bottom else None

    def at(self, t: Any, ring: Any) -> System:
        supplies = [family(t, ring) for family in self._rows]
        return [
            [trimmed([next(supply) for _ in a]) for a in row] for row, supply in zip(self.system, supplies)
        ]

    def is_solved_by(self, vectors: list[list[Any]], denominator: Any, proof: bool) -> bool:
        """
        Whether the fractions are solutions.

        Over its denominator an equation is a polynomial in ``t`` of known degree, so that many values decide
        it.
        """
        polynomials, size = [denominator, *(f for y in vectors for f in y)], len(self.system)
        family, order = _Family(polynomials, self.last), order_of(self.system)
        growth = order * max(f.degree() for f in polynomials) * max(f.degree() for f in self._step)
        needed = (
            max(row.degree for row in self._rows) + (order + 1) * (family.degree + growth) + 1 if proof else 1
        )
        for t in count(2 if proof else SystemRandom().getrandbits(100)):
            setting = self.setting_at(QQ(t))
            if setting is None:
                continue
            U, *values = family(QQ(t), setting.calculus.ring)
            if U:
                known = Fractions([values[k : k + size] for k in range(0, len(values), size)], {U.monic(): 1})
                if any(any(row) for row, _ in residuals(setting.calculus, self.at(QQ(t), U.parent()), known)):
                    return False
                needed -= 1
            if not needed:
                break
        return True


def _normal_form(found: Fractions, ring: Any) -> tuple[tuple[Any, ...], list[Any]]:
    """The shape and the coefficients of the least denominator and the echelon basis of the numerators."""
    numerators, factors = cancelled([f for y in found.numerators for f in y], found.denominator)
    U, length = expanded(factors, ring), max(f.degree() for f in numerators) + 1
    entries = [c for f in numerators for c in f.padded_list(length)[::-1]]
    E, pivots = echelon(
        dense(ring.base_ring(), len(found.numerators), len(entries) // len(found.numerators), entries)
    )
    return (E.nrows(), U.degree(), length, tuple(pivots)), U.list() + E.list()


def _interpolated(points: list[Any], samples: list[list[Any]], last: _LastParameter) -> list[Any] | None:
    """Rational functions with these values, if a generic combination fits with points to spare."""
    ring, field, half = last.ring, last.base, len(points) // 2 - 1
    values = [sum((k * k + 1) * c for k, c in enumerate(sample)) for sample in samples]
    rows = [[t**k for k in range(half)] + [v * t**k for k in range(half)] for t, v in zip(points, values)]
    fits = kernel(from_rows(field, rows, 2 * half))
    if not fits.ncols():
        return None
    denominator = ring(fits.column(0).list()[half:])
    powers = from_rows(field, [[t**k for k in range(len(points))] for t in points], len(points))
    scaled = [[denominator(t) * c for c in sample] for t, sample in zip(points, samples)]
    numerators = solution(powers, from_rows(field, scaled, len(samples[0]))).transpose().rows()
    return [last.constant(ring(list(f))) / last.constant(denominator) for f in numerators]


def by_interpolation(setting: Setting, system: System, solver: Solver, proof: bool) -> Fractions | None:
    """The solutions of a system with parameters, or ``None`` if its values did not lead to them."""
    family, ring, size = _Parametric(setting, system), setting.calculus.ring, len(system)
    groups: dict[tuple[Any, ...], tuple[list[Any], list[list[Any]]]] = {}
    for t in (QQ((k, DENOMINATOR)) for k in range(DENOMINATOR + 1, MOST_POINTS) if k % DENOMINATOR):
        special = family.setting_at(t)
        try:
            found = _solved(solver, special, lambda R, t=t: family.at(t, R))  # type: ignore[misc]
        except LimitError:
            return None
        if found is None or special is None:
            continue
        if not found.numerators:
            return found
        shape, sample = _normal_form(found, special.calculus.ring)
        points, samples = groups.setdefault(shape, ([], []))
        points.append(t)
        samples.append(sample)
        if (
            len(points) % 2
            or len(points) < 4
            or (values := _interpolated(points, samples, family.last)) is None
        ):
            continue
        _, degree, length, _ = shape
        U = ring(values[: degree + 1])
        entries = [ring(values[k : k + length][::-1]) for k in range(degree + 1, len(values), length)]
        vectors = [entries[k : k + size] for k in range(0, len(entries), size)]
        # The pivots are 1 at every point, so the vectors are independent, and as many as the bound allows.
        if not family.is_solved_by(vectors, U, proof):
            return None
        return Fractions(vectors, setting.functions.factors(setting.functions.to_flat([U])))
    return None
