"""
Epsilon forms of published systems, against Fuchsia

Two epsilon forms of a system are conjugate, so the traces of their powers at a point stand for the answer.
"""

from __future__ import annotations

from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Callable

from sage.rings.rational_field import QQ

from ore_linalg import read_system

from . import report
from .harness import Measurement, measure
from .saved_systems import NO_FOLDER
from .session import Session

# Each file with its small parameter. Fuchsia's paper reports an hour for the last, so it is not given that
# one.
FILES = {"git_410.m": "eps", "lee_81.m": "eps", "lee_3.m": "eps", "pap_1.m": "ep"}
SLOW, LARGEST = "lee_3.m", "pap_1.m"
LIMIT, TARGET, MARGIN = 60, 10, 1.05
X, EPS = QQ(1013) / 71, QQ(37) / 1009
WARM_UP = "{{(1 + eps)/x, 1/(x + 1)}, {eps^2/x, 1/x}}"
NO_FUCHSIA = "" if find_spec("fuchsia") else "Fuchsia is not run, since it cannot be imported"


def _traces(C: Any) -> dict[str, str]:
    return {"traces": str([(C**k).trace() for k in (1, 2, 3)]), "size": str(C.nrows())}


def _ours(path: Path, eps: str) -> Callable[[], Any]:
    read_system(WARM_UP, "x").epsilon_form("eps")
    return partial(read_system(path, "x").epsilon_form, eps)


def _our_digest(result: Any) -> dict[str, str]:
    return _traces(-result.system.coefficient_matrix(0).apply_map(lambda f: f(X)(EPS)))


def _theirs(path: Path, eps: str) -> Callable[[], Any]:
    fuchsia = import_module("fuchsia")
    x, small = fuchsia.SR.var("x"), fuchsia.SR.var(eps)
    fuchsia.epsilon_form(fuchsia.matrix([[(1 + small) / x]]), x, small)
    B = fuchsia.import_matrix_from_file(str(path))
    return lambda: (fuchsia.epsilon_form(B, x, small)[0], {x: X, small: EPS})


def _their_digest(result: Any) -> dict[str, str]:
    return _traces(result[0].subs(result[1]).change_ring(QQ))


def epsilon(session: Session, output: Path) -> str:
    """Epsilon forms of four systems in the folder given by --systems, against Fuchsia."""
    if session.systems is None:
        return NO_FOLDER
    names, limit = list(FILES)[: 1 if session.quick else None], LIMIT * session.scale
    paths = {name: path for name in names for path in sorted(session.systems.rglob(name))}
    ours = {
        name: session.noted(name, measure(partial(_ours, path, FILES[name]), _our_digest, limit))
        for name, path in paths.items()
    }
    rows, notes = [], [f"{NO_FUCHSIA}."] * bool(NO_FUCHSIA)
    for name, mine in ours.items():
        theirs, patience = Measurement(absent="not run"), limit
        if name == SLOW:
            patience = MARGIN * max(TARGET * mine.seconds, ours.get(LARGEST, mine).seconds)
        if not NO_FUCHSIA and name != LARGEST:
            job = partial(_theirs, paths[name], FILES[name])
            theirs = session.noted(f"{name}, Fuchsia", measure(job, _their_digest, max(patience, 1)))
        agree = mine.digest == theirs.digest if mine.finished and theirs.finished else None
        session.errors += [f"{name}: the answers differ"] * (agree is False)
        times = report.seconds(mine), report.megabytes(mine), report.seconds(theirs)
        verdicts = report.bounds(*report.ratio(theirs, mine)), report.agreement(agree)
        rows.append([f"``{Path(name).stem}``", mine.digest.get("size", ""), *times, *verdicts])
    if missing := [name for name in names if name not in paths]:
        notes.append(f"The folder does not hold {', '.join(missing)}.")
    return report.table(("system", "size", "ours", "MB", "Fuchsia", "ratio", "answers"), rows, notes)
