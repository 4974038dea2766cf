"""
The numbers that a reduced form determines: the rank, the degrees and what follows from them.

An image can only understate the rank, and for a nonsingular matrix the sum of the degrees. So an image that
reaches the largest possible value proves it, and any other needs an exact computation for a proof.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..algorithms.normal_forms import weak_popov_rows
from ..coefficients.terms import POPOV
from ..commutative.modular.primes import NoImages
from ..options import Options
from ..progress import Progress
from ..rows.row import Row
from ..rows.table import Table
from . import by_images
from .choice import Changeover, by_either, exactly, if_large, images_apply, until_changeover
from .exact import frontal_rank_bound

# Up to this many terms an exact elimination is over before an image is set up.
_FEW_TERMS = 16


def _ask_an_image(question: Callable[..., Any], table: Table, how: Options, *arguments: Any) -> Any:
    """The answer of one image, or ``None`` where images are unwanted, impossible or not worth it."""
    if how.algorithm == "fraction_free" or not images_apply(table):
        return None
    if how.algorithm is None and sum(map(len, table.rows)) <= _FEW_TERMS:
        return None
    try:
        return question(table, *arguments)
    except NoImages:
        return None


def _degrees(rows: list[Row]) -> list[int]:
    return [row.degree() for row in rows if row]


def _exact(table: Table, saturated: bool, how: Options) -> list[int]:
    with Progress(how.progress) as progress:
        return _degrees(exactly(table, partial(weak_popov_rows, laurent=saturated), False, progress))


def _if_sparse(table: Table, saturated: bool, how: Options) -> list[int] | None:
    """The exact degrees, if they come cheap. Images are dense, and so gain nothing from zeros."""
    if how.algorithm is not None or not table.twist.tower.generators or not table.is_sparse():
        return None
    rows = until_changeover(
        table, partial(weak_popov_rows, laurent=saturated), False, Progress(False), Changeover(8)
    )
    return None if rows is None else _degrees(rows)


def _is_final(table: Table, how: Options) -> bool:
    """Whether an image is the answer whatever it says: no proof is asked for, or it is the matrix itself."""
    tower = table.twist.tower
    return not how.proof or (tower.ground.is_finite() and not tower.generators)


def is_surely_reduced(table: Table, how: Options, saturated: bool = False) -> bool:
    """Whether an image proves that the rows are reduced, for ``saturated`` at both ends."""
    return bool(_ask_an_image(by_images.is_reduced, table, how, saturated))


def _without_elimination(table: Table, saturated: bool, how: Options) -> list[int] | None:
    """The degrees of a reduced form, where they need no long exact elimination."""
    if (degrees := _if_sparse(table, saturated, how)) is not None:
        return degrees
    if _is_final(table, how):
        return _ask_an_image(by_images.degrees, table, how, saturated)
    return table.row_degrees(saturated) if is_surely_reduced(table, how, saturated) else None


def overdetermined(table: Table, how: Options) -> Changeover:
    """The changeover for a proved normal form: only with this bound does it need no exact elimination."""
    is_tall = len(table.rows) > table.ncols
    return Changeover(
        16, lambda: is_tall and _ask_an_image(by_images.dimension_bound, table, how) is not None
    )


def reduced_degrees(table: Table, saturated: bool, how: Options) -> list[int]:
    """The degrees of the nonzero rows of a reduced form, over the Laurent ring if ``saturated`` is set."""
    if (degrees := _without_elimination(table, saturated, how)) is not None:
        return degrees
    if len(table.rows) <= table.ncols:
        return _exact(table, saturated, how)
    compute = partial(weak_popov_rows, laurent=saturated)
    modular = partial(by_images.normal_form, replace(table, laurent=saturated), POPOV, False, how)
    return _degrees(by_either(table, compute, False, how, modular, overdetermined(table, how)))


def rank(table: Table, how: Options) -> int:
    """The rank over the skew field."""
    full = min(sum(map(bool, table.rows)), len({j for row in table.rows for _, j in row}))
    if how.algorithm is None and sum(map(len, table.rows)) > _FEW_TERMS and frontal_rank_bound(table) == full:
        return full
    if (degrees := _if_sparse(table, False, how)) is not None:
        return len(degrees)
    if (degrees := _ask_an_image(by_images.degrees, table, how, False)) is None:
        return len(_exact(table, False, how))
    if _is_final(table, how) or len(degrees) == full:
        return len(degrees)
    smaller = table.opposite() if table.ncols < len(table.rows) else table
    modular = partial(by_images.kernel, smaller, how)
    changeovers = if_large(smaller, 400), Changeover(250)
    return len(smaller.rows) - len(by_either(smaller, _vanishing_rows, False, how, modular, *changeovers))


def _vanishing_rows(rows: list[Row]) -> list[Row]:
    """As many rows as a basis of the kernel has, without the cost of the transformations."""
    return [row for row in weak_popov_rows(rows, laurent=False) if not row]


def is_unimodular(table: Table, how: Options) -> bool:
    """Whether a square matrix has an inverse over its ring."""

    def is_refuted() -> bool:
        found = _ask_an_image(by_images.degrees, table, how, table.laurent)
        return found is not None and (
            any(found) if len(found) == table.ncols else rank(table, how) < table.ncols
        )

    # Only an exact elimination proves a yes, so the default asks images once that gets expensive.
    if how.algorithm is None and not _is_final(table, how) and any(table.row_degrees(table.laurent)):
        degrees = _if_sparse(table, table.laurent, how)
        is_reduced = partial(is_surely_reduced, table, how, table.laurent)
        changeovers = [Changeover(8, is_reduced), Changeover(30, is_refuted)]
    else:
        degrees, changeovers = _without_elimination(table, table.laurent, how), []
    if degrees is not None:
        return degrees == [0] * table.ncols
    if how.algorithm == "modular" and is_refuted():
        return False
    compute = partial(weak_popov_rows, laurent=table.laurent, order=table.lighter_side())
    with Progress(how.progress) as progress:
        rows = until_changeover(table, compute, False, progress, *changeovers)
    # Each of the changeovers is a proof that there is no inverse.
    return rows is not None and _degrees(rows) == [0] * table.ncols
