"""What is measured, one function for each table. The first line of its docstring is the help text."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from . import feynman, report
from .families import KINDS, block, deficient, gauge, scrambled, square, tall, unimodular, wide
from .harness import Measurement
from .races import MARGIN, Race, race_table
from .scalar import scalar
from .session import Session
from .solvers import (
    CYCLIC_VECTOR,
    CYCLIC_VECTOR_KINDS,
    DEFAULT,
    FRACTION_FREE,
    SAGE,
    SYZYGIES,
    TEXTBOOK,
    UNCOUPLE,
    base_kernel,
    ours,
)
from .sweep import sweep

# Table 1 of Abramov and Khmelnov: the seconds of their Maple program on block(n, d), by n and then by d.
ORDERS = (1, 2, 4, 6, 8, 10)
MAPLE = {
    4: (0.125, 0.188, 0.500, 0.969, 2.078, 2.906),
    6: (0.282, 0.593, 1.734, 6.563, 79.375, 92.562),
    8: (0.516, 1.500, 37.938, 94.813, 427.375, 1836.547),
    10: (0.703, 5.562, 910.218, 1006.797, 7576.063, 13372.172),
}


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
        if kind == "derivation":
            systems += [(feynman.feynman, name, 2) for name in feynman.cases()]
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
    if not feynman.cases():
        notes.append("Not run: the systems for Feynman integrals, which are not part of the repository.")
    return race_table(session, sum(map(races_of, ("shift", "derivation", "symbolic q")), commutative), notes)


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


def peers(session: Session, output: Path) -> str:
    """Hermite forms, rational solutions and kernels against ore_algebra and Singular."""

    def races_of(kind: str) -> list[Race]:
        on = partial(session.problem, kind=kind)
        race = partial(Race, patience=2, limit=8)
        if kind == "symbolic q":
            return [race(on("hermite_form", square, 3, 1, 1), UNCOUPLE, None)]
        races = [
            race(on("hermite_form", square, 4, 2, 2), UNCOUPLE, None),
            race(on("hermite_form", square, 5, 2, 2), UNCOUPLE, 20 if kind == "shift" else None),
            race(on("left_kernel_matrix", tall, 3, 2, 2), SYZYGIES, None, patience=1),
        ]
        gauge_12 = on("rational_solutions", gauge, 12)
        if kind in CYCLIC_VECTOR_KINDS:
            races.append(race(on("rational_solutions", gauge, 8), CYCLIC_VECTOR, None, patience=5))
            races.append(race(gauge_12, CYCLIC_VECTOR, 20))
        else:
            races.append(
                race(gauge_12, CYCLIC_VECTOR, None, baseline_problem=replace(gauge_12, kind="shift"))
            )
        return races

    note = (
        "``uncouple`` returns a triangular form that is not reduced, an easier problem. ``syz`` works over "
        "the polynomial algebra, a harder one. CVM is ``solve_coupled_system_CVM``, which raises an error "
        "on q-shifts."
    )
    return race_table(session, sum(map(races_of, KINDS), []), [note])


def table1(session: Session, output: Path) -> str:
    """Table 1 of Abramov and Khmelnov, and dense unimodular matrices of the same sizes."""
    on = partial(session.problem, "inverse_operator", kind="shift")
    cells = [(n, d, maple) for n, times in MAPLE.items() for d, maple in zip(ORDERS, times)]
    rows: list[list[Any]] = []
    for n, d, maple in cells:
        result, baseline = (session.run(on(block, n, d), solver, 5) for solver in (DEFAULT, TEXTBOOK))
        verdict = report.agreement(session.agreement(on(block, n, d)))
        rows.append([n, d, f"{maple:,.3f}", report.seconds(result), report.seconds(baseline), verdict])
    too_slow: list[tuple[int, int]] = []
    for (n, d, _), row in zip(cells, rows):
        result = Measurement(absent="a smaller one was stopped")
        if not any(n >= smaller_n and d >= smaller_d for smaller_n, smaller_d in too_slow):
            result = session.run(on(unimodular, n, d, 2), DEFAULT, 90)
        if result.stopped:
            too_slow.append((n, d))
        row += [report.seconds(result), report.megabytes(result)]
    header = ("n", "d", "block, Maple", "block, ours", "block, textbook", "answers", "dense, ours", "MB")
    note = (
        "Inverses of block(n, d) and, as dense, of unimodular(n, d, 2), with shifts. The Maple times are "
        "those of [AK2018]_, on other hardware and other random members of the family. A dense matrix is "
        "not run once a smaller one has reached the time limit."
    )
    return report.table(header, rows, [note])


def engines(session: Session, output: Path) -> str:
    """The default algorithm against each engine, which it should never trail by more than a factor of 2."""
    members: list[tuple[str, Callable[..., Any], tuple[int, ...], tuple[int, ...]]] = [
        # The task, the family, its sizes, and its sizes for symbolic q.
        ("rank", tall, (5, 3, 2), (3, 2, 1)),
        ("rank", deficient, (6, 2, 1), (4, 1, 1)),
        ("is_unimodular", unimodular, (6, 2, 2), (4, 2, 1)),
        ("solution_space_dimension", scrambled, (6, 2, 2), (4, 2, 1)),
        ("orthogonality_defect", scrambled, (6, 2, 2), (4, 2, 1)),
        ("popov_form", scrambled, (3, 1, 1), (2, 1, 1)),
        ("popov_form", scrambled, (6, 2, 2), (4, 2, 1)),
        ("hermite_form", square, (4, 2, 2), (3, 1, 1)),
        ("inverse_operator", block, (10, 10), (10, 10)),
        ("inverse_operator", unimodular, (6, 2, 2), (4, 2, 1)),
        ("left_kernel_matrix", tall, (4, 2, 2), (3, 2, 1)),
        ("right_kernel_matrix", wide, (4, 2, 2), (3, 2, 1)),
    ]
    names = ("fraction_free", "modular", "linearization")
    rows = []
    for kind in KINDS:
        for task, family, sizes, symbolic_sizes in members:
            problem = session.problem(
                task, family, *(symbolic_sizes if kind == "symbolic q" else sizes), kind=kind
            )
            default = session.run(problem, DEFAULT, 12)
            results = [
                session.run(problem, ours(algorithm=name), 12, MARGIN * default.seconds)
                for name in (names if task in ("popov_form", "hermite_form") else names[:2])
            ]
            best = min(results, key=lambda result: (not result.finished, result.seconds))
            low, high = report.ratio(default, best)
            times = [report.seconds(result) for result in (default, *results)]
            rows.append(
                [
                    *(f"``{task}()``", problem.input, kind),
                    *[*times, ""][:4],
                    report.bounds(low, high),
                    "yes" if high <= 2 else "**no**" if low > 2 else "unknown",
                    report.agreement(session.agreement(problem)),
                ]
            )
    header = ("job", "input", "kind", "default", *(f"``{name}``" for name in names))
    return report.table((*header, "default / best", "at most 2", "answers"), rows)


def small(session: Session, output: Path) -> str:
    """The rank of a 2 x 2 matrix, which should stay near a millisecond."""
    rows = []
    for kind in KINDS:
        for family in (square, deficient):
            problem = session.problem("rank", family, 2, 1, 1, kind=kind)
            times = [report.seconds(session.run(problem, solver, 2)) for solver in (DEFAULT, TEXTBOOK)]
            rows.append([problem.input, kind, *times, report.agreement(session.agreement(problem))])
    return report.table(("rank of", "kind", "ours", "textbook", "answers"), rows)


def _bareiss(N: Any) -> None:
    N.transpose().echelon_form("bareiss")


def base_kernels(session: Session, output: Path) -> str:
    """The kernel of a matrix over ZZ[x], by Sage's routines and by ours."""
    solvers = [
        DEFAULT,
        base_kernel(
            "Sage, ``left_kernel`` over QQ(x)", QQ["x"].fraction_field(), lambda N: N.left_kernel().basis()
        ),
        base_kernel("Sage, ``echelon_form('bareiss')`` alone", PolynomialRing(QQ, 1, "x"), _bareiss),
        base_kernel(
            "Sage, ``minimal_kernel_basis`` over QQ[x]", QQ["x"], lambda N: N.minimal_kernel_basis().rows()
        ),
    ]
    rows = []
    for n in (5, 10):
        problem = session.problem("left_kernel_matrix", tall, n, 0, n, kind="shift")
        results = [session.run(problem, solver, 3) for solver in solvers]
        for solver, result in zip(solvers, results):
            verdict = report.agreement(session.agreement(problem) if result.digest else None)
            rows.append([problem.input, solver.name, report.seconds(result), verdict])
    return report.table(("left kernel of", "by", "time", "answers"), rows)


def scaling(session: Session, output: Path) -> str:
    """Time and memory against n, d and e, out to ten times the usual size, with shifts."""
    curves: list[tuple[str, Callable[..., Any], tuple[int, ...]]] = [
        ("rank", tall, (7, 3, 2)),
        ("popov_form", scrambled, (8, 3, 2)),
        ("inverse_operator", unimodular, (8, 2, 2)),
        ("rational_solutions", gauge, (12,)),
    ]
    panels: dict[str, report.Series] = {parameter: {} for parameter in "nde"}
    rows = []
    for task, family, usual in curves:
        for place, parameter in enumerate("nde"[: len(usual)]):
            pattern = ", ".join(parameter if i == place else str(size) for i, size in enumerate(usual))
            points = panels[parameter][f"{task}, {family.__name__}({pattern})"] = []
            for factor in (0.5, 1, 2, 4, 10):
                sizes = [int(size * factor) if i == place else size for i, size in enumerate(usual)]
                problem = session.problem(task, family, *sizes, kind="shift")
                result = session.run(problem, ours(proof=False) if task == "popov_form" else DEFAULT, 15)
                points.append((sizes[place], result))
                rows.append(
                    [f"``{task}()``", problem.input, report.seconds(result), report.megabytes(result)]
                )
                if not result.finished:
                    break
    report.plot(panels, output / "scaling.png")
    return report.table(
        ("job", "input", "time", "MB"),
        rows,
        ["A curve ends at its first time limit. The Popov form has ``proof=False``."],
    )


# Each section with its share of the run's time, in seconds. What one leaves passes to the next.
SECTIONS: dict[str, tuple[Callable[[Session, Path], str], float]] = {
    section.__name__: (section, budget)
    for section, budget in [
        (small, 10),
        (base_kernels, 15),
        (targets, 520),
        (families, 330),
        (peers, 110),
        (scalar, 60),
        (sweep, 0),
        (table1, 250),
        (engines, 180),
        (scaling, 240),
    ]
}
