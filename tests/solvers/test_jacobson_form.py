"""The Jacobson form of planted and of random matrices."""

from random import Random

import pytest
from ring_zoo import ring_named
from sage.matrix.constructor import matrix
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ

from ore_linalg import QShiftOperators, SkewLaurentRing, UnsupportedRingError, ore_matrix
from ore_linalg.rings.twist import twist_of

SIMPLE = ["derivation", "laurent", "laurent q=2/3", "euler", "derivation eps", "laurent q flat"]


def hidden(ring, entries, shape, seed=0):
    """A diagonal matrix between two unimodular ones."""
    random, X, x = Random(seed), ring.gen(), ring(twist_of(ring).plain.variable)

    def unimodular(n):
        U = ore_matrix(ring, n, n, 1)
        for _ in range(2 if n > 1 else 0):
            i, j = random.sample(range(n), 2)
            U = U.with_added_multiple_of_row(i, j, random.choice([X, x, X + 2, -1]))
        return U

    rows = [[entries[i] if i == j < len(entries) else 0 for j in range(shape[1])] for i in range(shape[0])]
    return unimodular(shape[0]) * ore_matrix(ring, rows) * unimodular(shape[1])


def checked_diagonal(M):
    J, U, V = M.jacobson_form(transformation=True)
    assert U * M * V == J == M.smith_form() and U.is_unimodular() and V.is_unimodular()
    assert all(i == j for i, j in J.dict())
    return [entry for entry in J.diagonal() if entry]


@pytest.mark.parametrize(
    ("name", "shape"), list(zip(SIMPLE, [(3, 4), (3, 2), (2, 2), (2, 3), (3, 3), (2, 2)]))
)
def test_over_a_simple_ring_one_entry_remains(name, shape):
    ring = ring_named(name)
    one, L = checked_diagonal(hidden(ring, [ring.gen() - 2] * 2, shape))
    assert one == 1 and L.degree() == 2 and L.leading_coefficient() == 1 and L.valuation() == 0


@pytest.mark.parametrize("name", ["derivation", "laurent", "q=2"])
def test_the_last_entry_is_equivalent_to_the_system(name):
    ring = ring_named(name)
    M = ore_matrix(ring, 4, 4, ring.gen() - int(name != "derivation"))
    assert ore_matrix([[checked_diagonal(M)[-1]]]).rational_solutions().dimension() == 4


@pytest.mark.parametrize(("name", "seed"), [("shift", 0), ("shift", 1), ("q=2", 1), ("difference", 0)])
def test_the_powers_of_a_shift_without_an_inverse_are_split_off(name, seed):
    ring = ring_named(name)
    S = ring.gen() + int(name == "difference")
    diagonal = checked_diagonal(hidden(ring, [(S - 2) * S, S**2, S - 2], (3 + seed, 3), seed))
    assert diagonal[:2] == [1, S] and diagonal[2].degree() == 4
    L, rest = diagonal[2].right_quo_rem(diagonal[1] ** 2)
    assert not rest and L.right_quo_rem(diagonal[1])[1]


@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 3)])
@pytest.mark.parametrize("name", ["derivation", "shift", "QQ[X]"])
def test_zero_matrices(name, shape):
    assert checked_diagonal(ore_matrix(ring_named(name), *shape)) == []


@pytest.mark.parametrize("name", ["QQ[X]", "GF(2)[X]", "QQ(t)[X]"])
def test_commutative_input_gives_the_form_of_sage(name):
    ring = ring_named(name)
    X = ring.gen()
    A = matrix(ring, [[3 * X**2, X, 0], [X**3 + X, X**2, X**2 + X]])
    assert [B.sage_matrix() for B in ore_matrix(A).smith_form(transformation=True)] == list(A.smith_form())


def test_a_commutative_laurent_ring_has_no_powers_to_split_off():
    X = SkewLaurentRing(QQ, QQ.hom(QQ), "X").gen()
    assert checked_diagonal(ore_matrix([[X - 1, 0], [0, X**-2 * (X - 1)]])) == [X - 1, X - 1]


def test_rings_that_are_not_simple_are_refused():
    field = QuadraticField(-1, "i")
    for ring, reason in [
        (ring_named("shift GF(7)"), "characteristic 7"),
        (ring_named("derivation GF(9)"), "characteristic 3"),
        (ring_named("frobenius"), "not simple"),
        (ring_named("affine"), "no derivation, shift or q-shift"),
        (QShiftOperators(field["x"], field.gen(), "X"), "root of unity"),
    ]:
        with pytest.raises(UnsupportedRingError, match=reason):
            ore_matrix(ring, [[ring.gen()]]).jacobson_form()
