r"""
Universal denominators: polynomials that the denominators of all rational solutions divide
"""

from __future__ import annotations

from typing import Any

from ...commutative.constants import as_integer
from ...commutative.determinants import traces_of_quotient
from ...commutative.polynomials import Factors, degree_of
from ...options import check_limit
from ...rows.row import Side
from ..calculus import Automorphism, Calculus, QShift, System, order_of
from ..local.indicial import LocalForm, Place
from ..problem import Setting

WHAT = "the degree of the universal denominator"

# From this degree on, one trace is cheaper than linear algebra over the residue field.
TRACE_DEGREE = 3


def universal_denominator(setting: Setting, system: System, limit: Any) -> Factors:
    """A universal denominator of a square system of full rank."""
    calculus = setting.calculus
    if isinstance(calculus, Automorphism):
        factors = _by_dispersion(setting, calculus, system, limit)
        places = [calculus.ring.gen()] if isinstance(calculus, QShift) else []
    else:
        # Where the frontal matrix is regular, the derivatives of highest order have no pole of their own.
        reduced = setting.with_regular_edge(system, Side.LEADING)
        singular = setting.functions.determinant(setting.edge(reduced, Side.LEADING))
        simple = [p for p, e in singular.items() if e == 1 and p.degree() >= TRACE_DEGREE]
        factors, places = _by_trace(calculus, reduced, simple), [p for p in singular if p not in simple]
    for p in places:
        valuation = LocalForm(system, Place(calculus, p)).bound()
        if valuation is not None and valuation < 0:
            factors[p] = -valuation
    check_limit(WHAT, degree_of(factors), limit)
    return factors


def _by_trace(calculus: Calculus, system: System, places: list[Any]) -> Factors:
    r"""
    The pole orders of a differential system at simple factors of the determinant of its frontal matrix.

    Differentiate the rows to one order `r`. The vector of `y` and its first `r - 1` derivatives then has a
    system with a simple pole and a residue of rank 1. Its only eigenvalue other than 0 is its trace, the
    residue of `-\operatorname{tr}(A_r^{-1} A_{r-1})`, and a pole of `y` makes that the exponent of
    `y^{(r-1)}`.
    """
    if not places:
        return {}
    order, zero, functions = max(1, order_of(system)), calculus.ring.zero(), calculus.functions
    rows = []
    for row in system:
        for _ in range(order - order_of([row])):
            row = [calculus.raised(a) for a in row]
        rows.append(
            functions.to_flat([a[k] if k < len(a) else zero for k in (order, order - 1) for a in row])
        )
    factors = {}
    for trace, determinant in (map(functions.from_flat, pair) for pair in traces_of_quotient(rows)):
        for p in (p for p in places if not determinant % p):
            top, bottom = -trace % p, determinant.derivative() % p
            residue = top.leading_coefficient() / bottom.leading_coefficient()
            exponent = as_integer(residue) if top == residue * bottom else None
            if exponent is not None and exponent + order - 1 < 0:
                factors[p] = 1 - order - exponent
    return factors


def _pole_of_inverse(calculus: Calculus, matrix: list[list[Any]], p: Any, multiplicity: int) -> int:
    """The order of the pole at ``p`` of the inverse of a matrix whose determinant has this multiplicity."""
    if multiplicity == 1:
        return 1
    system = [[[f] if f else [] for f in row] for row in matrix]
    return max(LocalForm(system, Place(calculus, p), columns=False).weights)


def denominator_of_inverse(calculus: Calculus, matrix: list[list[Any]]) -> Factors:
    """The denominator of the inverse of a regular matrix of polynomials."""
    return {
        p: _pole_of_inverse(calculus, matrix, p, e) for p, e in calculus.functions.determinant(matrix).items()
    }


def _orbits(calculus: Automorphism, polynomials: list[Any]) -> dict[Any, dict[int, Any]]:
    """The polynomials by a representative of their orbit, and by the power of sigma that moves it to them."""
    orbits: dict[Any, dict[int, Any]] = {}
    for p in polynomials:
        for representative, members in orbits.items():
            if (k := calculus.distance(representative, p)) is not None:
                members[k] = p
                break
        else:
            orbits[p] = {0: p}
    return orbits


def _by_dispersion(setting: Setting, calculus: Automorphism, system: System, limit: Any) -> Factors:
    r"""
    The part of a universal denominator that sigma moves.

    The frontal matrix gives `y` in terms of `\sigma^{-k} y` for `k > 0`. So the order of the pole of `y` at
    `\sigma^m p` is at most the sum over `l \ge m` of the pole orders of the inverse of that matrix at
    `\sigma^l p`. The rear matrix gives the same with `l \le m`.
    """
    front, rear = (setting.edge(setting.with_regular_edge(system, side), side) for side in Side)
    above, below = (setting.functions.determinant(matrix) for matrix in (front, rear))
    candidates = [p for p in {**above, **below} if not (isinstance(calculus, QShift) and not p[0])]
    runs = []
    for representative, members in _orbits(calculus, candidates).items():
        last = max((k for k, p in members.items() if p in above), default=None)
        first = min((k for k, p in members.items() if p in below), default=None)
        if first is None or last is None:
            continue
        inside = {k: p for k, p in members.items() if first <= k <= last}
        upper = {k: _pole_of_inverse(calculus, front, p, above[p]) for k, p in inside.items() if p in above}
        lower = {k: _pole_of_inverse(calculus, rear, p, below[p]) for k, p in inside.items() if p in below}
        ends = sorted({*lower, *(k + 1 for k in upper)})
        for start, stop in zip(ends, ends[1:]):
            order = min(
                sum(e for k, e in upper.items() if k >= start), sum(e for k, e in lower.items() if k <= start)
            )
            runs.append((representative, start, stop, order))
    check_limit(WHAT, sum(int(p.degree()) * (stop - start) * e for p, start, stop, e in runs), limit)
    return {calculus.moved(p, k): e for p, start, stop, e in runs for k in range(start, stop)}
