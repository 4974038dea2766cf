r"""
The indicial matrix `P(n)` over the residue field of a place: its determinant, its zeros, and its defects
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...commutative.constants import restriction
from ...commutative.determinants import bareiss, determinant_factors
from ...commutative.matrices import dense, echelon, echelon_in_order, kernel, stacked
from ...commutative.reductions import Reduction, reductions
from ...rings.fields.tower import Exponents, monomials, polynomial
from ..calculus import Calculus, trimmed
from ..recurrences.indices import IndexedMatrix, is_small_extension

# The echelon basis of a space over the residue field, by pivot.
Subspace = dict[int, list[Any]]

# A random polynomial has no root modulo one prime in three, so this many primes nearly always find one.
SCREENING_PRIMES = 8


class ResidueField:
    """The field `C[x]/(p)` of a monic irreducible polynomial. Its elements are the remainders."""

    def __init__(self, calculus: Calculus, modulus: Any) -> None:
        self.calculus, self.modulus, self.degree = calculus, modulus, int(modulus.degree())
        self._slopes = [calculus.ring.one()]
        self._images: list[tuple[Reduction, Any]] = []
        self._unused = reductions(calculus.constants)

    def times_slope(self, residue: Any, power: int) -> Any:
        """The product with a power of `p'`, the factor that each derivative of a power of `p` brings."""
        if self.degree == 1 or not power:
            return residue
        while len(self._slopes) <= power:
            self._slopes.append(self._slopes[-1] * self.modulus.derivative() % self.modulus)
        return residue * self._slopes[power] % self.modulus

    def images(self) -> Iterator[tuple[Reduction, Any]]:
        """Maps to prime fields, if any are found: a reduction of the constants, and a root of `p`."""
        yield from self._images
        for image in self._unused:
            try:
                p = image.polynomial(self.modulus)
            except ZeroDivisionError:
                continue
            x = p.parent().gen()
            linear = p.gcd(pow(x, image.field.order(), p) - x)
            if linear.degree() > 0:
                self._images.append((image, min(linear.roots(multiplicities=False))))
                yield self._images[-1]


class IndicialMatrix:
    """
    A square matrix of polynomials in `n`, or in `q^n`, over a residue field.

    For each power, ``coefficients`` has the flat list of the residues that multiply it.
    """

    def __init__(self, field: ResidueField, size: int, coefficients: dict[int, list[Any]]) -> None:
        self.field, self.size, self.coefficients = field, size, dict(sorted(coefficients.items()))

    @cached_property
    def over_constants(self) -> IndexedMatrix:
        """The same linear map over the constants, whose size is larger by the degree of the field."""
        field, size = self.field, self.size * self.field.degree
        terms: dict[Exponents, Any] = {
            (power,): restriction(A, self.size, field.modulus) for power, A in self.coefficients.items()
        }
        return IndexedMatrix(field.calculus.indices, (size, size), terms)

    def _images(self) -> Iterator[IndexedMatrix]:
        """The images modulo a few primes."""
        size, indices = self.size, self.field.calculus.indices
        for image, root in islice(self.field.images(), SCREENING_PRIMES):
            try:
                terms: dict[Exponents, Any] = {
                    (power,): dense(
                        image.field, size, size, [image.polynomial(f)(root) if f else 0 for f in A]
                    )
                    for power, A in self.coefficients.items()
                }
            except ZeroDivisionError:
                continue
            yield IndexedMatrix(indices, (size, size), terms, image)

    def is_surely_regular(self) -> bool:
        """Whether one image shows that the determinant is not zero."""
        A = next(self._images(), None) if self.field.degree > 1 else None
        if A is None or A.image is None:
            return self.over_constants.is_surely_regular()
        return len(echelon(A.at([A.image.sample]))[1]) == self.size

    def determinant(self) -> list[Any]:
        """The coefficients of the determinant, lowest power first, up to a nonzero factor in the field."""
        functions, size = self.field.calculus.functions, self.size
        flat, powers = functions.tower.flat, list(self.coefficients)
        ring = PolynomialRing(functions.tower.ground, flat.ngens() + 1, "variable_")
        rows = []
        for i in range(0, size * size, size):
            row = functions.to_flat([f for A in self.coefficients.values() for f in A[i : i + size]])
            terms = (
                {(*e, k): c for k, f in zip(powers, row[j::size]) for e, c in monomials(f).items()}
                for j in range(size)
            )
            rows.append([polynomial(ring, entry) for entry in terms])
        factors = determinant_factors(rows)
        if factors is None:
            return []
        by_power: dict[int, dict[Exponents, Any]] = {}
        for e, c in monomials(prod(factors, start=ring.one())).items():
            by_power.setdefault(e[-1], {})[e[:-1]] = c
        wide = flat.change_ring(functions.tower.ground)
        values = (polynomial(wide, by_power.get(k, {})) for k in range(max(by_power) + 1))
        return trimmed([functions.from_flat(f) % self.field.modulus for f in values])

    def _surely_has_no_zero(self) -> bool:
        """Whether the determinant has no root modulo some prime, and so none in the integers."""
        line, size = PolynomialRing(ZZ, "n"), self.size
        for A in self._images():
            assert A.image is not None
            lists = {power: [ZZ(c) for c in M.list()] for (power,), M in A.terms.items()}
            entries = [line(dict(zip(lists, cs))) for cs in zip(*lists.values())]
            value = bareiss([entries[i : i + size] for i in range(0, size * size, size)])
            value = value.change_ring(A.image.field)
            if not value[0]:
                return False
            if not value.roots():
                return True
        return False

    def integer_zeros(self) -> list[int]:
        """A sorted list of integers that holds all those at which this regular matrix is singular."""
        if self.field.degree <= 2 or is_small_extension(self.field.degree, self.size):
            return self.over_constants.singular_indices()
        if self._surely_has_no_zero():
            return []
        # An integer is a zero of each coordinate of the determinant.
        determinant, indices = self.determinant(), self.field.calculus.indices
        coordinate = indices.ring([f[determinant[-1].degree()] for f in determinant])
        candidates = indices.matrix([[coordinate]]).singular_indices()
        return [n for n in candidates if not sum(f * n**k for k, f in enumerate(determinant))]

    def _basis(self, vectors: Any, weights: Sequence[int]) -> Subspace:
        """
        The echelon basis over the residue field of the span of the rows of a matrix over the constants.

        A pivot has the least weight in its vector, so that the multipliers made from it are polynomials.
        """
        degree, ring = self.field.degree, self.field.calculus.ring
        order = [
            j * degree + k for j in sorted(range(self.size), key=weights.__getitem__) for k in range(degree)
        ]
        E, pivots = echelon_in_order(vectors, order)
        entries, width = E.list(), len(order)
        return {
            pivot // degree: [
                ring(entries[s : s + degree]) for s in range(i * width, (i + 1) * width, degree)
            ]
            for i, pivot in enumerate(pivots)
            if pivot % degree == 0
        }

    def column_space(self, weights: Sequence[int]) -> Subspace:
        """The span of the columns for all `n`, with pivots of least weight."""
        return self._basis(stacked([A.transpose() for A in self.over_constants.terms.values()]), weights)

    def shrunk_subspace(
        self, offsets: Sequence[int], weights: Sequence[int]
    ) -> tuple[Subspace, Subspace] | None:
        """
        A space that the matrix maps into one smaller space for all `n`, and that space, if they are found.

        A singular matrix of degree 1 always has such a space, by Kronecker's normal form. The annihilators of
        such spaces for the transpose are such spaces too, and either search may be the short one.
        """
        sample = self.over_constants.at([self.field.calculus.constants(-29) / 7])
        matrices = list(self.over_constants.terms.values())
        transposes = [A.transpose() for A in matrices]
        for right, left in zip(_wong(sample, transposes), _wong(sample.transpose(), matrices)):
            if right or left:
                space, image = right or (kernel(left[1]).transpose(), kernel(left[0]).transpose())
                return self._basis(space, offsets), self._basis(image, weights)
        return None


def _wong(sample: Any, transposes: list[Any]) -> Iterator[Any]:
    """
    Wong's sequence: start from the kernel of one value of a matrix, and alternate images and preimages.

    Each step yields ``None``, until a space has a smaller image. Then it yields both, as rows.
    """
    space = kernel(sample).transpose()
    while space.nrows():
        image, _ = echelon(stacked([space * A for A in transposes]))
        yield (space, image) if image.nrows() < space.nrows() else None
        preimage = (
            kernel(sample.augment(image.transpose())).transpose().matrix_from_columns(range(space.ncols()))
        )
        if preimage.nrows() == space.nrows():
            return
        space = preimage
