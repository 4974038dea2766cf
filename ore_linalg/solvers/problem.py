r"""
From a matrix and right-hand sides to one homogeneous system with polynomial coefficients

`M y = c_1 b_1 + \dots + c_k b_k` is homogeneous in `(y, c)`, once `k` more equations say that the `c_i` are
constants. So no later step knows about right-hand sides, and the compatibility conditions of an
overdetermined system are just more equations for `c`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from ..algorithms.rank_revealing import rank_revealing
from ..algorithms.weak_popov import weak_popov
from ..coefficients.terms import POPOV
from ..commutative.matrices import diagonal_blocks, from_rows
from ..commutative.polynomials import Functions
from ..commutative.reductions import Reduction, in_a_reduction
from ..errors import UnsupportedRingError
from ..rings.twist import Kind, Twist
from ..rows.row import Row, Side
from ..rows.table import Table, Terms, integral_coefficients, load, unload
from .calculus import Calculus, Operator, System, calculus_of, scaled, trimmed


def _require_calculus(twist: Twist) -> None:
    """Refuse a rule whose plain generator is not ``d/dx``, a shift or a q-shift."""
    if twist.plain.kind not in (Kind.DERIVATION, Kind.SHIFT, Kind.QSHIFT):
        reason = "its generator commutes with the coefficients, as for q = 1, a root of unity"
        raise UnsupportedRingError(
            "the solvers need a derivation, a shift or a q-shift in one variable, and this ring has none"
            + (f": {reason}" if twist.kind is Kind.COMMUTATIVE else "")
            + "; use DifferentialOperators, ShiftOperators or QShiftOperators"
        )


class Setting:
    """The calculus of an operator ring, and the conversion of its matrices to systems and back."""

    def __init__(self, twist: Twist) -> None:
        _require_calculus(twist)
        self.twist, self.rewritten = twist.plain, twist.rewritten
        self.functions = functions = Functions(twist.tower, self.twist.index)
        self.calculus = calculus_of(functions, self.twist)

    def read(self, row: Terms, ncols: int) -> list[Operator]:
        """A row of the user's ring, times what clears its denominators and negative powers."""
        return self._cleared(self.rewritten(row), ncols)

    def read_with_multipliers(self, table: Table) -> System:
        """The rows times monic multipliers, each followed by its row of the diagonal matrix of those."""
        size, one = table.ncols, self.twist.field.one()
        rows = (
            self.read({**row, (0, size + i): one}, size + len(table.rows)) for i, row in enumerate(table.rows)
        )
        return [
            [scaled(~row[size + i][-1].leading_coefficient(), a) for a in row] for i, row in enumerate(rows)
        ]

    def _cleared(self, row: Terms, ncols: int) -> list[Operator]:
        values, _ = self.functions.cleared(row.values())
        lift = -min([0, *(k for k, _ in row)])
        length = max([0, *(k for k, _ in row)]) + lift + 1
        entries = [[self.calculus.ring.zero()] * length for _ in range(ncols)]
        for (k, j), f in zip(row, values):
            entries[j][k + lift] = self.calculus.sigma(f, lift)
        return [trimmed(a) for a in entries]

    def write(self, row: Sequence[Operator], denominator: Any = 1) -> Terms:
        """A row of a system over the field, in powers of the plain generator."""
        quotient = self.functions.quotient
        return {(k, j): quotient(f, denominator) for j, a in enumerate(row) for k, f in enumerate(a) if f}

    def _eliminated(self, system: System, ncols: int, algorithm: Callable[[list[Row]], Any]) -> System:
        table = Table(self.twist, False, [self.write(row) for row in system], ncols)
        rows = load(table, integral_coefficients(self.twist))
        algorithm(rows)
        return [self._cleared(parts[0], ncols) for parts in unload(rows, POPOV, monic=False) if parts[0]]

    def edge(self, system: System, side: Side) -> list[list[Any]]:
        """The frontal or the rear matrix: the coefficients at one end of each row, moved to the power 0."""
        matrix, zero = [], self.calculus.ring.zero()
        for row in system:
            powers = [k for a in row for k, f in enumerate(a) if f] or [0]
            k = max(powers) if side is Side.LEADING else min(powers)
            matrix.append([self.calculus.sigma(a[k], -k) if k < len(a) else zero for a in row])
        return matrix

    def _is_surely_regular(self, matrix: list[list[Any]]) -> bool:
        def rank(image: Reduction) -> int:
            values = [[image.polynomial(f)(image.sample) if f else 0 for f in row] for row in matrix]
            return int(from_rows(image.field, values, len(matrix)).rank())

        return in_a_reduction(self.calculus.constants, rank) == len(matrix)

    def with_regular_edge(self, system: System, side: Side) -> System:
        """A system with a regular frontal or rear matrix that is equivalent to a square one of full rank."""
        if self._is_surely_regular(self.edge(system, side)):
            return system
        algorithm = weak_popov if side is Side.LEADING else lambda rows: rank_revealing(rows, side)
        return self._eliminated(system, len(system), algorithm)

    def independent(self, system: System, ncols: int) -> System:
        """An equivalent system whose rows are independent."""
        blocks = diagonal_blocks(system) if len(system) == ncols else None
        if blocks is not None and all(
            self._is_surely_regular(self.edge([[system[i][j] for j in columns] for i in rows], Side.LEADING))
            for rows, columns in blocks
        ):
            return system
        return self._eliminated(system, ncols, weak_popov)


def with_constants(calculus: Calculus, system: System, size: int, count: int) -> System:
    """Add the equations which say that the ``count`` unknowns after the first ``size`` are constants."""
    columns = range(size + count)
    return system + [
        [calculus.annihilator_of_constants if j == i else [] for j in columns] for i in columns[size:]
    ]


class Problem:
    """
    The homogeneous system in ``size`` unknowns and ``count`` constants, one for each right-hand side.

    The system is square and of full rank, unless the problem is underdetermined.
    """

    def __init__(self, table: Table, sides: Sequence[Sequence[Any]] = ()) -> None:
        self.setting = Setting(table.twist)
        self.calculus, self.functions = self.setting.calculus, self.setting.functions
        self.size, self.count, self._table, self._sides = table.ncols, len(sides), table, sides

    @cached_property
    def system(self) -> System:
        """Independent equations for the unknowns and the constants."""
        width = self.size + self.count
        rows = [
            self.setting.read(
                {**row, **{(0, self.size + k): -b[i] for k, b in enumerate(self._sides) if b[i]}}, width
            )
            for i, row in enumerate(self._table.rows)
        ]
        return self.setting.independent(with_constants(self.calculus, rows, self.size, self.count), width)

    @property
    def is_underdetermined(self) -> bool:
        """Whether the rank is below the number of unknowns."""
        return len(self.system) < self.size + self.count
