"""
Initial and boundary values, as linear equations for the constants of a general solution

A sequence need not follow its formula at the singular indices of a recurrence, nor before them. So its first
terms are further unknowns, and the recurrence itself gives the equations for them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from ...commutative.matrices import echelon, from_rows
from ...errors import LimitError
from ...interop.inference import LinearForm
from ...interop.symbolic.atoms import Atoms
from ...interop.symbolic.balls import Independent, ball, is_finite, vanishes
from ...interop.symbolic.equations import mapped
from ...interop.symbolic.expressions import symbolic_ring
from ...interop.symbolic.grids import Grid, integer
from ...interop.symbolic.problems import EquationsWithValues
from ...rings.types import Symbolic

# What Sage raises for a value at a pole.
UNDEFINED = (ArithmeticError, RuntimeError, ValueError)
# The formula lists each of these terms, and they are the unknowns of a dense system.
MAX_FIRST_TERMS = 300


def reduced_rows(rows: Sequence[Sequence[Any]], ncols: int) -> dict[int, list[Any]]:
    """
    The reduced echelon form of rows of symbolic constants, as a row for each pivot column.

    If atoms may be related, as ``sin(1)`` and ``sin(2)`` are, balls tell the rank and the pivots.
    """
    atoms = Atoms([entry for row in rows for entry in row])
    order = list(range(ncols))
    if not all(atom.is_symbol() for atom in atoms.atoms):
        independent = Independent()
        rows = [row for row in rows if independent.add(list(map(ball, row)))]
        order.sort(key=lambda j: j not in independent.rows)
    E, pivots = echelon(
        from_rows(atoms.field, [[atoms.element(row[j]) for j in order] for row in rows], ncols)
    )
    written = [{j: atoms.expression(c) for j, c in zip(order, row)} for row in E.rows()]
    zero = symbolic_ring().zero()
    return {
        order[p]: [zero if vanishes(row[j]) else row[j] for j in range(ncols)]
        for p, row in zip(pivots, written)
    }


class FirstTerms:
    """
    The terms of the sequences from the index ``start`` up to the index ``regular``, which is left out.

    The ``equations`` relate them. Not ``binding`` among these is an instance such as ``v(n + 1) == 3`` at
    ``n = -1``, where the values start at 0 and another equation has ``v(n)``.
    """

    def __init__(self, problem: EquationsWithValues, start: int, regular: int) -> None:
        if regular - start > MAX_FIRST_TERMS:
            raise LimitError(
                f"the recurrence has a singular index near {regular}, more than {MAX_FIRST_TERMS} after the "
                "first value; give values beyond it, or compute terms with desingularize"
            )
        self.grid: Grid = problem.grid
        self.start, self.regular = start, regular
        instances = [pair for form in problem.equations for pair in self._instances(form)]
        first = start - max(0, min(map(self._lowest, problem.equations), default=0))
        self.equations = [instance for _, instance in instances]
        self.binding = [instance for m, instance in instances if m >= first]
        calls = [term for form in (*self.equations, *problem.conditions) for term in form.occurrences]
        keys = {(self.index(term.argument), term.column) for term in calls}
        self.keys = sorted((key for key in keys if key[0] < regular), reverse=True)

    def index(self, argument: Symbolic) -> int:
        """The index of a value of the variable."""
        return int(integer(self.grid.at(argument).index))

    def _lowest(self, form: LinearForm) -> int:
        """The least shift in an equation."""
        at_origin = {self.grid.x: self.grid.at_index(0).value}
        return min((self.index(term.argument.subs(at_origin)) for term in form.occurrences), default=0)

    def _instances(self, form: LinearForm) -> Iterator[tuple[int, LinearForm]]:
        """The equation at each index where it has a meaning and relates one of these terms to later ones."""
        x, lowest = self.grid.x, self._lowest(form)
        for m in range(self.start - lowest, self.regular - lowest):
            with suppress(*UNDEFINED):
                instance = mapped(form, lambda e, m=m: e.subs({x: self.grid.at_index(m).value}))  # type: ignore[misc]
                if all(
                    is_finite(ball(e)) for e in (instance.rhs, *(t.coefficient for t in instance.occurrences))
                ):
                    yield m, instance

    def joined(self, formula: Callable[[Symbolic], Symbolic], values: dict[int, Any]) -> Any:
        """One expression that has these values at their indices, and follows the formula elsewhere."""
        from sage.functions.generalized import kronecker_delta, unit_step
        from sage.functions.min_max import max_symbolic

        grid, name = self.grid, str(self.grid.x)
        generic = grid.at(grid.x)
        plain = formula(generic)

        def at(k: int) -> dict[str, Any]:
            return {name: ball(grid.at_index(k).value)}

        wrong = [k for k, value in values.items() if not vanishes(plain - value, at(k))]
        if not wrong:
            return plain
        first = max(wrong) + 1
        if not all(is_finite(ball(plain, at(k))) for k in range(self.start, first)):
            plain = formula(grid.at_index(max_symbolic(generic.index, first)))
        early = (value * kronecker_delta(generic.index, k) for k, value in values.items() if k < first)
        return (plain * unit_step(generic.index - first)).add(*early)
