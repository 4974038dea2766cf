r"""
Matrices over a number field as larger ones over the rationals

Over `\QQ` Sage's matrices are compiled code, and over a number field each entry is an object. So it pays to
write every number by its coordinates, until the square of the degree of the field outweighs that.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..rings.types import Constant, Ring, SageMatrix
from ..thresholds import LARGEST_RESTRICTED_DEGREE


def rational_coefficients(c: Constant) -> list[Constant]:
    """The coefficients of an algebraic number in the absolute generator, without zeros at the end."""
    return c._coefficients()  # type: ignore[no-any-return]


def has_low_degree(field: Ring) -> bool:
    """Whether this is a number field whose matrices are best written over the rationals."""
    is_proper = isinstance(field, NumberField) and field is not QQ
    return is_proper and field.absolute_degree() <= LARGEST_RESTRICTED_DEGREE


class Restriction:
    """
    The restriction of scalars from a number field to the rationals.

    Coordinate ``j * degree + k`` of a vector multiplies the power ``k`` of the generator in component ``j``.

    EXAMPLES::

        sage: from ore_linalg.commutative.number_fields import Restriction
        sage: K.<a> = QuadraticField(2)
        sage: Restriction(K).matrix([3 + a], 1)
        [3 2]
        [1 3]
    """

    def __init__(self, field: Ring) -> None:
        self.degree, self._zero = int(field.absolute_degree()), field.zero()
        self.generator = generator = field.gen() if field.is_absolute() else field.absolute_generator()
        self._line = PolynomialRing(QQ, "x")
        self._paddings = [[QQ.zero()] * (self.degree - k) for k in range(self.degree + 1)]
        images = [generator ** (k + 1) for k in range(self.degree)]
        self._companion = self.coordinates(images, self.degree, 1).list()
        self._multiplications: dict[int, SageMatrix] = {}

    def coordinates(self, entries: Sequence[Constant], nrows: int, ncols: int) -> SageMatrix:
        """The coordinates of each row of a matrix, from a flat list."""
        flat: list[Constant] = []
        for c in entries:
            coefficients = rational_coefficients(c) if c else []
            flat += coefficients
            flat += self._paddings[len(coefficients)]
        return MatrixSpace(QQ, nrows, ncols * self.degree)(flat)

    def _multiplication(self, size: int) -> SageMatrix:
        """The matrix that multiplies rows of coordinates by the generator."""
        if size not in self._multiplications:
            d, places = self.degree, range(0, size * self.degree, self.degree)
            entries = {(i + k // d, i + k % d): c for i in places for k, c in enumerate(self._companion)}
            self._multiplications[size] = MatrixSpace(QQ, size * d)(entries)
        return self._multiplications[size]

    def rows(self, entries: Sequence[Constant], nrows: int, ncols: int) -> SageMatrix:
        """The :meth:`coordinates` of each row times each power of the generator."""
        d = self.degree
        total = last = self.coordinates(entries, nrows, ncols)
        for _ in range(1, d):
            last = last * self._multiplication(ncols)
            total = total.stack(last)
        return total.matrix_from_rows([k * nrows + i for i in range(nrows) for k in range(d)])

    def matrix(self, entries: Sequence[Constant], size: int) -> SageMatrix:
        """The map of a square matrix on columns of coordinates, from a flat list."""
        return self.rows([c for j in range(size) for c in entries[j::size]], size, size).transpose()

    def number(self, coefficients: Sequence[Constant]) -> Constant:
        """The value of a polynomial at the generator. The field's own conversion takes far longer."""
        field = self._zero.parent()
        if self.degree > 2 and field.is_absolute():
            return field._element_class(field, self._line(list(map(QQ, coefficients))))
        total = self._zero
        for a in reversed(coefficients):
            total = total * self.generator + a
        return total

    def numbers(self, coordinates: Sequence[Constant]) -> list[Constant]:
        """The components of a vector with these coordinates."""
        parts = (coordinates[k : k + self.degree] for k in range(0, len(coordinates), self.degree))
        return [self.number(part) if any(part) else self._zero for part in parts]


@lru_cache(maxsize=64)
def _restriction(field: Ring, _identity: int) -> Restriction:
    return Restriction(field)


def restriction_of(field: Ring) -> Restriction:
    """The restriction for this very field, and not for one that only compares equal to it."""
    return _restriction(field, id(field))
