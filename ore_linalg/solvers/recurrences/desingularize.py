r"""
Desingularization of recurrence systems, after Section 4.3 of [AB2002]_

A sequence may satisfy an equation and not its quotient by a common factor, and a multiple of an equation says
nothing where the multiplier vanishes. So this elimination, unlike those over a field of functions, removes
only a content that the transformation shares, and it keeps the equations that it loses as constraints.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ...commutative.determinants import content_of
from ...commutative.matrices import from_rows
from ...commutative.polynomials import Polynomials
from ...errors import ShapeError
from ...rows.row import Side
from ...rows.table import Terms
from ..relations import relations
from .indices import Indices

# The linear form sum(c * Z[m][j] for (m, j), c in form.items()).
LinearForm = dict[tuple[int, int], Any]
Start = Any  # an integer, or minus infinity


class Equation(NamedTuple):
    """The terms ``f(n) * Z[n + k][j]`` of ``body`` sum to the ``f(n) * G[n + k][j]`` of the other."""

    body: Terms
    transformation: Terms
    start: Start


def evaluated(indices: Indices, terms: Terms, n: int) -> LinearForm:
    """One side of an equation at the index ``n``."""
    point = indices.point(n)
    return {(n + k, j): value for (k, j), f in terms.items() if (value := indices.constants(f(*point)))}


def as_step(forms: Sequence[LinearForm], index: int, direction: int, size: int, field: Any) -> dict[int, Any]:
    """Equations that end at this index, as a step for :func:`unroll`."""
    zero = field.zero()
    backs = {0, *((index - m) * direction for form in forms for m, _ in form)}
    rows = {k: [[f.get((index - k * direction, j), zero) for j in range(size)] for f in forms] for k in backs}
    return {k: from_rows(field, A, size) for k, A in rows.items()}


class Desingularized:
    """
    A recurrence system whose nonzero equations end at one ``level`` with a regular matrix.

    Together with the ``constraints``, pairs of an index and an equation that holds there, it has the
    solutions of the given rows. Its equations hold from ``start`` on.
    """

    def __init__(
        self,
        polynomials: Polynomials,
        indices: Indices,
        rows: Sequence[Terms],
        size: int,
        side: Side,
        start: Start,
    ) -> None:
        self.polynomials, self.indices, self.size = polynomials, indices, size
        self.direction, self._end = (1, max) if side is Side.LEADING else (-1, min)
        self.level = self._end((k for row in rows for k, _ in row), default=0)
        one = indices.ring.one()
        self.equations = [self._aligned(Equation(row, {(0, i): one}, start)) for i, row in enumerate(rows)]
        self.constraints: list[tuple[int, Equation]] = []
        while self._eliminate():
            pass
        self.equations.sort(key=lambda equation: not equation.body)
        rank = sum(bool(equation.body) for equation in self.equations)
        if rank < size:
            raise ShapeError(
                f"the system is underdetermined: it has rank {rank} and {size} unknowns, so no equivalent "
                "system has finitely many singular indices; add equations or fix some of the unknowns"
            )
        self.start = max((equation.start for equation in self.equations), default=start)
        for equation in self.equations:
            self._keep(equation, self.start)

    def _keep(self, equation: Equation, stop: Start) -> None:
        """Keep the instances of an equation below the index from which it is implied."""
        if equation.start < stop:
            self.constraints += [(n, equation) for n in range(equation.start, stop)]

    def _aligned(self, equation: Equation) -> Equation:
        s = self.level - self._end((k for k, _ in equation.body), default=self.level)
        body, transformation = (
            {(k + s, j): self.indices.shift(f, s) for (k, j), f in terms.items()} for terms in equation[:2]
        )
        return Equation(body, transformation, equation.start - s)

    def _edge(self, equation: Equation) -> list[Any]:
        return [equation.body.get((self.level, j), self.indices.ring.zero()) for j in range(self.size)]

    def _relations(self, active: list[int]) -> Iterator[dict[int, Any]]:
        """The relations between the edges of these equations. Each ends in one that no other uses."""
        quotient = self.polynomials.quotient
        edges = [[quotient(f) for f in self._edge(self.equations[i])] for i in active]
        for relation in relations(self.polynomials.field, edges):
            yield dict(zip((active[k] for k in relation), self.polynomials.cleared(relation.values())[0]))

    def _eliminate(self) -> bool:
        """Replace each equation whose edge depends on those of shorter ones. Say whether there was one."""
        spans = {
            i: max(abs(k - self.level) for k, _ in e.body) for i, e in enumerate(self.equations) if e.body
        }
        found = list(self._relations(sorted(spans, key=spans.__getitem__)))
        for relation in found:
            *_, i = relation
            used, old = [self.equations[k] for k in relation], self.equations[i]
            start = max(equation.start for equation in used)
            self._keep(old, start)
            self.constraints += [(n, old) for n in self._singular([[relation[i]]], start)]
            body, transformation = (
                _combination(relation.values(), [e[part] for e in used]) for part in (0, 1)
            )
            self.equations[i] = self._aligned(self._primitive(Equation(body, transformation, start)))
        return bool(found)

    def _primitive(self, equation: Equation) -> Equation:
        """Divide out what both sides share. The quotient still follows from the rows."""
        if not self.polynomials.tower.has_fast_gcd():
            return equation
        flat = self.polynomials.to_flat([*equation.body.values(), *equation.transformation.values()])
        content = content_of(flat)
        if content.is_constant():
            return equation
        values = (self.polynomials.from_flat(f // content) for f in flat)
        body, transformation = ({term: next(values) for term in terms} for terms in equation[:2])
        return Equation(body, transformation, equation.start)

    def _singular(self, rows: list[list[Any]], start: Start) -> list[int]:
        """The indices from ``start`` on at which a regular matrix is singular."""
        matrix = self.indices.matrix(rows)
        return [n for n in matrix.singular_indices() if n >= start and matrix.is_singular_at(n)]

    @cached_property
    def singular_indices(self) -> list[int]:
        """The ``n`` from ``start`` on at which the matrix of ``Z[n + level]`` is singular."""
        edges = [self._edge(equation) for equation in self.equations[: self.size]]
        return self._singular(edges, self.start) if edges else []

    def end_of(self, n: int, equation: Equation) -> int:
        """The index of the last term that an instance of an equation involves."""
        return n + self._end((k for k, _ in equation.body), default=self.level)

    def last_special_index(self, default: int) -> int:
        """An index after which each term is determined by those before it, without conditions."""
        ends = [self.end_of(*constraint) for constraint in self.constraints]
        return self._end([default, *ends, *(n + self.level for n in self.singular_indices)])

    def instances(self, index: int) -> list[tuple[int, Equation]]:
        """The equations and constraints that end at the term of this index."""
        n = index - self.level
        found = [(n, equation) for equation in self.equations] if n >= self.start else []
        return found + [constraint for constraint in self.constraints if self.end_of(*constraint) == index]


def _combination(scalars: Iterable[Any], rows: Sequence[Terms]) -> Terms:
    total: Terms = {}
    for scalar, row in zip(scalars, rows):
        for term, f in row.items():
            total[term] = total[term] + scalar * f if term in total else scalar * f
    return {term: f for term, f in total.items() if f}
