"""Rings, shapes, refusals, and the solution space as an object."""

import pickle
import random

import pytest
from planted_systems import PLAIN, world_named
from sage.misc.latex import latex
from sage.misc.randstate import set_random_seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.rational_field import QQ

from ore_linalg import (
    ArgumentError,
    DifferentialOperators,
    LimitError,
    QShiftOperators,
    RingError,
    ShapeError,
    ShiftOperators,
    UnsupportedRingError,
    ore_matrix,
)
from ore_linalg.rings.operators import over_fraction_field


def twisted(base, images):
    return OrePolynomialRing(base, base.hom(images(*base.gens())), "X")


def quadratic(base, constant, name):
    return base.extension(base["z"]([-constant, 0, 1]), name)


def sigma_derivation():
    base = QQ["x"].fraction_field()
    return OrePolynomialRing(base, base.derivation(1, twist=base.hom([base.gen() + 1])), "X")


RINGS = {
    "shift ZZ[x]": lambda: twisted(ZZ["x"], lambda x: [x + 1]),
    "derivation ZZ[x]": lambda: OrePolynomialRing(ZZ["x"], ZZ["x"].derivation(), "X"),
    "3 d/dx": lambda: OrePolynomialRing(QQ["x"], 3 * QQ["x"].derivation(), "X"),
    "euler": lambda: OrePolynomialRing(QQ["x"], QQ["x"].gen() * QQ["x"].derivation(), "X"),
    "difference": sigma_derivation,
    "step -1/2": lambda: twisted(QQ["x"], lambda x: [x - QQ((1, 2))]),
    "step h": lambda: twisted(QQ["x,h"], lambda x, h: [x + h, h]),
    "flat q": lambda: twisted(QQ["q,x"].fraction_field(), lambda q, x: [q, q * x]),
    "ZZ[q,x]": lambda: twisted(ZZ["q,x"], lambda q, x: [q, q**2 * x]),
    "x inside": lambda: ShiftOperators(QQ["x"].fraction_field()["a"], "X", variable="x"),
    "tower": lambda: DifferentialOperators(QQ["a"].fraction_field()["b"].fraction_field()["x"], "X"),
    "q=2 and eps": lambda: QShiftOperators(QQ["eps"]["x"], 2, "X"),
    "sqrt2 and eps": lambda: ShiftOperators(quadratic(QQ, 2, "a")["eps,x"], "X", variable="x"),
    "relative": lambda: DifferentialOperators(quadratic(quadratic(QQ, 2, "a"), 3, "b")["x"], "X"),
    "not monic": lambda: ShiftOperators(NumberField(QQ["z"]([-1, 0, 0, 2]), "a")["x"], "X"),
    "laurent": lambda: ShiftOperators(QQ["x"], "X", laurent=True),
    "laurent q": lambda: QShiftOperators(QQ["x"], 3, "X", laurent=True),
}


@pytest.mark.parametrize("name", RINGS)
def test_users_rings(name):
    ring = RINGS[name]()
    large = over_fraction_field(ring)
    field, X = large.base_ring(), large.gen()
    names = ring.base_ring().gens_dict_recursive()
    x = field(names["x"])
    c = sum((field(g) for key, g in names.items() if key not in ("x", "1")), field(2))
    f = x**2 / (x + c)
    (image,) = ore_matrix(large, [[X]])([f])
    (square,) = ore_matrix(large, [[X]])([field(x**2)])
    lower = X**-2 if "laurent" in name else large.one()
    first = large(f.numerator() * image.denominator()) * X - image.numerator() * f.denominator()
    M = ore_matrix(large, [[lower * first, 0], [first, large(x**2) * X - square]])
    M = (
        M
        if ring.base_ring().is_field()
        else ore_matrix(ring, [[ring(a.list()) for a in row] for row in M.rows()])
    )
    b = M([1 / x, x**3])
    space = M.rational_solutions(b)
    assert [1 / x, x**3] in space
    assert (
        sorted(sum(y) / (f if y[0] else x**2) in (1, *map(field, names.values())) for y in space.basis())
        == [True] * 2
    )
    assert M(space.particular()) == b and space.particular().base_ring() is field
    assert [list(y) for y in M.polynomial_solutions().basis()] == [[0, x**2]]
    assert pickle.loads(pickle.dumps(space)) == space
    assert M.induced_recurrence().dimensions() == (2, 2)
    if (
        not any(word in name for word in ("shift", "step", "difference", "inside", "sqrt2", "monic"))
        and name != "laurent"
    ):
        assert M.series_solutions(4).dimension() == 2


def test_denominators_of_a_shift_by_a_parameter():
    ring = over_fraction_field(RINGS["step h"]())
    (x, h), S = ring.base_ring().gens(), ring.gen()
    ((f,),) = ore_matrix(ring, [[ring(x + 3 * h) * S - x]]).rational_solutions().basis()
    assert f == 1 / (x * (x + h) * (x + 2 * h))
    assert ore_matrix(ring, [[ring(x + 3) * S - x]]).rational_solutions().dimension() == 0


@pytest.mark.parametrize("name", PLAIN)
def test_empty_and_zero_matrices(name):
    world = world_named(name)
    solvers = [lambda M, b: M.rational_solutions(b), lambda M, b: M.polynomial_solutions(b)]
    solvers += [] if name == "shift" else [lambda M, b: M.series_solutions(3, b)]
    for nrows, ncols in ((0, 0), (2, 0), (0, 2), (2, 2)):
        M = ore_matrix(world.ring, nrows, ncols, [0] * (nrows * ncols))
        for solve in solvers:
            space = solve(M, None)
            assert space.dimension() == (Infinity if ncols else 0) and space.basis() == []
            assert list(space.particular()) == list(solve(M, [0] * nrows).particular()) == [0] * ncols
            assert not ncols or space.parametrization() == 1
            assert not nrows or solve(M, [0, world.x]).particular() is None
    M = ore_matrix(world.ring, [[0, 0], [0, world.killing(world.x)]])
    space = M.rational_solutions()
    assert [list(y) for y in space.basis()] == [[0, world.x]] and space.parametrization().dimensions() == (
        2,
        1,
    )
    assert M.degree_bound() == Infinity
    with pytest.raises(ShapeError, match="underdetermined"):
        M.universal_denominator()


def test_bounds_above_the_limit_are_refused():
    derivation, shift, q = map(world_named, PLAIN)
    x = derivation.x
    cases = [
        (derivation, (x + 1), -(10**9), 10**9),
        (derivation, (x**2 + 1), 2 * 10**9 * x, 2 * 10**9),
        (shift, x + 10**9, -x, 10**9),
        (shift, x, -x - 10**9, 10**9),
        (q, 1, -(2**10001), 10001),
    ]
    for world, a, b, bound in cases:
        with pytest.raises(LimitError, match=rf"is {bound}, .* limit={bound}"):
            ore_matrix(world.ring, [[world.ring([b, a])]]).rational_solutions()
    with pytest.raises(LimitError):
        ore_matrix(derivation.ring, [[derivation.ring([10**9, x])]]).series_solutions(3)
    M = ore_matrix(derivation.ring, [[derivation.ring([-30, x + 1])]])
    with pytest.raises(LimitError):
        M.polynomial_solutions(limit=29)
    assert M.polynomial_solutions(limit=30).basis()[0][0] == (x + 1) ** 30
    assert M.rational_solutions(limit=Infinity).dimension() == 1


def test_unsuitable_rings_are_refused():
    root = NumberField(QQ["z"]([1, 1, 1]), "w")
    cases = [
        (lambda: twisted(QQ["x"], lambda x: [-x]), "root of unity"),
        (lambda: twisted(root["x"], lambda x: [root.gen() * x]), "root of unity"),
        (lambda: QQ["x"]["X"], "root of unity"),
        (lambda: DifferentialOperators(GF(7)["x"], "X"), "characteristic 0"),
        (lambda: ShiftOperators(GF(7)["x"], "X"), "characteristic 0"),
        (lambda: twisted(QQ["x"], lambda x: [x**2]), "a derivation, a shift or a q-shift"),
    ]
    for make, message in cases:
        M = ore_matrix(make(), [[make().gen() - 1]])
        for method in (M.rational_solutions, M.polynomial_solutions, M.degree_bound, M.universal_denominator):
            with pytest.raises(UnsupportedRingError, match=message):
                method()
        with pytest.raises(UnsupportedRingError):
            M.desingularize()


def test_bad_arguments_are_refused():
    derivation, shift, q = map(world_named, PLAIN)
    x, M = derivation.x, ore_matrix(derivation.ring, [[derivation.X], [1]])
    for rhs in ([1], [1, 2, 3], [[1, 2], [1]], x, []):
        with pytest.raises(ShapeError, match="equation"):
            M.rational_solutions(rhs)
    for rhs in ([derivation.X, 1], [0.5, 1], [QQ["y"].gen(), 1]):
        with pytest.raises(RingError):
            M.rational_solutions(rhs)
    for options in ({"at": x}, {"at": "0"}, {"at": 0.5}, {"limit": "many"}, {"proof": "yes"}):
        with pytest.raises(ArgumentError):
            M.series_solutions(3, **options)
    with pytest.raises(ArgumentError, match="prec"):
        M.series_solutions(QQ((1, 2)))
    with pytest.raises(ArgumentError, match="only at 0"):
        ore_matrix(q.ring, [[1]]).series_solutions(3, at=1)
    with pytest.raises(UnsupportedRingError, match="shift"):
        ore_matrix(shift.ring, [[1]]).series_solutions(3)
    with pytest.raises(ArgumentError, match="combinations"):
        M.rational_solutions([[0, 1], [1, x]]).particular()


def test_solution_space_as_an_object():
    world = world_named("derivation")
    x, D = world.x, world.X
    M = ore_matrix(world.ring, [[D**2]])
    space = M.rational_solutions([1 / x**3])
    spaces = [
        space,
        M.rational_solutions(),
        M.polynomial_solutions(),
        M.series_solutions(3),
        M.series_solutions(4),
    ]
    spaces += [
        M.series_solutions(3, at=1),
        ore_matrix(world.ring, [[D, x]]).rational_solutions([[1], [1 / x]]),
    ]
    for i, one in enumerate(spaces):
        restored = pickle.loads(pickle.dumps(one))
        assert hash(restored) == hash(one) and repr(restored) == repr(one)
        assert [restored == other for other in spaces] == [i == k for k in range(len(spaces))]
        assert b"solvers" not in pickle.dumps(one)
        assert latex(one).count("{") == latex(one).count("}") and one._repr_latex_().startswith("$")
    assert r"\frac" in latex(space) and space != 1
    assert r"O(x^{3})" in latex(ore_matrix(world.ring, [[D, 0], [0, 1]]).series_solutions(3))
    assert "basis()" in latex(ore_matrix(world.ring, [[world.ring([-500, x + 1])]]).polynomial_solutions())
    space.basis().clear()
    assert space.dimension() == 2 and space.basis()[0].is_immutable()
    large = ore_matrix(world.ring, [[D**21]]).polynomial_solutions()
    assert "x^19" not in repr(large) and "x^{19}" not in latex(large) and "basis()" in repr(large)


def test_the_random_states_are_left_alone():
    world = world_named("q golden")
    M = ore_matrix(world.ring, [[world.killing(1 / (world.x**3 + 2)), 1], [0, world.X - world.q]])

    def next_numbers(solve):
        set_random_seed(1)
        random.seed(1)
        assert not solve or M.rational_solutions().dimension() >= 1
        return ZZ.random_element(10**20), random.random()

    assert next_numbers(True) == next_numbers(False)


def test_solutions_as_symbolic_expressions():
    SR = pytest.importorskip("sage.symbolic.ring").SR
    world = world_named("derivation")
    x, M = SR.var("x"), ore_matrix(world.ring, [[world.killing(1 / world.x)]])
    particular, basis = M.rational_solutions([2]).symbolic()
    assert bool(particular[0] == x) and bool(basis[0][0] == 1 / x)
    assert M.rational_solutions([1 / world.x**2]).symbolic()[0] is None
    (series,) = M.series_solutions(2, at=1).symbolic()[1][0]
    assert series.variables() == (x,) and "Order" in str(series)
    combinations, _ = M.rational_solutions([[1 / world.x**2], [2]]).symbolic()
    assert [(list(c), list(y)) for c, y in combinations] == [([0, 1], [x])]
