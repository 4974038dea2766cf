r"""
From the bases that the solvers find to the spaces that the user gets
"""

from __future__ import annotations

from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing

from ...commutative.polynomials import Functions
from ...errors import UnsupportedRingError
from ...rings.action import as_point
from ...solvers.calculus import Calculus, Shift
from ...solvers.local.mapped import MappedExpansion
from ...solvers.local.series import Expansion, Pairs
from ...solvers.rational.echelon_basis import canonical_basis
from ...solvers.rational.quotients import Fractions
from .solution_space import SolutionSpace


def _space(
    kind: str, functions: Functions, ring: Any, size: int, count: int, pairs: Pairs, *more: Any
) -> SolutionSpace:
    pairs = [([functions.public_constant(c) for c in multipliers], y) for multipliers, y in pairs]
    return SolutionSpace(kind, ring, functions.public_constants, size, count, pairs, *more)


def fraction_space(
    kind: str, functions: Functions, found: Fractions, size: int, count: int, free: Any
) -> SolutionSpace:
    """The space of polynomial or rational solutions that has this basis and this parametrization."""
    pairs = canonical_basis(functions, found, size)
    ring = functions.polynomial_ring if kind == "polynomial" else functions.field
    return _space(kind, functions, ring, size, count, pairs, free)


def expansion_point(calculus: Calculus, at: Any) -> Any:
    """The argument ``at`` as a constant, or ``None`` for infinity."""
    if isinstance(calculus, Shift):
        raise UnsupportedRingError(
            "a shift does not act on Laurent series; "
            "use rational_solutions(), or desingularize() for sequences"
        )
    point = as_point(calculus.twist, at)
    return None if point is Infinity else calculus.functions.constant(point)


def series_space(
    functions: Functions,
    found: Expansion | MappedExpansion,
    size: int,
    count: int,
    free: Any,
    point: Any,
    prec: int,
    limit: Any,
) -> SolutionSpace:
    """The space of series solutions. Their variable is the user's own at 0, and elsewhere a new one."""
    x = functions.ring.gen()
    parameter = functions.quotient(1, x) if point is None else functions.quotient(x - point)
    name = str(x) if point == 0 else functions.fresh_name("tuv", also_variables=True)
    ring = LaurentSeriesRing(functions.public_constants, name)
    pairs = found.canonical_basis(functions, size, prec, ring, limit)
    return _space("series", functions, ring, size, count, pairs, free, parameter)
