r"""
Towers of polynomial rings and fraction fields, seen as one flat polynomial ring

Arithmetic in a tower such as `\QQ(q)(x)` takes a gcd at every level of every operation. A :class:`Tower`
writes each element as a quotient of two polynomials in all the variables at once, and back.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from math import prod
from typing import Any

from sage.categories.fields import Fields
from sage.rings.fraction_field import FractionField_1poly_field, FractionField_generic
from sage.rings.fraction_field_element import FractionFieldElement_1poly_field
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .substitution import substituted

Exponents = tuple[int, ...]


def is_polynomial_ring(ring: Any) -> bool:
    """Whether ``ring`` is a commutative polynomial ring in one or several variables."""
    return isinstance(ring, (PolynomialRing_commutative, MPolynomialRing_base))


def monomials(f: Any) -> dict[Exponents, Any]:
    """The coefficients of a polynomial by their tuple of exponents, also in one variable."""
    if isinstance(f.parent(), MPolynomialRing_base):
        return {tuple(e): c for e, c in f.dict().items()}
    return {(int(e),): c for e, c in f.dict().items()}


def polynomial(ring: Any, terms: dict[Exponents, Any]) -> Any:
    """The inverse of :func:`monomials`."""
    if not terms:
        return ring.zero()  # Sage's polynomials by NTL make an empty dictionary into garbage.
    if isinstance(ring, MPolynomialRing_base):
        return ring(terms)
    return ring({e: c for (e,), c in terms.items()})


def _is_rational_function_field(ring: Any) -> bool:
    # The class lives in different modules in different versions of Sage.
    return any(cls.__name__ == "RationalFunctionField" for cls in type(ring).__mro__)


def _below(ring: Any) -> Any:
    """The next level of the tower, or ``None`` at the ground."""
    if isinstance(ring, FractionField_generic):
        return ring.ring()
    if is_polynomial_ring(ring):
        return ring.base_ring()
    return ring.field() if _is_rational_function_field(ring) else None


class Tower:
    r"""
    A field of rational functions over a ground field, and its flat polynomial ring.

    - ``ground``: the innermost field, such as `\QQ`, a finite field or a number field
    - ``generators``: the variables as elements of the field, innermost first
    - ``flat``: the polynomial ring in all of them; over `\QQ` it is `\ZZ` for none and `\ZZ[x]` for one

    EXAMPLES::

        sage: from ore_linalg.rings.fields.tower import tower_of
        sage: C.<q> = Frac(QQ['q']); K.<x> = Frac(C['x'])
        sage: T = tower_of(K)
        sage: T.split(x/q + 1)
        (q + x, q)
        sage: T.join(*_)
        1/q*x + 1
    """

    def __init__(self, field: Any) -> None:
        self.field = field
        self.levels = [field]
        while (below := _below(self.levels[-1])) is not None:
            self.levels.append(below)
        if self.levels[-1] is not ZZ and self.levels[-1] not in Fields():
            self.levels = [field]
        self.ground = QQ if self.levels[-1] is ZZ else self.levels[-1]
        variables = [g for ring in reversed(self.levels) if is_polynomial_ring(ring) for g in ring.gens()]
        self.generators = [field(g) for g in variables]
        names = [str(g) for g in variables]
        if len(set(names)) < len(names):
            names = [f"t{i}" for i in range(len(names))]
        scalars = ZZ if self.ground is QQ and len(names) < 2 else self.ground
        self.flat = PolynomialRing(scalars, names) if names else scalars
        self._is_rational_univariate = isinstance(field, FractionField_1poly_field) and self.levels[2:] == [
            QQ
        ]

    def has_fast_gcd(self) -> bool:
        """Whether fraction-free arithmetic in the flat ring is worth its gcds."""
        if len(self.generators) > 1:
            # Singular has no gcds in larger characteristics.
            return (
                isinstance(self.flat, MPolynomialRing_libsingular) and self.ground.characteristic() < 1 << 29
            )
        return bool(self.generators) or self.ground is QQ

    def ground_generators(self) -> list[Any]:
        """Elements that generate the ground field over its prime field, where Sage knows such."""
        found: list[Any] = []
        ring = self.ground
        while True:
            found += [self.field(g) for g in ring.gens() if g != 1]
            if ring.base_ring() in (ring, None):
                return found
            ring = ring.base_ring()

    def split(self, c: Any) -> tuple[Any, Any]:
        """A numerator and a denominator of ``c`` in the flat ring."""
        if self._is_rational_univariate:
            n, d = c.numerator(), c.denominator()
            scale = n.denominator().lcm(d.denominator())
            if not scale.is_one():
                n, d = n * scale, d * scale
            # Sage's own numerator() and conversions take several times as long.
            integral = partial(self.flat.element_class, self.flat, check=False)
            return integral(n.list()), self.flat.one() if d.is_one() else integral(d.list())
        return self._split(c, 0, len(self.generators))

    def _split(self, c: Any, level: int, count: int) -> tuple[Any, Any]:
        """Split an element of the given level, which has the first ``count`` variables."""
        ring, flat = self.levels[level], self.flat
        if level == len(self.levels) - 1:
            return (
                (flat(c.numerator()), flat(c.denominator())) if self.ground is QQ else (flat(c), flat.one())
            )
        if isinstance(ring, FractionField_generic):
            (a, b), (u, v) = (self._split(f, level + 1, count) for f in (c.numerator(), c.denominator()))
            return a * v, b * u
        if not is_polynomial_ring(ring):
            return self._split(c.element(), level + 1, count)
        if ring is flat:
            return c, flat.one()
        start, terms = count - ring.ngens(), monomials(c)
        if level == len(self.levels) - 2 and flat.base_ring() is not ZZ:
            padding = (0,) * (len(self.generators) - count)
            return polynomial(flat, {e + padding: a for e, a in terms.items()}), flat.one()
        values, denominator = self.over_common_denominator(
            self._split(a, level + 1, start) for a in terms.values()
        )
        total = flat.zero()
        for exponents, value in zip(terms, values):
            for variable, e in zip(flat.gens()[start:count], exponents):
                value *= variable**e
            total += value
        return total, denominator

    def over_common_denominator(self, fractions: Iterable[tuple[Any, Any]]) -> tuple[list[Any], Any]:
        """The numerators of pairs (numerator, denominator) over their least common denominator, and it."""
        fractions = list(fractions)
        common = self.flat.one()
        distinct = [d for d in dict.fromkeys(d for _, d in fractions) if not d.is_one()]
        if not distinct:
            return [n for n, _ in fractions], common
        if len(self.generators) > 1 and not self.has_fast_gcd():
            # Such a ring may have no division either.
            cofactors = {d: prod((e for e in distinct if e is not d), start=common) for d in distinct}
            common = distinct[0] * cofactors[distinct[0]]
        else:
            for d in distinct:
                common *= d // d.gcd(common)
            cofactors = {d: common // d for d in distinct}
        return [n * cofactors.get(d, common) for n, d in fractions], common

    def join(self, numerator: Any, denominator: Any, coprime: bool = False) -> Any:
        """The element ``numerator/denominator`` of the field; ``coprime`` says that no gcd is needed."""
        if not self.generators:
            return self.field(numerator) / self.field(denominator)
        if not (coprime or denominator.is_constant()) and self.has_fast_gcd():
            g = numerator.gcd(denominator)
            if not g.is_constant():
                numerator, denominator = numerator // g, denominator // g
        if self._is_rational_univariate:
            ring = self.levels[1]
            return self.coprime_fraction(
                ring.element_class(ring, numerator), ring.element_class(ring, denominator)
            )
        top = 1 if isinstance(self.field, FractionField_generic) else 2
        if self.levels[top] is self.flat:
            n, d = numerator, denominator
        else:
            terms = monomials(numerator), monomials(denominator)
            if self.levels[-1] is ZZ:
                scale = ZZ.one()
                for c in (*terms[0].values(), *terms[1].values()):
                    scale = scale.lcm(c.denominator())
                terms = (
                    {e: c * scale for e, c in terms[0].items()},
                    {e: c * scale for e, c in terms[1].items()},
                )
            n, d = (self._nest(t, top) for t in terms)
        return self.coprime_fraction(n, d) if top == 1 else self.field(n) / self.field(d)

    def dot(self, pairs: Iterable[tuple[Any, Any]]) -> Any:
        """The sum of the products of pairs of elements, with one cancellation at the end."""
        factors = ((self.split(self.field(a)), self.split(self.field(b))) for a, b in pairs if a and b)
        numerators, denominator = self.over_common_denominator((a * c, b * d) for (a, b), (c, d) in factors)
        return self.join(sum(numerators, self.flat.zero()), denominator)

    def coprime_fraction(self, numerator: Any, denominator: Any) -> Any:
        """The quotient of two coprime elements of the polynomial ring just below the field."""
        field = self.field
        if not numerator:
            return field.zero()
        if not isinstance(field.one(), FractionFieldElement_1poly_field):
            return field(numerator) / field(denominator)
        leading = denominator.leading_coefficient()
        if not leading.is_one():
            numerator, denominator = numerator * ~leading, denominator * ~leading
        return FractionFieldElement_1poly_field(field, numerator, denominator, coerce=False, reduce=False)

    def _nest(self, terms: dict[Exponents, Any], level: int) -> Any:
        """The polynomial with these terms as an element of the given level."""
        ring = self.levels[level]
        if level == len(self.levels) - 1:
            return ring(terms.get((), 0))
        if not is_polynomial_ring(ring):
            return ring(self._nest(terms, level + 1))
        if level == len(self.levels) - 2:
            return polynomial(ring, terms)
        groups: dict[Exponents, dict[Exponents, Any]] = {}
        for e, c in terms.items():
            groups.setdefault(e[-ring.ngens() :], {})[e[: -ring.ngens()]] = c
        return polynomial(ring, {e: self._nest(group, level + 1) for e, group in groups.items()})

    def hash_of(self, c: Any) -> int:
        """A hash that equal elements share, also where the tower ends in the integers."""
        if not self.generators:
            return hash(c)
        numerator, denominator = self.split(c)
        return hash(self.ground(numerator.lc()) / self.ground(denominator.lc())) + int(
            numerator.degree() - denominator.degree()
        )

    def degree(self, f: Any, index: int) -> int:
        """The degree of a flat polynomial in the variable of this index."""
        return int(f.degree() if len(self.generators) == 1 else f.degree(self.flat.gen(index)))

    def involves(self, c: Any, index: int) -> bool:
        """Whether the element ``c`` of the field depends on the variable of this index."""
        return any(self.degree(f, index) > 0 for f in self.split(c))

    def derivative(self, f: Any, index: int) -> Any:
        """The derivative of a flat polynomial by the variable of this index."""
        return f.derivative() if len(self.generators) == 1 else f.derivative(self.flat.gen(index))

    def compose(self, values: Sequence[Any], index: int, p: Any, r: Any) -> tuple[list[Any], Any]:
        """
        Substitute ``p/r`` for a variable in flat polynomials, where ``r`` is free of that variable.

        Return the numerators and their common denominator, a power of ``r``.
        """
        x, denominator = self.flat.gen(index), self.flat.one()
        if r.is_unit():
            p = p * r.lc().inverse_of_unit()
        else:
            d = max([0, *(self.degree(f, index) for f in values)])
            denominator = r**d
            if len(self.generators) == 1:
                values = [f.reverse(d)(r * x).reverse(d) for f in values]
            else:
                weights = [x**k * r ** (d - k) for k in range(d + 1)]
                values = [sum(f.coefficient({x: k}) * w for k, w in enumerate(weights)) for f in values]
        if p == x:
            return list(values), denominator
        if len(self.generators) == 1:
            return substituted(values, p), denominator
        return [self.flat(f.subs({x: p})) for f in values], denominator

    def evaluate(self, c: Any, images: Sequence[Any], on_ground: Callable[[Any], Any]) -> Any:
        """The image of ``c`` under the map that has these images of the variables and this ground map."""
        if not self.generators:
            return on_ground(c)

        def value(f: Any) -> Any:
            total = self.field.zero()
            for exponents, a in monomials(f).items():
                term = self.field(on_ground(self.ground(a)))
                for image, e in zip(images, exponents):
                    term *= image**e
                total += term
            return total

        numerator, denominator = self.split(c)
        return value(numerator) / value(denominator)


@lru_cache(maxsize=128)
def _tower(field: Any, _identity: int) -> Tower:
    return Tower(field)


def tower_of(field: Any) -> Tower:
    """The tower of a field. Fields that are equal but not the same object have towers of their own."""
    return _tower(field, id(field))
