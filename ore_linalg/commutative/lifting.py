r"""
Linear systems over `C[x]` by power series

A polynomial matrix is the list of its coefficient matrices, lowest power first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from ..rings.types import Polynomial, SageMatrix
from .matrices import dense, solution


def series_solution(A: Sequence[SageMatrix], B: Sequence[SageMatrix]) -> Iterator[SageMatrix]:
    """The terms of the series ``X`` with ``A*X == B``, from ``A_0 X_k = B_k - A_1 X_{k-1} - ...``."""
    size, X = A[0].nrows(), list[SageMatrix]()
    inverse, bands = (
        solution(A[0], dense(A[0].base_ring(), size, size, 1)),
        [i for i, M in enumerate(A) if i and M],
    )
    for k in count():
        known = B[k] if k < len(B) else B[0].parent().zero()
        X.append(inverse * sum((-A[i] * X[k - i] for i in bands if i <= k), known))
        yield X[-1]


def pade_denominator(series: Polynomial, precision: int, bound: int) -> Polynomial:
    """The denominator of the Padé approximant whose numerator has at most the degree ``bound``."""
    ring = series.parent()
    (r, t), (s, u) = (ring.gen() ** precision, ring.zero()), (series, ring.one())
    while s.degree() > bound:
        scale = ~s.leading_coefficient()  # Monic remainders stay small over fields of fractions.
        s, u = s * scale, u * scale
        quotient, rest = r.quo_rem(s)
        (r, t), (s, u) = (s, u), (rest, t - quotient * u)
    return u.monic()
