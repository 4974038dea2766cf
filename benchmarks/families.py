"""Seeded families of operator matrices, built without ore_linalg.

Each family takes a kind (one of ``KINDS``, or ``"commutative"``), its sizes and a seed, and returns a Sage
matrix over Sage's own ``OrePolynomialRing``: ``ore_matrix(scrambled("shift", 8, 3, 2))`` wraps it.
A random operator has order ``d``, coefficients of degree at most ``e`` and integers in [-9, 9]. The
integers depend on the family, the sizes and the seed, and not on the kind.

A matrix that is built from triangular ones is then *mixed*: its rows and columns are shuffled, and each gets
another added to it. So it has no entry 1 and no order of pivots that an algorithm could profit from.

Products are taken on lists of polynomials, since Sage's over the rational functions take far longer than
the jobs that are measured.
"""

from __future__ import annotations

from functools import cache
from random import Random
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field_element import FractionFieldElement_1poly_field
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

KINDS = ("shift", "derivation", "q=2", "symbolic q")
PRIME = 65521  # "commutative" is GF(PRIME)[X]; its coefficients are constants, so e is 0

Operator = list[Any]  # polynomial coefficients, by increasing power of X
Grid = list[list[Operator]]


class Algebra:
    """One kind of operators: Sage's ring of them, and their arithmetic over the polynomials ``flat``."""

    def __init__(self, kind: str) -> None:
        if kind not in (*KINDS, "commutative"):
            raise ValueError(f"unknown kind {kind!r}: use one of {KINDS} or 'commutative'")
        self.kind = kind
        symbolic = kind == "symbolic q"
        self.flat = PolynomialRing(QQ, "q,x") if symbolic else PolynomialRing(ZZ, "x")
        self.x = self.flat.gens()[-1]
        if kind == "commutative":
            self.field = GF(PRIME)
            self.ring = PolynomialRing(self.field, "X")
            return
        constants = PolynomialRing(QQ, "q").fraction_field() if symbolic else QQ
        self.field = PolynomialRing(constants, "x").fraction_field()
        x, q = self.field.gen(), constants.gen() if symbolic else 2
        if kind == "derivation":
            twist = self.field.derivation()
        else:
            twist = self.field.hom([x + 1 if kind == "shift" else q * x])
        self.ring = OrePolynomialRing(self.field, twist, "X")

    def sigma(self, f: Any) -> Any:
        if self.kind == "symbolic q":
            return self.flat({(i + j, j): c for (i, j), c in f.dict().items()})
        if self.kind == "q=2":
            return self.flat([c << j for j, c in enumerate(f)])
        return f(self.x + 1) if self.kind == "shift" else f

    def generator_times(self, operator: Operator) -> Operator:
        """Return ``X * operator``."""
        result = [self.flat.zero(), *map(self.sigma, operator)] if operator else []
        if self.kind == "derivation":
            for k, c in enumerate(operator):
                result[k] += c.derivative()
        return result

    def product(self, left: Grid, right: Grid) -> Grid:
        result: Grid = [[[] for _ in right[0]] for _ in left]
        for k, row in enumerate(right):
            for power in range(max(len(factors[k]) for factors in left)):
                row = [self.generator_times(entry) for entry in row] if power else row
                for factors, totals in zip(left, result):
                    if power < len(factors[k]):
                        for total, entry in zip(totals, row):
                            total.extend([self.flat.zero()] * (len(entry) - len(total)))
                            for i, c in enumerate(entry):
                                total[i] += factors[k][power] * c
        return result

    def _polynomial(self, f: Any) -> Any:
        """Return ``f`` as a polynomial in x over the field of constants."""
        if self.kind != "symbolic q":
            return self.field.ring()(f)
        columns: list[dict[int, Any]] = [{} for _ in range(f.degree(self.x) + 1)]
        for (i, j), c in f.dict().items():
            columns[j][i] = c
        polynomials_in_q = self.field.base_ring().ring()
        return self.field.ring()([polynomials_in_q(column) for column in columns])

    def scalar(self, numerator: Any, denominator: Any = 1) -> Any:
        """Return a quotient of flat polynomials as a coefficient of ``ring``."""
        if self.kind == "commutative":
            return self.field(numerator[0]) / self.field(self.flat(denominator)[0])
        if denominator == 1:
            top, bottom = self._polynomial(numerator), self.field.ring().one()
        else:
            # Cancelling here spares Sage a gcd over QQ(q), which is very slow.
            common = numerator.gcd(denominator)
            top, bottom = self._polynomial(numerator // common), self._polynomial(denominator // common)
            unit = ~bottom.leading_coefficient()
            top, bottom = top * unit, bottom * unit
        return FractionFieldElement_1poly_field(self.field, top, bottom, coerce=False, reduce=False)

    def matrix(self, rows: list[list[list[Any]]]) -> Any:
        """Return the Sage matrix whose entries have these lists of coefficients in ``field``."""
        return matrix(self.ring, [[self.ring(entry) for entry in row] for row in rows])

    def lift(self, grid: Grid) -> Any:
        return self.matrix([[[self.scalar(c) for c in entry] for entry in row] for row in grid])


algebra = cache(Algebra)


class _Draw:
    """The random choices of one member of a family."""

    def __init__(self, kind: str, *identity: object) -> None:
        self.algebra = algebra(kind)
        self.random = Random(repr(identity))

    def polynomial(self, e: int) -> Any:
        while True:
            integers = [self.random.randint(-9, 9) for _ in range(e + 1)]
            if any(integers):
                return self.algebra.flat(PolynomialRing(ZZ, "x")(integers))

    def operator(self, d: int, e: int) -> Operator:
        return [self.polynomial(e) for _ in range(d + 1)]

    def dense(self, nrows: int, ncols: int, d: int, e: int) -> Grid:
        return [[self.operator(d, e) for _ in range(ncols)] for _ in range(nrows)]

    def unit_lower(self, n: int, d: int, e: int) -> Grid:
        one = self.algebra.flat.one()
        return [[*(self.operator(d, e) for _ in range(i)), [one], *[[]] * (n - 1 - i)] for i in range(n)]

    def mixing(self, n: int) -> Any:
        """An invertible matrix of integers that shuffles rows, and adds to each plus or minus another."""
        C = matrix(ZZ, n, n, dict.fromkeys(enumerate(self.random.sample(range(n), n)), 1), sparse=False)
        for i in range(n if n > 1 else 0):
            C.add_multiple_of_row(i, (i + 1) % n, self.random.choice((-1, 1)))
        return C.matrix_from_rows(self.random.sample(range(n), n))

    def unimodular(self, n: int, d: int, e: int) -> Grid:
        lower, upper = self.unit_lower(n, d, e), list(map(list, zip(*self.unit_lower(n, d, e))))
        left, right = (
            [[[self.algebra.flat(c)] if c else [] for c in row] for row in C.rows()]
            for C in (self.mixing(n), self.mixing(n).transpose())
        )
        product = self.algebra.product
        return product(product(left, lower), product(upper, right))


def block(kind: str, n: int, d: int, *, seed: int = 0) -> Any:
    """``[[I, A], [0, I]]`` of even size ``n``; the coefficients of ``A`` are quotients of quadratics."""
    draw = _Draw(kind, "block", n, d, seed)
    rows = [[[1] if i == j else [] for j in range(n)] for i in range(n)]
    for i in range(n // 2):
        for j in range(n // 2, n):
            rows[i][j] = [draw.algebra.scalar(*draw.operator(1, 2)) for _ in range(d + 1)]
    return draw.algebra.matrix(rows)


def unimodular(kind: str, n: int, d: int, e: int, *, seed: int = 0) -> Any:
    """A random unit lower triangular matrix times a random unit upper triangular one, mixed."""
    draw = _Draw(kind, "unimodular", n, d, e, seed)
    return draw.algebra.lift(draw.unimodular(n, d, e))


def scrambled(kind: str, n: int, d: int, e: int, *, seed: int = 0) -> Any:
    """A member of ``unimodular`` times a random square matrix of order 2."""
    draw = _Draw(kind, "scrambled", n, d, e, seed)
    return draw.algebra.lift(draw.algebra.product(draw.unimodular(n, d, e), draw.dense(n, n, 2, e)))


def tall(kind: str, n: int, d: int, e: int, *, seed: int = 0) -> Any:
    """A random matrix with ``n + 1`` rows and ``n`` columns."""
    draw = _Draw(kind, "tall", n, d, e, seed)
    return draw.algebra.lift(draw.dense(n + 1, n, d, e))


def wide(kind: str, n: int, d: int, e: int, *, seed: int = 0) -> Any:
    """A random matrix with ``n`` rows and ``n + 1`` columns."""
    draw = _Draw(kind, "wide", n, d, e, seed)
    return draw.algebra.lift(draw.dense(n, n + 1, d, e))


def deficient(kind: str, n: int, d: int, e: int, *, seed: int = 0) -> Any:
    """A random ``n`` x ``n - 1`` matrix times a random ``n - 1`` x ``n`` matrix."""
    draw = _Draw(kind, "deficient", n, d, e, seed)
    return draw.algebra.lift(draw.algebra.product(draw.dense(n, n - 1, d, e), draw.dense(n - 1, n, d, e)))


def square(kind: str, n: int, d: int, e: int, *, seed: int = 0) -> Any:
    """A random square matrix."""
    draw = _Draw(kind, "square", n, d, e, seed)
    return draw.algebra.lift(draw.dense(n, n, d, e))


def _inverse_of_unit_lower(lower: Any) -> Any:
    rows: list[Any] = []
    for i, unit in enumerate(lower.parent().one().rows()):
        rows.append(unit - sum((lower[i, k] * rows[k] for k in range(i)), 0 * unit))
    return matrix(lower.base_ring(), rows)


def _gauge_data(kind: str, n: int, seed: int) -> tuple[Any, Any, list[tuple[Any, Any]]]:
    """Return a matrix of polynomials, its inverse, and ``n`` fractions ``(x + a, x + b)``."""
    draw = _Draw(kind, "gauge", n, seed)
    first, second = (
        matrix(draw.algebra.flat, [[sum(entry) for entry in row] for row in draw.unit_lower(n, 0, 1)])
        for _ in range(2)
    )
    offsets, C = [draw.random.sample(range(-9, 10), 2) for _ in range(n)], draw.mixing(n)
    inverse = _inverse_of_unit_lower(second).transpose() * _inverse_of_unit_lower(first)
    fractions = [(draw.algebra.x + a, draw.algebra.x + b) for a, b in offsets]
    return C * first * second.transpose(), inverse * C.inverse_of_unit(), fractions


def gauge(kind: str, n: int, *, seed: int = 0) -> Any:
    """``X - B``: a diagonal system in ``z``, after the change of unknowns ``y = T z``.

    ``T`` is a product of unit triangular matrices of degree 1, mixed. Equation ``i`` has the solution
    ``(x + a)/(x + b)``, for odd ``i`` times ``exp(c x)``, ``c^x`` or ``x^(log c / log q)`` with
    ``c = i + 2``, which is not rational.
    """
    A = algebra(kind)
    T, T_inverse, fractions = _gauge_data(kind, n, seed)
    diagonal = []
    for i, (u, v) in enumerate(fractions):
        if kind == "derivation":
            diagonal.append((v - u + (i + 2 if i % 2 else 0) * u * v, u * v))
        else:
            diagonal.append(((i + 2 if i % 2 else 1) * A.sigma(u) * v, u * A.sigma(v)))
    denominator = A.flat.one()
    for _, bottom in diagonal:
        denominator = denominator.lcm(bottom)
    D = matrix.diagonal(A.flat, [top * (denominator // bottom) for top, bottom in diagonal], sparse=False)
    # X y = B y, with B = (T' + T D)/T for a derivation and sigma(T) D/T otherwise.
    left = T.apply_map(A.sigma, A.flat) * D
    if kind == "derivation":
        left += denominator * T.apply_map(lambda f: f.derivative(), A.flat)
    B = left * T_inverse
    return A.matrix([[[A.scalar(-B[i, j], denominator), int(i == j)] for j in range(n)] for i in range(n)])


def gauge_solutions(kind: str, n: int, *, seed: int = 0) -> list[list[Any]]:
    """A basis of the rational solutions of ``gauge(kind, n)``, known by construction."""
    T, _, fractions = _gauge_data(kind, n, seed)
    pairs = list(zip(T.columns(), fractions))[::2]
    return [[algebra(kind).scalar(t * u, v) for t in column] for column, (u, v) in pairs]
