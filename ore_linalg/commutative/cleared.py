"""
Matrices over the rationals as integer matrices over one denominator

Sage cancels each entry after each operation. In a long chain of products and sums, such as a recurrence,
those gcds take most of the time.
"""

from __future__ import annotations

from ..rings.types import Constant, SageMatrix


class Cleared:
    """
    The matrix ``numerator/denominator``.

    EXAMPLES::

        sage: from ore_linalg.commutative.cleared import Cleared
        sage: A, b = Cleared.of(matrix(QQ, [[1, 1/2], [0, 3]])), Cleared.of(matrix(QQ, [[1], [1]]))
        sage: A.solution(A*b - b*2).matrix().list()
        [-2/3, 1/3]
    """

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: SageMatrix, denominator: Constant) -> None:
        self.numerator, self.denominator = numerator, denominator

    @classmethod
    def of(cls, A: SageMatrix) -> Cleared:
        """A matrix over the rationals."""
        return cls(*A._clear_denom())

    def matrix(self) -> SageMatrix:
        """The inverse of :meth:`of`."""
        return self.numerator / self.denominator

    def __bool__(self) -> bool:
        return bool(self.numerator)

    def __neg__(self) -> Cleared:
        return Cleared(-self.numerator, self.denominator)

    def _over_one_denominator(self, other: Cleared) -> tuple[SageMatrix, SageMatrix, Constant]:
        ratio = self.denominator / other.denominator
        u, v = ratio.denominator(), ratio.numerator()
        A = self.numerator if u.is_one() else self.numerator * u
        return A, other.numerator if v.is_one() else other.numerator * v, self.denominator * u

    def __add__(self, other: Cleared) -> Cleared:
        A, B, denominator = self._over_one_denominator(other)
        return Cleared(A + B, denominator)

    def __sub__(self, other: Cleared) -> Cleared:
        A, B, denominator = self._over_one_denominator(other)
        return Cleared(A - B, denominator)

    def __mul__(self, other: Cleared | int) -> Cleared:
        if isinstance(other, Cleared):
            return Cleared(self.numerator * other.numerator, self.denominator * other.denominator)
        return Cleared(self.numerator * other, self.denominator)

    def solution(self, right: Cleared) -> Cleared:
        """The inverse of this regular matrix times another, in lowest terms."""
        # An echelon form would mix the numbers on the right, often far longer, into the elimination.
        X, determinant = self.numerator._solve_flint(right.numerator)
        X, denominator = X * self.denominator, determinant * right.denominator
        common = denominator.gcd(X.gcd())
        return Cleared(X.parent()([c // common for c in X.list()]), denominator // common)
