"""Printing and typesetting."""

from __future__ import annotations

import builtins
from collections.abc import Collection

from sage.matrix.constructor import options as matrix_options
from sage.misc.latex import latex as sage_latex

from ...notebook import MOST_CHARACTERS, Typeset
from ..base import MatrixBase
from .typesetting import too_long, written

HINT = "use the '.str()' method to see the entries"


def _text_grid(rows: list[list[str]]) -> str:
    width = max((len(cell) for row in rows for cell in row), default=0)
    lines = ["[" + " ".join(cell.rjust(width) for cell in row) + "]" for row in rows]
    return "\n".join(lines) if width else "[]"


def _latex_grid(rows: list[list[str]]) -> str:
    left, right = sage_latex.matrix_delimiters()
    if not any(rows):
        return left + right
    columns = sage_latex.matrix_column_alignment() * len(rows[0])
    # Fractions in adjacent rows would touch.
    between = " \\\\[4pt]\n" if any(r"\frac" in cell for row in rows for cell in row) else " \\\\\n"
    body = between.join(" & ".join(row) for row in rows)
    return f"\\left{left}\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}\\right{right}"


class DisplayMethods(Typeset, MatrixBase):
    def _entries(self) -> list[object]:
        return [entry for row in self._rows for entry in row]

    def _grid(self, as_latex: bool, hidden: Collection[int] = ()) -> builtins.str:
        cells, n = written(self.base_ring(), self._entries(), as_latex, hidden), self.ncols()
        rows = [cells[i * n : (i + 1) * n] for i in range(self.nrows())]
        return _latex_grid(rows) if as_latex else _text_grid(rows)

    def _has_formula(self) -> bool:
        return bool(self.nrows() <= matrix_options.max_rows() and self.ncols() <= matrix_options.max_cols())

    def _repr_(self) -> builtins.str:
        if not self._has_formula():
            return f"{self.nrows()} x {self.ncols()} operator matrix over {self.base_ring()} ({HINT})"
        hidden = too_long(self.base_ring(), self._entries())
        return self._grid(False, hidden) + (f"\n({HINT})" if hidden else "")

    def _repr_option(self, key: builtins.str) -> bool:
        """Have Sage print the matrices of a tuple side by side, as it does its own."""
        return key == "ascii_art"

    def __str__(self) -> builtins.str:
        return self._grid(False)

    def _latex_(self) -> builtins.str:
        # Sage typesets a tuple of matrices through this method, so it too has to spare the browser.
        if 4 * self.nrows() * self.ncols() > MOST_CHARACTERS:
            return rf"\langle {self.nrows()} \times {self.ncols()} \text{{ operator matrix}}\rangle"
        hidden = too_long(self.base_ring(), self._entries())
        grid = self._grid(True, hidden)
        return rf"\begin{{array}}{{l}}{grid} \\ \text{{({HINT})}}\end{{array}}" if hidden else grid

    def str(self, *, latex: bool = False) -> builtins.str:
        r"""
        Return the whole matrix as text, which ``print`` shows too, or as LaTeX.

        The prompt and the notebook abbreviate large matrices and long entries; see :doc:`/notebooks`.

        EXAMPLES::

            sage: from ore_linalg import *
            sage: K.<x> = Frac(QQ['x']); A.<S> = ShiftOperators(K)
            sage: M = ore_matrix(A, [[(x + 1)^500*S^2, 1]]); M
            [<order 2>         1]
            (use the '.str()' method to see the entries)
            sage: M.str()[:30]
            '[(x^500 + 500*x^499 + 124750*x'
            sage: print(ore_matrix(A, [[1 - 1/(2*x)*S, x]]).str(latex=True))
            \left(\begin{array}{rr}
            -\frac{1}{2x} \, S + 1 & x
            \end{array}\right)
        """
        return self._grid(bool(latex))
