"""The dominant terms that rates can have at the places that a shift or a `q`-shift fixes."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from ...commutative.polynomials import Factors
from ...rings.types import Constant, Polynomial
from ..calculus import Calculus
from ..local.indicial import LocalForm, Place
from .block import Block
from .rates import factored, substituted


class Roots(NamedTuple):
    """
    The nonzero roots of the determinant of an indicial matrix, its factors of higher degree, and all its
    factors.

    An exponent of the system's unknowns differs from one of the local form by at most ``spread``, and lies
    at most ``excess`` beyond it on the dominant side.
    """

    roots: list[Constant]
    others: list[Polynomial]
    factors: Factors
    valuation: int
    degree: int
    excess: int
    spread: int

    @staticmethod
    def of(form: LocalForm) -> Roots:
        """Those of a local form at 0 or at infinity."""
        determinant = form.calculus.ring([f[0] for f in form.indicial_matrix.determinant()])
        multiplicities = factored(form.calculus, [determinant])
        factors = sorted(multiplicities, key=form.calculus.functions.sort_key)
        change = [(f, c) for row in form.change for f, c in zip(row, form.offsets) if f]
        return Roots(
            [-p[0] for p in factors if p.degree() == 1 and p[0]],
            [p for p in factors if p.degree() > 1],
            multiplicities,
            int(determinant.valuation()),
            int(determinant.degree()),
            max(-form.place.direction * (form.place.expansion(f)[0] + c) for f, c in change),
            max(form.size * int(f.degree()) for f, _ in change) + max(map(abs, form.offsets)),
        )


class Ends:
    """The terms ``c x^slope`` that dominate rates at infinity, or at 0 for a `q`-shift."""

    def __init__(self, block: Block, place: Place) -> None:
        self._block, self._place = block, place
        self._known: dict[int, Roots] = {}

    def at(self, slope: int) -> Roots:
        """The coefficients ``c`` for one slope. For a `q`-shift they are known up to powers of `q`."""
        if slope not in self._known:
            calculus = self._block.calculus
            rows = substituted(calculus, self._block.rows, *power_of_x(calculus, slope))
            self._known[slope] = Roots.of(LocalForm(rows, self._place))
        return self._known[slope]

    @cached_property
    def all(self) -> dict[int, Roots]:
        """The same for all slopes. The roots 0 and infinity count the solutions beyond a slope."""
        low = high = 0
        while self.at(low).valuation:
            low += self._place.direction
        while self.at(high).degree < self._block.order:
            high -= self._place.direction
        return {k: self.at(k) for k in range(min(low, high), max(low, high) + 1)}


def power_of_x(calculus: Calculus, k: int) -> tuple[Polynomial, Polynomial]:
    """The numerator and the denominator of ``x^k``."""
    return calculus.ring.gen() ** max(k, 0), calculus.ring.gen() ** max(-k, 0)
