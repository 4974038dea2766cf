"""The functions that operators act on: elements of the coefficient field, series and symbolic expressions."""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.structure.element import Expression, parent

from ..errors import RingError, UnsupportedRingError
from .fields.tower import monomials
from .twist import Kind, Twist


class FieldFunctions:
    """A vector of elements of the coefficient field, with its images under the powers of the generator."""

    def __init__(self, twist: Twist, ring: Any, functions: list[Any]) -> None:
        self.twist, self.ring = twist, ring
        self._images = [{0: ring(f)} for f in functions]

    def applied(self, row: dict[tuple[int, int], Any]) -> Any:
        """The value of a row ``{(power, column): coefficient}`` on the vector."""
        if self.ring is self.twist.field and self.twist.tower.has_fast_gcd():
            return self.twist.tower.dot((c, self._image(k, j)) for (k, j), c in row.items())
        return sum((self._times(c, self._image(k, j)) for (k, j), c in row.items()), self.ring.zero())

    def _image(self, k: int, j: int) -> Any:
        known = self._images[j]
        if k not in known and not self.twist.has_derivation:
            known[k] = self._sigma(known[0], k)
        while k not in known:
            known[len(known)] = self._delta(known[len(known) - 1])
        return known[k]

    def _sigma(self, f: Any, power: int) -> Any:
        return self.twist.sigma(f, power)

    def _delta(self, f: Any) -> Any:
        return self.twist.delta(f)

    def _times(self, c: Any, f: Any) -> Any:
        return c * f


class SymbolicFunctions(FieldFunctions):
    """A vector of symbolic expressions."""

    def _sigma(self, f: Any, power: int) -> Any:
        x = self.twist.variable
        return f if x is None else f.subs({self.ring(x): self.ring(self.twist.sigma(x, power))})

    def _delta(self, f: Any) -> Any:
        return self.ring(self.twist.step) * f.derivative(self.ring(self.twist.variable))

    def _times(self, c: Any, f: Any) -> Any:
        return self.ring(c) * f


class SeriesFunctions(FieldFunctions):
    """
    A vector of Laurent series at 0 in the independent variable.

    Sage would expand an exact quotient only to its default precision. So rational functions stay exact to
    the end, and every exact term is expanded as far as the others are known.
    """

    def __init__(self, twist: Twist, ring: Any, functions: list[Any]) -> None:
        rational = [f if twist.field.has_coerce_map_from(parent(f)) else 0 for f in functions]
        super().__init__(twist, ring, [0 if r else f for r, f in zip(rational, functions)])
        self._rational = FieldFunctions(twist, twist.field, rational)
        precisions = {images[0].prec() for images in self._images} - {Infinity}
        self._precision = max(precisions, default=Infinity)

    def applied(self, row: dict[tuple[int, int], Any]) -> Any:
        terms = [(c, self._image(k, j)) for (k, j), c in row.items()]
        terms.append((self._rational.applied(row), self.ring.one()))
        total = sum((self._times(c, f) for c, f in terms if f.prec() is not Infinity), self.ring.zero())
        precision = self._precision if total.prec() is Infinity else total.prec()
        return sum((self._times(c, f, precision) for c, f in terms if f and f.prec() is Infinity), total)

    def _polynomial(self, f: Any) -> Any:
        tower, x, constants = self.twist.tower, self.ring.gen(), self.ring.base_ring()
        values = [x if i == self.twist.index else constants(g) for i, g in enumerate(tower.flat.gens())]
        total = self.ring.zero()
        for exponents, c in monomials(f).items():
            for value, e in zip(values, exponents):
                c = c * value**e
            total += c
        return total

    def _sigma(self, f: Any, power: int) -> Any:
        q = self._times(self.twist.step, self.ring.one())[0] ** power
        scaled = sum(
            (c * q**e * self.ring.gen() ** e for e, c in zip(f.exponents(), f.coefficients())), 0 * f
        )
        return scaled if f.prec() is Infinity else scaled.add_bigoh(f.prec())

    def _delta(self, f: Any) -> Any:
        return self._times(self.twist.step, f.derivative())

    def _times(self, c: Any, f: Any, precision: Any = Infinity) -> Any:
        numerator, denominator = map(self._polynomial, self.twist.tower.split(c))
        known = min(f.prec(), precision + denominator.valuation())
        if known is not Infinity and len(denominator.exponents()) > 1:
            length = max(known - f.valuation(), 0) if f else 0
            denominator = denominator.add_bigoh(denominator.valuation() + length + 1)
        return numerator * f * ~denominator


def functions_for(twist: Twist, functions: list[Any]) -> FieldFunctions:
    """The arithmetic for this vector of functions."""
    rings = [parent(f) for f in functions if not twist.field.has_coerce_map_from(parent(f))]
    if not rings:
        return FieldFunctions(twist, twist.field, functions)
    ring = rings[0]
    if isinstance(ring, (LaurentSeriesRing, PowerSeriesRing_generic)):
        if twist.kind not in (Kind.DERIVATION, Kind.QSHIFT):
            raise UnsupportedRingError("only differential and q-shift operators act on series at 0")
        if ring.variable_name() != str(twist.variable):
            raise RingError(f"the series must be in {twist.variable}, not in {ring.variable_name()}")
        ring = ring if isinstance(ring, LaurentSeriesRing) else ring.laurent_series_ring()
        return SeriesFunctions(twist, ring, functions)
    if any(isinstance(f, Expression) for f in functions) and twist.kind is not Kind.GENERIC:
        return SymbolicFunctions(
            twist, next(f.parent() for f in functions if isinstance(f, Expression)), functions
        )
    raise RingError(
        f"the functions must lie in {twist.field}, or be series or symbolic expressions, not lie in {ring}"
    )
