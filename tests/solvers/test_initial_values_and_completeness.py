"""Initial values for series, and whether a space holds all solutions."""

import pickle
from math import factorial
from random import Random

import pytest
from planted_exponentials import RING, D, K, x
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from ore_linalg import (
    ArgumentError,
    DifferentialOperators,
    MixedSystem,
    OreLinalgError,
    ShapeError,
    ShiftOperators,
    ore_matrix,
    storage,
)


@pytest.mark.parametrize("seed", range(6))
def test_initial_values_select_a_planted_solution(seed):
    random, at = Random(seed), seed % 3
    y = [K([random.randint(-5, 5) for _ in range(7)]) for _ in range(2)]
    M = ore_matrix(RING, [[D**2 + random.randint(1, 5) * x, D], [x * random.randint(1, 5), D - 1]])
    t = QQ["t"].gen()
    shifted = [f.numerator()(t + at) for f in y]
    ics = {(j, k): factorial(k) * shifted[j][k] for j, k in [(0, 0), (0, 1), (1, 0), (1, 5)]}
    space = M.series_solutions(4, M(y), at, ics=ics)
    assert space.dimension() == 0 and space.is_complete()
    assert [(f.prec(), [f[k] for k in range(4)]) for f in space.particular()] == [
        (4, [f[k] for k in range(4)]) for f in shifted
    ]
    assert M.series_solutions(4, M(y), at, ics={**ics, (1, 5): ics[1, 5] + 1}).particular() is None
    assert M.series_solutions(4, M(y), at, ics={(0, 0): ics[0, 0]}).dimension() == 2


def test_an_unknown_with_a_value_has_no_pole():
    M = ore_matrix(RING, [[x * D**2 + 2 * D + x]])
    space = M.series_solutions(3, ics={(0, 0): 6})
    assert space.dimension() == 0 and space.particular()[0].list() == [6, 0, -1]
    assert M.series_solutions(3, ics={(0, 1): 1}).particular() is None
    assert M.series_solutions(3, ics={}) == M.series_solutions(3)
    assert ore_matrix(RING, [[x**2 * D + 1]]).series_solutions(2, at=Infinity, ics={(0, 0): 3}).particular()[
        0
    ].list() == [3, 3]


def test_initial_values_with_parameters():
    constants = QQ["a"].fraction_field()
    a, ring = constants.gen(), DifferentialOperators(constants["x"], "D")
    space = ore_matrix(ring, [["D^2 - a"]]).series_solutions(3, ics={(0, 2): 1})
    assert space.particular()[0].list() == [1 / a, 0, QQ(1) / 2] and space.dimension() == 1


def test_bad_initial_values():
    M = ore_matrix(RING, [[D]])
    for ics in (
        [1],
        {0: 1},
        {(1, 0): 1},
        {(0, -1): 1},
        {(0, 0): x},
        {(0, 0.5): 1},
        {(0, 10**9): 1},
        {(0, 0): D},
    ):
        with pytest.raises(OreLinalgError):
            M.series_solutions(3, ics=ics)
    with pytest.raises(ArgumentError, match="one right-hand side"):
        M.series_solutions(3, [[1], [x]], ics={(0, 0): 1})
    with pytest.raises(ShapeError, match="underdetermined"):
        ore_matrix(RING, [[D, 1]]).series_solutions(3, ics={(0, 0): 1})


def test_completeness():
    S = ShiftOperators(K, "S").gen()
    cases = [
        (ore_matrix(RING, [[D**2]]).polynomial_solutions(), True),
        (ore_matrix(RING, [[x * D + 1]]).polynomial_solutions(), False),
        (ore_matrix(RING, [[x * D + 1]]).rational_solutions(), True),
        (ore_matrix(RING, [[2 * x * D - 1]]).series_solutions(3), False),
        (ore_matrix(RING, [[2 * x * D - 1]]).series_solutions(3, ics={(0, 0): 0}), False),
        (ore_matrix(RING, [[D - 1]]).series_solutions(3, ics={(0, 0): 1, (0, 1): 2}), True),
        (ore_matrix(RING, [[D]]).rational_solutions([[1], [1 / x]]), False),
        (ore_matrix(RING, [[D], [D]]).rational_solutions([1, 2]), True),
        (ore_matrix(RING, [[D, -1]]).rational_solutions(), False),
        (ore_matrix(S.parent(), [[S**2 - S]]).rational_solutions([1]), True),
        (ore_matrix(S.parent(), [[S - 2]]).rational_solutions(), False),
    ]
    for space, expected in cases:
        assert space.is_complete() is expected is pickle.loads(pickle.dumps(space)).is_complete()


def test_spaces_that_cannot_tell_say_so():
    space = ore_matrix(RING, [[D]]).rational_solutions()
    old = storage.restore("solution space", 1, space._data())
    assert old == space and repr(old) == repr(space)
    mixed = MixedSystem(QQ["x"], 2, {(1, 0): [[1]], (0, 1): [[-1]]}).series_solutions(2)
    for unknown in (old, pickle.loads(pickle.dumps(old)), mixed):
        with pytest.warns(UserWarning, match="not known"):
            assert unknown.is_complete() is None
