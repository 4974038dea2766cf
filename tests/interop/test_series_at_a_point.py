"""The action on series at a point, against the action on the rational functions that they expand."""

import random

import pytest
from ring_zoo import random_matrix, ring_named
from sage.rings.infinity import Infinity
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.rational_field import QQ

from ore_linalg import ArgumentError, RingError, ore_matrix


@pytest.mark.parametrize(
    "name, at",
    [("derivation", 1), ("derivation", Infinity), ("euler", -2), ("q=2", 0), ("laurent q=2/3", Infinity)],
)
def test_expansion_commutes_with_the_action(name, at):
    M = random_matrix(ring_named(name), random.Random(name), 2, 2, order=2)
    x, t = M.base_ring().base_ring().fraction_field().gen(), LaurentSeriesRing(QQ, "t").gen()
    value = 1 / t if at is Infinity else at + t

    def expanded(functions):
        return [(f.numerator()(value) / f.denominator()(value)).add_bigoh(8) for f in functions]

    y = [1 / (x**2 - 1), x**2 / (x + 2)]
    image = M(expanded(y), at=at)
    assert list(image) == expanded(M(y)) and min(f.prec() for f in image) >= 4
    assert list(M([expanded(y)[0], y[1]], at=at)) == expanded(M(y))


def test_a_matrix_acts_on_its_own_series():
    ring = ring_named("derivation eps")
    M, eps = ore_matrix(ring, [["x^2*X", -1], ["eps", "x^2*X"]]), ring.base_ring().base_ring().gen()
    for at in 1, eps, Infinity:
        basis = M.series_solutions(6, at=at).basis()
        assert len(basis) == 2 and all(M(y, at=at) == 0 and M(y, at=2) != 0 for y in basis)
    with pytest.raises(RingError, match="pass at="):
        M(basis[0])
    for at in 0.5, "1", ring.base_ring().gen():
        with pytest.raises(ArgumentError, match="at must be"):
            M(basis[0], at=at)
    with pytest.raises(ArgumentError, match="only at 0"):
        ore_matrix(ring_named("q=2"), [[1, 1]])(basis[0], at=1)
