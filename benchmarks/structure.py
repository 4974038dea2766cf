"""
The Jacobson form against Singular, and eigenrings against ore_algebra

Each job is a function of its size, for each program. It builds the input and returns the call to time.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ore_linalg import first_order_system, ore_matrix

from . import families, report
from .harness import Measurement, measure
from .session import Session
from .solvers import NO_ORE_ALGEBRA

Job = Callable[[], Any]
LIMIT = 20


def _square(size: int) -> Any:
    """A dense matrix of order 2 whose coefficients have the degree 1. The sizes below 3 only warm up."""
    return families.square("derivation", size, 2 if size > 2 else 1, 1)


def our_jacobson(size: int) -> Job:
    M = _square(size)
    return lambda: sum(a.degree() for a in ore_matrix(M).jacobson_form(transformation=True)[0].diagonal())


def their_jacobson(size: int) -> Job:
    from sage.algebras.free_algebra import FreeAlgebra
    from sage.libs.singular.function import lib, singular_function

    free = FreeAlgebra(QQ, 2, "x,X")
    x, X = free.gens()
    G = free.g_algebra({X * x: x * X + 1}, order="invlex")
    x, X = G.gens()

    def convert(a: Any) -> Any:
        terms = (c * x**i * X**k for k, f in enumerate(a.list()) for i, c in enumerate(f.numerator()))
        return sum(terms, G.zero())

    warnings.filterwarnings("ignore", "You are constructing a free module")
    lib("jacobson.lib")
    M = matrix(G, size, size, [convert(a) for a in _square(size).list()])
    return lambda: sum(a.degree(X) for a in singular_function("jacobson")(M, ring=G)[1].diagonal())


def _no_singular() -> str:
    """Singular is loaded in a child, so that its absence or its output cannot disturb the run."""
    if find_spec("sage.algebras.free_algebra") is None:
        return "Singular's jacobson is absent, since Sage's FreeAlgebra is not importable"
    probe = measure(partial(their_jacobson, 1), lambda _: {}, LIMIT)
    return "" if probe.finished else f"Singular's jacobson is absent: {probe.error}"


def _hidden_sum(size: int) -> Any:
    """Two Fuchsian systems of half the size, after a dense change of the unknowns of degree 1."""
    algebra, random = families.algebra("derivation"), Random(size)
    field, x = algebra.field, algebra.field.gen()

    def linear(n: int) -> Any:
        return matrix(field, n, n, lambda *_: random.randint(-9, 9) + random.randint(1, 9) * x)

    # The factor 37 keeps summands of size 1 from being equivalent through integer exponents.
    B = linear(size // 2).block_sum(linear(size // 2)) / (37 * (x**2 - x))
    return first_order_system(algebra.ring, B).gauge_transform(linear(size))


def our_eigenring(size: int) -> Job:
    M = _hidden_sum(size)
    return lambda: len(ore_matrix(M.sage_matrix()).eigenring())


def their_eigenring(size: int) -> Job:
    from ore_algebra import OreAlgebra
    from ore_algebra.ideal import solve_coupled_system_CVM

    algebra = OreAlgebra(ZZ["x"].fraction_field(), "Dx")
    B = -_hidden_sum(size).coefficient_matrix(0)
    commutator = B.tensor_product(B**0) - (B**0).tensor_product(B.transpose())
    rows = [[algebra.base_ring()(c) for c in row] for row in commutator.rows()]
    return lambda: len(solve_coupled_system_CVM(rows, [], algebra))


class Contest(NamedTuple):
    """A job at one size. At the larger sizes only ours is run."""

    title: str
    size: int
    ours: Callable[[int], Job]
    theirs: Callable[[int], Job]
    is_compared: bool = False


JACOBSON, EIGENRING = "Jacobson form, {0} x {0} of order 2", "eigenring of a hidden direct sum, {0} x {0}"
CONTESTS = [
    Contest(JACOBSON, 3, our_jacobson, their_jacobson, True),
    Contest(JACOBSON, 6, our_jacobson, their_jacobson),
    Contest(EIGENRING, 4, our_eigenring, their_eigenring, True),
    Contest(EIGENRING, 10, our_eigenring, their_eigenring),
]


def _warmed_up(prepare: Callable[[int], Job], size: int) -> Job:
    prepare(2)()
    return prepare(size)


def _digest(answer: int) -> dict[str, str]:
    return {"dimension": str(answer)}


def structure(session: Session, output: Path) -> str:
    """Jacobson forms against Singular, and eigenrings against ore_algebra."""
    rows, limit = [], LIMIT * session.scale
    peers: dict[Callable[[int], Job], tuple[str, str]] = {
        their_jacobson: ("Singular's ``jacobson``", _no_singular()),
        their_eigenring: ("ore_algebra's CVM", NO_ORE_ALGEBRA),
    }
    for contest in CONTESTS:
        size = 2 if session.quick else contest.size
        title, (peer, absent) = contest.title.format(size), peers[contest.theirs]
        ours = measure(partial(_warmed_up, contest.ours, size), _digest, limit)
        theirs = Measurement(absent=absent or "not run")
        if contest.is_compared and not absent:
            theirs = measure(partial(_warmed_up, contest.theirs, size), _digest, limit)
        # The order of a generic matrix and the planted summands give the dimensions.
        planted = _digest(2 if contest.ours is our_eigenring else size * (2 if size > 2 else 1))
        digests = [result.digest for result in (ours, theirs) if result.finished]
        agree = all(digest == planted for digest in digests) if digests else None
        faults = [ours.error, theirs.error, "the answers differ" * (agree is False)]
        session.errors += [f"{title}: {fault}" for fault in faults if fault]
        ratio = report.bounds(*report.ratio(theirs, ours))
        peer_cells = [peer, report.seconds(theirs), ratio] if contest.is_compared else [""] * 3
        rows.append(
            [title, report.seconds(ours), report.megabytes(ours), *peer_cells, report.agreement(agree)]
        )
    header = ["job", "ours", "MB", "peer", "its time", "ratio", "answers"]
    notes = ["The answers are dimensions. They are compared with the planted ones, and a peer's with ours."]
    return report.table(header, rows, notes + [f"{absent}." for _, absent in peers.values() if absent])
