"""
Hyperexponential solutions of planted systems and of scalar equations, against ore_algebra's right factors

The peer gets a system as the scalar equation of its first unknown, and the time to uncouple is charged to it.
The answers are compared by the number of solutions in each family.
"""

from __future__ import annotations

from functools import partial
from pathlib import Path
from random import Random
from typing import Any, Callable

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ore_linalg import DifferentialOperators, QShiftOperators, ShiftOperators, ore_matrix

from . import report
from .harness import Measurement, measure
from .session import Session
from .solvers import NO_ORE_ALGEBRA

Job = Callable[[], list[int]]
LIMIT = 20
FIELD = QQ["x"].fraction_field()


def _ring(kind: str) -> Any:
    if kind == "q=2":
        return QShiftOperators(FIELD, 2, "X")
    return (ShiftOperators if kind == "shift" else DifferentialOperators)(FIELD, "X")


def _step(kind: str, f: Any) -> Any:
    x = FIELD.gen()
    return f.derivative() if kind == "derivation" else f(x + 1 if kind == "shift" else 2 * x)


def _rate(kind: str, k: int, random: Random) -> Any:
    """Rates that are not similar for different ``k``, with singularities in ten orbits."""
    x, (a, b) = FIELD.gen(), random.sample(range(1, 11), 2)
    if kind == "derivation":
        return k + QQ((a, 11)) / (x - b)
    if kind == "shift":
        return (k + 1) * (11 * x + a) / (11 * x + b)
    return (2 * k + 1) * (x + 2 * a + 1) / (x + 2 * b + 1)


def planted(kind: str, size: int) -> Any:
    """The first-order system for ``T z``, where ``z`` solves a diagonal one and ``T`` is unimodular."""
    random, x, ring = Random(size), FIELD.gen(), _ring(kind)
    rates = matrix(FIELD, size, size, {(k, k): _rate(kind, k, random) for k in range(size)})
    # A dense triangular matrix of constants, on both sides of one of degree 1 whose inverse has degree 1.
    lower, upper = (
        matrix(QQ, size, size, lambda i, j: random.choice([-1, 1]) if i > j else int(i == j))
        for _ in range(2)
    )
    N = matrix(FIELD, size, size, lambda i, j: x + random.randint(-2, 2) if 2 * i < size <= 2 * j else 0)
    T, inverse = lower * (1 + N) * upper.T, ~upper.T * (1 - N) * ~lower
    image = T.apply_map(partial(_step, kind))
    B = (image + T * rates if kind == "derivation" else image * rates) * inverse
    return ore_matrix(ring, [[ring.gen() * (i == j) - B[i, j] for j in range(size)] for i in range(size)])


def scalar_equation(kind: str, order: int) -> Any:
    """The equation of least order that has so many terms as solutions."""
    random, ring = Random(order), _ring(kind)
    operator = ring.one()
    for k in range(order):
        operator = operator.left_lcm(ring.gen() - _rate(kind, k, random))
    return ore_matrix(ring, [[operator]])


def apery(kind: str, _order: int) -> Any:
    S, n = _ring(kind).gen(), FIELD.gen()
    return ore_matrix(
        S.parent(), [[(n + 2) ** 3 * S**2 - (2 * n + 3) * (17 * n**2 + 51 * n + 39) * S + (n + 1) ** 3]]
    )


def ours(M: Any, _kind: str) -> Job:
    def job() -> list[int]:
        rates = [rate for rate, _ in M.hyperexponential_solutions().basis()]
        return [rates.count(rate) for rate in set(rates)]

    return job


def theirs(M: Any, kind: str) -> Job:
    from ore_algebra import OreAlgebra

    algebra = OreAlgebra(ZZ["x"], "Sx") if kind == "shift" else OreAlgebra(ZZ["x"], "Qx", q=2)

    def converted(operator: Any) -> Any:
        common = lcm([c.denominator() for c in operator.list()])
        polynomials = [(c * common).numerator() for c in operator.list()]
        scale = lcm([f.denominator() for f in polynomials])
        return algebra([(f * scale).numerator() for f in polynomials])

    if M.ncols() > 1:
        return lambda: list(map(len, converted(M.uncouple(0)).right_factors()))
    L = converted(M[0, 0])
    return lambda: list(map(len, L.right_factors()))


CONTESTS = [
    ("planted system of size {}", planted, 4, ("shift",)),
    ("planted system of size {}", planted, 8, ("shift", "q=2")),
    ("planted system of size {}", planted, 20, ("shift", "derivation")),
    ("equation of order {} with as many terms", scalar_equation, 2, ("shift",)),
    ("equation of order {} with as many terms", scalar_equation, 4, ("shift", "q=2")),
    ("Apéry's recurrence of order {}", apery, 2, ("shift",)),
]


def _warmed_up(
    solver: Callable[[Any, str], Job], build: Callable[[str, int], Any], kind: str, size: int
) -> Job:
    solver(build(kind, 2), kind)()
    return solver(build(kind, size), kind)


def _digest(dimensions: list[int]) -> dict[str, str]:
    return {"families": str(sorted(dimensions))}


def hyperexponential(session: Session, output: Path) -> str:
    """Hyperexponential solutions against uncoupling and ore_algebra's right factors."""
    rows, limit = [], LIMIT * session.scale
    for name, build, size, kinds in CONTESTS:
        n = 2 if session.quick else size
        for kind in kinds[:1] if session.quick else kinds:
            title = name.format(n)
            mine = measure(partial(_warmed_up, ours, build, kind, n), _digest, limit)
            peer = Measurement(absent=NO_ORE_ALGEBRA or "no peer")
            if not NO_ORE_ALGEBRA and kind != "derivation" and size <= 8:
                peer = measure(partial(_warmed_up, theirs, build, kind, n), _digest, limit)
            expected = _digest([] if build is apery else [1] * n)
            agree = (
                all(run.digest == expected for run in (mine, peer) if run.finished) if mine.finished else None
            )
            faults = [mine.error, peer.error, "the answers differ" * (agree is False)]
            session.errors += [f"{title}, {kind}: {fault}" for fault in faults if fault]
            times = report.seconds(mine), report.megabytes(mine), report.seconds(peer)
            ratio = report.bounds(*report.ratio(peer, mine)) if not peer.absent else ""
            rows.append([title, kind, *times, ratio, report.agreement(agree)])
    notes = [
        "Answers are compared with the planted ones. ``right_factors`` is for shifts and q-shifts only.",
        *[f"{NO_ORE_ALGEBRA}."] * bool(NO_ORE_ALGEBRA),
    ]
    return report.table(["job", "kind", "ours", "MB", "``right_factors``", "ratio", "answers"], rows, notes)
