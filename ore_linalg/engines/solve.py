"""Division with remainder, and linear systems over the operator ring."""

from __future__ import annotations

from typing import Any

from ..algorithms.division import remainder
from ..algorithms.normal_forms import kernel_rows, weak_popov_rows, with_canonical_transformations
from ..algorithms.product import product
from ..coefficients.terms import POPOV, TermOrder
from ..errors import NoSolutionError
from ..rows.row import Row
from ..rows.table import Table, Terms, coefficients_for, divided, load
from .dispatch import Task, run


def _set_up(
    matrix: Table, targets: Table, order: TermOrder, transformation: bool
) -> tuple[list[Row], list[Row]]:
    """
    A basis of the matrix, and the target rows, all with the parts (body, multiplier, transformation).

    A row that comes from the target ``b`` satisfies ``body == multiplier*b + transformation*matrix``.
    """

    def eliminate(both: list[Row]) -> tuple[Any, list[Row]]:
        rows = weak_popov_rows(both[: len(matrix.rows)], matrix.laurent, order, matrix.ncols)
        coefficients = both[0].coefficients if both else coefficients_for(matrix)
        return coefficients, with_canonical_transformations(rows, matrix.laurent)

    # The targets take part in the choice of the coefficients, in which they are reduced afterwards.
    coefficients, rows = run(Task(matrix.with_rows([*matrix.rows, *targets.rows]), eliminate, transformation))
    zero = coefficients.zero_vector()
    basis = [row.with_parts(row.body, zero, row.parts[1] if transformation else zero) for row in rows if row]
    singles = [
        load(targets.with_rows([terms]), coefficients, transformation=True)[0] for terms in targets.rows
    ]
    return basis, [row.with_parts(*row.parts, zero) for row in singles]


def _negated(terms: Terms) -> Terms:
    return {term: -c for term, c in terms.items()}


def quotient_and_remainder(
    targets: Table, matrix: Table, order: TermOrder = POPOV, quotient: bool = True
) -> tuple[Table, Table]:
    """``Q`` and ``R`` with ``targets == Q*matrix + R``, where the rows of ``R`` are zero if they can be."""
    basis, rows = _set_up(matrix, targets, order, quotient)
    quotients, remainders = [], []
    for row in rows:
        lift = max(0, -row.valuation()) if row else 0
        row = remainder(row.times_generator(lift), basis, order).times_generator(-lift)
        rest, _, transformation = divided(row, row.parts[1][0, 0])
        quotients.append(_negated(transformation))
        remainders.append(rest)
    return matrix.with_rows(quotients, len(matrix.rows)), matrix.with_rows(remainders)


def solve(matrix: Table, targets: Table, what: str) -> Table:
    """``N`` with ``N*matrix == targets``. ``what`` is the word for a row in the caller's terms."""
    quotient, rest = quotient_and_remainder(targets, matrix)
    for i, terms in enumerate(rest.rows):
        if terms:
            raise NoSolutionError(
                f"the system has no solution in the ring: {what} {i} of the right-hand side is not a "
                f"combination of the {what}s of the matrix; denominator=True allows a denominator"
            )
    return quotient


def solve_with_denominator(matrix: Table, targets: Table, what: str) -> tuple[Table, Table]:
    """``N`` and the monic 1 x 1 matrix ``d`` of least order with ``N*matrix == d*targets``."""
    one: Any = matrix.twist.field.one()
    denominator = matrix.with_rows([{(0, 0): one}], 1)
    basis, _ = _set_up(matrix, targets, POPOV, transformation=False)
    for i, terms in enumerate(targets.rows):
        # What multiplies d*b into the module is a left ideal. Its generator times d serves all rows so far.
        scaled = product(denominator, targets.with_rows([terms]))
        rows = [row.with_parts(*row.parts[:2]) for row in basis]
        coefficients: Any = basis[0].coefficients if basis else coefficients_for(scaled)
        kernel = kernel_rows(rows + load(scaled, coefficients, transformation=True), matrix.laurent)
        if not kernel:
            raise NoSolutionError(
                f"the system is inconsistent: {what} {i} of the right-hand side is independent of the "
                f"{what}s of the matrix, so no denominator helps"
            )
        factor = divided(kernel[0], kernel[0].body[kernel[0].pivot()])
        denominator = product(denominator.with_rows(factor), denominator)
    diagonal = [{(k, i): c for (k, _), c in denominator.rows[0].items()} for i in range(len(targets.rows))]
    return solve(matrix, product(targets.with_rows(diagonal, len(diagonal)), targets), what), denominator
