"""Whether the last of some vectors of functions is a combination of the others with constant weights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import parent

from ...commutative.matrices import echelon, from_rows
from ...errors import RingError, UnsupportedRingError
from ...rings.fields.tower import tower_of
from ...rings.operators import as_operator
from ...rings.types import Function, Ring

if TYPE_CHECKING:
    from ..element import OreMatrix


def _last_is_combination(field: Ring, equations: list[list[Any]], count: int) -> bool:
    return count - 1 not in echelon(from_rows(field, equations, count))[1]


def fractions_in_span(
    ring: Ring,
    constants: Ring,
    vectors: Sequence[Sequence[Function]],
    free: OreMatrix | None,
    polynomial: bool,
) -> bool:
    """For rational functions. After their first entries, the vectors count modulo the image of ``free``."""
    field = ring.fraction_field() if free is None else free.base_ring().base_ring()
    tower, operators = tower_of(field), PolynomialRing(field, "Operator")
    try:
        vectors = [[as_operator(operators, f)[0] for f in y] for y in vectors]
    except RingError:
        return False
    x = tower.flat.gen(tower.index_outside(constants))
    if polynomial and any(tower.split(f)[1].polynomial(x).degree() for f in vectors[-1]):
        return False
    if free is not None:
        relations = free.left_kernel_matrix()
        vectors = [[y[0], *relations(y[1:])] for y in vectors]
    equations, one = [], tower.flat.one()
    for entries in zip(*vectors):
        cleared, _ = tower.over_common_denominator(tower.split(field(f)) for f in entries)
        numerators = [n.polynomial(x) for n in cleared]
        for k in {k for n in numerators for k in n.exponents()}:
            equations.append([tower.join(tower.flat(n[k]), one) for n in numerators])
    return _last_is_combination(field, equations, len(vectors))


def _series(ring: Ring, f: Function, prec: Any) -> Function:
    """``f`` in ``ring``, to at least the precision ``prec`` if it is a rational function."""
    if isinstance(f, FractionFieldElement) and not ring.base_ring().has_coerce_map_from(parent(f)):
        numerator, denominator = (_series(ring, g, prec) for g in (f.numerator(), f.denominator()))
        return numerator / denominator.add_bigoh(max(prec, 1) + 2 * denominator.valuation())
    if not ring.has_coerce_map_from(parent(f)):
        if f in ring.base_ring():
            return ring(ring.base_ring()(f))
        raise RingError(f"the solutions lie in {ring}, but {f} does not; expand it in the local_parameter()")
    return ring(f)


def series_in_span(ring: Ring, vectors: Sequence[Sequence[Function]], free: OreMatrix | None) -> bool:
    """For Laurent series, of which each entry counts as far as it is known in all the vectors."""
    if free is not None:
        raise UnsupportedRingError(
            "truncated series do not determine the free functions of an underdetermined system; "
            "apply the matrix to the series instead, as M(y)"
        )
    equations = []
    for entries in zip(*vectors):
        known = [ring(f) for f in entries[:-1]]
        prec = min((f.prec() for f in known), default=Infinity)
        series = [*known, _series(ring, entries[-1], ring.default_prec() if prec == Infinity else prec)]
        prec = min(prec, series[-1].prec())
        powers = {k for f in series for k in f.exponents() if k < prec}
        equations += [[f[k] for f in series] for k in powers]
    return _last_is_combination(ring.base_ring(), equations, len(vectors))
