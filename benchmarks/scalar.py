"""
Scalar equations, on which ore_algebra can be compared directly

Each job is a function of its size, for each program. It builds the input and returns the call to time.
Both calls end in a rational number, or a list of them, that stands for the answer.
"""

from __future__ import annotations

from functools import partial
from math import prod
from pathlib import Path
from typing import Any, Callable, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ore_linalg import DifferentialOperators, ShiftOperators, ore_matrix

from . import report
from .harness import Measurement, measure
from .session import Session
from .solvers import NO_ORE_ALGEBRA

Job = Callable[[], Any]
LIMIT, CHECK_PRIME = 30, 2**61 - 1


def _apery(S: Any, n: Any) -> Any:
    return (n + 2) ** 3 * S**2 - (2 * n + 3) * (17 * n**2 + 51 * n + 39) * S + (n + 1) ** 3


def _elliptic(D: Any, x: Any) -> Any:
    """Its power series solution is the sum of the squares of the central binomial coefficients times x^n."""
    return x * (1 - 16 * x) * D**2 + (1 - 32 * x) * D - 4


def _our_matrix(constructor: Any, operator: Callable[[Any, Any], Any]) -> Any:
    ring = constructor(QQ["x"], "X")
    return ore_matrix(ring, [[operator(ring.gen(), ring.base_ring().gen())]])


def _their_operator(name: str, operator: Callable[[Any, Any], Any]) -> Any:
    from ore_algebra import OreAlgebra

    algebra = OreAlgebra(ZZ["x"], name)
    return operator(algebra.gen(), algebra.base_ring().gen())


def our_terms(count: int) -> Job:
    M = _our_matrix(ShiftOperators, _apery)
    return lambda: M.desingularize(start=0).terms([1, 5], count)[-1][0]


def their_terms(count: int) -> Job:
    L = _their_operator("Sx", _apery)
    return lambda: L.to_list([1, 5], count)[-1]


def our_series(count: int) -> Job:
    M = _our_matrix(DifferentialOperators, _elliptic)
    return lambda: M.series_solutions(count).basis()[0][0][count - 1]


def their_series(count: int) -> Job:
    L = _their_operator("Dx", _elliptic)
    # Its argument counts the error term too.
    return lambda: L.power_series_solutions(count + 1)[0][count - 1]


def our_term(index: int) -> Job:
    M = _our_matrix(ShiftOperators, _apery)
    return lambda: M.desingularize(start=0).term([1, 5], index)[0]


def their_term(index: int) -> Job:
    L = _their_operator("Sx", _apery)

    def job() -> Any:
        numerators, denominator = L.forward_matrix_bsplit(index)
        return (numerators[0, 0] + 5 * numerators[0, 1]) / denominator

    return job


def _telescoping(k: Any, n: Any, power: int) -> tuple[Any, list[Any]]:
    """For ``F = binomial(n, k)^power``: ``F(n, k + 1)/F``, and the ``F(n + i, k)/F`` that are needed."""
    ratios = [
        prod(((n + j) / (n + j - k) for j in range(1, i + 1)), start=k**0) for i in range((power + 3) // 2)
    ]
    return ((n - k) / (k + 1)) ** power, [ratio**power for ratio in ratios]


def _at_17(telescoper: Any) -> list[Any]:
    return [(c / telescoper[-1])(17) for c in telescoper]


def our_telescoper(power: int) -> Job:
    constants = QQ["n"].fraction_field()
    ring = ShiftOperators(constants["k"], "S")
    ratio, shifted = _telescoping(ring.base_ring().gen(), constants.gen(), power)
    M = ore_matrix(ring, [[ratio * ring.gen() - 1]])
    return lambda: _at_17(M.rational_solutions([[f] for f in shifted]).combinations()[0][0])


def their_telescoper(power: int) -> Job:
    from ore_algebra import OreAlgebra

    ring = ZZ["n"]["k"]
    S = OreAlgebra(ring, "Sk").gen()
    ratio, shifted = _telescoping(ring.fraction_field().gen(), ring.base_ring().gen(), power)
    L, sides = ratio.numerator() * S - ratio.denominator(), [ratio.denominator() * f for f in shifted]
    return lambda: _at_17(L.rational_solutions(sides)[0][1:])


class Contest(NamedTuple):
    title: str
    size: int
    ours: Callable[[int], Job]
    theirs: Callable[[int], Job]
    method: str


CONTESTS = [
    Contest("the first {:,} Apéry numbers", 10_000, our_terms, their_terms, "to_list"),
    Contest("{:,} terms of a series", 10_000, our_series, their_series, "power_series_solutions"),
    Contest("Apéry number {:,}", 100_000, our_term, their_term, "forward_matrix_bsplit"),
    Contest("telescoper of binomial(n, k)^{}", 5, our_telescoper, their_telescoper, "rational_solutions"),
    Contest("telescoper of binomial(n, k)^{}", 7, our_telescoper, their_telescoper, "rational_solutions"),
]


def _warmed_up(prepare: Callable[[int], Job], size: int) -> Job:
    prepare(3)()
    return prepare(size)


def _digest(answer: Any) -> dict[str, str]:
    values = answer if isinstance(answer, list) else [answer]
    return {"residues": str([QQ(c) % CHECK_PRIME for c in values])}


def scalar(session: Session, output: Path) -> str:
    """Terms, series and telescopers of scalar equations against ore_algebra."""
    rows, limit = [], LIMIT * session.scale
    for contest in CONTESTS:
        size = 3 if session.quick else contest.size
        title = contest.title.format(size)
        ours = measure(partial(_warmed_up, contest.ours, size), _digest, limit)
        theirs = Measurement(absent=NO_ORE_ALGEBRA)
        if not NO_ORE_ALGEBRA:
            theirs = measure(partial(_warmed_up, contest.theirs, size), _digest, limit)
        agree = ours.digest == theirs.digest if ours.finished and theirs.finished else None
        faults = [ours.error, theirs.error, "the answers differ" * (agree is False)]
        session.errors += [f"{title}: {fault}" for fault in faults if fault]
        times = report.seconds(ours), f"``{contest.method}``", report.seconds(theirs)
        rows.append([title, *times, report.bounds(*report.ratio(theirs, ours)), report.agreement(agree)])
    header = ["job", "ours", "ore_algebra", "its time", "ratio", "answers"]
    return report.table(header, rows, [f"{NO_ORE_ALGEBRA}."] * bool(NO_ORE_ALGEBRA))
