"""The product of two matrices, with one denominator for each row."""

from __future__ import annotations

from typing import Any

from ..coefficients.sparse import ExactCoefficients
from ..rows.row import Row
from ..rows.table import Table, Terms, coefficients_for, load


class Multiples:
    """The rows ``X^k * M[j]`` of a matrix, each as a vector over a scalar denominator."""

    def __init__(self, table: Table, coefficients: ExactCoefficients) -> None:
        self._coefficients = coefficients
        self._rows = [{0: row} for row in load(table, coefficients, transformation=True)]

    def _row(self, k: int, j: int) -> Row:
        """The row whose transformation is a scalar times ``X^k`` in column ``j``."""
        known = self._rows[j]
        if k not in known and not self._coefficients.has_derivation:
            known[k] = known[0].times_generator(k)
        while k not in known:
            # The derivative of the denominator leaves a lower term in the transformation: the quotient rule.
            last = len(known) - 1
            row = known[last].times_generator(1)
            known[last + 1] = (
                row if row.parts[1].valuation() > last else row.cancel((last, j), known[last], 1)
            )
        return known[k]

    def combination(self, vector: Any) -> tuple[Any, Any]:
        """The product of a vector of operators and the matrix, as a vector and a denominator."""
        rows = [self._row(k, j) for k, j in vector]
        denominators = [row.parts[1][term] for term, row in zip(vector, rows)]
        scalars, common = self._coefficients.quotients(list(vector.values()), denominators)
        return self._coefficients.combination(scalars, [row.body for row in rows]), common


def product(left: Table, right: Table) -> Table:
    """The product of two matrices over the same ring."""
    coefficients = coefficients_for(left.with_rows([*left.rows, *right.rows], max(left.ncols, right.ncols)))
    multiples = Multiples(right, coefficients)
    rows: list[Terms] = []
    for terms in left.rows:
        values, denominator = coefficients.from_field(list(terms.values()))
        vector, common = multiples.combination(dict(zip(terms, values)))
        rows.append(dict(zip(vector, coefficients.to_field(list(vector.values()), denominator * common))))
    return left.with_rows(rows, right.ncols)
