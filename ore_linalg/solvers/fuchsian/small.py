r"""
Small transformations

An epsilon form stays one under conjugation by a matrix of numbers, and the transformation may be multiplied
by any function of the parameters. This freedom is used to shorten both.
"""

from __future__ import annotations

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...commutative.matrices import dense, echelon, from_rows, solution, times
from ...commutative.sparse import Sparse
from ...rings.fields.content import constant_content, content_of
from ...rings.fields.tower import monomials, polynomial
from ...rings.types import Function, Polynomial, SageMatrix
from .line import Line


def _short_basis(A: SageMatrix) -> SageMatrix:
    """
    Another basis of the span of independent rows.

    Over the rationals it is an LLL-reduced basis of the integer vectors in the span. The echelon form, which
    other fields get, has numbers as long as the minors.
    """
    if A.base_ring() is not QQ:
        return echelon(A)[0]
    integral, size = (A * A.denominator()).change_ring(ZZ), A.nrows()
    content = integral.transpose().hermite_form(algorithm="flint").matrix_from_rows(range(size)).transpose()
    saturated = solution(content.change_ring(QQ), integral.change_ring(QQ)).change_ring(ZZ)
    return ((saturated * saturated.transpose()).LLL_gram().transpose() * saturated).change_ring(QQ)


def _primitive_parts(line: Line, polynomials: list[Polynomial]) -> list[Polynomial]:
    """Flat polynomials without their common factor that is free of the variable."""
    x = line.tower.flat.gen(line.index)
    coefficients = (f.coefficient({x: k}) for f in polynomials for k in range(line.degree(f) + 1))
    content = content_of(list(filter(None, coefficients)))
    return [f // content for f in polynomials]


def with_small_columns(line: Line, M: SageMatrix, T: SageMatrix) -> tuple[SageMatrix, SageMatrix]:
    """The form and the transformation of a block, where the coefficients of the columns are short vectors."""
    tower, size = line.tower, T.nrows()
    numerators, denominator = tower.over_common_denominator(map(tower.split, T.list()))
    terms, (denominator,) = (
        map(monomials, _primitive_parts(line, numerators)),
        _primitive_parts(line, [denominator]),
    )
    denominator /= constant_content(denominator.coefficients(), denominator.lc())
    columns: list[dict[tuple[int, tuple[int, ...]], Function]] = [{} for _ in range(size)]
    for position, entry in enumerate(terms):
        columns[position % size].update({(position // size, e): c for e, c in entry.items()})
    keys = sorted({key for column in columns for key in column})
    old = from_rows(tower.ground, [[column.get(key, 0) for key in keys] for column in columns], len(keys))
    new = _short_basis(old)
    entries = (
        polynomial(tower.flat, {e: c for (k, e), c in zip(keys, column) if k == i and c})
        for i in range(size)
        for column in new.rows()
    )
    pivots = echelon(new)[1]
    before, after = (A.matrix_from_columns(pivots).transpose() for A in (old, new))
    G, inverse = (A.change_ring(line.field) for A in (solution(before, after), solution(after, before)))
    return times(inverse, times(M, G)), dense(
        line.field, size, size, [tower.join(f, denominator) for f in entries]
    )


def with_primitive_columns(line: Line, M: Sparse, T: Sparse) -> tuple[Sparse, Sparse]:
    """The pair in which the first entry of each column of ``T`` has no numerical factor."""
    scales: dict[int, Function] = {}
    for row in T:
        for j in row.keys() - scales.keys():
            top, bottom = (constant_content(f.coefficients(), f.lc()) for f in line.tower.split(row[j]))
            scales[j] = line.field(bottom / top)
    return (
        [{j: f * (scales[j] / scales[i]) for j, f in row.items()} for i, row in enumerate(M)],
        [{j: f * scales[j] for j, f in row.items()} for row in T],
    )
