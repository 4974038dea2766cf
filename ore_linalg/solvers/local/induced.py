r"""
The recurrence that a system induces on the coefficients of its solutions

An operator of a recurrence is a dictionary ``{k: f}`` that stands for `\sum f(n) Z_{n+k}`. See
Section 4.4 of [AB2002]_.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...commutative.constants import Reduction
from ...commutative.matrices import dense
from ..calculus import Calculus, Operator
from ..recurrences.indices import Indices
from ..recurrences.unroll import unroll
from .indicial import LocalForm

Entries = dict[tuple[int, int], Any]


def _multiplication(calculus: Calculus, f: Any) -> Iterator[tuple[int, Any]]:
    """The pairs ``(i, g)`` such that ``f P_{n-i}`` has the coefficient ``g(n)`` at ``P_n``."""
    if not calculus.spacing:
        yield from ((int(i), c) for i, c in f.dict().items())
        return
    n = calculus.indices.ring.gen()
    for i in range(f.degree() + 1):
        yield i, f((n - i) * calculus.spacing)
        f = calculus.delta(f) * ~calculus.constants(i + 1)


def induced(calculus: Calculus, a: Operator) -> dict[int, Any]:
    """The operator that maps the coefficients of a series to those of its image under ``a``."""
    terms: dict[int, Any] = {}
    for power, f in enumerate(a):
        for i, g in _multiplication(calculus, f):
            k = power * calculus.drop - i
            term = calculus.eigenvalue(power, k) * g
            terms[k] = terms[k] + term if k in terms else term
    return {k: g for k, g in terms.items() if g}


class _Band:
    """A square matrix of sequences that is evaluated entry by entry, as suits few entries of high degree."""

    def __init__(self, indices: Indices, size: int, entries: Entries, image: Reduction | None = None) -> None:
        self._indices, self._size, self._entries, self._image = indices, size, entries, image

    def modulo(self, image: Reduction) -> _Band:
        entries = {position: image.polynomial(f) for position, f in self._entries.items()}
        return _Band(self._indices, self._size, entries, image)

    def __call__(self, n: int) -> Any:
        (point,) = self._indices.point(n, self._image)
        return dense(point.parent(), self._size, self._size, {k: f(point) for k, f in self._entries.items()})


def _band(indices: Indices, size: int, entries: Entries) -> Any:
    if len(entries) < 8 * max(f.degree() for f in entries.values()):
        return _Band(indices, size, entries)
    zero = indices.ring.zero()
    return indices.matrix([[entries.get((i, j), zero) for j in range(size)] for i in range(size)])


class _Step(dict):  # type: ignore[type-arg]
    """The matrices of one step, each evaluated when it is asked for."""

    def __init__(self, bands: dict[int, Any], n: int) -> None:
        self._bands, self._n = bands, n

    def __missing__(self, back: int) -> Any:
        return self._bands[back](self._n)


class LocalRecurrence:
    """
    The recurrence of a local form at 0 or infinity.

    Step ``s``, with ``n = first + s * direction``, gives the coefficient of ``P_{n + c_j}`` in unknown ``j``.
    """

    def __init__(self, form: LocalForm) -> None:
        self.form, self.direction, indices = form, form.place.direction, form.calculus.indices
        bands: dict[int, Entries] = {}
        for i, (row, weight) in enumerate(zip(form.rows, form.weights)):
            for j, (a, offset) in enumerate(zip(row, form.offsets)):
                for k, g in induced(form.calculus, a).items():
                    back = (offset - weight - k) * self.direction
                    bands.setdefault(back, {})[i, j] = indices.shift(g, weight)
        self._bands = {back: _band(indices, form.size, entries) for back, entries in bands.items()}
        self._columns = {back: {j for _, j in entries} for back, entries in bands.items()}

    def coefficients(self, first: int, count: int, image: Reduction | None = None) -> list[list[list[Any]]]:
        """A basis of the solutions of ``count`` steps: for each unknown, its coefficients by step."""
        bands = {back: A.modulo(image) if image else A for back, A in self._bands.items() if back < count}
        return unroll((_Step(bands, first + s * self.direction) for s in range(count)), self._columns)
