"""Kronecker's substitution, which writes a polynomial in several variables as one in a single variable."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..types import Constant, Polynomial, Ring
from .polynomials import PolynomialTerms, monomials, polynomial


class Curve:
    r"""
    The curve `x_0 = t`, `x_i = t^{b_0 \cdots b_{i-1}} + c_i`, for ``bounds`` `b_i` and ``offsets`` `c_i`.

    Monomials of degree less than `b_i` in each `x_i` have distinct degrees in `t`, so a polynomial within
    these bounds is known from its restriction. Coprime polynomials stay coprime for most offsets, since their
    common zeros have codimension 2 and the curves fill the space.

    EXAMPLES::

        sage: from ore_linalg.rings.fields.kronecker import Curve
        sage: R.<x, y> = QQ[]
        sage: curve = Curve(R, [2, 2], [0, 5])
        sage: curve.restricted(x*y + 1)
        t^3 + 5*t + 1
        sage: curve.lifted(_)
        x*y + 1
    """

    def __init__(self, ring: Ring, bounds: Sequence[int], offsets: Sequence[Constant]) -> None:
        self._ring, self._line = ring, PolynomialRing(ring.base_ring(), "t")
        self._steps = [int(prod(bounds[:i])) for i in range(len(bounds))]
        self._offsets = offsets

    def restricted(self, f: Polynomial) -> Polynomial:
        """The polynomial in `t`."""
        return self._horner(monomials(f), len(self._steps) - 1)

    def _horner(self, terms: PolynomialTerms, index: int) -> Polynomial:
        if not index or not terms:
            return polynomial(self._line, terms)
        groups: dict[int, PolynomialTerms] = {}
        for e, c in terms.items():
            groups.setdefault(e[-1], {})[e[:-1]] = c
        total, step, offset = self._line.zero(), self._steps[index], self._offsets[index]
        for k in range(max(groups), -1, -1):
            total = total.shift(step) + offset * total + self._horner(groups.get(k, {}), index - 1)
        return total

    def lifted(self, f: Polynomial) -> Polynomial:
        """The inverse of :meth:`restricted`."""
        return polynomial(self._ring, self._digits(f, len(self._steps) - 1))

    def _digits(self, f: Polynomial, index: int) -> PolynomialTerms:
        if not index:
            return monomials(f)
        terms: PolynomialTerms = {}
        radix, k = self._line.one().shift(self._steps[index]) + self._offsets[index], 0
        while f:
            f, digit = f.quo_rem(radix)
            terms.update({(*e, k): c for e, c in self._digits(digit, index - 1).items()})
            k += 1
        return terms
