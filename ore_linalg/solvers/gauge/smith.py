"""The Smith form over a commutative ring, which is Sage's own."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...algorithms.product import product
from ...coefficients.terms import POPOV
from ...commutative.matrices import from_rows
from ...engines import canonical
from ...options import Options
from ...rings.types import SageMatrix
from ...rows.table import Table


def smith_form(table: Table, transformation: bool, how: Options) -> list[Table]:
    """The list ``[J]``, or ``[J, U, V]`` with ``U*table*V == J``."""
    # The Popov form over a Laurent ring has no negative powers, and no factor of the generator is left in it.
    form, left = canonical.normal_form(table, POPOV, transformation, how) if table.laurent else (table, None)
    ring, normal = PolynomialRing(table.twist.field, "generator_"), table.twist.tower.normal

    def as_table(A: SageMatrix) -> Table:
        rows = [
            {(int(k), j): normal(c) for j, f in enumerate(r) for k, c in f.dict().items()} for r in A.rows()
        ]
        return table.with_rows(rows, A.ncols())

    entries = [
        [ring({k: c for (k, l), c in row.items() if l == j}) for j in range(table.ncols)] for row in form.rows
    ]
    J, U, V = map(as_table, from_rows(ring, entries, table.ncols).smith_form())
    return [J, U if left is None else product(U, left), V] if transformation else [J]
