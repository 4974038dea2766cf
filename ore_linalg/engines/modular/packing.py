"""Exact rows as arrays of integers, which a worker reduces without any Sage object, and the way back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import lcm
from typing import Any

import numpy as np
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.rational_field import QQ

from ...coefficients.sparse import SparseVector
from ...commutative.modular.residues import Array, powers
from ...rings.fields.tower import monomials, polynomial
from ...rings.twist import Kind, Twist
from ...rows.row import Row

Support = tuple[tuple[int, int, int], ...]
"""The part, the power and the column of each nonzero coefficient of a row."""

# Over a smaller field too many points are unlucky.
_SMALLEST_FIELD = 1 << 24
# One prime in (degree)! at least splits completely.
_LARGEST_DEGREE = 5


def has_images(twist: Twist) -> bool:
    """Whether the coefficients and the twist have images modulo a prime."""
    tower, ground = twist.tower, twist.tower.ground
    if twist.kind is Kind.GENERIC or (len(tower.generators) > 1 and not tower.has_fast_gcd()):
        return False
    if isinstance(ground, NumberField):
        return ground is QQ or bool(ground.is_absolute() and 1 < ground.degree() <= _LARGEST_DEGREE)
    is_prime_field = ground.is_finite() and ground.order() == ground.characteristic()
    return bool(is_prime_field and (_SMALLEST_FIELD if tower.generators else 1) < ground.order() < 1 << 31)


def _axes(twist: Twist) -> list[int]:
    """The variables in the order of interpolation: the one that the twist acts on comes first."""
    indices = list(range(len(twist.tower.generators)))
    return [indices.pop(twist.index), *indices] if indices else []


@dataclass(frozen=True)
class Packed:
    """
    Rows as a list of monomials.

    Monomial ``i`` belongs to the coefficient number ``slots[i]``, counted through the supports, after which
    come the numerator and the denominator of the twist's step. Its ``exponents`` are those of the variables
    in the order of :func:`_axes`, and last that of the generator of a number field.
    """

    kind: Kind
    variables: int
    parts: int
    supports: tuple[Support, ...]
    slots: Array
    exponents: Array
    integers: Array

    def reduced(self, p: int, values: Sequence[int]) -> Array:
        """The coefficients as polynomials in the first variable, at these values of all the others."""
        residues = (self.integers % p).astype(np.int64)
        first = min(self.variables, 1)
        for exponents, value in zip(self.exponents.T[first:], values):
            residues = residues * powers(np.array([value]), int(exponents.max()) + 1, p)[exponents, 0] % p
        degrees = self.exponents[:, 0] if first else np.zeros_like(self.slots)
        result = np.zeros((int(self.slots[-1]) + 1, int(degrees.max()) + 1), dtype=np.int64)
        np.add.at(result, (self.slots, degrees), residues)
        return result % p


def _integer_monomials(values: Sequence[Any], twist: Twist) -> list[dict[tuple[int, ...], int]]:
    """The monomials of flat polynomials, after multiplying them all by one integer."""
    tower, axes = twist.tower, _axes(twist)
    terms = [monomials(f) if axes else {(): f} for f in values]
    if len(axes) > 1:
        terms = [{tuple(e[i] for i in axes): c for e, c in t.items()} for t in terms]
    if tower.ground.is_finite():
        return [{e: int(c) for e, c in t.items()} for t in terms]
    if tower.ground is not QQ:
        terms = [{(*e, k): a for e, c in t.items() for k, a in enumerate(c.list())} for t in terms]
    scale = lcm(*(int(c.denominator()) for t in terms for c in t.values()))
    return [{e: int(c * scale) for e, c in t.items()} for t in terms]


def pack(rows: Sequence[Row], twist: Twist) -> Packed:
    """The integral rows of a matrix, of which there is at least one."""
    flat, variables = twist.tower.flat, len(twist.tower.generators)
    parts: list[Any] = [row.parts for row in rows]
    supports = tuple(tuple((i, k, j) for i, v in enumerate(row) for k, j in v) for row in parts)
    groups = [[c for v in row for c in v.values()] for row in parts]
    groups.append(list(twist.tower.split(twist.field.one() if twist.step is None else twist.step)))
    exponents: Any
    if not variables and (flat is ZZ or flat.is_finite()):
        integers = [int(c) for group in groups for c in group]
        counts, exponents = [1] * len(integers), np.zeros((len(integers), 0))
    elif variables == 1 and flat.base_ring() is ZZ:
        lists = [f.list() for group in groups for f in group]
        integers, counts = [int(c) for f in lists for c in f], list(map(len, lists))
        exponents = np.array([k for count in counts for k in range(count)])[:, None]
    else:
        terms = [t for group in groups for t in _integer_monomials(group, twist)]
        integers, counts = [c for t in terms for c in t.values()], list(map(len, terms))
        exponents = np.array([e for t in terms for e in t])
    small = max(map(abs, integers)) < 1 << 62
    slots = np.repeat(np.arange(len(counts)), counts)
    array = np.array(integers, dtype=np.int64 if small else object)
    return Packed(twist.kind, variables, len(parts[0]), supports, slots, exponents.astype(np.int64), array)


def unpack(support: Support, integers: Array, parts: int, twist: Twist) -> tuple[SparseVector, ...]:
    """The parts of a row from its array of integers, by coefficient and then by exponents."""
    tower, axes = twist.tower, _axes(twist)
    ground, flat = tower.ground, tower.flat
    is_number_field = ground is not QQ and not ground.is_finite()
    if len(axes) > 1:
        integers = np.moveaxis(integers, range(1, len(axes) + 1), [i + 1 for i in axes])

    def value(array: Array) -> Any:
        if len(axes) < 2 and not is_number_field:
            return flat(array)
        terms = {e: array[e] for e in np.ndindex(array.shape[: len(axes)]) if np.any(array[e])}
        terms = {e: ground(c.tolist()) if is_number_field else int(c) for e, c in terms.items()}
        return polynomial(flat, terms) if axes else terms[()]

    vectors = tuple(SparseVector() for _ in range(parts))
    arrays = integers.tolist() if len(axes) < 2 and not is_number_field else integers
    for (part, k, j), array in zip(support, arrays):
        vectors[part][k, j] = value(array)
    return vectors
