r"""
A value at a singular point or at infinity, as a limit

Each function is expanded in terms `\exp(Q)\,\tau^e \log(\tau)^k`, perhaps with a sine or a cosine. No sum of
such terms converges unless each one does. So a combination of the functions has a limit if and only if it
lacks all the terms that diverge, and these are linear equations for its weights.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple

from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from ...errors import ArgumentError
from ...interop.symbolic.atoms import simplified
from ...interop.symbolic.balls import Independent, ball, is_finite, name_of, vanishes
from ...interop.symbolic.coefficients import parts
from ...interop.symbolic.expansions import Expansion, Expansions, NoExpansion, TooFewTerms
from ...interop.symbolic.expressions import symbolic_ring
from ...interop.symbolic.markers import without_markers
from ...interop.symbolic.numbers import is_negative
from ...interop.symbolic.problems import EquationsWithValues
from ...rings.types import Symbolic

Row = list[Symbolic]

# The lengths of the series that are tried, one after the other.
_TERMS = (4, 8, 16, 32, 64)
# Real constants are told apart by their values, in units of this size.
_UNIT = QQ((1, 2**1000))
# No other singular point is expected within this distance of a given one.
_NEAR = QQ((1, 2**40))
# An integrand times its distance from an end must shrink from the first of these distances to the second.
_STEPS = (QQ((1, 2**100)), QQ((1, 2**200)))
# A ball around zero need not shrink if it is this small.
_NEGLIGIBLE = QQ((1, 2**40))


class SingularPoint(Exception):
    """The value that is the argument can be found neither by substitution nor as a limit."""


class Limits(NamedTuple):
    """Weights that annihilate the ``equations`` give a limit, which is their product with ``values``."""

    values: Row
    equations: list[Row]


class _Summand(NamedTuple):
    """One summand of the function with the number ``column``."""

    column: int
    function: Symbolic
    expansion: Expansion


def _units(value: Any) -> int:
    return int((ball(symbolic_ring()(value)).real().mid().exact_rational() / _UNIT).round())


def side_of(point: Symbolic, other: Symbolic) -> int:
    """The side of a finite point on which another one lies. In doubt, parameters are positive."""
    return -1 if (other.is_negative_infinity() if other.is_infinity() else is_negative(other - point)) else 1


def interior(points: Sequence[Symbolic]) -> Symbolic:
    """A point beside the first finite one, on the side of the others or else on the right."""
    point, *others = sorted(points, key=lambda point: bool(point.is_infinity()))
    if point.is_infinity():
        return symbolic_ring()(0 if others else side_of(symbolic_ring().zero(), point) / _NEAR)
    return point + _NEAR * (side_of(point, others[0]) if others else 1)


def refuse_divergent_integrals(formula: Symbolic, base: Symbolic, points: Sequence[Symbolic]) -> None:
    """Refuse an integrand that grows like the reciprocal distance, or faster, at the base or at a point."""
    for part in parts(formula):
        if name_of(part) == "integrate":
            f, s, *_ = part.operands()
            others = [point for point in points if not point.is_infinity() and str(point) != str(base)]
            ends = [(base, side_of(base, point)) for point in others] or [(base, 1)]
            for end, side in ends + [(point, -side_of(base, point)) for point in others]:
                far, near = (ball(f, {str(s): ball(end) + side * h}) * h for h in _STEPS)
                is_negligible = near.contains_zero() and abs(near) < _NEGLIGIBLE
                if is_finite(near) and not (abs(near) * 2**5 < abs(far) or is_negligible):
                    raise SingularPoint(f"the value at {end}")


class Approach:
    """The way to a point of a problem, from a point ``inside`` the interval of the solutions."""

    def __init__(self, problem: EquationsWithValues, point: Symbolic, inside: Symbolic) -> None:
        self._problem, self._x, self._point = problem, problem.x, point
        self._side = side_of(inside, point) if point.is_infinity() else side_of(point, inside)

    def limits(self, functions: Sequence[Sequence[Symbolic]]) -> Limits:
        """The limits of the combinations of some functions, each given as a list of products."""
        point = None if self._point.is_infinity() else self._point
        every = [f for summands in functions for f in summands]
        for terms in _TERMS:
            with suppress(TooFewTerms):
                expansions = Expansions(every, self._x, point, self._side, terms, self._sign)
                return self._limits(expansions, functions)
        raise NoExpansion

    def _sign(self, value: Symbolic) -> int:
        """The sign of a constant. It decides the answer, so only the user's assumptions count."""
        if vanishes(value):
            return 0
        if not value.variables():
            return -1 if is_negative(value) else 1
        value = without_markers(simplified(value), self._problem.originals)
        if bool(value > 0):
            return 1
        if bool(value < 0):
            return -1
        raise ArgumentError(
            f"the limit at the singular point {self._point} depends on the sign of {value}; "
            "state it with assume()"
        )

    def _limits(self, expansions: Expansions, functions: Sequence[Sequence[Symbolic]]) -> Limits:
        """Summands can cancel only if they have one growth, and exponents that differ by integers."""
        classes: dict[tuple[int, int], list[_Summand]] = defaultdict(list)
        for column, summands in enumerate(functions):
            for f in summands:
                expansion = expansions.of(f)
                keys = {(_units(part.growth), _units(part.exponent) % int(~_UNIT)) for part in expansion}
                if len(keys) > 1:
                    raise NoExpansion
                classes[keys.pop()].append(_Summand(column, f, expansion))
        found = Limits([symbolic_ring().zero()] * len(functions), [])
        for summands in classes.values():
            growth = symbolic_ring()(summands[0].expansion[0].growth)
            leading = next((c for c, _ in growth.coefficients(self._x) if not vanishes(c)), None)
            if leading is None or self._sign(leading) > 0:
                self._take_class(expansions, summands, leading is not None, found)
        return found

    def _take_class(
        self, expansions: Expansions, summands: list[_Summand], explodes: bool, found: Limits
    ) -> None:
        """Go through the powers until they tend to 0, or until the equations leave nothing of the class."""
        width, exponent = len(found.values), symbolic_ring()(summands[0].expansion[0].exponent)
        rows, known = _coefficients(expansions, summands, width)
        rank, independent = self._rank(summands, width), Independent()
        for power in count(min([*rows, known])):
            if len(independent.rows) == rank:
                return
            if (sign := -1 if explodes else self._sign(exponent + power)) > 0:
                return
            if power >= known:
                raise TooFewTerms
            for kind, row in rows[power].items():
                if not sign and not any(kind):
                    found.values[:] = row
                elif independent.add(list(map(ball, row))):
                    found.equations.append(row)

    def _rank(self, summands: list[_Summand], width: int) -> int:
        """The dimension of the span of the functions within one class, from their values near the point."""
        independent, name = Independent(), str(self._x)
        for k in range(width + 1):
            tau = QQ((1, 257 + 10 * k))
            near = self._side / tau if self._point.is_infinity() else self._point + self._side * tau
            row = [ball(symbolic_ring().zero())] * width
            scale = (-ball(symbolic_ring()(summands[0].expansion[0].growth), {name: tau})).exp()
            for column, f, _ in summands:
                row[column] += scale * ball(f, {name: ball(symbolic_ring()(near))})
            independent.add(row)
        return len(independent.rows)


def _coefficients(
    expansions: Expansions, summands: list[_Summand], width: int
) -> tuple[dict[int, dict[tuple[int, int, bool], Row]], int]:
    """
    The coefficients of a class in each function, and the power from which on they are not known.

    They are listed by the power, counted from the first exponent, and then by logarithms and wave.
    """
    rows: dict[int, dict[tuple[int, int, bool], Row]] = defaultdict(dict)
    first, known = _units(summands[0].expansion[0].exponent), Infinity
    for column, _, expansion in summands:
        for part in expansion:
            series = part.series.shift(int((_units(part.exponent) - first) * _UNIT))
            phase = 0 if part.phase is None else _units(part.phase)
            constant = -part.constant if part.is_sine and phase < 0 else part.constant
            known = min(known, series.prec())
            for power, c in zip(series.exponents(), series.coefficients()):
                row = rows[power].setdefault(
                    (part.logs, abs(phase), part.is_sine), [symbolic_ring().zero()] * width
                )
                row[column] += constant * expansions.atoms.expression(c)
    return rows, int(max(rows, default=0) + 1 if known is Infinity else known)
