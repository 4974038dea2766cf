"""
Numbers and roots of polynomials by their real and imaginary parts

Parameters and their square roots count as real. That is only a way of writing: `a + ib` is a root whatever
values they take, and so is `a - ib` if the coefficients have no `i`.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd, prod
from typing import Any

from sage.rings.rational_field import QQ

from ..algebraic import algebraic_numbers
from .atoms import Atoms, rational_number, simplified, some_root
from .balls import ball, name_of
from .expressions import symbolic_ring
from .linear_forms import operation_of
from .markers import has_markers, marked, marker, number_of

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
        return modulus, simplified(b / a).arctan() + (turn.sign() * pi if is_negative(a) else 0)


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
    """Return the roots of a monic cubic with parameters."""
    c, b, a, _ = coefficients
    p, q = simplified(b - a**2 / 3), simplified(c - a * b / 3 + 2 * a**3 / 27)
    u = (-q if p.is_trivial_zero() else simplified(q**2 / 4 + p**3 / 27).sqrt() - q / 2) ** QQ((1, 3))
    v, height = -p / (3 * u), symbolic_ring()(3).sqrt() / 2
    return [
        Complex.of(u + v - a / 3),
        *(Complex(-(u + v) / 2 - a / 3, s * height * (u - v)) for s in (1, -1)),
    ]


def algebraic(number: Any, by_radicals: bool = True) -> Complex:
    """Return an algebraic number. A part that has no simple radicals gets a marker."""
    SR, number = symbolic_ring(), algebraic_numbers()(number)

    def written(part: Any) -> Any:
        if part.is_zero():
            return SR.zero()
        if not by_radicals:
            return marker(part)
        # As a root of this polynomial the part is real by its construction, and so it prints.
        minimal, value = part.minpoly(), ball(marker(part))
        roots = [root.re for root in radicals(list(map(SR, minimal))) or [] if root.is_real()]
        roots = roots or list(map(marker, minimal.roots(part.parent(), False)))
        return next(root for root in roots if ball(root).overlaps(value))

    return Complex(written(number.real()), written(number.imag()))


def _real_algebraic(expression: Any) -> Any:
    """The element of ``AA`` that an expression in markers and rational numbers is, or ``None``."""
    from sage.rings.qqbar import AA

    if (index := marked(expression)) is not None:
        return number_of(index)
    if (number := rational_number(expression)) is not None:
        return AA(number)
    operation = operation_of(expression)
    if operation not in (operator.add, operator.mul, operator.pow):
        return None
    operands = list(map(_real_algebraic, expression.operands()))
    if any(a is None for a in operands):
        return None
    if operation is not operator.pow:
        return (sum if operation is operator.add else prod)(operands)
    k = rational_number(expression.operands()[1])
    return None if k is None or (k.denominator() > 1 and operands[0] < 0) else operands[0] ** k


def without_markers(expression: Any) -> Any:
    """Return a formula with Sage's algebraic numbers in it, which are exact and print as decimals."""
    SR = symbolic_ring()
    if not has_markers(expression):
        return expression
    if (number := _real_algebraic(expression)) is not None:
        value = ball(expression).real()
        simple = value.mid().nearby_rational(max_denominator=_GREATEST_DENOMINATOR**4)
        # Sage's I has a product with the elements of QQbar, but not with those of AA.
        return SR(simple if (value - simple).contains_zero() else algebraic_numbers()(number))
    operation, operands = operation_of(expression), expression.operands()
    if operation in (operator.add, operator.mul):
        combine = SR.zero().add if operation is operator.add else SR.one().mul
        numbers, others = [], []
        for a in operands:
            (others if _real_algebraic(a) is None else numbers).append(a)
        return combine(*map(without_markers, [combine(*numbers), *others]))
    held = {"hold": True} if name_of(expression) in ("integrate", "sum", "product") else {}
    return expression.operator()(*map(without_markers, operands), **held)
