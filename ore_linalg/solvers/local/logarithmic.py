r"""
Series with logarithms, from the induced recurrence

The unknowns are `\sum_n \tau^{e + n} u_n`, where `u_n` is a vector of polynomials in `\log \tau`. On the term
of index `n` the Euler operator acts as `e + n + N`, with `N` the derivative by the logarithm. So the
recurrence reads `P(e + n + N)\,u_n = r_n`, where `P` is the indicial matrix and `r_n` comes from the earlier
terms. Since `\det P \neq 0`, every step has a solution. At a root of `\det P` the degree in the logarithm may
grow, and as many new solutions start as the multiplicity of the root says.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from math import comb, factorial
from typing import NamedTuple

from ...commutative.matrices import dense, echelon, kernel_of_echelon, stacked
from ...options import Options, check_limit
from ...progress import Progress
from ...rings.types import Constant, SageMatrix
from ..calculus import order_of
from ..rational.echelon_basis import Chunk, echelon_transformation
from .euler import SlopeForm
from .exponential_parts import ExponentialPart
from .extensions import regular_solution

# The coefficients of log^l/l! for l = 0, 1, ... Their rows are the unknowns, their columns the solutions.
Term = list[SageMatrix]


class LogarithmicSeries(NamedTuple):
    r"""``coefficients[k][j][n]`` multiplies `t^{exponent + n/r} \log(t)^k` in the unknown ``j``."""

    exponent: Constant
    coefficients: list[list[list[Constant]]]


class Recurrence:
    """The terms of all solutions that belong to one exponential part and one class of exponents."""

    def __init__(self, part: ExponentialPart) -> None:
        self.part, self.field, self.form = part, part.field, SlopeForm(part.system, 0).form
        self.size, self.order, self.started = self.form.size, order_of(self.form.rows), 0
        self.zero = dense(self.field, self.size, part.multiplicity)
        self.terms: list[Term] = []
        self._iterates: list[Term] = []
        self._bands: dict[int, SageMatrix] = {}
        self._indicial = {k: A for (k,), A in self.form.indicial_matrix.over_constants.terms.items()}
        self._width = max(
            f.degree() + c - w
            for row, w in zip(self.form.rows, self.form.weights)
            for a, c in zip(row, self.form.offsets)
            for f in a
            if f
        )

    def _band(self, back: int) -> SageMatrix:
        """The matrix that takes the iterates of a term to their share in the step ``back`` later."""
        form, zero = self.form, self.field.zero()
        entries = [
            a[k][w - c + back] if k < len(a) and w - c + back >= 0 else zero
            for row, w in zip(form.rows, form.weights)
            for k in range(self.order + 1)
            for a, c in zip(row, form.offsets)
        ]
        return dense(self.field, self.size, self.size * (self.order + 1), entries)

    def _iterated(self, u: Term, exponent: Constant) -> Term:
        """The images of a term under the powers of the Euler operator, one below the other."""
        diagonal = {(j, j): exponent + c for j, c in enumerate(self.form.offsets)}
        scale, images = dense(self.field, self.size, self.size, diagonal), [u]
        for _ in range(self.order):
            u = [scale * U + u[k + 1] if k + 1 < len(u) else scale * U for k, U in enumerate(u)]
            images.append(u)
        return [stacked(column) for column in zip(*images)]

    def _right_hand_side(self, n: int) -> Term:
        if 0 < n <= self._width and (band := self._band(n)):
            self._bands[n] = band
        total: Term = []
        for back, band in self._bands.items():
            for k, W in enumerate(self._iterates[n - back]):
                total += [self.zero] * (k == len(total))
                total[k] = total[k] - band * W
        return total

    def _taylor(self, exponent: Constant, length: int) -> list[SageMatrix]:
        """The first coefficients of the expansion of the indicial matrix at an exponent."""
        return [
            sum(A * (comb(k, j) * exponent ** (k - j)) for k, A in self._indicial.items() if k >= j)
            for j in range(min(length, max(self._indicial) + 1))
        ]

    def _regular_step(self, exponent: Constant, right: Term) -> Term:
        P = self._taylor(exponent, len(right))
        u: Term = []
        for R in reversed(right):
            for A, U in zip(P[1:], u):
                R = R - A * U
            u.insert(0, regular_solution(P[0], R))
        return u

    def _singular_step(self, exponent: Constant, right: Term, multiplicity: int) -> Term:
        """Allow more and more logarithms, until the old solutions go on and all the new ones start."""
        size, total = self.size, self.part.multiplicity
        for length in count(max(1, len(right))):
            width, P = length * size, self._taylor(exponent, length)
            A = dense(self.field, width, width).__copy__()
            for k in range(length):
                for j, block in enumerate(P[: length - k]):
                    A.set_block(k * size, (k + j) * size, block)
            E, pivots = echelon(A.augment(-stacked(right + [self.zero] * (length - len(right)))))
            if len(pivots) == width - multiplicity and all(j < width for j in pivots):
                break
        # The first columns of the kernel are the new solutions. They take the places of zero columns.
        old, new = range(multiplicity, multiplicity + total), range(multiplicity)
        columns = [*old[: self.started], *new, *old[self.started + multiplicity :]]
        self.started += multiplicity
        basis = kernel_of_echelon(E, pivots).matrix_from_columns(columns)
        return [basis.matrix_from_rows(range(k * size, (k + 1) * size)) for k in range(length)]

    def advance(self, length: int, progress: Progress) -> None:
        """Compute the first ``length`` terms."""
        for n in range(len(self.terms), length):
            exponent, right = self.part.first + n, self._right_hand_side(n)
            if n in self.part.roots:
                u = self._singular_step(exponent, right, self.part.roots[n])
            else:
                u = self._regular_step(exponent, right)
            while u and not u[-1]:
                u.pop()
            self.terms.append(u)
            self._iterates.append(self._iterated(u, exponent))
            progress.update(f"term {n + 1} of {length}")

    def series(self, weights: SageMatrix) -> list[list[list[list[Constant]]]]:
        """For combinations of the solutions, the given unknowns as in :class:`LogarithmicSeries`."""
        ring, length, lowest = self.part.system.ring, len(self.terms), self.part.lowest
        change = [
            [(j, f.shift(c - lowest).truncate(length)) for j, (f, c) in enumerate(pairs) if f]
            for pairs in (zip(row, self.form.offsets) for row in self.form.change)
        ]
        found: list[list[list[list[Constant]]]] = [[] for _ in range(weights.ncols())]
        for k in range(max(map(len, self.terms))):
            scaled = weights * ~self.field(factorial(k) * self.part.ramification**k)
            entries = [(u[k] * scaled if k < len(u) else self.zero).transpose().list() for u in self.terms]
            polynomials = [ring(list(cs)) for cs in zip(*entries)]
            for i, solution in enumerate(found):
                z = polynomials[i * self.size : (i + 1) * self.size]
                y = (sum((f._mul_trunc_(z[j], length) for j, f in row), ring.zero()) for row in change)
                solution.append([f.padded_list(length) for f in y])
        return found


def _coordinates(solutions: list[list[list[list[Constant]]]], length: int) -> Iterator[Chunk]:
    for k in reversed(range(len(solutions[0]))):
        for n in range(length):
            yield [[f[n] for f in y[k]] for y in solutions]


def _start(vector: list[list[Constant]]) -> int:
    return min(n for f in vector for n, c in enumerate(f) if c)


def logarithmic_basis(
    part: ExponentialPart, prec: int, how: Options, progress: Progress
) -> list[LogarithmicSeries]:
    """
    The reduced echelon basis of the solutions of a part, with the highest logarithms first.

    Each is known from its own exponent on, up to the power ``prec`` of `t` and at least up to its pivot.
    """
    check_limit("the distance between the exponents", max(part.roots), how.limit)
    recurrence, length, total = Recurrence(part), max(part.roots) + 1, part.multiplicity
    while True:
        recurrence.advance(length, progress)
        solutions = recurrence.series(dense(part.field, total, total, 1))
        if (found := echelon_transformation(part.field, _coordinates(solutions, length), total)) is not None:
            break
        length *= 2
    weights, r, ranges = found[0].transpose(), part.ramification, []
    for y, place in zip(recurrence.series(weights), found[1]):
        start = _start([f for vector in y for f in vector])
        ranges.append((len(y) - place // length, start, max(start + prec * r, place % length + 1)))
    recurrence.advance(max(stop for _, _, stop in ranges), progress)
    return [
        LogarithmicSeries(
            part.exponent + part.field(start) / r, [[f[start:stop] for f in v] for v in y[:logs]]
        )
        for y, (logs, start, stop) in zip(recurrence.series(weights), ranges)
    ]
