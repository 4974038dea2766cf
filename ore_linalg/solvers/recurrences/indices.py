r"""
Sequences that are polynomials in `n` and `q^n`, and the integers at which a matrix of them is singular
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import count
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...commutative.constants import (
    ground_of,
    height,
    is_root_of_unity,
    over_rationals,
    parameter_values,
    primitive,
    specialize,
)
from ...commutative.determinants import determinant_factors
from ...commutative.matrices import dense
from ...commutative.reductions import Reduction, in_a_reduction
from ...errors import LimitError
from ...rings.fields.tower import Exponents, monomials, polynomial

# A larger power of q does not fit in memory, and the attempt aborts Sage.
LARGEST_POWER = 10**8


class Indices:
    r"""
    The ring `C[n]`, `C[q^n]` or `C[n, q^n]`. Its first variable is ``step`` times `n`, its last is `q^n`.

    EXAMPLES::

        sage: from ore_linalg.solvers.recurrences.indices import Indices
        sage: indices = Indices(QQ, step=1, q=2); n, Q = indices.ring.gens()
        sage: indices.shift(n*Q, 1) == 2*(n + 1)*Q
        True
        sage: indices.matrix([[Q - n^2]]).singular_indices()
        [2, 4]
    """

    def __init__(self, constants: Any, step: Any = None, q: Any = None) -> None:
        self.constants, self.step, self.q = constants, step, q
        # Sage converts by name, so these must not be the names of parameters.
        names = [name for name, value in (("index_", step), ("power_", q)) if value is not None]
        self.ring = PolynomialRing(constants, names)

    def shift(self, f: Any, k: int) -> Any:
        """The sequence ``f(n + k)``."""
        if not k or f.is_constant():
            return f
        images = list(self.ring.gens())
        if self.step is not None:
            images[0] += k * self.step
        if self.q is not None:
            images[-1] *= self.q**k
        return self.ring(f(*images))

    def point(self, n: int, image: Reduction | None = None) -> list[Any]:
        """The values of the variables at the index ``n``."""
        if image is None and self.q is not None and abs(n) > LARGEST_POWER:
            raise LimitError(f"this needs q^{n}, and powers of q stop at {LARGEST_POWER}")
        into = image or self.constants
        linear = [] if self.step is None else [into(self.step) * n]
        return linear + ([] if self.q is None else [into(self.q) ** n])

    def value(self, f: Any, n: int) -> Any:
        """The term of index ``n`` of the sequence ``f``."""
        return self.constants(f(*self.point(n)))

    def matrix(self, rows: Sequence[Sequence[Any]], ncols: int | None = None) -> IndexedMatrix:
        """The matrix with these rows of sequences. It is square unless ``ncols`` is given."""
        shape = len(rows), len(rows) if ncols is None else ncols
        terms: dict[Exponents, list[Any]] = {}
        zero = self.constants.zero()
        for position, f in enumerate(f for row in rows for f in row):
            for exponents, c in monomials(f).items() if f else ():
                if exponents not in terms:
                    terms[exponents] = [zero] * (shape[0] * shape[1])
                terms[exponents][position] = c
        return IndexedMatrix(self, shape, {e: dense(self.constants, *shape, A) for e, A in terms.items()})


class IndexedMatrix:
    """A matrix of sequences, kept as one matrix of constants for each monomial in `n` and `q^n`."""

    def __init__(
        self,
        indices: Indices,
        shape: tuple[int, int],
        terms: dict[Exponents, Any],
        image: Reduction | None = None,
    ) -> None:
        self.indices, self.shape, self.terms, self.image = indices, shape, terms, image

    def __call__(self, n: int) -> Any:
        """The matrix at the index ``n``."""
        return self.at(self.indices.point(n, self.image))

    def at(self, point: list[Any]) -> Any:
        """The matrix at these values of the variables."""
        total = None
        for exponents, A in self.terms.items():
            term = A * math.prod(v**e for v, e in zip(point, exponents)) if any(exponents) else A
            total = term if total is None else total + term
        if total is None:
            return dense(self.image.field if self.image else self.indices.constants, *self.shape)
        return total

    def modulo(self, image: Reduction) -> IndexedMatrix:
        """The image modulo a prime."""
        return IndexedMatrix(
            self.indices, self.shape, {e: image.matrix(A) for e, A in self.terms.items()}, image
        )

    def is_surely_regular(self) -> bool:
        """Whether one image shows that the determinant is not zero."""

        def rank(image: Reduction) -> int:
            return int(
                self.modulo(image).at([image.sample, image.sample**5 + 1][: self.indices.ring.ngens()]).rank()
            )

        return in_a_reduction(self.indices.constants, rank) == self.shape[0]

    def is_singular_at(self, n: int) -> bool:
        """
        Whether this square matrix is singular at the index ``n``.

        Over `C[n, q^n]` a short determinant has a huge zero only if that is one for all values of `q^n`.
        Enough small values show this, so that the power is not computed.
        """
        indices, size = self.indices, self.shape[0]
        if indices.ring.ngens() == 2:
            degree = size * max([0, *(power for _, power in self.terms)])
            points = ([indices.constants(c) for c in (indices.step * n, k)] for k in range(degree + 1))
            if all(self.at(point).rank() < size for point in points):
                return True
        return bool(self(n).rank() < size)

    def singular_indices(self) -> list[int]:
        """
        A sorted list of integers that holds all those at which this regular square matrix is singular.

        A zero of the determinant stays one when the parameters get values, and when the matrix is written
        over QQ. The zeros that this adds are struck out, unless the matrix is singular modulo a prime too.
        """
        candidates = next(found for attempt in count() if (found := self._zeros(attempt)) is not None)
        if self.indices.constants is QQ:
            return sorted(candidates)

        def confirmed(image: Reduction) -> list[int]:
            reduced = self.modulo(image)
            return [n for n in sorted(candidates) if reduced(n).rank() < self.shape[0]]

        return in_a_reduction(self.indices.constants, confirmed)

    def _zeros(self, attempt: int) -> set[int] | None:
        """The zeros of the determinant over QQ, or ``None`` if the values of the parameters are unlucky."""
        indices = self.indices
        values = parameter_values(indices.constants, attempt)
        scale = indices.constants(1 if indices.step is None else indices.step)
        try:
            terms = {e: over_rationals(A * scale ** e[0], values) for e, A in self.terms.items()}
            q = None if indices.q is None else specialize(indices.constants(indices.q), values)
        except ZeroDivisionError:
            return None
        if q is not None and (not q or is_root_of_unity(q)):
            return None
        ring = PolynomialRing(QQ, indices.ring.variable_names())
        size = next((A.nrows() for A in terms.values()), 0)
        entries = [polynomial(ring, dict(zip(terms, cs))) for cs in zip(*(A.list() for A in terms.values()))]
        factors = determinant_factors([entries[i * size : (i + 1) * size] for i in range(size)])
        if factors is None:
            return None
        rational = Indices(ground_of(indices.constants), None if indices.step is None else 1, q)
        return {n for f in set(factors) for n in _integer_zeros(f, rational)}


def _integer_zeros(f: Any, indices: Indices) -> list[int]:
    """The zeros of a nonzero sequence with rational coefficients, for an algebraic `q`."""
    if indices.q is None:
        return [int(r) for r in f.roots(multiplicities=False) if r.denominator() == 1]
    f = primitive(f)
    terms = monomials(f)
    zeros, degree = set(), 0
    if indices.step is not None:
        line = PolynomialRing(QQ, "n")
        content = line.zero()
        for power in {j for _, j in terms}:
            content = content.gcd(line({i: c for (i, j), c in terms.items() if j == power}))
        zeros, degree = set(_integer_zeros(content, Indices(QQ, 1))), max(i for i, _ in terms)
    # At any other zero n, q^n is a root of a nonzero integer polynomial, whose size bounds its height.
    size, slope = math.log(int(sum(abs(c) for c in terms.values()))), 0.99 * height(indices.q)
    bound = int(max(size, degree) / slope) + 2
    while bound * slope <= size + degree * math.log(bound):
        bound *= 2

    def sieve(image: Reduction) -> list[int]:
        reduced, q = f.change_ring(image.field), image(indices.q)
        if indices.step is None:
            return [n for n in range(-bound, bound + 1) if not reduced(q**n)]
        return [n for n in range(-bound, bound + 1) if not reduced(image.field(n), q**n)]

    return sorted(
        zeros.union(n for n in in_a_reduction(indices.constants, sieve) if not f(*indices.point(n)))
    )
