r"""
How the matrices of a recurrence over the constants are held, so that each step is cheap

A step uses square matrices, and matrices with one column for each solution. Both kinds can be
added, multiplied and tested for zero, whichever way they are held.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ...commutative.cleared import Cleared
from ...commutative.matrices import dense, solution
from ...commutative.number_fields import has_low_degree, restriction_of
from ...rings.types import Constant, Ring, SageMatrix

Held = Any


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
        return solution(A, U)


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


class Rational(StepMatrices):
    """Matrices over the rationals are held without their denominators."""

    def square(self, entries: Sequence[Constant]) -> Held:
        return Cleared.of(super().square(entries))

    def columns(self, entries: Sequence[Constant]) -> Held:
        return Cleared.of(super().columns(entries))

    def entries(self, U: Held) -> list[Constant]:
        return super().entries(U.matrix())

    def matrix(self, A: Held) -> SageMatrix:
        return A.matrix()

    def solution(self, A: Held, U: Held) -> Held:
        return A.solution(U)


class Restricted(Rational):
    """Matrices over a number field as larger ones over the rationals, with a row for each coordinate."""

    def __init__(self, field: Ring, size: int, count: int) -> None:
        self._restriction = restriction_of(field)
        self.degree = self._restriction.degree
        super().__init__(QQ, size * self.degree, count)

    def square(self, entries: Sequence[Constant]) -> Held:
        return Cleared.of(self._restriction.matrix(entries, self.size // self.degree))

    def entries(self, U: Held) -> list[Constant]:
        numbers, size = self._restriction.numbers(U.matrix().transpose().list()), self.size // self.degree
        return numbers if self.count == 1 else [c for i in range(size) for c in numbers[i::size]]


def step_matrices(field: Ring, size: int, count: int) -> StepMatrices:
    """The quickest way to hold the matrices."""
    if size == 1:
        return Scalars(field, size, count)
    kind = Rational if field is QQ else Restricted if has_low_degree(field) else StepMatrices
    return kind(field, size, count)
