r"""
Polynomial solutions of underdetermined systems

Let the columns of `N` be a basis of the right kernel of `M`, and `G N = 1`. Every solution is, in exactly one
way, `N z` plus a solution with `G y = 0`. For rational functions and series that is all there is to say. For
polynomials, `z = G y` has a known denominator `g`, and `N h` has polynomial coefficients for some `h`. So
only the finitely many classes of `z` in `C[x]/g` modulo `h C[x]` need to be tried.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...commutative.polynomials import Factors, cancelled, degree_of, expanded, lcm_of
from ...options import check_limit
from ...rows.table import Table
from ..calculus import Automorphism
from ..problem import Problem, Setting
from .by_blocks import Options, solve
from .quotients import Fractions


def _denominator(setting: Setting, c: Any) -> Factors:
    functions = setting.functions
    (numerator,), denominator = functions.cleared([c])
    return cancelled([numerator], functions.factors(functions.to_flat([denominator])))[1]


def polynomial_multipliers(setting: Setting, N: Table) -> list[Factors]:
    """For each column of a matrix, a polynomial `h` such that the column times `h` has no denominators."""
    calculus = setting.calculus
    multipliers: list[Factors] = [{} for _ in range(N.ncols)]
    for row in N.rows:
        for (k, j), c in setting.rewritten(row).items():
            factors = _denominator(setting, c)
            if isinstance(calculus, Automorphism):
                factors = {calculus.moved(p, -k): e for p, e in factors.items()}
            else:
                factors = calculus.denominator_of_iterates(factors, k)
            multipliers[j] = lcm_of(multipliers[j], factors)
    return multipliers


def polynomial_complement(
    setting: Setting,
    M: Table,
    G: Table,
    multipliers: list[Factors],
    sides: Sequence[Sequence[Any]],
    options: Options,
) -> Fractions:
    """A basis of the polynomial solutions modulo those of the form `N h z`, with polynomials `z`."""
    functions, zero = setting.functions, setting.functions.field.zero()
    extended = [[*b, *[zero] * len(G.rows)] for b in sides]
    for i, (row, h) in enumerate(zip(G.rows, multipliers)):
        g = lcm_of(*(_denominator(setting, c) for c in setting.rewritten(row).values()))
        count = degree_of(g) + degree_of(h)
        check_limit("the number of classes of the free functions", count, options.limit)
        for k in range(count):
            extended.append([zero] * (len(M.rows) + len(G.rows)))
            extended[-1][len(M.rows) + i] = functions.quotient(
                functions.ring.gen() ** k, expanded(g, functions.ring)
            )
    found = solve(Problem(M.with_rows([*M.rows, *G.rows]), extended), options)
    return Fractions([y[: M.ncols + len(sides)] for y in found.numerators], {})
