"""
Numbers and roots of polynomials by their real and imaginary parts

Parameters and their square roots count as real. That is only a way of writing: `a + ib` is a root whatever
values they take, and so is `a - ib` if the coefficients have no `i`.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd
from typing import Any

from sage.rings.rational_field import QQ

from .atoms import Atoms, simplified, some_root
from .balls import ball
from .expressions import symbolic_ring
from .markers import marker

# An angle is recognized as a multiple of pi up to this denominator.
_GREATEST_DENOMINATOR = 120


@dataclass(frozen=True)
class Complex:
    """A symbolic expression as its two parts."""

    re: Any
    im: Any

    @staticmethod
    def of(value: Any) -> Complex:
        """Return a value that counts as real."""
        return Complex(symbolic_ring()(value), symbolic_ring().zero())

    def is_real(self) -> bool:
        """Return whether there is no imaginary part."""
        return bool(self.im.is_trivial_zero())

    def value(self) -> Any:
        """Return it as one expression."""
        return self.re + symbolic_ring()(-1).sqrt() * self.im

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __mul__(self, other: Complex) -> Complex:
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __pow__(self, k: int) -> Complex:
        if self.is_real():
            return Complex.of(self.re**k if k else 1)
        if k < 0:
            norm = simplified(self.re**2 + self.im**2)
            return Complex(self.re / norm, -self.im / norm) ** -k
        result = Complex.of(1)
        for _ in range(k):
            result *= self
        return Complex(simplified(result.re), simplified(result.im))

    def polar(self) -> tuple[Any, Any]:
        """Return a modulus, which may be negative, and the angle that goes with it."""
        from sage.symbolic.constants import pi

        a, b = self.re, self.im
        if self.is_real():
            return a, b
        if a.variables() or b.variables():
            if a.is_trivial_zero():
                return (-b, -pi / 2) if is_negative(b) else (b, pi / 2)
            return a * simplified(1 + (b / a) ** 2).sqrt(), simplified(b / a).arctan()
        angle = ball(self.value()).arg()
        angle /= angle.parent().pi()
        turn = angle.mid().nearby_rational(max_denominator=_GREATEST_DENOMINATOR)
        modulus = simplified(a**2 + b**2).sqrt()
        if (angle - turn).contains_zero():
            return modulus, turn * pi
        return modulus, (-1 if is_negative(b) else 1) * (a / modulus).arccos()


def is_negative(value: Any) -> bool:
    """Return whether a value is negative by the user's assumptions, or else for all positive parameters."""
    from sage.symbolic.assumptions import assumptions

    if not value.variables():
        return bool(ball(value).real() < 0)
    if assumptions() and (bool(value < 0) or bool(value > 0)):
        return bool(value < 0)
    element = Atoms([value]).element(value)
    return bool(element) and all(
        a * b < 0 for a in element.numerator().coefficients() for b in element.denominator().coefficients()
    )


def radicals(coefficients: Sequence[Any]) -> list[Complex] | None:
    """Return the roots of a monic polynomial, if it is linear or quadratic in a power, and that is simple."""
    from sage.symbolic.constants import pi

    m = gcd(*(k for k, c in enumerate(coefficients) if not c.is_trivial_zero()))
    lower = coefficients[::m]
    if len(lower) == 2:
        powers = [-lower[0]]
    elif len(lower) == 3:
        middle, discriminant = -lower[1] / 2, simplified(lower[1] ** 2 - 4 * lower[0])
        if is_negative(discriminant):
            return None if m > 1 else [Complex(middle, s * some_root(-discriminant) / 2) for s in (1, -1)]
        powers = [middle + s * some_root(discriminant) / 2 for s in (1, -1)]
    else:
        return None
    if m == 1:
        return list(map(Complex.of, powers))
    roots = []
    for power in powers:
        turned = is_negative(power) or (len(lower) == 3 and all(is_negative(-c) for c in lower))
        modulus = some_root(-power if turned else power, m)
        for angle in (pi * (2 * k + int(turned)) / m for k in range(m)):
            roots.append(Complex(modulus * angle.cos(), modulus * angle.sin()))
    return roots


def cardano(coefficients: Sequence[Any]) -> list[Complex]:
    """Return the roots of a monic cubic. If its coefficients are real numbers, so are all the radicals."""
    from sage.symbolic.constants import pi

    c, b, a, _ = coefficients
    p, q = simplified(b - a**2 / 3), simplified(c - a * b / 3 + 2 * a**3 / 27)
    discriminant, are_numbers = simplified(q**2 / 4 + p**3 / 27), not any(e.variables() for e in coefficients)
    if are_numbers and is_negative(discriminant):
        radius = (-p / 3).sqrt()
        angle = (-q / (2 * radius**3)).arccos() / 3
        return [Complex.of(marker(2 * radius * (angle + 2 * k * pi / 3).cos() - a / 3)) for k in range(3)]
    sign = 1 if is_negative(q) else -1
    u = sign * (-sign * q if p.is_trivial_zero() else discriminant.sqrt() - sign * q / 2) ** QQ((1, 3))
    v = -p / (3 * u)
    real, height = u + v, symbolic_ring()(3).sqrt() / 2 * (u - v)
    real, height = map(marker, (real, height)) if are_numbers else (real, height)
    return [Complex.of(real - a / 3), *(Complex(-real / 2 - a / 3, s * height) for s in (1, -1))]


def _real_root(f: Any, value: Any) -> Any:
    """The root of a polynomial over the rational numbers that lies in a real ball."""
    from sage.functions.other import complex_root_of
    from sage.rings.qqbar import AA

    SR = symbolic_ring()
    (p,) = (p.monic() for p, _ in f.factor() if p(value).contains_zero())
    for root in radicals(list(map(SR, p))) or []:
        if root.is_real() and ball(root.re).overlaps(value):
            return root.re
    roots = p.roots(AA, False)
    (k,) = (k for k, root in enumerate(roots) if value.parent()(root).overlaps(value))
    return marker(complex_root_of((p * p.denominator())(SR.symbol("Z_")), k), roots[k])


def algebraic(number: Any) -> Complex:
    """Return an algebraic number. A part that has no simple radicals is a real root of its own polynomial."""
    f, value = number.minpoly(), ball(symbolic_ring().one()).parent()(number)
    z, field = f.parent().gen(), value.parent()
    if number.imag().is_zero():
        return Complex.of(_real_root(f, field(value.real())))
    # The differences of two roots of f come in pairs of opposite signs, and 2*I*Im is one of them.
    sums, differences = (f.composed_op(f, operation)(2 * z) for operation in (operator.add, operator.sub))
    heights = f.parent()([c * (-1) ** (k // 2) for k, c in enumerate(differences)])
    height = _real_root(heights, field(value.imag().abs()))
    return Complex(_real_root(sums, field(value.real())), height if value.imag() > 0 else -height)
