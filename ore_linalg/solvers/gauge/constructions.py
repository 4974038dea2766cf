r"""
The systems for the duals, products and minors of solutions

Each function takes the matrices of systems `Y y = B y`, where `Y` is a derivation or an endomorphism.
A derivation acts on a product by Leibniz's rule, and an endomorphism acts on all its factors at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, combinations_with_replacement

from ...commutative.matrices import dense, from_rows, is_singular
from ...errors import ArgumentError
from ...rings.twist import Twist
from ...rings.types import Function, SageMatrix
from .transformation import inverse

Form = dict[tuple[int, ...], Function]
"""A polynomial in the unknowns. A monomial is the sorted tuple of the indices of its factors."""


def dual(twist: Twist, B: SageMatrix) -> SageMatrix:
    """The system whose solutions have a constant scalar product with those of ``B``."""
    if twist.has_derivation:
        return -B.transpose()
    if is_singular(B):
        raise ArgumentError(
            "the system has no dual, since the matrix of its shift is singular; "
            "over the Laurent ring (laurent=True) it has one"
        )
    return inverse(B).transpose()


def tensor_product(twist: Twist, B: SageMatrix, C: SageMatrix) -> SageMatrix:
    """The system for the products ``y[i]*z[j]``, in lexicographic order."""
    pairs = [(i, j) for i in range(B.nrows()) for j in range(C.nrows())]
    if twist.has_derivation:
        entries = [
            (B[i, k] if j == l else 0) + (C[j, l] if i == k else 0) for i, j in pairs for k, l in pairs
        ]
    else:
        entries = [B[i, k] * C[j, l] for i, j in pairs for k, l in pairs]
    return dense(twist.field, len(pairs), len(pairs), entries)


def _add_product(total: Form, form: Form, row: Sequence[Function], alternating: bool) -> Form:
    """Add to ``total`` the product of a form and, on its right, the linear form with these coefficients."""
    for monomial, c in form.items():
        for j, a in enumerate(row):
            if a and not (alternating and j in monomial):
                is_odd = alternating and sum(i > j for i in monomial) % 2
                key = tuple(sorted((*monomial, j)))
                total[key] = total.get(key, 0) + (-c * a if is_odd else c * a)
    return total


def power(twist: Twist, B: SageMatrix, k: int, alternating: bool) -> SageMatrix:
    """The system for the monomials of degree ``k``, or for the minors, in lexicographic order."""
    choose = combinations if alternating else combinations_with_replacement
    monomials, rows, one = list(choose(range(B.nrows()), k)), B.rows(), twist.field.one()
    images = []
    for monomial in monomials:
        image: Form = {} if twist.has_derivation else {(): one}
        for place, i in enumerate(monomial):
            if twist.has_derivation:
                sign = -one if alternating and (k - 1 - place) % 2 else one
                _add_product(image, {monomial[:place] + monomial[place + 1 :]: sign}, rows[i], alternating)
            else:
                image = _add_product({}, image, rows[i], alternating)
        images.append([image.get(other, 0) for other in monomials])
    return from_rows(twist.field, images, len(monomials))
