"""The table of the paper on inverses, measured again."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from . import report
from .families import block, unimodular
from .harness import Measurement
from .session import Session
from .solvers import (
    DEFAULT,
    TEXTBOOK,
)

# Table 1 of Abramov and Khmelnov: the seconds of their Maple program on block(n, d), by n and then by d.
ORDERS = (1, 2, 4, 6, 8, 10)
MAPLE = {
    4: (0.125, 0.188, 0.500, 0.969, 2.078, 2.906),
    6: (0.282, 0.593, 1.734, 6.563, 79.375, 92.562),
    8: (0.516, 1.500, 37.938, 94.813, 427.375, 1836.547),
    10: (0.703, 5.562, 910.218, 1006.797, 7576.063, 13372.172),
}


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
        "Inverses of block(n, d) and, as dense, of unimodular(n, d, 2), with shifts. The block family is "
        "the easy case, since its inverse is ``[[I, -A], [0, I]]``. The Maple times are "
        "those of [AK2018]_, on other hardware and other random members of the family. A dense matrix is "
        "not run once a smaller one has reached the time limit."
    )
    return report.table(header, rows, [note])
