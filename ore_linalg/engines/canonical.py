"""The canonical results: Popov and Hermite forms, kernels and inverses, each as a task for the dispatcher."""

from __future__ import annotations

from functools import cache, partial

from .. import thresholds
from ..algorithms.linearization import by_linearization
from ..algorithms.normal_forms import eliminated_rows, inverse_rows, kernel_rows, popov_rows
from ..coefficients.field import FieldCoefficients
from ..coefficients.terms import POPOV, TermOrder
from ..options import Options
from ..rows.row import Row
from ..rows.table import Table, unload
from . import by_images, invariants
from .dispatch import Changeover, NotApplicable, Task, if_kernel_is_large, run
from .exact import Form, as_form, on_polynomial_rows, without_denominators


def _changeovers(table: Table, order: TermOrder, transformation: bool, how: Options) -> list[Changeover]:
    """Images win early where they skip the growth of a reduction, and late where the result is as large."""
    if transformation:
        return [Changeover(thresholds.GROWTH_TRANSFORMATION)] if order is POPOV or not how.proof else []
    if how.proof:
        return [invariants.if_overdetermined(table, how)]
    has_parameters = len(table.twist.tower.generators) > 1
    large = thresholds.LARGE_MATRIX_WITH_PARAMETERS if has_parameters else thresholds.LARGE_MATRIX
    if order is POPOV and table.number_of_terms() > large:
        early = thresholds.GROWTH_AT_ONCE
    elif len(table.rows) > table.ncols or (order is POPOV and not table.twist.has_derivation):
        early = thresholds.GROWTH_FIRST_SIGN
    else:
        early = thresholds.GROWTH_DIFFERENTIAL_POPOV if order is POPOV else thresholds.GROWTH_LARGE_RESULT
    shrinks = cache(lambda: not invariants.is_surely_reduced(table, how))
    return [Changeover(early, shrinks), Changeover(thresholds.GROWTH_LARGE_RESULT)]


def _by_linearization(table: Table, order: TermOrder, transformation: bool) -> list[Row]:
    """The linearization is a method for square nonsingular matrices."""
    if len(table.rows) == table.ncols:
        rows = on_polynomial_rows(table, lambda rows: by_linearization(rows, order), transformation)
        if rows is not None:
            return rows
    raise NotApplicable


def normal_form(table: Table, order: TermOrder, transformation: bool, how: Options) -> Form:
    """The Popov form for a term order."""
    is_named = how.algorithm == "linearization"
    task = Task(
        table,
        partial(popov_rows, laurent=table.laurent, order=order, ncols=table.ncols),
        transformation,
        partial(by_images.normal_form, table, order, transformation, how),
        _changeovers(table, order, transformation, how),
        partial(_by_linearization, table, order, transformation) if is_named else None,
    )
    return as_form(table, unload(run(task, how), order, monic=True))


def reduced_basis(table: Table, how: Options) -> Table:
    """
    A basis of the module of the rows, in weak Popov form, whose rows are primitive and have no denominators.

    The elimination is fraction-free while that is cheap. An overdetermined matrix, whose intermediate rows
    grow far beyond the result, gets its Popov form from images instead.
    """
    rows = [row for row in invariants.reduced_rows(table, table.laurent, how) if row]
    if rows and isinstance(rows[0].coefficients, FieldCoefficients):
        return without_denominators(as_form(table, unload(rows, POPOV, monic=False))[0])
    return as_form(table, unload(rows, POPOV, monic=False))[0]


def scalar_equation(table: Table, column: int, transformation: bool) -> Form:
    """The generator of the rows of the module that vanish outside one column, if it is not zero."""
    task = Task(table, partial(eliminated_rows, laurent=table.laurent, column=column), transformation)
    return as_form(table, unload(run(task), POPOV, monic=True))


def kernel(table: Table, how: Options) -> Table:
    """The Popov basis of the left kernel."""
    task = Task(
        table,
        partial(kernel_rows, laurent=table.laurent),
        transformation=True,
        modular=partial(by_images.kernel, table, how),
        changeovers=[
            if_kernel_is_large(table, thresholds.LARGE_KERNEL),
            Changeover(thresholds.GROWTH_KERNEL),
        ],
    )
    return table.with_rows([parts[0] for parts in unload(run(task, how), POPOV, monic=True)], len(table.rows))


def inverse(table: Table, how: Options) -> Table | None:
    """The inverse of a square matrix, if it has one."""
    growth = thresholds.GROWTH_LARGE_RESULT if how.proof else thresholds.GROWTH_UNPROVED_INVERSE
    task = Task(
        table,
        partial(inverse_rows, laurent=table.laurent, order=table.lighter_side()),
        transformation=True,
        modular=partial(by_images.inverse, table, partial(invariants.is_unimodular, table, how), how),
        changeovers=[Changeover(growth)],
    )
    rows = run(task, how)
    return as_form(table, unload(rows, POPOV, monic=True))[1] if len(rows) == table.ncols else None
