"""The canonical results: Popov and Hermite forms, kernels and inverses, by the engine that suits."""

from __future__ import annotations

from functools import cache, partial

from ..algorithms.normal_forms import eliminated_rows, inverse_rows, kernel_rows, popov_rows
from ..coefficients.terms import POPOV, TermOrder
from ..options import Options
from ..progress import Progress
from ..rows.table import Table, unload
from . import by_images, invariants
from .choice import Changeover, by_either, exactly, if_large
from .exact import Form, as_form


def _changeovers(table: Table, order: TermOrder, transformation: bool, how: Options) -> list[Changeover]:
    """Images win early where they skip the growth of a reduction, and late where the result is as large."""
    if transformation:
        return [Changeover(150)] if order is POPOV or not how.proof else []
    if how.proof:
        return [invariants.overdetermined(table, how)]
    terms, twist = sum(map(len, table.rows)), table.twist

    @cache
    def shrinks() -> bool:
        return not invariants.is_surely_reduced(table, how)

    # On a large matrix that is not reduced, the first few exact steps cost as much as all the images.
    is_large = order is POPOV and terms > (200 if len(twist.tower.generators) > 1 else 300)
    if is_large or len(table.rows) > table.ncols or (order is POPOV and not twist.has_derivation):
        return [Changeover(0 if is_large else 8, shrinks), Changeover(200)]
    return [Changeover(40 if order is POPOV else 200, shrinks), Changeover(200)]


def normal_form(table: Table, order: TermOrder, transformation: bool, how: Options) -> Form:
    """The Popov form for a term order."""
    compute = partial(popov_rows, laurent=table.laurent, order=order, ncols=table.ncols)
    modular = partial(by_images.normal_form, table, order, transformation, how)
    rows = by_either(
        table, compute, transformation, how, modular, *_changeovers(table, order, transformation, how)
    )
    return as_form(table, unload(rows, order, monic=True))


def scalar_equation(table: Table, column: int, transformation: bool) -> Form:
    """The generator of the rows of the module that vanish outside one column, if it is not zero."""
    compute = partial(eliminated_rows, laurent=table.laurent, column=column)
    return as_form(table, unload(exactly(table, compute, transformation, Progress(False)), POPOV, monic=True))


def kernel(table: Table, how: Options) -> Table:
    """The Popov basis of the left kernel."""
    compute, modular = partial(kernel_rows, laurent=table.laurent), partial(by_images.kernel, table, how)
    rows = by_either(table, compute, True, how, modular, if_large(table, 50), Changeover(120))
    return table.with_rows([parts[0] for parts in unload(rows, POPOV, monic=True)], len(table.rows))


def inverse(table: Table, how: Options) -> Table | None:
    """The inverse of a square matrix, if it has one."""
    modular = partial(by_images.inverse, table, partial(invariants.is_unimodular, table, how), how)
    rows = by_either(
        table,
        partial(inverse_rows, laurent=table.laurent, order=table.lighter_side()),
        True,
        how,
        modular,
        Changeover(200 if how.proof else 30),
    )
    return as_form(table, unload(rows, POPOV, monic=True))[1] if len(rows) == table.ncols else None
