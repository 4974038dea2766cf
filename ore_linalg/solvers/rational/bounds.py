"""The rational solutions of one block, from bounds on their degrees and on their denominators."""

from __future__ import annotations

from typing import Any

from ...commutative.polynomials import Factors, degree_of
from ...options import check_limit
from ..calculus import Calculus, System
from ..local.indicial import LocalForm, Place
from ..problem import Problem, Setting
from .denominators import universal_denominator
from .numerators import solutions_over
from .quotients import Fractions


def form_at_infinity(calculus: Calculus, system: System) -> LocalForm:
    """The local form at infinity of a square system of full rank."""
    calculus, system = calculus.in_local_form(system)
    return LocalForm(system, Place(calculus))


def degree_bound(problem: Problem) -> int:
    """A bound on the degrees of the polynomial solutions, which is -1 if it shows that they are zero."""
    bound = form_at_infinity(problem.calculus, problem.system).bound(problem.size)
    return -1 if bound is None else max(bound, -1)


def by_bounds(setting: Setting, system: System, denominator: Factors | None, limit: Any) -> Fractions:
    """The solutions that have this denominator, or any for ``None``."""
    form = form_at_infinity(setting.calculus, system)
    degree = form.bound()
    if degree is None:
        return Fractions([], {})
    denominator = universal_denominator(setting, system, limit) if denominator is None else denominator
    check_limit("the bound on the degree", degree + degree_of(denominator), limit)
    return Fractions(*solutions_over(form, denominator))
