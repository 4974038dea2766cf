"""What is measured: ore_linalg, the textbook baseline, Sage's own methods and ore_algebra.

Every program gets its input in its own types before the clock starts, except that the time of
``ore_matrix`` is charged to ore_linalg. No run reuses a matrix on which an earlier one cached its answer.
"""

from __future__ import annotations

import importlib
from copy import copy
from typing import Any, Callable

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

import ore_linalg

from . import answers, families, textbook
from .session import Problem, Solver

Job = Callable[[], Any]


def _absent(module: str, name: str) -> str:
    try:
        importlib.import_module(module)
    except ImportError:
        return f"{name} is not importable"
    return ""


def ours(**options: Any) -> Solver:
    def prepare(problem: Problem) -> Job:
        M = problem.build()
        return lambda: getattr(ore_linalg.ore_matrix(copy(M)), problem.task)(**options)

    return Solver(", ".join(f"{key}={value!r}" for key, value in options.items()) or "default", prepare)


def _textbook(problem: Problem) -> Job:
    M = problem.build()
    return lambda: getattr(textbook, problem.task)(M)


def _sage(problem: Problem) -> Job:
    M = problem.build()
    return lambda: getattr(copy(M), problem.task)()


def _planted(problem: Problem) -> Job:
    if problem.family is families.gauge:
        solutions = families.gauge_solutions(problem.kind, *problem.sizes)
        return lambda: solutions
    # These are the ranks of generic members.
    return lambda: problem.sizes[0] - (problem.family is families.deficient)


def has_planted_answer(problem: Problem) -> bool:
    return problem.family is families.gauge or (
        problem.task == "rank" and problem.family in (families.tall, families.deficient)
    )


def _ore_algebra(kind: str, *, fractions: bool) -> Any:
    """ore_algebra's ring of this kind, over the integers, where it is fastest."""
    from ore_algebra import OreAlgebra

    constants = PolynomialRing(ZZ, "q") if kind == "symbolic q" else ZZ
    base = PolynomialRing(constants, "x")
    base = base.fraction_field() if fractions else base
    if kind in ("shift", "derivation"):
        return OreAlgebra(base, "Sx" if kind == "shift" else "Dx")
    return OreAlgebra(base, "Qx", q=2 if kind == "q=2" else constants.gen())


def _uncouple(problem: Problem) -> Job:
    from ore_algebra.ideal import uncouple

    A = _ore_algebra(problem.kind, fractions=False)
    M = problem.build()
    rows = [
        [A([A.base_ring()(c.numerator()) for c in M[i, j].list()]) for j in range(M.ncols())]
        for i in range(M.nrows())
    ]
    return lambda: uncouple([list(row) for row in rows], algebra=A)


def _cyclic_vector(problem: Problem) -> Job:
    from ore_algebra.ideal import solve_coupled_system_CVM

    A = _ore_algebra(problem.kind, fractions=True)
    M = problem.build()
    B = [[-A.base_ring()(M[i, j][0]) for j in range(M.ncols())] for i in range(M.nrows())]
    return lambda: [y for y, _ in solve_coupled_system_CVM(B, [], A)]


def base_kernel(name: str, base: Any, kernel: Callable[[Any], Any]) -> Solver:
    """``kernel`` gets the operators of order 0 as a matrix over ``base``, and returns vectors or ``None``."""

    def prepare(problem: Problem) -> Job:
        M = problem.build()
        N = matrix(base, M.nrows(), M.ncols(), [base(entry[0]) for entry in M.list()])
        return lambda: kernel(copy(N))

    def digest(task: str, vectors: Any) -> dict[str, str]:
        if vectors is None:
            return {}
        A = families.algebra("shift")
        return answers.digest(task, [[A.ring([A.field(c)]) for c in vector] for vector in vectors])

    return Solver(name, prepare, digest)


NO_ORE_ALGEBRA = _absent("ore_algebra.ideal", "ore_algebra")

DEFAULT = ours()
FRACTION_FREE = ours(algorithm="fraction_free")
TEXTBOOK = Solver("textbook", _textbook)
SAGE = Solver("Sage", _sage)
PLANTED = Solver("planted answer", _planted)
UNCOUPLE = Solver(
    "ore_algebra's uncouple", _uncouple, lambda _, rows: answers.triangular_form(rows), NO_ORE_ALGEBRA
)
CYCLIC_VECTOR = Solver("ore_algebra's CVM", _cyclic_vector, absent=NO_ORE_ALGEBRA)
CYCLIC_VECTOR_KINDS = ("shift", "derivation")  # on q-shifts it raises a TypeError
