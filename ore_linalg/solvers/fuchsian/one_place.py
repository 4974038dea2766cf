"""
The Moser form of a large system

Whether a pole can be lowered depends on the polar part alone. So Moser's reduction is run on a few terms of
the expansion, which are far smaller than the entries, and on more if the true system does not follow it.
"""

from __future__ import annotations

from ...commutative.sparse import Sparse, sparse_combination, sparse_quotient
from ...rings.types import Function
from ..local.moser import moser_reduction
from .line import INFINITY, Line, Point


def _truncated(line: Line, f: Function, place: Point, order: int, terms: int) -> Function:
    """The first terms of the expansion of ``f``, counted from the pole of this order."""
    g = line.expansion(f, place, order, terms)
    if place is not INFINITY or not g:
        return line.functions.quotient(g, line.parameter(place) ** order)
    return -line.functions.quotient(g.reverse()) * line.x ** (order - 2 - g.degree())


def moser_form(line: Line, place: Point) -> tuple[Sparse, Sparse]:
    """The matrix of an equivalent system with the least pole at a place, and the transformation."""
    B, zero, one = line.matrix, line.field.zero(), line.field.one()
    order = line.poles(f for row in B for f in row.values()).get(place, 0)
    C, T, terms = B, [{i: one} for i in range(len(B))], order
    while order > 1:
        terms *= 2
        rows = ({j: _truncated(line, f, place, order, terms) for j, f in row.items()} for row in B)
        found = moser_reduction(
            line.calculus, [[row.get(j, zero) for j in range(len(B))] for row in rows], place.monic
        )
        T = [{j: f for j, f in enumerate(row) if f} for row in found.transformation]
        slopes = ({j: -line.derivative(f) for j, f in row.items()} for row in T)
        right = [
            sparse_combination(line.tower, [(one, d), *((f, T[k]) for k, f in row.items())])
            for row, d in zip(B, slopes)
        ]
        C = sparse_quotient(line.tower, T, right, line.how)
        errors = (
            row.get(j, zero) - f for row, expected in zip(C, found.matrix) for j, f in enumerate(expected)
        )
        if place not in line.poles(errors):
            break
    return C, T
