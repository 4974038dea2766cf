r"""
Determinants of polynomial matrices, as far as their zeros are concerned
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ

from .matrices import dense, diagonal_blocks, from_rows, kernel

Rows = Sequence[Sequence[Any]]


def determinant_factors(rows: Rows) -> list[Any] | None:
    """
    Polynomials whose product is the determinant of a square matrix up to a constant, or ``None`` if it is 0.

    The entries lie in one polynomial ring that has gcds.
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


def content_of(row: Sequence[Any]) -> Any:
    """The gcd of some polynomials, not all zero, up to a constant."""
    content = row[0].parent().zero()
    for f in row:
        content = content.gcd(f) if f else content
        if content and content.is_constant():
            return content.parent().one()
    return content


def _of_block(rows: Rows) -> list[Any] | None:
    ring = rows[0][0].parent()
    contents = [content_of(row) for row in rows]
    rows = [row if g.is_one() else [f // g for f in row] for row, g in zip(rows, contents)]
    if not (isinstance(ring, PolynomialRing_commutative) and ring.base_ring() in (ZZ, QQ)):
        determinant = bareiss(rows)
    elif any(max(f.degree() for f in row) == 0 for row in rows):
        factors = _without_constant_rows(rows)
        return None if factors is None else contents + factors
    else:
        determinant = _by_interpolation(rows)
    return [*contents, determinant] if determinant else None


def coefficient_matrices(rows: Rows, ncols: int, ring: Any) -> list[Any]:
    """The matrices over ``ring`` of the coefficients of a matrix of univariate polynomials."""
    entries = [f for row in rows for f in row]
    degree = max([0, *(f.degree() for f in entries)])
    return [dense(ring, len(rows), ncols, [f[k] for f in entries]) for k in range(degree + 1)]


def polynomial_rows(matrices: Sequence[Any], ring: Any) -> list[list[Any]]:
    """The inverse of :func:`coefficient_matrices`."""
    entries = [ring(list(coefficients)) for coefficients in zip(*(A.list() for A in matrices))]
    width = matrices[0].ncols()
    return [entries[i * width : (i + 1) * width] for i in range(matrices[0].nrows())]


def _without_constant_rows(rows: Rows) -> list[Any] | None:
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


def _by_interpolation(rows: Rows) -> Any:
    """A constant multiple of the determinant of a matrix over ZZ[x] or QQ[x]."""
    ring, size = rows[0][0].parent(), len(rows)
    scales = [ZZ.one() for _ in rows]
    for i, row in enumerate(rows):
        for f in row:
            scales[i] = scales[i].lcm(f.denominator())
    matrices = coefficient_matrices([[f * s for f in row] for row, s in zip(rows, scales)], size, ZZ)
    degree = min(sum(max(f.degree() for f in line) for line in lines) for lines in (rows, zip(*rows)))
    first = -(degree // 2)
    values = []
    for point in range(first, first + degree + 1):
        value = matrices[-1]
        for A in reversed(matrices[:-1]):
            value = value * point + A
        values.append(value.determinant(algorithm="flint"))
    # Newton's divided differences at consecutive integers are integers.
    for k in range(1, degree + 1):
        values[k:] = [(b - a) // k for a, b in zip(values[k - 1 :], values[k:])]
    determinant = ring.zero()
    for k in reversed(range(degree + 1)):
        determinant = determinant * (ring.gen() - first - k) + values[k]
    return determinant


def bareiss(rows: Rows) -> Any:
    """The determinant of a nonempty square matrix over a domain, by fraction-free elimination."""
    rest, previous, sign = [list(row) for row in rows], 1, 1
    while len(rest) > 1:
        i = next((i for i, row in enumerate(rest) if row[0]), None)
        if i is None:
            return rest[0][0]
        sign *= (-1) ** i
        pivot, *top = rest.pop(i)
        rest = [[(pivot * a - row[0] * b) // previous for a, b in zip(row[1:], top)] for row in rest]
        previous = pivot
    return sign * rest[0][0]


def traces_of_quotient(rows: Rows) -> Iterator[tuple[Any, Any]]:
    """
    For the rows of ``(A | B)`` with a regular ``A``, fractions whose sum is the trace of ``A^-1 B``.

    The product of their denominators divides the determinant of ``A``.
    """
    size = len(rows)
    pattern = [[a or b for a, b in zip(row, row[size:])] for row in rows]
    for row_indices, columns in diagonal_blocks(pattern) or ():
        block = [[rows[i][j + offset] for offset in (0, size) for j in columns] for i in row_indices]
        yield _trace([[f // content for f in row] for row, content in zip(block, map(content_of, block))])


def _trace(rows: Rows) -> tuple[Any, Any]:
    """Fraction-free Gauss-Jordan elimination."""
    rest, previous = [list(row) for row in rows], 1
    for k in range(len(rest)):
        i = next(i for i in range(k, len(rest)) if rest[i][0])
        rest[k], rest[i] = rest[i], rest[k]
        pivot, *top = rest[k]
        rest = [
            top if i == k else [(pivot * a - row[0] * b) // previous for a, b in zip(row[1:], top)]
            for i, row in enumerate(rest)
        ]
        previous = pivot
    return sum(row[i] for i, row in enumerate(rest)), previous
