"""Systems `y' = B y` as their authors saved them, from a folder that the user names."""

from __future__ import annotations

from copy import copy
from functools import partial
from pathlib import Path
from typing import Any

from ore_linalg import ParseError, ore_matrix, read_system

from . import report
from .harness import measure
from .session import Session

LISTED, LIMIT, VARIABLE, SUFFIXES = 3, 60, "x", (".m", ".mpl", ".mtx")
NO_FOLDER = "Not run: ``--systems FOLDER`` names the folder of saved systems.\n"


def _read(path: Path) -> Any:
    try:
        return read_system(path, VARIABLE)
    except ParseError:
        return read_system(path, VARIABLE, index=0)


def _solve(M: Any) -> Any:
    return ore_matrix(copy(M)).rational_solutions()


def _row(session: Session, path: Path) -> list[str]:
    limit = LIMIT * session.scale
    reading = measure(lambda: partial(_read, path), lambda M: {"size": str(M.nrows())}, limit)
    # A new matrix each time, since a matrix remembers what it has computed.
    solving = measure(lambda: partial(_solve, _read(path).sage_matrix()), lambda _: {}, limit)
    return [
        f"``{path.stem}``",
        f"{path.stat().st_size // 1000:,}",
        reading.digest.get("size", ""),
        report.seconds(session.noted(f"reading {path.name}", reading)),
        report.seconds(session.noted(f"solving {path.name}", solving)),
        report.megabytes(solving),
    ]


def saved_systems(session: Session, output: Path) -> str:
    """Reading and solving the largest files of the folder given by --systems."""
    if session.systems is None:
        return NO_FOLDER
    paths = [path for path in session.systems.rglob("*") if path.suffix in SUFFIXES]
    paths.sort(key=lambda path: (path.stat().st_size, path.name), reverse=not session.quick)
    rows = [_row(session, path) for path in paths[:LISTED]]
    return report.table(("file", "kB", "size", "``read_system``", "``rational_solutions``", "MB"), rows)
