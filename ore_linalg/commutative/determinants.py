r"""
Determinants and adjugates of polynomial matrices

Over `\QQ` or a number field, in any number of variables, a determinant is taken over `\ZZ[t]`: the variables
and the generator of the field become powers of `t` that lie far enough apart (Kronecker substitution).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import factorial, prod
from operator import sub

from sage.arith.functions import lcm
from sage.categories.number_fields import NumberFields
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..rings.fields.content import content_of, exact_quotient
from ..rings.fields.tower import Exponents, monomials, polynomial
from ..rings.types import Constant, Polynomial, Ring, SageMatrix
from .blocks import diagonal_blocks
from .matrices import dense, from_rows, is_small, kernel
from .number_fields import rational_coefficients, restriction_of

Rows = Sequence[Sequence[Polynomial]]

# Kronecker substitution pays for every possible monomial, which sparse arithmetic beats beyond this many.
MOST_MONOMIALS = 400_000
# Up to so many values of a determinant cost less than its entries as polynomials, and their blocks.
FEW_POINTS = 24


def determinant_factors(rows: Rows) -> list[Polynomial] | None:
    """
    Polynomials whose product is the determinant of a square matrix up to a constant, or ``None`` if it is 0.

    The entries lie in one polynomial ring.
    """
    blocks = diagonal_blocks(rows)
    if blocks is None:
        return None
    factors = []
    for row_indices, columns in blocks:
        block = [[rows[i][j] for j in columns] for i in row_indices]
        found = block[0] if len(block) == 1 else _of_block(block)
        if found is None:
            return None
        factors += found
    return [f for f in factors if not f.is_constant()]


def factors_from_terms(terms: dict[Exponents, SageMatrix], size: int, ring: Ring) -> list[Polynomial] | None:
    """The same for a matrix that is given by a matrix of constants for each monomial."""
    zero = dense(ring.base_ring(), size, size)
    if terms and ring.ngens() == 1 and is_small(zero) and size * (degree := max(terms)[0]) <= FEW_POINTS:
        value = small_determinant([terms.get((k,), zero) for k in range(degree + 1)], ring)
        return None if not value else [] if value.is_constant() else [value]
    entries = [polynomial(ring, dict(zip(terms, cs))) for cs in zip(*(A.list() for A in terms.values()))]
    return determinant_factors([entries[i * size : (i + 1) * size] for i in range(size)])


def _of_block(rows: Rows) -> list[Polynomial] | None:
    ring = rows[0][0].parent()
    contents = [content_of(row) for row in rows]
    rows = [row if g.is_one() else [exact_quotient(f, g) for f in row] for row, g in zip(rows, contents)]
    is_rational = isinstance(ring, PolynomialRing_commutative) and ring.base_ring() in (ZZ, QQ)
    if is_rational and any(max(f.degree() for f in row) == 0 for row in rows):
        factors = _without_constant_rows(rows)
        return None if factors is None else contents + factors
    value = ring(_over_integers([_integral(row) for row in rows])) if is_rational else _by_substitution(rows)
    return [*contents, value] if value else None


def _integral(row: Sequence[Polynomial]) -> list[Polynomial]:
    """A row over QQ[x] without its denominators."""
    if row[0].base_ring() is ZZ:
        return list(row)
    scale = lcm([f.denominator() for f in row])
    return [(f * scale).numerator() for f in row]


def _degree_bound(degrees: Sequence[Sequence[int]]) -> int:
    """A bound on the degree of a determinant, from the degrees of the entries."""
    return int(min(sum(max(0, *line) for line in lines) for lines in (degrees, zip(*degrees))))


def rational_coordinates(f: Polynomial) -> dict[Exponents, Constant]:
    """The rational coefficients of a polynomial. The last exponent is that of the generator of the field."""
    if f.base_ring() is QQ:
        return {(*e, 0): c for e, c in monomials(f).items()}
    return {(*e, k): a for e, c in monomials(f).items() for k, a in enumerate(rational_coefficients(c)) if a}


def _by_substitution(rows: Rows) -> Polynomial:
    """A constant multiple of the determinant, by Kronecker substitution where that applies."""
    ring, field = rows[0][0].parent(), rows[0][0].base_ring()
    if field not in NumberFields():
        return bareiss(rows)
    terms = [[rational_coordinates(f) for f in row] for row in rows]
    lengths = [
        _degree_bound([[max((e[v] for e in f), default=0) for f in row] for row in terms]) + 1
        for v in range(ring.ngens() + 1)
    ]
    # Each term of the determinant takes one term from every row.
    if prod(lengths) > min(MOST_MONOMIALS, 100 * prod(sum(map(len, row)) for row in terms)):
        return bareiss(rows)
    strides, line = [prod(lengths[v + 1 :]) for v in range(len(lengths))], PolynomialRing(ZZ, "t")

    def packed(f: dict[Exponents, Constant], scale: Constant) -> Polynomial:
        return line({sum(k * s for k, s in zip(e, strides)): ZZ(c * scale) for e, c in f.items()} or 0)

    scales = [lcm([c.denominator() for f in row for c in f.values()]) for row in terms]
    values = _over_integers([[packed(f, scale) for f in row] for row, scale in zip(terms, scales)]).list()
    generator = field.gen() if field.is_absolute() else field.absolute_generator()
    powers = [generator**k for k in range(lengths[-1])]
    found: dict[Exponents, Constant] = {}
    for start in range(0, len(values), len(powers)):
        if c := sum(power * a for power, a in zip(powers, values[start : start + len(powers)]) if a):
            found[tuple(start // s % length for s, length in zip(strides, lengths[:-1]))] = c
    return polynomial(ring, found)


def _over_integers(rows: Rows) -> Polynomial:
    """The determinant over ZZ[x] up to its sign, by the method that takes fewer steps."""
    size, degree = len(rows), _degree_bound([[f.degree() for f in row] for row in rows])
    if degree**2 < size**3:
        return _by_interpolation(coefficient_matrices(rows, size, ZZ), degree, rows[0][0].parent())
    # Columns with an entry of low degree go first, so that a sparse matrix gets small pivots.
    columns = sorted(zip(*rows), key=lambda column: min((f.degree() for f in column if f), default=0))
    return bareiss(list(zip(*columns)))


def coefficient_matrices(rows: Rows, ncols: int, ring: Ring) -> list[SageMatrix]:
    """The matrices over ``ring`` of the coefficients of a matrix of univariate polynomials."""
    entries = [f for row in rows for f in row]
    degree = max([0, *(f.degree() for f in entries)])
    return [dense(ring, len(rows), ncols, [f[k] for f in entries]) for k in range(degree + 1)]


def polynomial_rows(matrices: Sequence[SageMatrix], ring: Ring) -> list[list[Polynomial]]:
    """The inverse of :func:`coefficient_matrices`."""
    entries = [ring(list(coefficients)) for coefficients in zip(*(A.list() for A in matrices))]
    width = matrices[0].ncols()
    return [entries[i * width : (i + 1) * width] for i in range(matrices[0].nrows())]


def _without_constant_rows(rows: Rows) -> list[Polynomial] | None:
    """Restrict the other rows to the kernel of the constant ones."""
    ring, size = rows[0][0].parent(), len(rows)
    constant = [[f[0] for f in row] for row in rows if max(f.degree() for f in row) == 0]
    others = [row for row in rows if max(f.degree() for f in row) > 0]
    basis = kernel(from_rows(QQ, constant, size))
    if basis.ncols() > len(others):
        return None
    basis *= basis.denominator()
    restricted = [A * basis for A in coefficient_matrices(others, size, QQ)]
    return determinant_factors(polynomial_rows(restricted, ring))


def _values(matrices: Sequence[SageMatrix], degree: int) -> Iterator[SageMatrix]:
    """A polynomial matrix at ``degree + 1`` consecutive integers around 0."""
    for point in map(ZZ, range(-(degree // 2), degree - degree // 2 + 1)):
        value = matrices[-1]
        for A in matrices[-2::-1]:
            value = value * point + A
        yield value


def _interpolated(values: list[Constant], ring: Ring) -> Polynomial:
    """The polynomial with these values at the points of :func:`_values`, by Newton's divided differences."""
    first, differences = -((len(values) - 1) // 2), list[Constant]()
    while any(values):
        differences.append(ring.base_ring()(values[0] / factorial(len(differences))))
        values = list(map(sub, values[1:], values))
    total, x = ring.zero(), ring.gen()
    for k in reversed(range(len(differences))):
        total = total * (x - first - k) + differences[k]
    return total


def _by_interpolation(matrices: Sequence[SageMatrix], degree: int, ring: Ring) -> Polynomial:
    """The determinant from coefficient matrices over ZZ or QQ, given a bound on its degree."""
    return _interpolated([A.determinant(algorithm="flint") for A in _values(matrices, degree)], ring)


def small_determinant(matrices: Sequence[SageMatrix], ring: Ring) -> Polynomial:
    """
    The determinant of a polynomial matrix whose coefficient matrices pass :func:`~.matrices.is_small`.

    Over a number field each value is itself the determinant of a polynomial matrix, in the generator.
    """
    field, size = ring.base_ring(), matrices[0].nrows()
    degree = size * (len(matrices) - 1)
    if field is QQ:
        return _by_interpolation(matrices, degree, ring)
    restriction, line = restriction_of(field), PolynomialRing(QQ, "t")
    step, values = restriction.degree, []
    for A in _values([restriction.coordinates(A.list(), size, size) for A in matrices], degree):
        by_power = [A.matrix_from_columns(range(k, size * step, step)) for k in range(step)]
        values.append(_by_interpolation(by_power, size * (step - 1), line)(restriction.generator))
    return _interpolated(values, ring)


def fraction_free_solve(rows: Rows) -> tuple[Polynomial, list[list[Polynomial]]]:
    r"""
    For the rows of `(A | B)` with a nonempty square `A`, return `\det A` and the rows of `\det(A) A^{-1} B`.

    If `A` is singular, then there are no rows. This is the elimination of Bareiss: every entry on the way is
    a minor, so every division is exact.

    EXAMPLES::

        sage: from ore_linalg.commutative.determinants import fraction_free_solve
        sage: x = polygen(ZZ); one = x^0
        sage: fraction_free_solve([[x, one, one], [one, x, 0*x]])
        (x^2 - 1, [[x], [-1]])
    """
    rest, previous, sign = [list(row) for row in rows], rows[0][0].parent().one(), 1
    size, is_square = len(rest), len(rest) == len(rest[0])
    for k in range(size):
        i = min((i for i in range(k, size) if rest[i][0]), key=lambda i: rest[i][0].degree(), default=None)
        if i is None:
            return rest[k][0], []
        rest[k], rest[i], sign = rest[i], rest[k], sign if i == k else -sign
        pivot, *top = rest[k]
        for i in range(k + 1 if is_square else 0, size):
            c, *row = rest[i]
            if i != k and (c or pivot != previous):
                row = [
                    exact_quotient(pivot * a - c * b, previous) if a or (c and b) else a
                    for a, b in zip(row, top)
                ]
            rest[i] = row
        previous = pivot
    return sign * previous, [[] if is_square else [sign * f for f in row] for row in rest]


def bareiss(rows: Rows) -> Polynomial:
    """The determinant of a nonempty square matrix of polynomials."""
    return fraction_free_solve(rows)[0]


def traces_of_quotient(rows: Rows) -> Iterator[tuple[Polynomial, Polynomial]]:
    """
    For the rows of ``(A | B)`` with a regular ``A``, fractions whose sum is the trace of ``A^-1 B``.

    The product of their denominators divides the determinant of ``A``.
    """
    size = len(rows)
    pattern = [[a or b for a, b in zip(row, row[size:])] for row in rows]
    for row_indices, columns in diagonal_blocks(pattern) or ():
        block = [[rows[i][j + offset] for offset in (0, size) for j in columns] for i in row_indices]
        block = [[exact_quotient(f, g) for f in row] for row, g in zip(block, map(content_of, block))]
        determinant, quotient = fraction_free_solve(block)
        yield sum(row[i] for i, row in enumerate(quotient)), determinant
