r"""
How the matrices of a recurrence over the constants are held, so that each step is cheap

A step uses square matrices, and matrices with one column for each solution. Both kinds can be
added, multiplied and tested for zero, whichever way they are held.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from ...commutative.constants import has_parameters
from ...commutative.matrices import solution
from ...rings.types import Constant, Ring
from .extensions import coordinates, is_quotient, primitive_element

Held = Any

# Over the rationals Sage's matrices are compiled code. That pays for writing each number as a matrix, until
# the square of the degree of its field outweighs it.
LARGEST_RESTRICTED_DEGREE = 6


class StepMatrices:
    """Matrices over the field itself, for ``size`` unknowns and ``count`` solutions."""

    def __init__(self, field: Ring, size: int, count: int) -> None:
        self.field, self.size, self.count = field, size, count
        self._squares, self._columns = MatrixSpace(field, size, size), MatrixSpace(field, size, count)

    def square(self, entries: Sequence[Constant]) -> Held:
        """The square matrix with this flat list of entries."""
        return self._squares(entries)

    def columns(self, entries: Sequence[Constant]) -> Held:
        """The matrix of solutions with this flat list of entries."""
        return self._columns(entries)

    def entries(self, U: Held) -> list[Constant]:
        """The inverse of :meth:`columns`."""
        return list(U.list())

    def solution(self, A: Held, U: Held) -> Held:
        """The product of the inverse of a square matrix and a matrix of solutions."""
        return solution(A, U)


class Scalars(StepMatrices):
    """For one unknown a square matrix is a constant, and so is a single solution."""

    def square(self, entries: Sequence[Constant]) -> Held:
        return entries[0]

    def columns(self, entries: Sequence[Constant]) -> Held:
        return entries[0] if self.count == 1 else super().columns(entries)

    def entries(self, U: Held) -> list[Constant]:
        return [U] if self.count == 1 else super().entries(U)

    def solution(self, A: Held, U: Held) -> Held:
        return U * ~A


class OverRationals(StepMatrices):
    """Matrices over a number field as larger ones over the rationals, with a row for each coordinate."""

    def __init__(self, field: Ring, size: int, count: int) -> None:
        self._powers = [primitive_element(field) ** k for k in range(field.absolute_degree())]
        super().__init__(QQ, size * len(self._powers), count)
        self._zero = [QQ.zero()] * len(self._powers)

    def _rows(self, entries: Sequence[Constant], width: int) -> list[Constant]:
        """The coordinates of a matrix of this width, with each row replaced by one for each coordinate."""
        lists = [coordinates(c) if c else self._zero for c in entries]
        return [a for i in range(0, len(lists), width) for row in zip(*lists[i : i + width]) for a in row]

    def square(self, entries: Sequence[Constant]) -> Held:
        return super().square(
            self._rows([c * g if c else c for c in entries for g in self._powers], self.size)
        )

    def columns(self, entries: Sequence[Constant]) -> Held:
        return super().columns(self._rows(entries, self.count))

    def entries(self, U: Held) -> list[Constant]:
        flat, step = U.list(), self.count * len(self._powers)
        return [
            sum(g * a for g, a in zip(self._powers, flat[i + j : i + step : self.count]))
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
