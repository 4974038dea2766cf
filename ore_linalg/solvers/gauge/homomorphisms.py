r"""
The matrices `P` that take the solutions of `Y y = B y` to those of `Y w = C w`

They are the rational solutions of `\sigma(P) B + \delta(P) = C P`, a system with an unknown for each entry.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from ...commutative.matrices import combination, dense, echelon, from_rows
from ...commutative.polynomials import Functions
from ...errors import ArgumentError
from ...options import Options
from ...rings.twist import Twist
from ...rings.types import Constant, SageMatrix
from ...rows.table import Table, Terms
from ..problem import Problem
from ..rational.echelon_basis import canonical_basis
from ..rational.parameters import solve
from .transformation import is_singular


def _equations(twist: Twist, B: SageMatrix, C: SageMatrix) -> Table:
    """The system for the entries of ``P``, row by row."""
    n, m, power = B.nrows(), C.nrows(), int(not twist.has_derivation)
    rows = []
    for i in range(m):
        for j in range(n):
            row: Terms = {(1, i * n + j): twist.field.one()} if twist.has_derivation else {}
            row.update({(power, i * n + k): B[k, j] for k in range(n)})
            for k in range(m):
                row[0, k * n + j] = row.get((0, k * n + j), 0) - C[i, k]
            rows.append({term: c for term, c in row.items() if c})
    return Table(twist, False, rows, m * n)


def homomorphisms(twist: Twist, B: SageMatrix, C: SageMatrix, how: Options) -> list[SageMatrix]:
    """The canonical basis over the constants of the matrices that take solutions of ``B`` to ``C``."""
    size = B.nrows() * C.nrows()
    problem = Problem(_equations(twist, B, C), size, how)
    if not twist.has_derivation and is_singular(B) and is_singular(C):
        raise ArgumentError(
            "the homomorphisms have infinite dimension over the constants, since the matrices of both shifts "
            "are singular; use the Laurent ring (laurent=True), where the shift has an inverse"
        )
    basis = canonical_basis(problem.functions, solve(problem, False), size) if size else []
    return [dense(twist.field, C.nrows(), B.nrows(), entries) for _, entries in basis]


def combined(weights: Sequence[Constant], matrices: Sequence[SageMatrix]) -> SageMatrix:
    """A linear combination of matrices, of which there is at least one."""
    field, shape = matrices[0].base_ring(), matrices[0].dimensions()
    return dense(field, *shape, combination(weights, [A.list() for A in matrices], field.zero()))


def flattened(matrices: Sequence[SageMatrix]) -> SageMatrix:
    """The matrix that has the entries of each of these as a row."""
    first = matrices[0]
    return from_rows(first.base_ring(), [A.list() for A in matrices], first.nrows() * first.ncols())


def at_a_point(functions: Functions, *bases: Sequence[SageMatrix]) -> list[list[SageMatrix]]:
    """
    The values of bases of homomorphisms at the first point where each stays finite and independent.

    Taking values respects products. So it is a faithful representation of an eigenring over the constants.
    """
    cleared = [[(P.dimensions(), *functions.cleared(P.list())) for P in basis] for basis in bases]
    for point in map(functions.constants, count()):
        if all(denominator(point) for basis in cleared for _, _, denominator in basis):
            values = [
                [
                    dense(functions.constants, *shape, [f(point) for f in entries]) * ~denominator(point)
                    for shape, entries, denominator in basis
                ]
                for basis in cleared
            ]
            if all(len(echelon(flattened(basis))[1]) == len(basis) for basis in values):
                break
    return values
