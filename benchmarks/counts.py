"""Operation counts of Row Reduction and EG, and the figure of the manual that shows them.

Run ``python -m benchmarks.counts`` to draw the figure again. The counts do not depend on the machine.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from typing import Any

from ore_linalg import DifferentialOperators, ShiftOperators, count_operations, ore_matrix
from ore_linalg.coefficients.counting import OperationCounts
from ore_linalg.coefficients.terms import POPOV
from ore_linalg.engines import exact

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF

FIGURE = Path(__file__).resolve().parents[1] / "doc" / "operation_counts.png"
BASE = GF(2**31 - 1)["x"]
RINGS = {"shift": ShiftOperators(BASE, "X"), "derivation": DifferentialOperators(BASE, "X")}


def _random(ring: Any, random: Random, nrows: int, ncols: int, order: int) -> Any:
    """A matrix whose entries have this order, and coefficients of degree 1 without a zero."""
    x = ring.base_ring().gen()
    entries = [
        ring([random.randint(1, 10**6) * x + random.randint(1, 10**6) for _ in range(order + 1)])
        for _ in range(nrows * ncols)
    ]
    return ore_matrix(ring, nrows, ncols, entries)


def two_levels(ring: Any, n: int, d: int) -> Any:
    """For even ``n`` and ``d``, random rows ``B`` of order ``d/2`` above ``W*B + C`` of order ``d``."""
    random, half = Random(0), n // 2
    B = _random(ring, random, half, n, d // 2)
    return B.stack(_random(ring, random, half, half, d // 2) * B + _random(ring, random, half, n, 0))


def worst_case(ring: Any, n: int, d: int) -> tuple[Any, list[tuple[int, int]]]:
    """The operator of section 4 of Abramov and Barkatou for ``d >= 4``, and the two rows of each step."""
    X, rows = ring.gen(), _random(ring, Random(0), n, n, 0).rows()
    low = d // 2 - (d - d // 2) % 2  # the paper's d'; then d'' is d - low
    schedule = []
    for first in range(0, n - 3, 4):
        a1, a2, a3, a4 = (ore_matrix(ring, [list(row)]) for row in rows[first : first + 4])
        third = total = a3
        for s in range(1, low + 1):
            third += X**s * (a1 if s % 2 else a2)
            total += third
        rows[first + 2], rows[first + 3] = third.rows()[0], (X ** (d - low) * total + a4).rows()[0]
        for k in range(low, 0, -1):
            schedule += [(first + 3, first + 2), (first + 2, first + (k + 1) % 2)]
        schedule.append((first + 3, first + 2))
    return ore_matrix(ring, [list(row) for row in rows]), schedule


def in_the_papers_order(M: Any, schedule: Sequence[Sequence[int]]) -> tuple[Any, OperationCounts]:
    """The result and the counts of Row Reduction with stored rows, when it takes these steps first."""
    with count_operations() as counts:
        form = exact.row_reduced_form(M._table(), POPOV, False, "stored_rows", schedule)
    return M._from_form(form, False), counts


def counts_of(M: Any, algorithm: str) -> OperationCounts:
    """The counts of ``'eg'``, or of an algorithm of ``reduced_form``."""
    with count_operations() as counts:
        M.eg_eliminate() if algorithm == "eg" else M.reduced_form(algorithm=algorithm)
    return counts


def images(counts: OperationCounts) -> int:
    """The paper's measure: shifts or differentiations of single coefficients."""
    return counts.sigma_applications + counts.delta_applications


def _panel(axes: Any, title: str, variable: str, sizes: Sequence[int], curves: dict, bounds: dict) -> None:
    """Plot counts, and each bound ``(exponent, curve)`` through the first point of its curve."""
    colours = {}
    for (label, values), marker in zip(curves.items(), "osD^v"):
        (line,) = axes.loglog(sizes, values, marker=marker, fillstyle="none", label=label)
        colours[label] = line.get_color()
    for label, (exponent, curve) in bounds.items():
        values = [curves[curve][0] * (size / sizes[0]) ** exponent for size in sizes]
        axes.loglog(sizes, values, ":", color=colours[curve], label=label)
    axes.set(title=title, xlabel=variable, xticks=sizes, xticklabels=sizes)
    axes.set_xticks([], minor=True)
    axes.legend(fontsize=8)


def _column(
    column: Any, variable: str, sizes: Sequence[int], shape: Callable[[int], tuple[int, int]]
) -> None:
    """The three panels for one variable. ``shape`` gives ``n`` and ``d`` for each of its values."""

    def slope(n: int, d: int) -> int:
        return n if variable.startswith("n") else d

    matrices = [two_levels(RINGS["shift"], *shape(size)) for size in sizes]
    counts = {name: [counts_of(M, name) for M in matrices] for name in (*exact.ROW_REDUCTIONS, "eg")}
    shifts = {name: list(map(images, values)) for name, values in counts.items()}
    bounds = {
        r"$\Theta(n^3d^3)$, Row Reduction": (slope(3, 3), "row_reduction"),
        r"$\Theta(n^2d^3)$, stored rows": (slope(2, 3), "stored_rows"),
        r"$\Theta(n^2d^2)$, EG": (slope(2, 2), "eg"),
    }
    _panel(column[0], "Two levels: shifts", variable, sizes, shifts, bounds)

    arithmetic = {name: [c.field_operations for c in values] for name, values in counts.items()}
    bounds = {
        r"$\Theta(n^4d^2)$, Row Reduction": (slope(4, 2), "row_reduction"),
        r"$O(n^3d^2)$, triangular and EG": (slope(3, 2), "eg"),
    }
    _panel(column[1], "Two levels: field operations", variable, sizes, arithmetic, bounds)

    worst = {}
    for kind, ring in RINGS.items():
        cases = [worst_case(ring, *shape(size)) for size in sizes]
        worst[f"the paper's order, {kind}"] = [images(in_the_papers_order(*case)[1]) for case in cases]
        worst[f"lowest row first, {kind}"] = [images(counts_of(M, "stored_rows")) for M, _ in cases]
    column[2].loglog(sizes, [n**2 * d**3 / 64 for n, d in map(shape, sizes)], "k:", label="$n^2d^3/64$")
    _panel(column[2], "The worst case: shifts or differentiations", variable, sizes, worst, {})


def main() -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 11), layout="constrained")
    grid = figure.subplots(3, 2)
    _column(grid[:, 0], "n, with d = 8", [4, 8, 12, 16], lambda n: (n, 8))
    _column(grid[:, 1], "d, with n = 4", [4, 8, 16, 32, 64], lambda d: (4, d))
    figure.savefig(FIGURE, dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
