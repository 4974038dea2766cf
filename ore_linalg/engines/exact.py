"""The eliminations whose results are not canonical, and so are always computed exactly."""

from __future__ import annotations

from collections.abc import Sequence

from ..algorithms.eg import eg, indent
from ..algorithms.normal_forms import weak_popov_rows
from ..algorithms.rank_revealing import rank_revealing
from ..algorithms.weak_popov import by_pivot, zero_rows
from ..coefficients.counting import counted
from ..coefficients.frontal import at_degree
from ..coefficients.integral import IntegralCoefficients
from ..coefficients.sparse import ExactCoefficients
from ..coefficients.terms import POPOV, TermOrder
from ..errors import UnsupportedRingError
from ..rings.twist import Kind
from ..rows.row import Row, Side
from ..rows.table import Table, Terms, divided, eliminated, integral_coefficients, load, unload

Form = tuple[Table, Table]
"""A form and its transformation, which has no rows if it was not asked for."""


def as_form(table: Table, parts: Sequence[Sequence[Terms]]) -> Form:
    """The bodies and the transformations of the rows that came from ``table``."""
    transformations = [row[1] for row in parts if len(row) > 1]
    return table.with_rows([row[0] for row in parts]), table.with_rows(transformations, len(table.rows))


def _deficit(row: Row) -> int:
    """The power of the generator that the row and its transformation lack to have no negative powers."""
    return max([0, *(-vector.valuation() for vector in row.parts if vector)])


def _in_ring(table: Table, rows: list[Row]) -> list[Row]:
    """Outside a Laurent ring, clear negative powers. The nonzero rows move together and stay aligned."""
    if table.laurent:
        return rows
    common = max((_deficit(row) for row in rows if row), default=0)
    return [row.times_generator(common if row else _deficit(row)) for row in rows]


def rank_revealing_transform(table: Table, side: Side, multi_step: bool) -> Form:
    """The reduced matrix and the transformation, both without denominators."""
    coefficients = integral_coefficients(table.twist)
    rows = load(table, coefficients, transformation=True)
    rank_revealing(rows, Side.LEADING if table.twist.has_derivation else side, multi_step)
    rows = [row.with_parts(*coefficients.primitive(row.parts)) for row in _in_ring(table, rows)]
    return as_form(table, [divided(row, coefficients.one) for row in rows])


def eg_form(table: Table, side: Side, transformation: bool) -> Form:
    """The result of EG-eliminations, with an upper triangular coefficient matrix at this end."""
    if side is Side.TRAILING and table.twist.has_derivation:
        raise UnsupportedRingError(
            "side='trailing' needs to divide rows by the generator, which a derivation does not allow; "
            "use side='leading'"
        )
    # The transformation decides how far negative powers are cleared, and the form must not depend on it.
    transformation = transformation or (side is Side.TRAILING and not table.laurent)

    def eliminate(coefficients: ExactCoefficients) -> list[Row]:
        rows = load(table, counted(coefficients), transformation)
        eg(rows, side)
        return sorted(filter(None, rows), key=lambda row: indent(row, side)) + zero_rows(rows)

    return as_form(table, unload(_in_ring(table, eliminated(table, eliminate)), POPOV, monic=False))


def weak_popov_form(table: Table, order: TermOrder, transformation: bool, ordered: bool = False) -> Form:
    """A weak Popov form with primitive rows."""
    rows = eliminated(
        table,
        lambda c: weak_popov_rows(load(table, counted(c), transformation), table.laurent, order, table.ncols),
    )
    return as_form(table, unload(by_pivot(rows, order) if ordered else rows, order, monic=False))


def strongly_reduced_form(table: Table, transformation: bool) -> Form:
    """A form whose nonzero rows have independent frontal and independent rear coefficients."""
    if table.twist.has_derivation:
        raise UnsupportedRingError(
            "a strongly reduced form needs to divide rows by the generator, which a derivation "
            "does not allow; reduced_form() takes its place for differential systems"
        )
    table.twist.require_inverse()
    rows = eliminated(table, lambda c: weak_popov_rows(load(table, c, transformation), laurent=True))
    if not table.laurent:
        rows = [row.times_generator(_deficit(row)) for row in rows]
    return as_form(table, unload(rows, POPOV, monic=False))


def without_redundancy(table: Table) -> tuple[Table, Table, Table]:
    """Unimodular ``Q`` and ``U`` and the block of ``Q*M*U``. A side that has full rank is left as it is."""

    def independent_rows(matrix: Table) -> Form:
        form, transformation = weak_popov_form(matrix, POPOV, transformation=True)
        if not all(form.rows):
            return form.with_rows([row for row in form.rows if row]), transformation
        one, count = matrix.twist.field.one(), len(matrix.rows)
        return matrix, matrix.with_rows([{(0, i): one} for i in range(count)], count)

    rows, left = independent_rows(table)
    columns, right = independent_rows(rows.opposite())
    return left, columns.opposite(), right.opposite()


def without_denominators(table: Table) -> Table:
    """The rows as their primitive multiples."""
    rows = load(table, integral_coefficients(table.twist))
    return table.with_rows([parts[0] for parts in unload(rows, POPOV, monic=False)])


def is_independent(table: Table) -> bool:
    """Whether the rows of a matrix of degree 0 are linearly independent."""
    coefficients = integral_coefficients(table.twist)
    return next(coefficients.relations([row.body for row in load(table, coefficients)]), None) is None


def _frontal(table: Table, order: TermOrder) -> Table:
    """The frontal matrix for the shifted degree."""
    degrees = [max(map(order.degree, row), default=0) for row in table.rows]
    top, sigma = max(degrees, default=0), table.twist.sigma
    frontal = [
        {term: sigma(c, top - degree) for term, c in at_degree(row, degree, order).items()}
        for degree, row in zip(degrees, table.rows)
    ]
    return table.with_rows(frontal)


def is_reduced(table: Table, order: TermOrder) -> bool:
    """Whether the rows are nonzero, and their frontal coefficients for the shifted degree are independent."""
    if len({max(row, key=order.key)[1] for row in table.rows if row}) == len(table.rows):
        return True
    return is_independent(_frontal(table, order))


def frontal_rank_bound(table: Table) -> int:
    """A cheap lower bound on the rank: that of the frontal matrix at one point, or 0."""
    coefficients, degrees = integral_coefficients(table.twist), table.row_degrees(from_valuation=False)
    # High powers of a twist can be huge, and the elimination may need none of them.
    is_cheap = table.twist.kind is not Kind.GENERIC and degrees and max(degrees) - min(degrees) <= 50
    if not (is_cheap and isinstance(coefficients, IntegralCoefficients)):
        return 0
    nonzero = table.with_rows([row for row in table.rows if row])
    return coefficients.rank_at_a_point([row.body for row in load(_frontal(nonzero, POPOV), coefficients)])
