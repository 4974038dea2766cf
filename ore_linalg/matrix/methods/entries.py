"""Entries, slices and blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...errors import PositionError, RingError, ShapeError
from ...rings.specialization import specialization
from ..base import Matrix, MatrixBase, integer, is_sequence


def position(index: Any, length: int, what: str) -> int:
    """A row or column index, counted from the end if it is negative."""
    i = integer(f"a {what} index", index)
    if not -length <= i < length:
        raise PositionError(f"{what} index {i} is out of range: the matrix has {length} {what}s")
    return i % length


def _positions(key: Any, length: int, what: str) -> Sequence[int]:
    if isinstance(key, slice):
        return range(length)[key]
    return [position(index, length, what) for index in (key if is_sequence(key) else [key])]


class EntryMethods(MatrixBase):
    def __getitem__(self, key: Any) -> Any:
        r"""
        Return an entry, a row as a tuple, or the submatrix for slices or lists of indices.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: M = ore_matrix(QQ['X'], [[1, 2, 3], [4, 5, 6]])
            sage: M[1, 0], M[1]
            (4, (4, 5, 6))
            sage: M[:, [2, 0]]
            [3 1]
            [6 4]
        """
        if not isinstance(key, tuple):
            return self[key, :] if isinstance(key, slice) or is_sequence(key) else self.row(key)
        if len(key) != 2:
            raise PositionError(f"a matrix takes one index or two, not {len(key)}")
        rows, columns = _positions(key[0], self.nrows(), "row"), _positions(key[1], self.ncols(), "column")
        if not any(isinstance(index, slice) or is_sequence(index) for index in key):
            return self._rows[rows[0]][columns[0]]
        return self._new([[self._rows[i][j] for j in columns] for i in rows], len(columns))

    def __setitem__(self, key: Any, value: Any) -> None:
        raise RingError(
            "an operator matrix is immutable; change a copy of its rows and call ore_matrix again"
        )

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self._rows)

    def __copy__(self) -> Matrix:
        return self

    def row(self, i: Any) -> tuple[Any, ...]:
        r"""
        Return row ``i`` as a tuple of operators.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1, 2], [3, 4]]).row(-1)
            (3, 4)
        """
        return self._rows[position(i, self.nrows(), "row")]

    def column(self, j: Any) -> tuple[Any, ...]:
        r"""
        Return column ``j`` as a tuple of operators.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1, 2], [3, 4]]).column(0)
            (1, 3)
        """
        j = position(j, self.ncols(), "column")
        return tuple(row[j] for row in self._rows)

    def rows(self) -> Sequence[tuple[Any, ...]]:
        r"""
        Return the list of the rows.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1, 2], [3, 4]]).rows()
            [(1, 2), (3, 4)]
        """
        return list(self._rows)

    def columns(self) -> Sequence[tuple[Any, ...]]:
        r"""
        Return the list of the columns.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1, 2], [3, 4]]).columns()
            [(1, 3), (2, 4)]
        """
        return [self.column(j) for j in range(self.ncols())]

    def list(self) -> Sequence[Any]:
        r"""
        Return the list of the entries, row by row.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1, 2], [3, 4]]).list()
            [1, 2, 3, 4]
        """
        return [entry for row in self._rows for entry in row]

    def transpose(self) -> Matrix:
        r"""
        Return the plain transpose.

        Operators do not commute, so it neither reverses products nor keeps the rank. :meth:`adjoint` does.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
            sage: M = ore_matrix(A, [[1, x], [D, D*x]])
            sage: M.rank(), M.transpose().rank(), M.adjoint().rank()
            (1, 2, 1)
        """
        return self._new(self.columns(), self.nrows())

    def stack(self, other: Any) -> Matrix:
        r"""
        Return the matrix with the rows of ``other``, a matrix or one row, below.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1, 2]]).stack([3, 4])
            [1 2]
            [3 4]
        """
        top, bottom = self._together(other)
        if top.ncols() != bottom.ncols():
            raise ShapeError(f"cannot stack a matrix of {top.ncols()} columns on one of {bottom.ncols()}")
        return top._new(top._rows + bottom._rows, top.ncols())

    def augment(self, other: Any) -> Matrix:
        r"""
        Return the matrix with the columns of ``other``, a matrix or one column, on the right.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: ore_matrix(QQ['X'], [[1], [3]]).augment([2, 4])
            [1 2]
            [3 4]
        """
        left, right = self._together(other, flat_is_column=True)
        if left.nrows() != right.nrows():
            raise ShapeError(f"cannot augment a matrix of {left.nrows()} rows by one of {right.nrows()}")
        return left._new([a + b for a, b in zip(left._rows, right._rows)], left.ncols() + right.ncols())

    def subs(self, in_dict: Any = None, **values: Any) -> Matrix:
        r"""
        Return the matrix with constants for some of its parameters, over the same ring.

        The independent variable, and a parameter of the twist such as `q`, are part of the ring and cannot
        be replaced.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: R.<a, x> = QQ[]; A.<D> = DifferentialOperators(R, variable=x)
            sage: ore_matrix(A, [[x*D - a]]).subs(a=2)
            [x*D - 2]
        """
        table = self._table()
        values.update({str(name): value for name, value in (in_dict or {}).items()})
        substitute = specialization(self.base_ring(), values)
        rows = [{term: image for term, c in row.items() if (image := substitute(c))} for row in table.rows]
        return self._from_table(table.with_rows(rows))

    substitute = subs

    def apply_map(self, function: Callable[[Any], Any]) -> Matrix:
        r"""
        Return the matrix of the values of ``function`` on the entries, over the same ring.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: A.<D> = DifferentialOperators(QQ['x'])
            sage: ore_matrix(A, [[D, 2]]).apply_map(lambda a: a^2)
            [D^2   4]
        """
        return self.parent()([function(entry) for entry in self.list()])
