r"""
Fraction-free coefficients

A row over `\QQ(x)` is kept as a multiple whose coefficients are coprime polynomials of `\ZZ[x]`, and likewise
for other towers. An elimination step cancels the gcd of the two pivots, cross-multiplies and removes the
content, at the price of about one gcd a row instead of several a coefficient.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.integer import GCD_list
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..commutative.reductions import pivots_at_a_point
from ..rings.twist import Kind, Twist
from .base import Parts, Relation
from .sparse import ExactCoefficients, relations_by_sage, values_of, with_values
from .terms import Term


class IntegralCoefficients(ExactCoefficients):
    """The elements of the flat polynomial ring of the twist's field."""

    def __init__(self, twist: Twist) -> None:
        self.tower = twist.tower
        self.flat = self.tower.flat
        self._over_integers = self.flat.base_ring() is ZZ
        super().__init__(twist, self.flat.one())

    def from_field(self, values: Sequence[Any]) -> tuple[list[Any], Any]:
        return self.tower.over_common_denominator(map(self.tower.split, values))

    def to_field(self, values: Sequence[Any], denominator: Any) -> list[Any]:
        return [self.tower.join(f, denominator) for f in values]

    def quotients(self, numerators: Sequence[Any], denominators: Sequence[Any]) -> tuple[list[Any], Any]:
        return self.tower.over_common_denominator(zip(numerators, denominators))

    def _twisted(self, values: list[Any], power: int) -> tuple[list[Any], list[Any]]:
        twist, tower = self.twist, self.tower
        if twist.kind is Kind.COMMUTATIVE:
            return values, []
        if twist.kind in (Kind.SHIFT, Kind.QSHIFT):
            return tower.compose(values, twist.index, *twist.flat_image(power))[0], []
        if twist.kind is Kind.DERIVATION:
            slopes = [tower.derivative(f, twist.index) for f in values]
            if twist.step.is_one():
                return values, slopes
            p, r = tower.split(twist.step)
            return [r * f for f in values], [p * f for f in slopes]
        elements = self.to_field(values, self.one)
        images = [twist.sigma(c, power) for c in elements]
        both, _ = self.from_field(images + [twist.delta(c) for c in elements if self.has_derivation])
        return both[: len(values)], both[len(values) :]

    def cofactors(self, a: Any, b: Any) -> tuple[Any, Any]:
        g = a.gcd(b)
        return (b, -a) if g.is_one() else (b // g, -(a // g))

    def primitive(self, parts: Parts) -> Parts:
        values = values_of(parts)
        if not values:
            return parts
        content, quotients = self._without_content(values)
        if not self._over_integers and not self.flat.base_ring().is_finite():
            # Constants are units here, so no gcd keeps them small.
            scale = ~self._constant_part(quotients[:1] + quotients[-1:], quotients[0])
            return with_values(parts, [f * scale for f in quotients])
        return parts if content.is_one() else with_values(parts, quotients)

    def _without_content(self, values: list[Any]) -> tuple[Any, list[Any]]:
        """The gcd of the values and the quotients. A guess from two combinations is corrected on the way."""
        if self.flat is ZZ:
            content = GCD_list(values)
            return content, values if content.is_one() else [f // content for f in values]
        n = len(values)
        content = (values[0] + 3 * values[n // 2]).gcd(values[-1] + 5 * values[n // 3]) or values[0]
        quotients: list[Any] = []
        while len(quotients) < n:
            if content.is_unit():
                return self.one, values
            quotient, remainder = values[len(quotients)].quo_rem(content)
            if remainder:
                smaller = content.gcd(values[len(quotients)])
                surplus, content = content // smaller, smaller
                quotients = [f * surplus for f in quotients]
            else:
                quotients.append(quotient)
        return content, quotients

    def _constant_part(self, values: Sequence[Any], pivot: Any) -> Any:
        """The unit that leaves coprime integers and a positive pivot over QQ, and elsewhere a monic pivot."""
        leading = pivot if self.flat is ZZ else pivot.lc()
        if self._over_integers:
            return leading.sign()
        if self.tower.ground is not QQ:
            return leading
        constants = [c for f in values for c in f.coefficients()]
        denominator = ZZ.one()
        for d in {c.denominator() for c in constants}:
            denominator = denominator.lcm(d)
        return leading.sign() * GCD_list([c.numerator() for c in constants]) / denominator

    def normal_divisor(self, vector: Any, pivot: Term) -> Any:
        content, quotients = self._without_content(list(vector.values()))
        return content * self._constant_part(quotients, vector[pivot] // content)

    def relations(self, vectors: Sequence[Any]) -> Iterator[Relation]:
        if self.flat is ZZ:
            return (
                dict(zip(r, self.from_field(list(r.values()))[0])) for r in relations_by_sage(QQ, vectors)
            )
        return iter(()) if self.rank_at_a_point(vectors) == len(vectors) else super().relations(vectors)

    def rank_at_a_point(self, vectors: Sequence[Any]) -> int:
        """A cheap lower bound on the rank of vectors of degree 0."""
        terms = sorted({term for vector in vectors for term in vector})
        rows = [[vector.get(term, 0) for term in terms] for vector in vectors]
        return len(pivots_at_a_point(self.tower.ground, rows, len(terms)))
