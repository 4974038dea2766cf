"""Comparisons with other programs, each at a size where both finish, and some at a larger one."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from . import report
from .families import gauge, scrambled, square, tall, unimodular
from .session import Session, Solver
from .solvers import (
    CYCLIC_VECTOR,
    DEFAULT,
    NO_ORE_ALGEBRA,
    SAGE,
    TEXTBOOK,
    UNCOUPLE,
)

PATIENCE, BOUND = 60, 20  # the seconds that the other program gets, and those at the larger size
HEADER = ("method", "input", "ours", "against", "its time", "ratio", "answers")


def peers(session: Session, output: Path) -> str:
    """Forms, inverses, kernels and solutions against the textbook, ore_algebra and Sage."""
    members: list[tuple[str, Callable[..., Any], tuple[int, ...], str, Solver, float]] = [
        ("popov_form", scrambled, (5, 2, 2), "shift", TEXTBOOK, PATIENCE),
        ("inverse_operator", unimodular, (4, 2, 1), "shift", TEXTBOOK, PATIENCE),
        ("left_kernel_matrix", tall, (3, 2, 2), "derivation", TEXTBOOK, PATIENCE),
        ("hermite_form", square, (4, 2, 2), "shift", UNCOUPLE, PATIENCE),
        ("hermite_form", square, (5, 2, 2), "shift", UNCOUPLE, BOUND),
        ("rational_solutions", gauge, (12,), "shift", CYCLIC_VECTOR, PATIENCE),
        ("popov_form", square, (20, 20, 0), "commutative", SAGE, PATIENCE),
    ]
    rows = []
    for task, family, sizes, kind, peer, limit in members:
        problem = session.problem(task, family, *sizes, kind=kind)
        ours, theirs = session.run(problem, DEFAULT, PATIENCE), session.run(problem, peer, limit)
        times = report.seconds(ours), peer.name, report.seconds(theirs)
        verdicts = report.bounds(*report.ratio(theirs, ours)), report.agreement(session.agreement(problem))
        rows.append([f"``{task}``", f"{problem.input}, {kind}", *times, *verdicts])
    return report.table(HEADER, rows, [f"{NO_ORE_ALGEBRA}."] * bool(NO_ORE_ALGEBRA))
