r"""
Laurent series solutions
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from typing import Any

from ...commutative.matrices import combination
from ...commutative.polynomials import Functions
from ...errors import LimitError
from ...options import check_limit
from ..problem import Problem
from ..rational.echelon_basis import Chunk, echelon_transformation
from .indicial import LocalForm, Place
from .induced import LocalRecurrence

Pairs = list[tuple[list[Any], list[Any]]]

LARGEST_EXPONENT = sys.maxsize // 2


class Expansion:
    r"""
    A space of vectors of Laurent series in `t`, whose last components are the constant multipliers.

    No series starts below ``valuation``. For any count that exceeds ``span``, ``terms(count)`` is a basis:
    each entry is `t^{valuation}` times a polynomial whose first ``count`` coefficients are right.
    """

    def __init__(self, valuation: int, span: int, terms: Callable[[int], list[list[Any]]]) -> None:
        self.valuation, self.span, self.terms = valuation, span, terms

    def _coordinates(self, vectors: list[list[Any]], size: int, count: int) -> Iterator[Chunk]:
        yield [self._multipliers(y, size) for y in vectors]
        for k in range(count):
            yield [[f[k] for f in y[:size]] for y in vectors]

    def _multipliers(self, y: list[Any], size: int) -> list[Any]:
        return [f[-self.valuation] for f in y[size:]]

    def canonical_basis(self, functions: Functions, size: int, prec: int, ring: Any, limit: Any) -> Pairs:
        """The reduced echelon basis, to a precision that is at least ``prec`` and shows all its pivots."""
        check_limit("the bound on the order of the pole", -self.valuation, limit)
        check_limit("the distance between the exponents", self.span, limit)
        if abs(self.valuation) > LARGEST_EXPONENT:
            raise LimitError(
                f"the first exponent is {self.valuation}, and Sage's Laurent series cannot hold one beyond "
                f"{LARGEST_EXPONENT}; divide the unknowns by a power of the local parameter"
            )
        count = max(max(prec, 1) - self.valuation, self.span + 1)
        while True:
            vectors = self.terms(count)
            found = echelon_transformation(
                functions.constants, self._coordinates(vectors, size, count), len(vectors)
            )
            if found is not None:
                break
            count *= 2
        transformation, places = found
        prec = max([prec, *(self.valuation + place for place in places if place)])
        pairs = []
        for weights in transformation.rows():
            y = combination(weights, vectors, functions.ring.zero())
            lists = (f.list()[: max(0, prec - self.valuation)] for f in y[:size])
            entries = [
                ring([functions.public_constant(c) for c in cs] or 0).shift(self.valuation) for cs in lists
            ]
            pairs.append((self._multipliers(y, size), [f.add_bigoh(prec) for f in entries]))
        return pairs


def expansion(problem: Problem, point: Any) -> Expansion:
    """The series solutions in ``x - point``, or in ``1/x`` for ``None``."""
    calculus, ring, system = problem.calculus, problem.calculus.ring, problem.system
    if point:
        system = [[[f(ring([point, 1])) for f in a] for a in row] for row in system]
    form = LocalForm(system, Place(calculus, None if point is None else ring.gen()))
    bound, direction = form.bound(), form.place.direction
    if bound is None:
        return Expansion(0, 0, lambda count: [])

    def in_t(f: Any, offset: int) -> Any:
        """The polynomial in t that is ``f x^(first + offset)`` over the lowest power of all."""
        if not f:
            return f
        exponent = form.place.expansion(f)[0]
        unit = f.shift(-exponent) if direction > 0 else f.reverse()
        return unit.shift(direction * (exponent + form.exponents[0] + offset - bound))

    recurrence = LocalRecurrence(form)
    columns = [[in_t(f, offset) for f in column] for column, offset in zip(zip(*form.change), form.offsets)]

    def terms(count: int) -> list[list[Any]]:
        solutions = recurrence.coefficients(form.exponents[0], count)
        return [combination(map(ring, z), columns, ring.zero()) for z in solutions]

    return Expansion(direction * bound, abs(form.exponents[-1] - form.exponents[0]), terms)
