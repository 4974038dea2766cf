r"""
Polynomial and rational solutions, one diagonal block at a time
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ...commutative.constants import has_parameters
from ...commutative.matrices import combination, diagonal_blocks
from ...commutative.polynomials import cofactor, expanded, lcm_of
from ..calculus import System, scaled, trimmed
from ..problem import Problem, Setting, with_constants
from .bounds import by_bounds
from .gauge_reduction import GaugeReduction
from .parameters import by_interpolation, is_surely_trivial
from .quotients import Fractions, polynomials_among, residuals


class Options(NamedTuple):
    """Whether only polynomials are wanted, and the arguments ``limit`` and ``proof``."""

    polynomial: bool
    limit: Any
    proof: bool


def _solve_block(setting: Setting, system: System, size: int, options: Options) -> Fractions:
    """The solutions of a square system of full rank, whose unknowns from ``size`` on are constants."""
    constants, ring = setting.calculus.constants, setting.calculus.ring
    reduction = GaugeReduction(setting, system, size)
    if has_parameters(constants):

        def solver(special: Setting, rows: System) -> Fractions:
            return _solve_block(special, rows, size, options)

        if reduction.pays:
            found = by_interpolation(setting, system, solver, options.proof)
            if found is not None:
                return found
        elif size > 2 and is_surely_trivial(setting, system, solver):
            return Fractions([], {})

    found = reduction.solve(lambda rows, U: by_bounds(setting, rows, U, options.limit), options.polynomial)
    return polynomials_among(found, ring) if options.polynomial else found


def _extended(
    setting: Setting, rows: System, columns: list[int], known: Fractions, options: Options
) -> Fractions:
    """The solutions of one more block. The known ones are right-hand sides, with constant multipliers."""
    calculus, ring, size = setting.calculus, setting.calculus.ring, len(columns)
    sides = residuals(calculus, rows, known)
    active = [k for k in range(len(known.numerators)) if any(values[k] for values, _ in sides)]
    block = []
    for row, (values, denominator) in zip(rows, sides):
        scale = expanded(denominator, ring)
        left = [scaled(scale, row[j]) if denominator else row[j] for j in columns]
        block.append(left + [trimmed([values[k]]) for k in active])
    found = _solve_block(setting, with_constants(calculus, block, size, len(active)), size, options)

    common = lcm_of(known.denominator, found.denominator)
    old, new = (cofactor(common, part.denominator, ring) for part in (known, found))
    earlier = [scaled(old, y) for y in known.numerators]
    vectors = [y for k, y in enumerate(earlier) if k not in active]
    for z in found.numerators:
        # The denominator is monic, so a constant is the leading coefficient of its numerator.
        weights = [c.leading_coefficient() for c in z[size:]]
        y = [ring.zero()] * len(rows[0])
        y = combination(weights, [earlier[k] for k in active], ring.zero()) if active else y
        for j, f in zip(columns, z):
            y[j] = new * f
        vectors.append(y)
    return Fractions(vectors, common if vectors else {})


def solve(problem: Problem, options: Options) -> Fractions:
    """A basis of the rational or polynomial solutions, with their constants as the last components."""
    known = Fractions([], {})
    for rows, columns in diagonal_blocks(problem.system) or ():
        known = _extended(problem.setting, [problem.system[i] for i in rows], columns, known, options)
    return known
