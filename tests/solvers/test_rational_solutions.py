"""Completeness of the polynomial and rational solutions."""

from random import Random

import pytest
from planted_systems import PLAIN, WORLDS, planted, random_function, unimodular, world_named
from sage.matrix.constructor import matrix
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from ore_linalg import ShiftOperators, ore_matrix
from ore_linalg.commutative.reductions import reductions


def shapes(name):
    return [(1, 0, 2), (1, 1, 0)] if name in PLAIN else [(1, 0)]


@pytest.mark.parametrize("name", WORLDS)
@pytest.mark.parametrize("seed", range(2))
def test_planted_rational_solutions_are_found(name, seed):
    world = world_named(name)
    for counts in shapes(name):
        M, expected = planted(world, seed, counts, gauge_order=seed if name in PLAIN else 0)
        assert world.same_span(M.rational_solutions().basis(), expected)
        U = M.universal_denominator()
        assert all((U * f).denominator().degree() == 0 for y in expected for f in y)


@pytest.mark.parametrize("name", WORLDS)
def test_planted_polynomial_solutions_are_found(name):
    world = world_named(name)
    M, expected = planted(world, 5, shapes(name)[0], polynomial=True)
    basis = M.polynomial_solutions().basis()
    assert world.same_span(basis, expected)
    assert M.degree_bound() >= max(f.degree() for y in basis for f in y)


@pytest.mark.parametrize("name", WORLDS)
def test_planted_right_hand_side(name):
    world, random = world_named(name), Random(3)
    M, expected = planted(world, 3, (1, 0))
    y = [random_function(world, random) for _ in range(2)]
    b = world.apply(M, y)
    space = M.rational_solutions(b)
    assert world.same_span(space.basis(), expected)
    assert world.apply(M, space.particular()) == b


@pytest.mark.parametrize("name", PLAIN)
def test_equivalent_systems_have_equal_spaces(name):
    world, random = world_named(name), Random(4)
    M, _ = planted(world, 4, (2, 1))
    b = world.apply(M, [random_function(world, random) for _ in range(2)])
    U, _ = unimodular(world, random, 2, 1)
    U = ore_matrix(world.ring, [[1 / (world.x - 5), 0], [0, world.x**2 + 7]]) * U
    space = M.rational_solutions(b)
    assert (U * M).rational_solutions(world.apply(U, b)) == space
    assert M.rational_solutions().basis() == space.basis()


def polynomial_dimension_by_ansatz(world, M, sides, degree):
    """The dimension of the pairs (y, c) with deg y <= degree, by one linear system."""
    monomials = [
        [world.x**k * (i == j) for i in range(M.ncols())] for j in range(M.ncols()) for k in range(degree + 1)
    ]
    return len(monomials) + len(sides) - world.rank([world.apply(M, y) for y in monomials] + sides)


@pytest.mark.parametrize("name", PLAIN)
@pytest.mark.parametrize("seed", range(8))
def test_sparse_systems_agree_with_an_ansatz(name, seed):
    world, random = world_named(name), Random(seed)
    x, delta = world.x, world.X - (world.kind != "d")

    def entry():
        terms = (
            world.ring(random.randint(-2, 2) * x ** random.randint(0, 2)) * delta ** random.randint(0, 2)
            for _ in "ab"
        )
        return sum(terms) if random.random() < 0.8 else 0

    M = ore_matrix(world.ring, [[entry() for _ in range(2)] for _ in range(2 + seed % 2)])
    sides = [world.apply(M, [x**3 + seed, x]), [x ** random.randint(0, 2) for _ in range(M.nrows())]]
    space = M.polynomial_solutions(sides)
    for c, y in space.combinations():
        assert world.apply(M, y) == [c[0] * u + c[1] * v for u, v in zip(*sides)]
    assert not any(f for y in space.basis() for f in world.apply(M, y))
    if M.rank() == 2:
        degree = max(M.degree_bound(sides), 3) + 4
        assert space.dimension() + len(space.combinations()) == polynomial_dimension_by_ansatz(
            world, M, sides, degree
        )


@pytest.mark.parametrize("name", PLAIN)
def test_overdetermined_system_keeps_its_compatibility_conditions(name):
    world = world_named(name)
    x, (M, expected) = world.x, planted(world, 6, (1, 1))
    tall = ore_matrix(world.ring, [[1, 0], [world.X, x], [0, 1], [0, 0]]) * M
    assert world.same_span(tall.rational_solutions().basis(), expected)
    b = world.apply(tall, [1 / x, x])
    assert world.apply(tall, tall.rational_solutions(b).particular()) == b
    for i in (1, 3):
        assert tall.rational_solutions([f + (k == i) for k, f in enumerate(b)]).particular() is None


@pytest.mark.parametrize("name", PLAIN)
def test_underdetermined_system_is_parametrized(name):
    world, random = world_named(name), Random(7)
    x, (T, inverse) = world.x, unimodular(world, random, 3, 1)
    M = ore_matrix(world.ring, [[world.killing(1 / (x + 3)), 0, 0], [0, world.near_miss(x), 0]]) * inverse
    y = world.apply(T, [1 / (x + 3), 0, 1 / (x - 1)])
    b = world.apply(M, [x, 1 / x, 1])
    space = M.rational_solutions(b)
    N, (finite,) = space.parametrization(), space.basis()
    assert space.dimension() == Infinity and N.dimensions() == (3, 1) and M * N == 0
    assert world.apply(M, space.particular()) == b and not any(world.apply(M, finite))
    # y is a multiple of the finite part plus N(z).
    assert [c for c, _ in N.rational_solutions([y, list(finite)]).combinations()][0][0] == 1
    assert N.rational_solutions(list(finite)).particular() is None
    U, _ = unimodular(world, random, 2, 1)
    assert (U * M).rational_solutions(world.apply(U, b)) == space


@pytest.mark.parametrize("name", PLAIN)
def test_underdetermined_polynomial_solutions_are_complete(name):
    world = world_named(name)
    x, X = world.x, world.X
    M = ore_matrix(world.ring, [[world.ring(x + 1) * X - 2, x**2]])
    space, degree = M.polynomial_solutions(), 6
    N = space.parametrization()
    generated = [list(y) for y in space.basis()] + [world.apply(N, [x**k]) for k in range(degree + 3)]
    assert world.rank(generated) == len(generated)
    assert all(f.denominator().degree() == 0 for y in generated for f in map(world.field, y))
    assert not any(f for y in generated for f in world.apply(M, y))
    monomials = [[x**k * (i == j) for i in range(2)] for j in range(2) for k in range(degree + 1)]
    inside = len(generated) + len(monomials) - world.rank(generated + monomials)
    assert inside == polynomial_dimension_by_ansatz(world, M, [], degree)


def test_underdetermined_system_can_have_rational_solutions_and_no_polynomial_one():
    world = world_named("derivation")
    x, D = world.x, world.X
    M = ore_matrix(world.ring, [[world.ring(x) * D, x**2]])
    assert M.polynomial_solutions([1]).particular() is None
    assert world.apply(M, M.polynomial_solutions([x + x**5]).particular()) == [x + x**5]
    assert world.apply(M, M.rational_solutions([1]).particular()) == [1]


@pytest.mark.parametrize("name", PLAIN)
def test_triangular_system_mixes_the_solutions_of_its_blocks(name):
    world = world_named(name)
    x, delta = world.x, world.killing(1)
    # Of the solutions f and g of the first block, only f - g can be continued.
    g = 1 / (x + 1)
    f = g + world.apply(ore_matrix(world.ring, [[delta]]), [1 / (x + 5)])[0]
    M = ore_matrix(world.ring, [[-1, delta], [world.killing_all([f, g]), 0]])
    assert world.same_span(M.rational_solutions().basis(), [[0, 1], [f - g, 1 / (x + 5)]])


def test_creative_telescoping_of_the_binomial_sum():
    world = world_named("derivation n")
    n, k = world.extra, world.x
    ring = ShiftOperators(world.field, "S")
    # With F = binomial(n, k): Delta_k (y F) = c_0 F(n, k) + c_1 F(n + 1, k).
    M = ore_matrix(ring, [[ring((n - k) / (k + 1)) * ring.gen() - 1]])
    ((c, y),) = M.rational_solutions([[1], [(n + 1) / (n + 1 - k)]]).combinations()
    assert list(c) == [1, QQ((-1, 2))] and y[0] == k / (2 * (n + 1 - k))


def test_right_hand_sides_may_be_the_columns_of_a_matrix():
    world = world_named("derivation")
    x, M = world.x, ore_matrix(world.ring, [[world.X, 0], [0, world.X]])
    sides = [[1 / x, 1], [2 / x, x], [0, 1 / (x + 1)]]
    space = M.rational_solutions(matrix(world.field, sides).transpose())
    assert space == M.rational_solutions(sides)
    assert [list(c) for c, _ in space.combinations()] == [[1, QQ((-1, 2)), 0]]
    assert space.particular([1, 1, 0]) is None and list(space.particular([0, 0, 0])) == [0, 0]


@pytest.mark.parametrize("name", PLAIN)
def test_unlucky_primes_change_nothing(name):
    world = world_named(name)
    x, p = world.x, next(reductions(QQ)).field.order()
    # Modulo p the first equation has a solution, that of the second loses a pole, and 1/p is undefined.
    near = world.killing(1 / (x + 1)) + (p / (x**2 + 3) if world.kind != "d" else QQ((p, 2)) / (x**2 - 1))
    T, inverse = unimodular(world, Random(1), 2, 0)
    for f in (1 / (x + 2) + p / (x + 5), 1 / (p * x + 1), 1 / (x**2 + 1) / (x**2 + 1 + p)):
        M = ore_matrix(world.ring, [[near, 0], [0, world.killing(f)]]) * inverse
        assert world.same_span(M.rational_solutions().basis(), [world.apply(T, [0, f])])


@pytest.mark.parametrize("name", ["derivation", "derivation n"])
@pytest.mark.parametrize("power", [-3, -1, 2, QQ((-1, 2))])
def test_simple_singularity_of_high_degree(name, power):
    world = world_named(name)
    x, D, R = world.x, world.X, world.ring
    p = x**3 - world.extra * x + 7
    # The rows have different orders, and the first unknown is p^power.
    first = R(p) * D - power * p.derivative()
    for M in (ore_matrix(R, [[first, 0], [D, D**2 + 1]]), ore_matrix(R, [[D * first, 0], [first, D**3 + 1]])):
        order = -power if power in (-3, -1) else 0
        assert M.universal_denominator() == p**order
    T, inverse = unimodular(world, Random(1), 2, 0)
    M = ore_matrix(R, [[first, 0], [0, D**2 + 1]]) * inverse
    expected = [world.apply(T, [p**power, 0])] if power != QQ((-1, 2)) else []
    assert world.same_span(M.rational_solutions().basis(), expected)
