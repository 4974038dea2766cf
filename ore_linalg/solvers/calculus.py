r"""
How `d/dx`, a shift and a `q`-shift act on polynomials

An operator is the list of its polynomial coefficients, lowest power first, without zeros at the end.
A system is a list of rows of operators.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import zip_longest
from math import comb
from typing import Any

from ..commutative.constants import as_integer, logarithm
from ..commutative.polynomials import Factors, Functions, cofactor, expanded, lcm_of
from .recurrences.indices import Indices

Operator = list[Any]
System = list[list[Operator]]


def trimmed(coefficients: Sequence[Any]) -> Operator:
    """The operator with these coefficients."""
    length = len(coefficients)
    while length and not coefficients[length - 1]:
        length -= 1
    return list(coefficients[:length])


def added(a: Operator, b: Operator) -> Operator:
    """The sum of two operators."""
    return trimmed([f + g for f, g in zip(a, b)] + a[len(b) :] + b[len(a) :]) if b else a


def scaled(f: Any, a: Operator) -> Operator:
    """The product of a nonzero polynomial and an operator."""
    return [f * g if g else g for g in a]


def order_of(system: Sequence[Sequence[Operator]]) -> int:
    """The highest power of the generator."""
    return max([1, *(len(a) for row in system for a in row)]) - 1


class Calculus:
    r"""
    The rule `X f = \sigma(f) X + \delta(f)` on polynomials.

    Each kind has a basis `P_n`, `n \in \ZZ`, with `P_{n+1} = (x - n s) P_n` for the constant `s` in
    ``spacing``. The generator maps `P_n` to a multiple of `P_{n - d}`, where `d` is ``drop``.
    """

    drop = 1
    spacing: Any = 0

    def __init__(self, functions: Functions) -> None:
        self.functions, self.ring, self.constants = functions, functions.ring, functions.constants
        self._eigenvalues: dict[tuple[int, int], Any] = {}

    def sigma(self, f: Any, power: int = 1) -> Any:
        """A power of sigma, applied to a polynomial."""
        return f

    def delta(self, f: Any) -> Any:
        """Delta, applied to a polynomial."""
        return self.ring.zero()

    @property
    def annihilator_of_constants(self) -> Operator:
        """The operator of order 1 whose solutions are the constants."""
        return [self.ring.zero(), self.ring.one()]

    @cached_property
    def indices(self) -> Indices:
        """The coefficients of induced recurrences."""
        return Indices(self.constants, step=1)

    def eigenvalue(self, power: int, offset: int) -> Any:
        """The factor by which this power of the generator multiplies the basis element ``n + offset``."""
        if (power, offset) not in self._eigenvalues:
            value = self.indices.ring.one()
            for k in range(power):
                value *= self._factor(offset - k * self.drop)
            self._eigenvalues[power, offset] = value
        return self._eigenvalues[power, offset]

    def _factor(self, offset: int) -> Any:
        return self.indices.ring.gen() + offset

    def in_local_form(self, system: System) -> tuple[Calculus, System]:
        """The system in terms of the generator that acts on the basis in the way described above."""
        return self, system

    def raised(self, a: Operator) -> Operator:
        """The generator times an operator."""
        if not a:
            return a
        return added([self.ring.zero(), *(self.sigma(f) for f in a)], trimmed([self.delta(f) for f in a]))

    def powers_times(self, f: Any, order: int) -> list[Operator]:
        """The operators ``X^k f`` for ``k`` up to ``order``."""
        products = [trimmed([f])]
        for _ in range(order):
            products.append(self.raised(products[-1]))
        return products

    @staticmethod
    def times(a: Operator, products: Sequence[Operator]) -> Operator:
        """The operator ``a f``, from the result of :meth:`powers_times`."""
        total: Operator = []
        for coefficient, product in zip(a, products):
            total = added(total, scaled(coefficient, product)) if coefficient else total
        return total

    def denominator_of_iterates(self, denominator: Factors, order: int) -> Factors:
        """A common denominator of ``X^k(f/denominator)``, for polynomials ``f`` and ``k`` up to ``order``."""
        raise NotImplementedError

    def iterates(self, numerators: Sequence[Any], denominator: Factors, order: int) -> list[list[Any]]:
        """For each ``k``, the numerators of those iterates."""
        raise NotImplementedError


class Derivation(Calculus):
    """The derivation ``d/dx``, with the basis ``x^n``."""

    def delta(self, f: Any) -> Any:
        return f.derivative()

    def denominator_of_iterates(self, denominator: Factors, order: int) -> Factors:
        return {p: e + order for p, e in denominator.items()}

    def iterates(self, numerators: Sequence[Any], denominator: Factors, order: int) -> list[list[Any]]:
        radical = expanded(dict.fromkeys(denominator, 1), self.ring)
        slope = sum((e * p.derivative() * (radical // p) for p, e in denominator.items()), self.ring.zero())
        levels = [list(numerators)]
        for _ in range(order):
            levels.append([f.derivative() * radical - f * slope for f in levels[-1]])
            slope += radical.derivative()
        return [scaled(radical ** (order - k), level) for k, level in enumerate(levels)]


class Automorphism(Calculus):
    """What shifts and `q`-shifts share."""

    @property
    def annihilator_of_constants(self) -> Operator:
        return [-self.ring.one(), self.ring.one()]

    def moved(self, p: Any, power: int) -> Any:
        """The monic multiple of the image of a polynomial under a power of sigma."""
        return self.functions.monic(self.sigma(p, power))

    def distance(self, p: Any, other: Any) -> int | None:
        """The power of sigma that moves one monic irreducible polynomial to the other, if there is one."""
        k = self._only_possible_distance(p, other) if p.degree() == other.degree() else None
        return k if k is not None and self.moved(p, k) == other else None

    def _only_possible_distance(self, p: Any, other: Any) -> int | None:
        raise NotImplementedError

    def _denominators(self, denominator: Factors, order: int) -> list[Factors]:
        return [{self.moved(p, k): e for p, e in denominator.items()} for k in range(order + 1)]

    def denominator_of_iterates(self, denominator: Factors, order: int) -> Factors:
        return lcm_of(*self._denominators(denominator, order))

    def iterates(self, numerators: Sequence[Any], denominator: Factors, order: int) -> list[list[Any]]:
        shifted, product = self._denominators(denominator, order), expanded(denominator, self.ring)
        common = lcm_of(*shifted)
        return [
            scaled(
                cofactor(common, factors, self.ring) * ~self.sigma(product, k).leading_coefficient(),
                [self.sigma(f, k) for f in numerators],
            )
            for k, factors in enumerate(shifted)
        ]


class Shift(Automorphism):
    """The shift by ``step``."""

    def __init__(self, functions: Functions, step: Any) -> None:
        super().__init__(functions)
        self.step = step

    def sigma(self, f: Any, power: int = 1) -> Any:
        return f(self.ring([power * self.step, 1])) if power and f.degree() > 0 else f

    def _only_possible_distance(self, p: Any, other: Any) -> int | None:
        degree = p.degree()
        return as_integer((other[degree - 1] - p[degree - 1]) / (degree * self.step))

    def in_local_form(self, system: System) -> tuple[Calculus, System]:
        def converted(a: Operator) -> Operator:
            # The shift is 1 + step * Delta.
            total: Operator = []
            for k, f in enumerate(a):
                terms = [f * (comb(k, j) * self.step**j) for j in range(k + 1)] if f else []
                total = [u + v for u, v in zip_longest(total, terms, fillvalue=self.ring.zero())]
            return total

        return Difference(self), [[converted(a) for a in row] for row in system]


class Difference(Calculus):
    """The difference quotient of a shift, with the falling factorials for a basis."""

    def __init__(self, shift: Shift) -> None:
        super().__init__(shift.functions)
        self._shift, self.spacing = shift, shift.step

    def sigma(self, f: Any, power: int = 1) -> Any:
        return self._shift.sigma(f, power)

    def delta(self, f: Any) -> Any:
        return (self.sigma(f) - f) * ~self.spacing

    def denominator_of_iterates(self, denominator: Factors, order: int) -> Factors:
        return self._shift.denominator_of_iterates(denominator, order)


class QShift(Automorphism):
    """The `q`-shift, with the basis ``x^n``."""

    drop = 0

    def __init__(self, functions: Functions, q: Any) -> None:
        super().__init__(functions)
        self.q = q

    def sigma(self, f: Any, power: int = 1) -> Any:
        if not power or f.degree() <= 0:
            return f
        ratio = self.q**power
        return self.ring([c * ratio**k if c else c for k, c in enumerate(f.list())])

    @cached_property
    def indices(self) -> Indices:
        return Indices(self.constants, q=self.q)

    def _factor(self, offset: int) -> Any:
        return self.indices.ring.gen() * self.q**offset

    def _only_possible_distance(self, p: Any, other: Any) -> int | None:
        return logarithm(p[0] / other[0], self.q ** p.degree())
