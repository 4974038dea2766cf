r"""
The commutation rule `X a = \sigma(a) X + \delta(a)` of an operator ring
"""

from __future__ import annotations

from enum import Enum
from functools import cached_property, lru_cache
from typing import Any

from sage.algebras.weyl_algebra import DifferentialWeylAlgebra
from sage.categories.integral_domains import IntegralDomains
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative

from ..errors import RingError, UnsupportedRingError
from .fields.inverse_maps import Map, inverse_of, on_fractions
from .fields.tower import tower_of


class Kind(Enum):
    """The commutation rules that have fast paths, and all the others."""

    COMMUTATIVE = "commutative"
    SHIFT = "shift"
    QSHIFT = "q-shift"
    DERIVATION = "derivation"
    GENERIC = "generic"


class Twist:
    r"""
    A commutation rule on the fraction field of the coefficients.

    This class is the identity, `x \mapsto x + h`, `x \mapsto q x` and `c\,d/dx`. There ``variable`` is `x`,
    ``index`` is its place among the generators of the ``tower``, and ``step`` is `h`, `q` or `c`.

    EXAMPLES::

        sage: from ore_linalg import ShiftOperators
        sage: from ore_linalg.rings.twist import twist_of
        sage: twist = twist_of(ShiftOperators(QQ['x'], 'S'))
        sage: twist.kind, twist.sigma(1/twist.variable, -2)
        (<Kind.SHIFT: 'shift'>, 1/(x - 2))
    """

    def __init__(self, field: Any, kind: Kind, index: int = -1, step: Any = None) -> None:
        self.field, self.kind, self.index, self.step = field, kind, index, step
        self.tower = tower_of(field)
        self.variable = self.tower.generators[index] if index >= 0 else None
        self.has_derivation = kind is Kind.DERIVATION
        self._flat_images: dict[int, tuple[Any, Any]] = {}

    @property
    def is_invertible(self) -> bool:
        """Whether the inverse of sigma is known."""
        return True

    def require_inverse(self) -> None:
        """Refuse a twist whose inverse is not known."""
        self.sigma(self.field.one(), -1)

    def flat_image(self, power: int) -> tuple[Any, Any]:
        """Numerator and denominator of the image of the variable under a power of a shift or q-shift."""
        if power not in self._flat_images:
            x, step = self.variable, self.step
            image = x + power * step if self.kind is Kind.SHIFT else x * step**power
            self._flat_images[power] = self.tower.split(image)
        return self._flat_images[power]

    def sigma(self, c: Any, power: int = 1) -> Any:
        """Apply a power of sigma, which may be negative, to an element of the field."""
        if not power or self.kind not in (Kind.SHIFT, Kind.QSHIFT):
            return c
        (numerator, denominator), _ = self.tower.compose(
            self.tower.split(c), self.index, *self.flat_image(power)
        )
        return self.tower.join(numerator, denominator, coprime=len(self.tower.generators) == 1)

    def delta(self, c: Any) -> Any:
        """Apply delta to an element of the field."""
        if not self.has_derivation:
            return self.field.zero()
        tower = self.tower
        n, d = tower.split(c)
        slope = tower.join(tower.derivative(n, self.index) * d - n * tower.derivative(d, self.index), d * d)
        return slope if self.step.is_one() else self.step * slope

    @cached_property
    def opposite(self) -> Twist:
        r"""The rule `(\sigma^{-1}, -\delta\sigma^{-1})` of the ring with the order of factors reversed."""
        if self.kind is Kind.COMMUTATIVE:
            return self
        opposite = Twist(
            self.field, self.kind, self.index, ~self.step if self.kind is Kind.QSHIFT else -self.step
        )
        opposite.__dict__["opposite"] = self
        return opposite

    def times_generator(self, terms: dict[int, Any], power: int = 1) -> dict[int, Any]:
        """The operator ``X^power * terms``, both given as ``{power of X: coefficient}``."""
        if not self.has_derivation:
            return {k + power: self.sigma(c, power) for k, c in terms.items()}
        for _ in range(power):
            raised = {k + 1: self.sigma(c) for k, c in terms.items()}
            for k, c in terms.items():
                raised[k] = raised[k] + self.delta(c) if k in raised else self.delta(c)
            terms = {k: c for k, c in raised.items() if c}
        return terms

    def restricts_to(self, other: Twist) -> bool:
        """Whether this rule agrees with ``other`` on the field of ``other``, which coerces into this one."""
        generators = other.tower.ground_generators() + other.tower.generators
        if other.kind is Kind.GENERIC:
            generators.append(other.field.an_element())
        return all(
            self.sigma(self.field(g)) == self.field(other.sigma(g))
            and self.delta(self.field(g)) == self.field(other.delta(g))
            for g in generators
        )


class GenericTwist(Twist):
    """Any commutation rule, given by its maps on the field. ``None`` is the identity, or the zero map."""

    def __init__(self, field: Any, sigma: Map | None, delta: Map | None, morphism: Any = None) -> None:
        super().__init__(field, Kind.GENERIC)
        self._sigma, self._delta, self._morphism = sigma, delta, morphism
        self.has_derivation = delta is not None

    @cached_property
    def _inverse(self) -> Map | None:
        return inverse_of(self._sigma, self.tower, self._morphism) if self._sigma else None

    @property
    def is_invertible(self) -> bool:
        return self._sigma is None or self._inverse is not None

    def _known_inverse(self) -> Map:
        if self._inverse is None:
            images = ", ".join(f"{g} |--> {self.sigma(g)}" for g in self.tower.generators)
            raise UnsupportedRingError(
                f"this needs the inverse of the twist, and none is known for {images or self._morphism}; "
                "negative powers, adjoints and column operations need an automorphism, row operations do not"
            )
        return self._inverse

    def sigma(self, c: Any, power: int = 1) -> Any:
        if self._sigma is not None:
            step = self._sigma if power >= 0 else self._known_inverse()
            for _ in range(abs(power)):
                c = step(c)
        return c

    def delta(self, c: Any) -> Any:
        return self._delta(c) if self._delta else self.field.zero()

    @cached_property
    def opposite(self) -> Twist:
        opposite = GenericTwist(
            self.field,
            self._known_inverse() if self._sigma else None,
            (lambda c: -self.delta(self.sigma(c, -1))) if self._delta else None,
        )
        opposite.__dict__.update(opposite=self, _inverse=self._sigma)
        return opposite


def coefficient_field(base: Any) -> Any:
    """The fraction field of ``base``, which must be an exact integral domain."""
    try:
        is_domain = base in IntegralDomains() or base.is_integral_domain()
    except (AttributeError, NotImplementedError):
        is_domain = False
    if not is_domain:
        raise RingError(
            f"the coefficients must come from a field or an integral domain such as QQ['x'], not from {base}"
        )
    field = base.fraction_field()
    if not (base.is_exact() and tower_of(field).ground.is_exact()):
        raise RingError(
            f"the coefficients in {base} are inexact, so zero cannot be recognized; "
            "use exact constants such as QQ, a number field or a finite field"
        )
    return field


def _generic_twist(base: Any, field: Any, morphism: Any, derivation: Any) -> GenericTwist:
    sigma = None if morphism is None else on_fractions(morphism, base, field)

    def quotient_rule(c: Any) -> Any:
        n, d = base(c.numerator()), base(c.denominator())
        return (field(derivation(n)) - (sigma(c) if sigma else c) * field(derivation(d))) / field(d)

    delta = derivation if derivation is None or base is field else quotient_rule
    return GenericTwist(field, sigma, delta, morphism)


def _classified(twist: GenericTwist) -> Twist:
    """The same rule with a fast path, if it has one."""
    field, tower = twist.field, twist.tower
    constants = [*tower.ground_generators(), field(tower.ground.an_element())]
    if any(twist.sigma(g) != g or twist.delta(g) for g in constants):
        return twist
    moved = [i for i, g in enumerate(tower.generators) if twist.sigma(g) != g or twist.delta(g)]
    if len(moved) != 1:
        return twist
    (index,) = moved
    x = tower.generators[index]
    image, slope = twist.sigma(x), twist.delta(x)
    if not tower.involves(image, index):
        raise RingError(f"the twist must be injective, but it maps {x} to the constant {image}")
    if slope:
        candidates = [(Kind.DERIVATION, slope)] if image == x else []
    else:
        candidates = [(Kind.SHIFT, image - x), (Kind.QSHIFT, image / x)]
    for kind, step in candidates:
        if not tower.involves(step, index):
            return Twist(field, kind, index, step)
    return twist


@lru_cache(maxsize=128)
def _twist(ring: Any, _identity: int) -> Twist:
    base = ring.base_ring()
    field = coefficient_field(base)
    if isinstance(ring, OrePolynomialRing):
        morphism, derivation = ring.twisting_morphism(), ring.twisting_derivation()
        if morphism is not None or derivation is not None:
            return _classified(_generic_twist(base, field, morphism, derivation))
    return Twist(field, Kind.COMMUTATIVE)


def twist_of(ring: Any) -> Twist:
    """The commutation rule of an operator ring. Anything else is refused."""
    if isinstance(ring, (OrePolynomialRing, PolynomialRing_commutative)):
        return _twist(ring, id(ring))
    if hasattr(ring, "_ore_twist"):
        return ring._ore_twist
    if hasattr(ring, "_levels") or isinstance(ring, DifferentialWeylAlgebra):
        raise UnsupportedRingError(
            f"this operation needs operators in one generator over commutative coefficients, not {ring}"
        )
    raise RingError(
        f"{ring} is not a ring of operators; use DifferentialOperators, ShiftOperators, QShiftOperators, "
        "SkewLaurentRing, an OrePolynomialRing or a univariate polynomial ring"
    )
