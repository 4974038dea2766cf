r"""
Solving a recurrence term by term, across its singular indices
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ...commutative.matrices import dense, echelon, kernel_of_echelon


def unroll(
    steps: Iterable[dict[int, Any]], columns: dict[int, set[int]] | None = None
) -> list[list[list[Any]]]:
    r"""
    A basis of the sequences of vectors `Z_0, Z_1, \dots` that satisfy the equations of all steps.

    Step `s` is a dictionary ``{k: A}`` for the equations `\sum A Z_{s-k} = 0`, with `0 \le k \le s`. It has
    the key 0. A solution is given as the list of its components, each a list with one value for each step. If
    ``columns`` gives the nonzero columns of the matrices for each `k`, then those that meet only zeros are
    not looked up.

    Each term is kept as a matrix, with one column for each free parameter. A step whose matrix for `k = 0` is
    regular costs the same at every `s`. Any other step may add parameters and impose conditions on the old
    ones, and only then are the earlier terms touched.

    EXAMPLES::

        sage: from ore_linalg.solvers.recurrences.unroll import unroll
        sage: one = matrix(QQ, [[1]])
        sage: unroll([{0: 0*one}] + [{0: s*one, 1: -one} for s in range(1, 4)])
        [[[1, 1, 1/2, 1/6]]]
    """
    terms: list[Any] = []
    supports: list[set[int]] = []
    parameters = 0
    for s, step in enumerate(steps):
        leading = step[0]
        size, known = leading.ncols(), dense(leading.base_ring(), leading.nrows(), parameters)
        for back in step if columns is None else columns:
            if 0 < back <= s and parameters and (columns is None or columns[back] & supports[-back]):
                known = known + step[back] * terms[-back]
        E, pivots = echelon(leading.augment(known))
        if pivots == list(range(size)):
            terms.append(-E.matrix_from_columns(range(size, size + parameters)))
        else:
            basis = kernel_of_echelon(E, pivots)
            change, parameters = basis.matrix_from_rows(range(size, size + parameters)), basis.ncols()
            terms = [term * change for term in terms] + [basis.matrix_from_rows(range(size))]
        supports.append({i for i, _ in terms[-1].nonzero_positions(copy=False)})
    sequences = [list(values) for values in zip(*(term.list() for term in terms))]
    return [sequences[k::parameters] for k in range(parameters)]
