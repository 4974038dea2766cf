"""Places of high degree, poles far apart, companion systems, and the tools behind them."""

from itertools import permutations
from random import Random

import pytest
from planted_systems import PLAIN, World, unimodular, world_named
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import CyclotomicField, NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ore_linalg import LimitError, first_order_system, ore_matrix
from ore_linalg.commutative.determinants import determinant_factors
from ore_linalg.commutative.reductions import reductions
from ore_linalg.solvers.local.assignment import column_potentials


def scalar(world, operator):
    return ore_matrix(world.ring, [[operator]])


def gauged(world, ratios, T):
    """The system for ``T z``, where ``z`` solves the diagonal system with these ratios."""
    D, moved = matrix.diagonal(world.field, ratios), T.apply_map(world.step)
    return first_order_system(world.ring, (moved + T * D if world.kind == "d" else moved * D) * ~T)


def mixing(world, size, seed=0):
    random = Random(seed)

    def entry(i, j):
        return random.randint(1, 3) * world.x + random.randint(-3, 3) if i > j else int(i == j)

    return matrix(world.field, size, size, entry) * matrix(world.field, size, size, entry).transpose()


def distant(world, distance):
    return (
        (world.x + 1, world.x + distance)
        if world.kind == "s"
        else (world.x - 1, world.q**distance * world.x - 1)
    )


@pytest.mark.parametrize("seed", range(20))
def test_potentials_give_an_optimal_assignment(seed):
    random, size = Random(seed), 5
    costs = [
        {j: random.randint(-5, 5) for j in range(size) if i == j or random.random() < 0.6}
        for i in range(size)
    ]
    v = column_potentials(costs)
    best = min(
        sum(row[j] for row, j in zip(costs, order))
        for order in permutations(range(size))
        if all(j in row for row, j in zip(costs, order))
    )
    assert sum(v) + sum(min(c - v[j] for j, c in row.items()) for row in costs) == best


@pytest.mark.parametrize("names", ["x", "a,b,x"])
@pytest.mark.parametrize("name", ["shift", "derivation cbrt2"])
def test_determinant_agrees_with_sage(name, names):
    field, random = world_named(name).constants, Random(0)
    ring = PolynomialRing(field, names)
    letters = [*ring.gens(), ring(field.gen()), ring(1) / 3]
    rows = [
        [sum(random.choice(letters) * random.choice(letters) for _ in range(3)) for _ in range(3)]
        for _ in range(3)
    ]
    rest = matrix(ring, rows).determinant()
    for f in determinant_factors(rows):
        rest, remainder = rest.quo_rem(f)
        assert not remainder
    assert rest and rest.is_constant()
    assert determinant_factors([*rows[:2], [f - ring.gen() * g for f, g in zip(*rows[:2])]]) is None


@pytest.mark.parametrize(("name", "degree"), [("derivation", 8), ("shift", 4), ("q=2", 4)])
def test_poles_at_a_place_of_high_degree(name, degree):
    world = world_named(name)
    p = 2 * world.x**degree + 3 * world.x + 3 * world.extra
    T = mixing(world, 3) * matrix.diagonal(world.field, [1 / p, p, 1 / p**2]) * mixing(world, 3, 1)
    one = int(world.kind != "d")
    M = gauged(world, [one, one, one + 2 + (1 - one) / p**2], T)
    assert world.same_span(M.rational_solutions().basis(), T.columns()[:2])


@pytest.mark.parametrize(("name", "degree"), [("derivation", 9), ("derivation n", 3)])
def test_place_of_high_degree_in_a_system_of_higher_order(name, degree):
    world, random = world_named(name), Random(3)
    p = world.x**degree + 2 * world.x + 2 * world.extra
    M = ore_matrix(world.ring, [[world.killing(1 / p**2), 0], [0, world.near_miss(1 / p)]])
    (U, _), (T, inverse) = unimodular(world, random, 2, 1), unimodular(world, random, 2, 1)
    assert world.same_span((U * M * inverse).rational_solutions().basis(), [world.apply(T, [1 / p**2, 0])])


def test_irrational_exponent_adds_no_pole():
    world = world_named("derivation")
    x, p = world.x, world.x**7 + 2 * world.x + 2
    M = gauged(world, [-3 * p.derivative() / p, (x - 5) * p.derivative() / p], mixing(world, 2))
    assert M.universal_denominator() == p**3


@pytest.mark.parametrize(("name", "distance"), [("shift", 20000), ("q=2", 300), ("shift sqrt2", 3000)])
def test_poles_far_apart(name, distance):
    world = world_named(name)
    u, v = distant(world, distance)
    f, M = 1 / u + world.extra / v, scalar(world, world.X - 1)
    b = world.apply(M, [f])
    assert world.apply(M, M.rational_solutions(b, limit=250).particular()) == b
    assert M.universal_denominator(b).degree() < 10
    assert M.rational_solutions([f], limit=250).particular() is None
    functions = [1 / u**2 + 1 / (v**2 + 1), 1 / v + 1 / (u**2 + 1)]
    found = scalar(world, world.killing_all(functions)).rational_solutions(limit=250).basis()
    assert world.same_span(found, [[g] for g in functions])


@pytest.mark.parametrize("name", ["shift", "q=-2/3"])
def test_gaps_that_local_analysis_leaves_in_doubt(name):
    world = world_named(name)
    (u, v), (_, w), T = distant(world, 400), distant(world, 45), mixing(world, 3)
    f, one = 1 / u + 1 / v, world.field.one()
    # The second solution is not rational, but has a pole at each point of a gap. The third fills another.
    filled, factor = one, u
    while factor != w:
        filled, factor = filled / factor, world.step(factor)
    M = gauged(world, [world.step(f) / f, 5 * u / v, u / w], T)
    assert world.same_span(M.rational_solutions(limit=100).basis(), [T.column(0) * f, T.column(2) * filled])
    with pytest.raises(LimitError):
        gauged(world, [one, one, u / v], T).rational_solutions(limit=100)


def test_unlucky_prime_across_a_gap():
    world, p = world_named("shift"), next(reductions(QQ)).field.order()
    x, M = world.x, scalar(world, world.X - 1)
    # Modulo p the residues cancel.
    assert M.rational_solutions([1 / x + (p - 1) / (x + 500)], limit=100).particular() is None
    b = [1 / (x * (x + 1)) + p / x - p / (x + 60)]
    assert world.apply(M, M.rational_solutions(b).particular()) == b


def test_formal_solution_that_looks_rational_for_many_terms():
    world = world_named("derivation")
    x, D = world.x, world.X
    # The solution is exp(1/x^40) times x + 1.
    assert scalar(world, D - 1 / (x + 1) + 40 / x**41).rational_solutions().dimension() == 0


@pytest.mark.parametrize("name", PLAIN)
def test_companion_system(name):
    world, random, size = world_named(name), Random(0), 8
    ring, y = world.field.ring(), [(world.x + 3) / (world.x + 1)]
    left = world.ring([ring([random.randint(1, 9) for _ in range(2 + 2 * (k % 3))]) for k in range(size)])
    L = (left * world.killing(y[0])).list()
    B = matrix(world.field, size, size, lambda i, j: -L[j] / L[size] if i == size - 1 else int(j == i + 1))
    while len(y) < size:
        y.append(world.step(y[-1]))
    assert world.same_span(first_order_system(world.ring, B).rational_solutions().basis(), [y])


@pytest.mark.parametrize("name", [*PLAIN, "derivation n"])
def test_bounds_alone_for_a_gauged_system(name):
    world, T = world_named(name), mixing(world_named(name), 4)
    functions = [(world.x + world.extra) ** 3, 1 / (world.x**2 + 5), world.x, world.x]
    M = gauged(world, [world.step(f) / f + 7 * (j > 1) for j, f in enumerate(functions)], T)
    assert M.degree_bound() >= max((f * functions[0]).numerator().degree() for f in T.column(0))
    assert not M.universal_denominator() % (world.x**2 + 5).numerator()


def test_cyclotomic_q():
    field = CyclotomicField(5)
    world = World("q", field, 2 + field.gen())
    f, T = (world.x + world.extra) * world.x**6, mixing(world, 2)
    M = gauged(world, [world.step(f) / f, world.extra], T)
    assert world.same_span(M.polynomial_solutions().basis(), [T.column(0) * f])


@pytest.mark.parametrize("kind", ["d", "q"])
def test_constants_in_a_tower_of_number_fields(kind):
    base = NumberField(QQ["z"]([-2, 0, 1]), "a")
    field = base.extension(base["z"]([-3, 0, 1]), "b")
    world = World(kind, field, 1 + base.gen() if kind == "q" else None)
    f, T = world.x**3 / (world.x - world.extra), mixing(world, 2)
    M = gauged(world, [world.step(f) / f, world.extra + base.gen()], T)
    assert world.same_span(M.rational_solutions().basis(), [T.column(0) * f])
