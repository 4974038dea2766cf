"""The way from a commutative domain to its fraction-free coefficients and back, up to a common factor."""

from __future__ import annotations

from collections.abc import Sequence

from ..coefficients.sparse import SparseVector, values_of
from ..rings.fields.levels import coefficient_field
from ..rings.twist import Kind, Twist
from ..rings.types import Function, Polynomial, Ring
from .table import Table, Terms, integral_coefficients


class Domain:
    """An integral domain ``ring``, with the exact ``scalars`` of its fraction field."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self.field = ring, coefficient_field(ring)
        self.scalars = integral_coefficients(Twist(self.field, Kind.COMMUTATIVE))

    def load(self, values: Sequence[Function]) -> tuple[list[Polynomial], Polynomial]:
        """Elements of the domain as scalars over one denominator."""
        return self.scalars.from_field([self.field(c) for c in values])

    def unload(self, values: Sequence[Polynomial]) -> list[Function]:
        """A multiple of nonzero scalars in the domain, without a content and with the first positive."""
        if not values:
            return []
        divisor = self.scalars.normal_divisor(SparseVector({(0, j): c for j, c in enumerate(values)}), (0, 0))
        return self.scalars.twist.tower.in_domain(self.ring, self.scalars.to_field(values, divisor))

    def primitive(self, values: Sequence[Function]) -> list[Function]:
        """Nonzero elements of the domain, normalized as by :meth:`unload`."""
        return self.unload(self.load(values)[0])


def cleared(tables: Sequence[Table], ring: Ring) -> list[Table]:
    """Matrices of equal height, with each row of them all multiplied so that it lies over a domain."""
    tower = tables[0].twist.tower
    results: list[list[Terms]] = [[] for _ in tables]
    for parts in zip(*(table.rows for table in tables)):
        stream = map(tower.field, tower.in_domain(ring, values_of(parts)))
        for rows, part in zip(results, parts):
            rows.append(dict(zip(part, stream)))
    return [table.with_rows(rows) for table, rows in zip(tables, results)]
