r"""
The local types of the hypergeometric solutions of `\sigma(z) = A z`, for a shift or a `q`-shift

Let `h v` be a solution in which the entries of `v` are coprime polynomials. Then the denominator of the rate
divides that of `A`, and its numerator divides the denominator of `A^{-1}` [BHMZ2024]_. The local type at an
orbit is the sum of the valuations of the rate there. At infinity it is the leading term of the rate.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ...commutative.constants import as_integer, as_number, has_parameters, logarithm
from ...commutative.modular.primes import Unlucky
from ...commutative.reductions import Reduction
from ...rings.types import Constant, Function, Polynomial
from ...rows.row import Side
from ..calculus import Automorphism, Calculus, QShift, Shift
from ..local.indicial import LocalForm, Place
from ..rational.bounds import form_at_infinity
from ..rational.denominators import SHORT_RUN, _orbits
from ..rational.transitions import Transition
from .block import Block
from .local_types import Combination, LocalTypes, rational_parts
from .rates import factored, substituted


class _AtInfinity(Shift):
    """The shift as it acts on leading terms: it multiplies that of ``c^x x^n`` by ``c``."""

    drop = 0

    def _factor(self, offset: int) -> Polynomial:
        return self.indices.ring.gen()


class Roots(NamedTuple):
    """
    The nonzero roots of the determinant of an indicial matrix, and its other irreducible factors.

    An exponent of the system's unknowns differs from one of the local form by at most ``spread``, and lies
    at most ``excess`` beyond it on the dominant side.
    """

    roots: list[Constant]
    others: list[Polynomial]
    valuation: int
    degree: int
    excess: int
    spread: int

    @staticmethod
    def of(form: LocalForm) -> Roots:
        """Those of a local form at 0 or at infinity."""
        determinant = form.calculus.ring([f[0] for f in form.indicial_matrix.determinant()])
        factors = sorted(factored(form.calculus, [determinant]), key=form.calculus.functions.sort_key)
        change = [(f, c) for row in form.change for f, c in zip(row, form.offsets) if f]
        return Roots(
            [-p[0] for p in factors if p.degree() == 1 and p[0]],
            [p for p in factors if p.degree() > 1],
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
            rows = substituted(calculus, self._block.rows, *_power(calculus, slope))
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


def _power(calculus: Calculus, k: int) -> tuple[Polynomial, Polynomial]:
    return calculus.ring.gen() ** max(k, 0), calculus.ring.gen() ** max(-k, 0)


def _valuation(f: Function, p: Polynomial) -> int:
    return int(f.numerator().valuation(p) - f.denominator().valuation(p))


class DifferenceTypes(LocalTypes):
    """What shifts and `q`-shifts share. A combination is a slope, a coefficient and a sum for each orbit."""

    calculus: Automorphism

    def __init__(self, block: Block, leading: Calculus) -> None:
        super().__init__(block)
        self.infinity, self._poles, self._zeros = (
            Ends(block, Place(leading)),
            block.poles,
            block.poles_of_inverse,
        )
        moving = [p for p in {**self._poles, **self._zeros} if p[0] or isinstance(self.calculus, Shift)]
        self.orbits = _orbits(self.calculus, sorted(moving, key=self.functions.sort_key))

    @cached_property
    def _transitions(self) -> list[Transition]:
        return [Transition(self.calculus, self.block.rows, side) for side in (Side.LEADING, Side.TRAILING)]

    def _sums(self, orbit: dict[int, Polynomial]) -> range:
        """The sums of valuations that an orbit allows. Products of transitions expose an apparent one."""
        low, high = (sum(poles.get(p, 0) for p in orbit.values()) for poles in (self._poles, self._zeros))
        length = max(orbit) - min(orbit) + 2
        if low and high and length <= SHORT_RUN and orbit[0].degree() > 1:
            low = min(low, self._transitions[0].rise(orbit[max(orbit)], length, 0))
            high = min(high, self._transitions[1].rise(orbit[min(orbit)], length, 0))
        return range(-low, high + 1)

    @cached_property
    def sums(self) -> list[range]:
        """The local types of each orbit."""
        return [self._sums(orbit) for orbit in self.orbits.values()]

    def classes(self, slope: int) -> list[Constant]:
        """The leading coefficients of this slope that belong to terms which are not similar."""
        return self.infinity.at(slope).roots

    def degree_of(self, sums: Sequence[int]) -> int:
        """The degree of the part of a rate that lies on the orbits."""
        return sum(e * int(p.degree()) for p, e in zip(self.orbits, sums))

    def rate(self, combination: Combination) -> Function:
        slope, index, *sums = combination
        top, bottom = _power(self.calculus, slope - self.degree_of(sums))
        for p, e in zip(self.orbits, sums):
            top, bottom = top * p ** max(e, 0), bottom * p ** max(-e, 0)
        return self.functions.quotient(self.classes(slope)[index] * top, bottom)

    def count(self) -> int:
        return math.prod(map(len, self.sums)) if any(end.roots for end in self.infinity.all.values()) else 0

    def admissible(self) -> Iterator[Combination]:
        for sums in product(*self.sums) if self.count() else ():
            for slope in self.infinity.all:
                for index, c in enumerate(self.classes(slope)):
                    if self.is_admissible(slope, c, sums):
                        yield (slope, index, *sums)

    def is_admissible(self, slope: int, c: Constant, sums: Sequence[int]) -> bool:
        """The Fuchs relation: whether the local types leave an integer for the degree of the vector."""
        raise NotImplementedError

    def extreme(self, weights: Sequence[Constant]) -> Constant:
        """The largest sum of the weights of the singular polynomials, each times the valuation of a rate."""
        return sum(
            max(w * self._zeros.get(p, 0), -w * self._poles.get(p, 0)) for p, w in zip(self.singular, weights)
        )

    @cached_property
    def singular(self) -> list[Polynomial]:
        """The members of all orbits."""
        return [p for orbit in self.orbits.values() for p in orbit.values()]

    def degree_of_vectors(self) -> int:
        """A bound on the degree of the coprime polynomials in a solution."""
        raise NotImplementedError

    def degree_bound(self) -> int:
        degrees = (sum(int(p.degree()) * e for p, e in poles.items()) for poles in (self._poles, self._zeros))
        return max(degrees) + max(0, self.degree_of_vectors())

    def agree(self, image: Reduction, slope: int, degree: int) -> Callable[[Constant], bool]:
        """The test whether the quotient of two leading coefficients can be that of similar terms."""
        return lambda ratio: bool(ratio == 1)

    def matching(self, observed: Function, image: Reduction, degree: int) -> Iterator[Combination]:
        if not observed:
            raise Unlucky
        top, bottom = observed.numerator(), observed.denominator()
        slope, leading = int(top.degree() - bottom.degree()), top.lc() / bottom.lc()
        sums = [
            sum(_valuation(observed, image.polynomial(p)) for p in o.values()) for o in self.orbits.values()
        ]
        if isinstance(self.calculus, QShift) or self.degree_of(sums) == slope:
            agree = self.agree(image, slope, degree)
            yield from (
                (slope, i, *sums) for i, c in enumerate(self.classes(slope)) if agree(leading / image(c))
            )

    def distances(self, image: Reduction, reach: int) -> Callable[[Polynomial, Polynomial], int | None]:
        """The only power of sigma up to ``reach`` that can move one polynomial to another modulo a prime."""
        raise NotImplementedError

    def are_separated(self, image: Reduction, degree: int, observed: Sequence[Function]) -> bool:
        for slope in self.infinity.all:
            values, agree = [image(c) for c in self.classes(slope)], self.agree(image, slope, degree)
            if not all(values) or any(agree(a / b) for a, b in combinations(values, 2)):
                return False
        reach = degree + 1 + 2 * max((abs(k) for orbit in self.orbits.values() for k in orbit), default=0)
        distance, step = self.distances(image, reach), image.polynomial(self.calculus.image_of_variable(1))
        (x,), is_shift = step.parent().gens(), isinstance(self.calculus, Shift)

        def are_near(f: Polynomial, g: Polynomial) -> bool:
            k = distance(f, g) if f.degree() == g.degree() else None
            return k is not None and f(x + k * step[0] if is_shift else step[1] ** k * x).monic() == g

        pieces = [f for p in self.orbits for f, e in image.polynomial(p).factor() for _ in range(e)]
        if (x in pieces and not is_shift) or any(are_near(f, g) for f, g in combinations(pieces, 2)):
            return False
        # A zero of f on a singular point would start a run of zeros, whose end shows in the observed rate.
        singular = math.prod(map(image.polynomial, self.singular), start=x**0 if is_shift else x)
        others = (
            g
            for rate in observed
            for g, _ in (rate.numerator() * rate.denominator()).factor()
            if singular % g
        )
        return not any(are_near(f, g) for g in others for f in pieces)

    def irrationalities(self) -> list[Polynomial]:
        ends = self.infinity.all.values()
        if not any(end.roots or end.others for end in ends):
            return []
        orbits = [p for p, sums in zip(self.orbits, self.sums) if p.degree() > 1 and len(sums) > 1]
        return [p for end in ends for p in end.others] + orbits


class ShiftTypes(DifferenceTypes):
    r"""A rate `c x^k (1 + \alpha s/x + \dots)` for the step `s` adds `\alpha` to the exponent at infinity."""

    def __init__(self, block: Block) -> None:
        super().__init__(block, _AtInfinity(block.functions, block.calculus.twist))
        self._exponents: dict[tuple[int, int], Roots] = {}

    def exponents(self, slope: int, c: Constant) -> Roots:
        """The exponents at infinity of the solutions whose rates start with ``c x^slope``."""
        key = slope, self.classes(slope).index(c)
        if key not in self._exponents:
            top, bottom = _power(self.calculus, slope)
            rows = substituted(self.calculus, self.block.rows, c * top, bottom)
            found = Roots.of(form_at_infinity(self.calculus, rows))
            self._exponents[key] = found._replace(roots=found.roots + [0 * c] * bool(found.valuation))
        return self._exponents[key]

    def _alpha(self, p: Polynomial) -> Constant:
        return p[p.degree() - 1] / self.calculus.step

    def is_admissible(self, slope: int, c: Constant, sums: Sequence[int]) -> bool:
        if self.degree_of(sums) != slope:
            return False
        alpha = sum(e * self._alpha(p) for p, e in zip(self.orbits, sums) if e)
        return any(as_integer(exponent - alpha) is not None for exponent in self.exponents(slope, c).roots)

    def degree_of_vectors(self) -> int:
        found = [self.exponents(slope, c) for slope in self.infinity.all for c in self.classes(slope)]
        tops = [exponent + at.excess for at in found for exponent in at.roots]
        parts = rational_parts([*tops, *(-self._alpha(p) for p in self.singular)])
        return int(math.floor(max(parts[: len(tops)], default=0) + self.extreme(parts[len(tops) :])))

    def distances(self, image: Reduction, reach: int) -> Callable[[Polynomial, Polynomial], int | None]:
        step = image(self.calculus.step)

        def distance(f: Polynomial, g: Polynomial) -> int | None:
            k = int(((g - f)[f.degree() - 1] / (f.degree() * step)).lift_centered())
            return k if abs(k) <= reach else None

        return distance


class QShiftTypes(DifferenceTypes):
    """The dominant coefficients of a rate at 0 and at infinity differ by its factors and a power of `q`."""

    calculus: QShift

    def __init__(self, block: Block) -> None:
        super().__init__(block, block.calculus)
        self.zero = Ends(block, Place(self.calculus, self.calculus.ring.gen()))
        self._classes: dict[int, list[Constant]] = {}

    def classes(self, slope: int) -> list[Constant]:
        if slope not in self._classes:
            found = self._classes[slope] = []
            for c in self.infinity.at(slope).roots:
                found += [c] * all(logarithm(c / other, self.calculus.q) is None for other in found)
        return self._classes[slope]

    def is_admissible(self, slope: int, c: Constant, sums: Sequence[int]) -> bool:
        end = self.zero.all.get(slope - self.degree_of(sums))
        if end is None:
            return False
        value = math.prod((p[0] ** e for p, e in zip(self.orbits, sums) if e), start=c)
        return any(logarithm(value / root, self.calculus.q) is not None for root in end.roots)

    def degree_of_vectors(self) -> int:
        size, q = _size(self.calculus.q), self.calculus.q
        top, bottom = (
            max(
                (sign * size(c) / size(q) + end.excess for end in ends.all.values() for c in end.roots),
                default=0,
            )
            for sign, ends in ((1, self.infinity), (-1, self.zero))
        )
        return math.ceil(top + bottom + self.extreme([size(p[0]) / size(q) for p in self.singular]))

    def _logarithms(self, base: Constant, reach: int) -> dict[Constant, int]:
        if base.multiplicative_order() <= 2 * reach:
            raise Unlucky
        return {base**k: k for k in range(-reach, reach + 1)}

    def agree(self, image: Reduction, slope: int, degree: int) -> Callable[[Constant], bool]:
        end, q = self.infinity.at(slope), self.calculus.q
        logarithms = (logarithm(c / other, q) for c in end.roots for other in self.classes(slope))
        reach = degree + 2 * end.spread + max((abs(k) for k in logarithms if k), default=0)
        return self._logarithms(image(q), reach).__contains__

    def distances(self, image: Reduction, reach: int) -> Callable[[Polynomial, Polynomial], int | None]:
        degrees = range(1, max((p.degree() for p in self.orbits), default=0) + 1)
        tables = {d: self._logarithms(image(self.calculus.q) ** d, reach) for d in degrees}
        return lambda f, g: tables[f.degree()].get(f[0] / g[0])


def _size(q: Constant) -> Callable[[Constant], float]:
    """A homomorphism from the nonzero constants to the reals that is not zero at ``q``: a valuation."""
    number = as_number(q)
    if number is None:
        p = (q.numerator() * q.denominator()).factor()[0][0]

        def order(f: Polynomial) -> int:
            return next(k for k in range(f.degree() + 1) if not (p ** (k + 1)).divides(f))

        return lambda c: float(order(c.numerator()) - order(c.denominator()))

    def leading(c: Constant) -> Constant:
        return c.numerator().lc() / c.denominator().lc() if has_parameters(c.parent()) else c

    if not number.is_integral() or not (~number).is_integral():
        ground = number.parent()
        prime = (number if ground is QQ else ground.fractional_ideal(number)).factor()[0][0]
        return lambda c: float(leading(c).valuation(prime))
    embedding = max(number.parent().complex_embeddings(200), key=lambda e: abs(e(number)))
    return lambda c: float(abs(embedding(leading(c))).log())
