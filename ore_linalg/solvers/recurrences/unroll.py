r"""
Solving a recurrence term by term, across its singular indices

The solutions so far are kept as a basis. A *regular* step has an invertible leading matrix, and extends each
solution in one way. Any other step may add solutions and impose conditions on the old ones, and only then are
the earlier terms touched.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Optional

from ...commutative.matrices import dense, echelon, from_rows, kernel_of_echelon
from ...errors import NoSolutionError
from ...progress import Progress
from .arithmetic import arithmetic_of
from .banded import BandedRecurrence

Columns = Mapping[int, set[int]]
Forcing = Callable[[int], Optional[Sequence[Any]]]
"""The right-hand side at an index, or ``None`` for zero."""

STEPS_FOR_A_REPORT = 32
CONTRADICTION = "no solution of the recurrence has the given values; give fewer of them, or others"


class Unrolling(ABC):
    """
    ``count`` independent sequences of ``length`` vectors of a size, which span all the solutions so far.

    If ``is_affine`` is set, the last sequence solves the equations with their right-hand sides, and the
    others solve the homogeneous ones.
    """

    def __init__(self, field: Any, size: int, count: int, is_affine: bool) -> None:
        self.field, self.size, self.count, self.is_affine = field, size, count, is_affine
        self.arithmetic, self.length = arithmetic_of(field), 0
        self.progress: Progress | None = None

    @abstractmethod
    def _term(self, back: int) -> Any:
        """The matrix whose columns are the terms so many steps back."""

    @abstractmethod
    def _support(self, back: int) -> set[int]:
        """A set that holds the nonzero rows of that matrix."""

    @abstractmethod
    def _append(self, term: Any) -> None:
        """Take the columns of a matrix as the next terms."""

    @abstractmethod
    def extend(self, sequences: Sequence[list[Any]]) -> None:
        """Take further terms of each solution, as one list of their components."""

    @abstractmethod
    def recombine(self, change: Any) -> None:
        """Replace the solutions by their combinations with the weights in each column of a matrix."""

    @abstractmethod
    def values(self, start: int = 0) -> list[list[Any]]:
        """For each solution, the components of its terms from step ``start`` on, in the ``arithmetic``."""

    @abstractmethod
    def _run(self, recurrence: BandedRecurrence, indices: range, forcing: Forcing | None) -> None:
        """The work of :meth:`run`."""

    def run(self, recurrence: BandedRecurrence, indices: range, forcing: Forcing | None = None) -> None:
        """Take one step of a recurrence for each index. Singular indices are recognized on the way."""
        for start in range(0, len(indices), STEPS_FOR_A_REPORT):
            self._run(recurrence, indices[start : start + STEPS_FOR_A_REPORT], forcing)
            if self.progress:
                self.progress.update(f"{self.length} terms")

    def constants(self, start: int = 0) -> list[list[Any]]:
        """The :meth:`values` as constants."""
        return [self.arithmetic.unload(y) for y in self.values(start)]

    def basis(self) -> list[list[list[Any]]]:
        """For each solution and each component, the list of its constants by step."""
        return [[y[j :: self.size] for j in range(self.size)] for y in self.constants()]

    def _known(self, step: Mapping[int, Any], nrows: int, columns: Columns | None, rhs: Any) -> Any:
        """What the earlier terms and the right-hand side contribute to the equations, for each solution."""
        known = None
        for back in (step if columns is None else columns) if self.count else ():
            if 0 < back <= self.length and (columns is None or columns[back] & self._support(back)):
                product = step[back] * self._term(back)
                known = product if known is None else known + product
        if rhs is not None:
            last = dense(self.field, nrows, self.count, {(i, self.count - 1): -c for i, c in enumerate(rhs)})
            known = last if known is None else known + last
        return dense(self.field, nrows, self.count) if known is None else known

    def step(self, step: Mapping[int, Any], columns: Columns | None = None, rhs: Any = None) -> None:
        """Take any step. The arguments are those of :func:`unroll`, and a list of constants."""
        leading, size, count = step[0], self.size, self.count
        E, pivots = echelon(leading.augment(self._known(step, leading.nrows(), columns, rhs)))
        if pivots == list(range(size)):
            self._append(-E.matrix_from_columns(range(size, size + count)))
            return
        if self.is_affine and size + count - 1 in pivots:
            raise NoSolutionError(CONTRADICTION)
        basis = kernel_of_echelon(E, pivots)
        self.recombine(basis.matrix_from_rows(range(size, size + count)))
        self._append(basis.matrix_from_rows(range(size)))


class ByMatrices(Unrolling):
    """Each term is a matrix with a column for each solution. This suits large systems."""

    def __init__(self, field: Any, size: int, count: int = 0, is_affine: bool = False) -> None:
        super().__init__(field, size, count, is_affine)
        self._terms: list[Any] = []
        self._supports: list[set[int]] = []

    def _term(self, back: int) -> Any:
        return self._terms[-back]

    def _support(self, back: int) -> set[int]:
        return self._supports[-back]

    def _append(self, term: Any) -> None:
        self._terms.append(term)
        self._supports.append({i for i, _ in term.nonzero_positions(copy=False)})
        self.length += 1

    def extend(self, sequences: Sequence[list[Any]]) -> None:
        rows = list(zip(*sequences))
        for start in range(0, len(rows), self.size):
            self._append(from_rows(self.field, rows[start : start + self.size], self.count))

    def recombine(self, change: Any) -> None:
        self._terms, self.count = [term * change for term in self._terms], change.ncols()

    def constants(self, start: int = 0) -> list[list[Any]]:
        entries = [c for term in self._terms[start:] for c in term.list()]
        return [entries[k :: self.count] for k in range(self.count)]

    def values(self, start: int = 0) -> list[list[Any]]:
        return [self.arithmetic.load(y) for y in self.constants(start)]

    def _run(self, recurrence: BandedRecurrence, indices: range, forcing: Forcing | None) -> None:
        for n in indices:
            step, rhs = recurrence.step(n), forcing(n) if forcing else None
            if (inverse := recurrence.inverse(n)) is None:
                self.step(step, recurrence.columns, rhs)
            else:
                self._append(-inverse * self._known(step, self.size, recurrence.columns, rhs))


class ByFormulas(Unrolling):
    """Each solution is one list of values, which the formulas of the explicit form extend."""

    def __init__(self, field: Any, size: int, count: int = 0, is_affine: bool = False) -> None:
        super().__init__(field, size, count, is_affine)
        self._solutions: list[list[Any]] = [[] for _ in range(count)]
        # Whether any solution may be nonzero at a position. Coefficients of zeros are not evaluated.
        self._live: list[bool] = []

    def _term(self, back: int) -> Any:
        start = (self.length - back) * self.size
        columns = [self.arithmetic.unload(y[start : start + self.size]) for y in self._solutions]
        return from_rows(self.field, list(zip(*columns)), self.count)

    def _support(self, back: int) -> set[int]:
        return {j for j in range(self.size) if self._live[j - back * self.size]}

    def _append(self, term: Any) -> None:
        entries = term.list()
        self._extend([entries[k :: self.count] for k in range(self.count)], 1)

    def extend(self, sequences: Sequence[list[Any]]) -> None:
        self._extend(sequences, len(sequences[0]) // self.size)

    def _extend(self, sequences: Sequence[list[Any]], length: int) -> None:
        for y, constants in zip(self._solutions, sequences):
            y += self.arithmetic.load(constants)
        self._live += map(any, zip(*sequences)) if sequences else [False] * (length * self.size)
        self.length += length

    def recombine(self, change: Any) -> None:
        old, weights, self.count = self._solutions, change.list(), change.ncols()
        self._solutions = [
            self.arithmetic.combination(weights[k :: self.count], old)
            if old
            else [self.arithmetic.zero] * len(self._live)
            for k in range(self.count)
        ]

    def values(self, start: int = 0) -> list[list[Any]]:
        return [y[start * self.size :] for y in self._solutions]

    def _run(self, recurrence: BandedRecurrence, indices: range, forcing: Forcing | None) -> None:
        form, live, quotient = recurrence.explicit, self._live, self.arithmetic.quotient
        zeros, dead = [self.arithmetic.zero] * self.size, [False] * self.size
        for n in indices:
            point, rhs = form.point(n), forcing(n) if forcing else None
            divisors = [formula.divisor(point) for formula in form.formulas]
            if not all(divisors) or (form.determinants and not all(f(point) for f in form.determinants)):
                self.step(recurrence.step(n), recurrence.columns, rhs)
                continue
            start, solutions = len(live), self._solutions
            live += dead
            for y in solutions:
                y += zeros
            given = None if rhs is None else self.arithmetic.load(list(rhs))
            for (column, _, terms, forced), divisor in zip(form.formulas, divisors):
                used = [(f(point), p) for f, offset in terms if (p := start + offset) >= 0 and live[p]]
                for y in solutions:
                    products = [(c, y[p]) for c, p in used if y[p]]
                    if given and y is solutions[-1]:
                        products += [(f(point), given[i]) for f, i in forced if given[i]]
                    if products and (value := quotient(products, divisor)):
                        y[start + column], live[start + column] = value, True
            self.length += 1


def kind_for(recurrence: BandedRecurrence, steps: int, solutions: int) -> type[ByFormulas] | type[ByMatrices]:
    """The way of keeping the terms that suits about so many steps of so many solutions."""
    return ByFormulas if recurrence.suits_formulas(steps, solutions) else ByMatrices


def homogeneous(recurrence: BandedRecurrence, steps: int) -> Unrolling:
    """No terms and no solutions yet, for about so many steps of a recurrence without a right-hand side."""
    return kind_for(recurrence, steps, recurrence.size)(recurrence.field, recurrence.size)


def unroll(steps: Iterable[Mapping[int, Any]], columns: Columns | None = None) -> list[list[list[Any]]]:
    r"""
    A basis of the sequences of vectors `Z_0, Z_1, \dots` that satisfy the equations of all steps.

    Step `s` is a dictionary ``{k: A}`` for the equations `\sum A Z_{s-k} = 0`, with `0 \le k \le s`. It has
    the key 0. A solution is given as the list of its components, each a list with one value for each step. If
    ``columns`` gives the nonzero columns of the matrices for each `k`, then those that meet only zeros are
    not looked up.

    Each of these steps takes an echelon form. Where the matrices are polynomials in the index,
    :meth:`Unrolling.run` is many times faster.

    EXAMPLES::

        sage: from ore_linalg.solvers.recurrences.unroll import unroll
        sage: one = matrix(QQ, [[1]])
        sage: unroll([{0: 0*one}] + [{0: s*one, 1: -one} for s in range(1, 4)])
        [[[1, 1, 1/2, 1/6]]]
    """
    solutions = None
    for step in steps:
        solutions = solutions or ByMatrices(step[0].base_ring(), step[0].ncols())
        solutions.step(step, columns)
    return solutions.basis() if solutions else []
