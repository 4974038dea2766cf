r"""
A system near one point: its leading pencil, and how to make that regular

Let `\pi` be an irreducible polynomial, or `x` at infinity. Give each unknown an offset `c_j` and substitute
`y_j = u_j \pi^{n + c_j}`. The dominant term of equation `i` is `\pi^{n + w_i}` times row `i` of `P(n) u`. The
matrix `P` is the *leading pencil*: the leading or trailing matrix of the induced recurrence. If its
determinant is not zero, every solution starts at an integer `n` where it vanishes.

A singular pencil is repaired by unimodular operations, so no solution is gained or lost. Each repair moves
`\sum w_i - \sum c_j` towards the order of the system's Dieudonné determinant, which is why the loop ends.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ...commutative.constants import restriction
from ...commutative.matrices import echelon, echelon_in_order, kernel, stacked
from ..calculus import Calculus, Operator, System, added, order_of, scaled
from ..recurrences.indices import IndexedMatrix


class Term(NamedTuple):
    """The dominant part of an operator: its exponent, and the residues by power of the generator."""

    exponent: int
    residues: dict[int, Any]


class Place:
    """The zeros of a monic irreducible polynomial, or infinity for ``None``."""

    def __init__(self, calculus: Calculus, polynomial: Any = None) -> None:
        self.calculus = calculus
        self.direction = -1 if polynomial is None else 1
        self.polynomial = calculus.ring.gen() if polynomial is None else polynomial
        self.dominant = max if polynomial is None else min
        self._is_zero = self.polynomial == calculus.ring.gen()

    def expansion(self, f: Any) -> tuple[int, Any]:
        """The exponent and the coefficient of the dominant term of a nonzero polynomial."""
        if self._is_zero:
            exponent = int(f.valuation() if self.direction > 0 else f.degree())
            return exponent, self.calculus.ring([f[exponent]])
        exponent = 0
        while not (division := f.quo_rem(self.polynomial))[1]:
            f, exponent = division[0], exponent + 1
        return exponent, division[1]

    def term(self, a: Operator) -> Term | None:
        """The dominant part of an operator, or ``None`` for zero."""
        if not a:
            return None
        parts = {k: self.expansion(f) for k, f in enumerate(a) if f}
        drop = self.calculus.drop
        exponent = self.dominant(e - k * drop for k, (e, _) in parts.items())
        return Term(exponent, {k: residue for k, (e, residue) in parts.items() if e - k * drop == exponent})


def _wong(sample: Any, transposes: list[Any]) -> Iterator[Any]:
    """
    Wong's sequence: start from the kernel of one value of a pencil, and alternate images and preimages.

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


class LocalForm:
    r"""
    A square system of full rank, brought into a form whose leading pencil at a place is regular.

    - ``rows``: the new system. Columns beyond the square are carried along by the row operations.
    - ``change``: a unimodular matrix `V` of polynomials; the old unknowns are `V` times the new ones.
    - ``offsets``, ``weights``: the `c_j` and `w_i`.

    With ``columns=False`` there are only row operations, and `V = 1`, `c = 0`. At 0 and at infinity of a
    `q`-system this is Algorithm 4.1 and 4.5 of [Mid2017]_.
    """

    def __init__(self, system: System, place: Place, *, columns: bool = True) -> None:
        self.place, self.calculus, self.size = place, place.calculus, len(system)
        self.rows = [list(row) for row in system]
        one, zero = self.calculus.ring.one(), self.calculus.ring.zero()
        self.change = [[one if i == j else zero for j in range(self.size)] for i in range(self.size)]
        self.offsets = [0] * self.size
        self._terms = [[place.term(a) for a in row[: self.size]] for row in self.rows]
        while True:
            self.weights = [self._weight(terms) for terms in self._terms]
            self.pencil = self._pencil()
            if not self.size or self.pencil.is_surely_regular():
                break
            repaired = self._cancel_constant_relations() or (columns and self._split_off_subspace())
            if not (repaired or self._cancel_by_euclid()):
                self.pencil = self._pencil()
                break

    @cached_property
    def exponents(self) -> list[int]:
        """Integers ``n``, the dominant one first, among which are all those where a solution starts."""
        return self.pencil.singular_indices()[:: self.place.direction] if self.size else []

    def bound(self, count: int | None = None) -> int | None:
        """The most dominant exponent that the first ``count`` old unknowns can have, unless they are zero."""
        found = [
            self.place.expansion(f)[0] + offset + n
            for n in self.exponents[:1]
            for row in self.change[:count]
            for f, offset in zip(row, self.offsets)
            if f
        ]
        return self.place.dominant(found, default=None)

    def _weight(self, terms: Sequence[Term | None]) -> int:
        return self.place.dominant(t.exponent + c for t, c in zip(terms, self.offsets) if t)

    def _leading(self, terms: Sequence[Term | None], weight: int) -> list[tuple[int, dict[int, Any]]]:
        """The columns in which a row has its weight, with the residues there."""
        return [(j, t.residues) for j, t in enumerate(terms) if t and t.exponent + self.offsets[j] == weight]

    def _pencil(self) -> IndexedMatrix:
        """The leading pencil, written over the constants."""
        p, size, zero = self.place.polynomial, self.size, self.calculus.ring.zero()
        entries: dict[int, list[Any]] = {}
        for i, (terms, weight) in enumerate(zip(self._terms, self.weights)):
            for j, residues in self._leading(terms, weight):
                for k, residue in residues.items():
                    if p.degree() > 1:
                        residue = residue * p.derivative() ** k % p
                    for power, c in self.calculus.eigenvalue(k, self.offsets[j]).dict().items():
                        if power not in entries:
                            entries[power] = [zero] * (size * size)
                        entries[power][i * size + j] += c * residue
        matrices: dict[Any, Any] = {
            (int(power),): restriction(A, size, p) for power, A in sorted(entries.items())
        }
        return IndexedMatrix(self.calculus.indices, (size * p.degree(),) * 2, matrices)

    def _basis(self, vectors: Any, weights: Sequence[int]) -> dict[int, list[Any]]:
        """
        The echelon basis over the residue field of the span of the rows of a matrix, by pivot.

        A pivot has the least weight in its vector, so that the multipliers made from it are polynomials.
        """
        degree, ring = int(self.place.polynomial.degree()), self.calculus.ring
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

    def _set_row(self, i: int, row: list[Operator]) -> None:
        self.rows[i], self._terms[i] = row, [self.place.term(a) for a in row[: self.size]]

    def _eliminate_outside(self, image: dict[int, list[Any]]) -> list[int]:
        """Combine the rows so that the given subspace has zeros outside its pivots. Return the other rows."""
        others = [i for i in range(self.size) if i not in image]
        for i in others:
            row = self.rows[i]
            for k, vector in image.items():
                if vector[i]:
                    factor = -vector[i] * self.place.polynomial ** (self.weights[i] - self.weights[k])
                    row = [added(a, scaled(factor, b)) for a, b in zip(row, self.rows[k])]
            self._set_row(i, row)
        return others

    def _cancel_constant_relations(self) -> bool:
        """Use the relations between the rows of the pencil that are free of ``n``."""
        image = self._basis(stacked([A.transpose() for A in self.pencil.terms.values()]), self.weights)
        return bool(self._eliminate_outside(image))

    def _shrunk_subspace(self) -> tuple[Any, Any] | None:
        """
        Rows that span a space which the pencil maps into one smaller space for all ``n``, and that space.

        A singular pencil of degree 1 always has such a space, by Kronecker's normal form. The annihilators of
        such spaces for the transposed pencil are such spaces too, and either search may be the short one.
        """
        sample, matrices = (
            self.pencil.at([self.calculus.constants(-29) / 7]),
            list(self.pencil.terms.values()),
        )
        transposes = [A.transpose() for A in matrices]
        for right, left in zip(_wong(sample, transposes), _wong(sample.transpose(), matrices)):
            if right or left:
                return right or (kernel(left[1]).transpose(), kernel(left[0]).transpose())
        return None

    def _split_off_subspace(self) -> bool:
        """Make a shrunk subspace a set of unknowns, and give those more weight."""
        found = self._shrunk_subspace()
        if found is None:
            return False
        space = self._basis(found[0], self.offsets)
        others = self._eliminate_outside(self._basis(found[1], self.weights))
        order = order_of(self.rows)
        for j, vector in space.items():
            for k, c in enumerate(vector):
                if c and k != j:
                    factor = c * self.place.polynomial ** (self.offsets[k] - self.offsets[j])
                    products = self.calculus.powers_times(factor, order)
                    for row in self.rows:
                        row[j] = added(row[j], self.calculus.times(row[k], products))
                    for line in self.change:
                        line[j] += line[k] * factor
            for row, terms in zip(self.rows, self._terms):
                terms[j] = self.place.term(row[j])
        slack = self.place.dominant(
            term.exponent + self.offsets[j] - self.weights[i]
            for i in others
            for j in space
            if (term := self._terms[i][j])
        )
        for j in space:
            self.offsets[j] -= slack
        return True

    def _pivot(self, i: int) -> tuple[int, int]:
        """The degree in ``n`` of a row of the pencil, and the last column that has it."""
        return max((max(residues), j) for j, residues in self._leading(self._terms[i], self.weights[i]))

    def _cancel_by_euclid(self) -> bool:
        """Bring the pencil towards weak Popov form, and say whether one of its rows vanished on the way."""
        owners: dict[int, int] = {}
        for i in range(self.size):
            while (other := owners.setdefault(self._pivot(i)[1], i)) != i:
                if self._pivot(other) > self._pivot(i):
                    owners[self._pivot(i)[1]], i, other = i, other, i
                if self._cancel_pivot(i, other):
                    return True
        return False

    def _cancel_pivot(self, i: int, other: int) -> bool:
        """Cancel the pivot of row ``i`` with another row. Say whether the whole dominant part vanished."""
        p, (degree, j) = self.place.polynomial, self._pivot(i)
        reducer = self.rows[other]
        for _ in range(degree - self._pivot(other)[0]):
            reducer = [self.calculus.raised(a) for a in reducer]
        (e, a), (f, b) = (self.place.expansion(row[j][degree]) for row in (self.rows[i], reducer))
        ratio = a * (~b[0] if b.is_constant() else b.inverse_mod(p)) % p
        up, factor = p ** max(0, f - e), -ratio * p ** max(0, e - f)
        self._set_row(i, [added(scaled(up, u), scaled(factor, v)) for u, v in zip(self.rows[i], reducer)])
        self.weights[i] += max(0, f - e)
        return self._weight(self._terms[i]) != self.weights[i]
