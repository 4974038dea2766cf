"""The speed targets that a change should keep, against the textbook and against other packages."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any, Callable

from .families import KINDS, block, deficient, gauge, scrambled, square, tall, unimodular
from .races import Race, race_table
from .session import Session
from .solvers import (
    CYCLIC_VECTOR,
    CYCLIC_VECTOR_KINDS,
    FRACTION_FREE,
    SAGE,
    TEXTBOOK,
    UNCOUPLE,
    ours,
)


def targets(session: Session, output: Path) -> str:
    """The speed targets of the modular engine and the solvers."""
    unproved = ours(proof=False)

    def races_of(kind: str) -> list[Race]:
        on = partial(session.problem, kind=kind)
        gauge_12 = on("rational_solutions", gauge, 12, kind=kind if kind in CYCLIC_VECTOR_KINDS else "shift")
        race = partial(Race, limit=30)
        races = [
            race(on("rank", tall, 7, 3, 2), FRACTION_FREE, 100),
            race(on("rank", deficient, 10, 2, 1), FRACTION_FREE, 100, unproved),
            race(on("popov_form", scrambled, 8, 3, 2), TEXTBOOK, 50, unproved),
            race(on("popov_form", scrambled, 12, 3, 2), FRACTION_FREE, 5, unproved),
            race(on("inverse_operator", unimodular, 8, 2, 2), TEXTBOOK, 30),
        ]
        systems: list[tuple[Callable[..., Any], Any, int]] = [(gauge, 12, 50)]
        if kind != "symbolic q":
            systems.append((gauge, 40, 1))
        for family, member, target in systems:
            problem = on("rational_solutions", family, member)
            races.append(race(problem, CYCLIC_VECTOR, target, baseline_problem=gauge_12, limit=20))
        return races

    commutative = [
        Race(session.problem(task, *member, kind="commutative"), SAGE, 1, patience=3)
        for task in ("popov_form", "hermite_form")
        for member in ((square, 20, 20, 0), (scrambled, 20, 9, 0))
    ]
    notes = [
        "The commutative matrices are 20 x 20 of degree 20, over GF(65521)[x].",
        "CVM is ``solve_coupled_system_CVM``. It raises an error on q-shifts, so symbolic q is set against "
        "its time for shifts. gauge(40) is left out for symbolic q, where the input is too large to build.",
    ]
    hermite = Race(session.problem("hermite_form", square, 5, 2, 2, kind="shift"), UNCOUPLE, 20)
    return race_table(
        session, sum(map(races_of, ("shift", "derivation", "symbolic q")), [*commutative, hermite]), notes
    )


def families(session: Session, output: Path) -> str:
    """Every family and kind against the textbook baseline."""

    def races_of(kind: str) -> list[Race]:
        on = partial(session.problem, kind=kind)
        race = partial(Race, baseline=TEXTBOOK, megabytes=1024, limit=8, patience=1)
        if kind == "symbolic q":
            members = [(4, 2, 1), (4, 2, 1), (3, 2, 1), (4, 1, 1)]
        else:
            members = [(6, 2, 2), (8, 3, 2), (5, 3, 2), (6, 2, 1)]
        fast = 15 if kind in ("shift", "derivation") else 0.5
        return [
            race(on("inverse_operator", block, 10, 10), target=0.5),
            race(on("inverse_operator", unimodular, *members[0]), target=0.5),
            race(on("popov_form", scrambled, *members[1]), target=fast),
            race(on("left_kernel_matrix", tall, *members[2]), target=fast),
            race(on("rank", tall, *members[2]), target=0.5),
            race(on("rank", deficient, *members[3]), target=0.5),
        ]

    return race_table(session, sum(map(races_of, KINDS), []))
