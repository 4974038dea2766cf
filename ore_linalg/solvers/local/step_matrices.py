r"""
How the matrices of a recurrence over the constants are held, so that each step is cheap

A step uses square matrices, and matrices with one column for each solution. Both kinds can be
added, multiplied and tested for zero, whichever way they are held.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ...commutative.constants import has_parameters
from ...commutative.matrices import dense, solution
from ...rings.types import Constant, Ring, SageMatrix
from .extensions import coordinates, is_quotient, primitive_element

Held = Any

# Over the rationals Sage's matrices are compiled code. That pays for writing each number as a matrix, until
# the square of the degree of its field outweighs it.
LARGEST_RESTRICTED_DEGREE = 6


class StepMatrices:
    """Matrices over the field itself, for ``size`` unknowns and ``count`` solutions."""

    degree = 1

    def __init__(self, field: Ring, size: int, count: int) -> None:
        self.field, self.size, self.count = field, size, count
        self._squares, self._columns = dense(field, size, size).parent(), dense(field, size, count).parent()

    def square(self, entries: Sequence[Constant]) -> Held:
        """The square matrix with this flat list of entries."""
        return self._squares(entries)

    def columns(self, entries: Sequence[Constant]) -> Held:
        """The matrix of solutions with this flat list of entries in ``field``, where it is held."""
        return self._columns(entries)

    def entries(self, U: Held) -> list[Constant]:
        """The flat list of the constants in a matrix of solutions."""
        return list(U.list())

    def matrix(self, A: Held) -> SageMatrix:
        """A matrix of either kind as one of Sage over ``field``."""
        return A

    def solution(self, A: Held, U: Held) -> Held:
        """The product of the inverse of a square matrix and a matrix of solutions."""
        # The numbers in A stay short while those in U grow, so they are kept out of the elimination.
        return ~A * U if self.field is QQ else solution(A, U)


class Scalars(StepMatrices):
    """For one unknown a square matrix is a constant, and so is a single solution."""

    def square(self, entries: Sequence[Constant]) -> Held:
        return entries[0]

    def columns(self, entries: Sequence[Constant]) -> Held:
        return self.field(entries[0]) if self.count == 1 else super().columns(entries)

    def entries(self, U: Held) -> list[Constant]:
        return [U] if self.count == 1 else super().entries(U)

    def matrix(self, A: Held) -> SageMatrix:
        return self._squares([A]) if A.parent() is self.field else A

    def solution(self, A: Held, U: Held) -> Held:
        return U * ~A


class OverRationals(StepMatrices):
    """Matrices over a number field as larger ones over the rationals, with a row for each coordinate."""

    def __init__(self, field: Ring, size: int, count: int) -> None:
        self.degree = int(field.absolute_degree())
        self._powers = [primitive_element(field) ** k for k in range(self.degree)]
        super().__init__(QQ, size * self.degree, count)

    def square(self, entries: Sequence[Constant]) -> Held:
        zeros, size = [[QQ.zero()] * self.degree] * self.degree, self.size
        columns = [
            column for c in entries for column in ([coordinates(c * g) for g in self._powers] if c else zeros)
        ]
        rows = (row for i in range(0, len(columns), size) for row in zip(*columns[i : i + size]))
        return super().square([a for row in rows for a in row])

    def entries(self, U: Held) -> list[Constant]:
        flat, step, zero = U.list(), self.count * self.degree, 0 * self._powers[0]
        return [
            sum((g * a for g, a in zip(self._powers, flat[i + j : i + step : self.count]) if a), zero)
            for i in range(0, len(flat), step)
            for j in range(self.count)
        ]


def step_matrices(field: Ring, size: int, count: int) -> StepMatrices:
    """The quickest way to hold the matrices."""
    if size == 1:
        return Scalars(field, size, count)
    is_number_field = not (field is QQ or has_parameters(field) or is_quotient(field))
    is_restricted = is_number_field and field.absolute_degree() <= LARGEST_RESTRICTED_DEGREE
    return (OverRationals if is_restricted else StepMatrices)(field, size, count)
