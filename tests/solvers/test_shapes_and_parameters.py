"""Systems that are not square, and systems with parameters: answers planted by construction."""

from concurrent.futures import ThreadPoolExecutor
from math import prod

import pytest
from sage.arith.misc import binomial
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from benchmarks.small_systems import SmallSystem
from ore_linalg import DifferentialOperators, QShiftOperators, ShiftOperators, ore_matrix

RINGS = ["derivation", "shift", "q-shift", "Laurent", "Euler", "difference"]


def built(task, ring, constants, shape, rhs, order=1):
    return SmallSystem(1, task, ring, constants, *shape, order, 1, rhs).build()


@pytest.mark.parametrize("constants", ["QQ(a)", "QQ(a, b)", "QQ(zeta 7)"])
@pytest.mark.parametrize("ring", RINGS)
def test_planted_solution_of_a_square_or_tall_system(ring, constants):
    M, b, y = built("rational_solutions", ring, constants, (2 + len(ring) % 2, 2), "planted")
    space = M.rational_solutions(b)
    assert space.dimension() == 0 and list(space.particular()) == y


@pytest.mark.parametrize("task", ["rational_solutions", "polynomial_solutions"])
@pytest.mark.parametrize("ring", RINGS)
def test_planted_solution_of_an_underdetermined_system(ring, task):
    M, b, y = built(task, ring, "QQ", (2, 3), "planted")
    space = getattr(M, task)(b)
    assert list(M(space.particular())) == b and M * space.parametrization() == 0
    assert y in space


@pytest.mark.parametrize(("ring", "at"), [("derivation", 1), ("q-shift", 0), ("Euler", Infinity)])
def test_series_of_an_underdetermined_system_expand_its_rational_solution(ring, at):
    M, b, _ = built("series_solutions", ring, "QQ(a)", (1, 2), "random")
    series, rational = M.series_solutions(5, b, at).particular(), M.rational_solutions(b).particular()
    t = series[0].parent().gen()
    x = 1 / t if at is Infinity else t + at
    assert all(f.prec() == 5 for f in series)
    assert all(f * g.denominator()(x) - g.numerator()(x) == 0 for f, g in zip(series, rational))


def test_underdetermined_system_keeps_the_series_of_its_left_factor():
    ring = DifferentialOperators(QQ["x"], "D")
    D, x = ring.gen(), ring.base_ring().gen()
    P = ore_matrix(ring, [[D + x, x**2]])
    (y,) = ((D - 1) * P).series_solutions(6).basis()
    (value,) = P(y)
    assert value.prec() >= 4 and value == value[0] * value.parent().gen().power_series().exp(6) != 0


def test_telescoper_annihilates_the_sums():
    constants = QQ["n"].fraction_field()
    ring = ShiftOperators(constants["k"], "S")
    n, k = constants.gen(), ring.base_ring().gen()
    sides = [[prod(((n + j) / (n + j - k) for j in range(1, i + 1)), start=k**0) ** 4] for i in range(3)]
    M = ore_matrix(ring, [[((n - k) / (k + 1)) ** 4 * ring.gen() - 1]])
    ((c, _),) = M.rational_solutions(sides).combinations()
    sums = [sum(binomial(m, j) ** 4 for j in range(m + 1)) for m in range(12)]
    assert all(sum(f(m) * sums[m + i] for i, f in enumerate(c)) == 0 for m in range(10))


def test_q_telescoper_is_the_recurrence_of_the_galois_numbers():
    """With N = q^n, the sums of the q-binomial coefficients have G(n + 2) = 2 G(n + 1) + (q N - 1) G(n)."""
    constants = QQ["q,N"].fraction_field()
    q, N = constants.gens()
    ring = QShiftOperators(constants["K"], q, "Q")
    K = ring.base_ring().gen()
    sides = [
        [prod(((1 - q**j * N) / (1 - q**j * N / K) for j in range(1, i + 1)), start=K**0)] for i in range(3)
    ]
    M = ore_matrix(ring, [[(1 - N / K) / (1 - q * K) * ring.gen() - 1]])
    ((c, _),) = M.rational_solutions(sides).combinations()
    assert list(c / c[2]) == [1 - q * N, -2, 1]


def test_exponents_that_differ_by_a_parameter_give_no_solution():
    field = QQ["a,b,x"].fraction_field()
    a, b, x = field.gens()
    ring = DifferentialOperators(field, "D", variable=x)
    theta = x * ring.gen()
    assert ore_matrix(ring, [[(theta - a + b) * (theta - 2)]]).rational_solutions().basis() == [
        ore_matrix(ring, [[1]])([x**2])
    ]


def test_solvers_report_and_take_an_executor():
    M, b, y = built("rational_solutions", "shift", "QQ(a)", (4, 3), "planted", order=2)
    reports = []
    with ThreadPoolExecutor(2) as pool:
        assert list(M.rational_solutions(b, executor=pool, progress=reports.append).particular()) == y
    assert any("block" in text for text in reports)


def test_constant_denominators_over_the_integers():
    ring = DifferentialOperators(ZZ["a"].fraction_field()["x"], "D")
    x, a = ring.base_ring().gen(), ring.base_ring().base_ring().gen()
    (y,) = ore_matrix(ring, [[(x + a) / 3 * ring.gen() + x**0 / 3]]).rational_solutions().basis()
    assert y[0] == 1 / (x + a)


@pytest.mark.parametrize(
    ("parameters", "constructor"), [("a", DifferentialOperators), ("a,b", ShiftOperators)]
)
def test_parameters_over_a_tower_of_number_fields(parameters, constructor):
    inner = QQ.extension(QQ["z"]([-2, 0, 1]), "s")
    outer = inner.extension(inner["z"]([-3, 0, 1]), "r")
    constants = outer[parameters].fraction_field()
    ring = constructor(constants["x"], "X")
    x, r, (a, *_, b) = ring.base_ring().gen(), outer.gen(), 2 * constants.gens()
    E = ring.gen() - (constructor is ShiftOperators)
    p, q = x + r * a / (b + 1), x + b
    M = ore_matrix(ring, [[1, x], [r, x + inner.gen()]]) * ore_matrix(ring, [[E * p, 0], [0, E * q]])
    space = M.rational_solutions()
    assert space.dimension() == 2 and [1 / p, 0] in space and [0, 1 / q] in space


@pytest.mark.parametrize(
    ("base", "text"),
    [(QQ["a"]["x"], "(1/(x - 1/2*a))"), (QQ["a,x"], "(1/(-1/2*a + x))")],
    ids=["nested", "flat"],
)
def test_solutions_print_with_a_monic_denominator(base, text):
    ring = DifferentialOperators(base, "D", variable="x")
    x, a = map(ring.base_ring(), "xa")
    for sign in (1, -1):
        assert (
            str(ore_matrix(ring, [[ring.gen() * (sign * (a - 2 * x))]]).rational_solutions().basis()[0])
            == text
        )
        assert (
            str(ore_matrix(ring, [[sign * (a - 2 * x)]]).rational_solutions([-2 * sign]).particular()) == text
        )
