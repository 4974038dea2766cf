"""The series solutions whose derivatives at the point have given values."""

from __future__ import annotations

from math import factorial

from ...commutative.matrices import echelon, from_rows, kernel
from ...rings.fields.tower import in_normal_form
from ...rings.types import Constant, Ring
from .series import Pairs

# The value of each derivative, by the pair of the unknown and the order.
InitialValues = dict[tuple[int, int], Constant]


def with_initial_values(pairs: Pairs, values: InitialValues, ring: Ring, prec: int) -> Pairs:
    """
    The echelon basis of the pairs ``([c], y)`` in which ``y`` has ``c`` times these values.

    The given pairs are an echelon basis, and are known beyond the highest derivative. An unknown that has a
    value has no pole. The precision is cut back to ``prec``, or to what shows all the pivots.
    """
    field, size = ring.base_ring(), len(pairs[0][1]) if pairs else 0
    poles = {(j, k) for j, _ in values for _, y in pairs for k in y[j].exponents() if k < 0}
    conditions = [[y[j][k] for _, y in pairs] for j, k in poles]
    conditions += [
        [factorial(k) * y[j][k] - c * value for (c,), y in pairs] for (j, k), value in values.items()
    ]
    found = []
    for weights in echelon(kernel(from_rows(field, conditions, len(pairs))).transpose())[0].rows():
        terms = [(w, c, y) for w, ((c,), y) in zip(weights, pairs) if w]
        series = [sum((ring(w) * y[j] for w, _, y in terms), ring.zero()) for j in range(size)]
        found.append(([sum(w * c for w, c, _ in terms)], series))
    prec = max([prec, *(min(f.valuation() for f in y) + 1 for (c,), y in found if not c)])
    return [(c, [in_normal_form(f.add_bigoh(prec)) for f in y]) for c, y in found]
