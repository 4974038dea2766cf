"""One ring of each kind, random matrices over them, and products by Sage's own arithmetic."""

from functools import cache, partial

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.function_field.constructor import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

import ore_linalg
from ore_linalg import DifferentialOperators, QShiftOperators, ShiftOperators, SkewLaurentRing


def _twisted(base, images):
    return OrePolynomialRing(base, base.hom(images(*base.gens())), "X")


def _q_tower(laurent=False):
    constants = QQ["q"].fraction_field()
    return QShiftOperators(constants["x"], constants.gen(), "X", laurent)


def _sigma_derivation():
    base = QQ["x"].fraction_field()
    return OrePolynomialRing(base, base.derivation(1, twist=base.hom([base.gen() + 1])), "X")


_MAKERS = {
    "shift": lambda: ShiftOperators(QQ["x"], "X"),
    "derivation": lambda: DifferentialOperators(QQ["x"], "X"),
    "q=2": lambda: QShiftOperators(QQ["x"], 2, "X"),
    "laurent": lambda: ShiftOperators(QQ["x"], "X", laurent=True),
    "laurent q=2/3": lambda: QShiftOperators(QQ["x"], QQ((2, 3)), "X", laurent=True),
    "q tower": _q_tower,
    "laurent q flat": lambda: QShiftOperators(QQ["q,x"], QQ["q,x"].gen(0), "X", laurent=True),
    "derivation eps": lambda: DifferentialOperators(QQ["eps"].fraction_field()["x"], "X"),
    "shift a,b": lambda: ShiftOperators(QQ["a,x,b"], "X", variable="x"),
    "shift GF(7)": lambda: ShiftOperators(GF(7)["x"], "X"),
    "shift GF(big)": lambda: ShiftOperators(GF(2**31 - 1)["x"], "X"),
    "derivation GF(9)": lambda: DifferentialOperators(GF(9, "a")["x"], "X"),
    "shift sqrt2": lambda: ShiftOperators(QuadraticField(2, "a")["x"], "X"),
    "shift ZZ[x]": lambda: _twisted(ZZ["x"], lambda x: [x + 1]),
    "step 1/2": lambda: _twisted(QQ["x"], lambda x: [x + QQ((1, 2))]),
    "derivation ZZ[x]": lambda: OrePolynomialRing(ZZ["x"], ZZ["x"].derivation(), "X"),
    "euler": lambda: OrePolynomialRing(QQ["x"], QQ["x"].gen() * QQ["x"].derivation(), "X"),
    "affine": lambda: _twisted(QQ["x"].fraction_field(), lambda x: [2 * x + 1]),
    "difference": _sigma_derivation,
    "frobenius": lambda: OrePolynomialRing(GF(125, "a"), GF(125, "a").frobenius_endomorphism(), "X"),
    "laurent frobenius": lambda: SkewLaurentRing(GF(8, "a"), GF(8, "a").frobenius_endomorphism(), "X"),
    "QQ[X]": lambda: QQ["X"],
    "ZZ[X]": lambda: ZZ["X"],
    "GF(2)[X]": lambda: GF(2)["X"],
    "QQ(t)[X]": lambda: QQ["t"].fraction_field()["X"],
}
RINGS = list(_MAKERS)


def _order(conductor):
    field = QuadraticField(-5, "w")
    order = field.order(conductor * field.gen())
    return order, order(conductor * field.gen())


def _relative():
    z = QQ["z"].gen()
    field = NumberField([z**2 - 2, z**2 - 3], "r,s")
    return field, sum(field.gens())


def _with_generator(ring):
    return ring, ring.gen()


# Constants over which Sage has no gcds in several variables, each with an element that is no integer.
CONSTANTS = {
    "GF(big)": lambda: (GF(2**31 - 1), 5),
    "GF(huge)": lambda: (GF(2**89 - 1), 5),
    "GF(big^2)": lambda: _with_generator(GF((2**31 - 1) ** 2, "r", modulus=[1, 0, 1])),
    "Zmod(7)": lambda: (Zmod(7), 3),
    "order": lambda: _order(1),
    "order of conductor 2": lambda: _order(2),
    "ZZ[1/2]": lambda: (ZZ.localization(2), 2),
    "ZZ[z]/(z^2 + 1)": lambda: _with_generator(ZZ["z"].quotient(ZZ["z"]([1, 0, 1]), "r")),
    "QQ[z]/(z^2 - 2)": lambda: _with_generator(QQ["z"].quotient(QQ["z"]([-2, 0, 1]), "r")),
    "relative": _relative,
    "QQbar": lambda: (QQbar, QQbar(-2).sqrt()),
    "AA": lambda: (AA, AA(2).sqrt()),
    "QQ[q, 1/q]": lambda: _with_generator(LaurentPolynomialRing(QQ, "q")),
    "function field": lambda: _with_generator(FunctionField(QQ, "t")),
}


def _shifts_with_a_parameter(constants):
    return ShiftOperators(CONSTANTS[constants]()[0]["a,x"], "X", variable="x")


def _own_shifts(constants):
    return _twisted(CONSTANTS[constants]()[0]["x"], lambda x: [x + 1])


# These are slower than the others, so that only test_bases.py runs over them.
_WITHOUT_GCDS = {
    "shift GF(big)[a, x]": partial(_shifts_with_a_parameter, "GF(big)"),
    "shift relative[a, x]": partial(_shifts_with_a_parameter, "relative"),
    "shift order[x]": partial(_own_shifts, "order"),
    "shift QQ[q, 1/q][x]": partial(_own_shifts, "QQ[q, 1/q]"),
}
RINGS_WITHOUT_GCDS = list(_WITHOUT_GCDS)


@cache
def ring_named(name):
    return (_MAKERS | _WITHOUT_GCDS)[name]()


def _generators(base):
    below = base.base_ring()
    return [g for g in base.gens() if g != 1] + ([] if below is base else _generators(below))


def random_coefficient(ring, rng):
    base = ring.base_ring()
    generators = _generators(base)
    c = base(rng.randint(-3, 3))
    return c + rng.randint(-2, 2) * base(rng.choice(generators)) if generators else c


def random_operator(ring, rng, order=1):
    low = rng.choice([-1, 0]) if isinstance(ring, SkewLaurentRing) else 0
    return ring([random_coefficient(ring, rng) for _ in range(order + 1)]) * ring.gen() ** low


def random_matrix(ring, rng, nrows, ncols, order=1):
    entries = [random_operator(ring, rng, order) for _ in range(nrows * ncols)]
    return ore_linalg.ore_matrix(ring, nrows, ncols, entries)


def product(left, right):
    """The product from sums and products of single operators."""
    ring = (
        ore_linalg.ore_matrix(left.base_ring(), [[0]]) + ore_linalg.ore_matrix(right.base_ring(), [[0]])
    ).base_ring()
    left, right = left.change_ring(ring), right.change_ring(ring)
    entries = [
        sum((left[i, k] * right[k, j] for k in range(left.ncols())), ring.zero())
        for i in range(left.nrows())
        for j in range(right.ncols())
    ]
    return ore_linalg.ore_matrix(ring, left.nrows(), right.ncols(), entries)


def random_unimodular(ring, rng, n, order=1):
    """A product of unit triangular matrices; over a Laurent ring, with powers of the generator."""

    def diagonal():
        return ring.gen() ** rng.randint(-1, 1) if isinstance(ring, SkewLaurentRing) else 1

    def triangular(keep):
        rows = [
            [
                diagonal() if i == j else random_operator(ring, rng, order) if keep(i, j) else 0
                for j in range(n)
            ]
            for i in range(n)
        ]
        return ore_linalg.ore_matrix(ring, n, n, [entry for row in rows for entry in row])

    return product(triangular(lambda i, j: i > j), triangular(lambda i, j: i < j))


def matrix_of_rank(ring, rng, nrows, ncols, rank):
    """A matrix whose rank is known: a triangular block with a nonzero diagonal, hidden on both sides."""

    def entry(i, j):
        if i >= rank or j < i:
            return 0
        return ring.gen() + ring([random_coefficient(ring, rng)]) if i == j else random_operator(ring, rng)

    core = ore_linalg.ore_matrix(
        ring, nrows, ncols, [entry(i, j) for i in range(nrows) for j in range(ncols)]
    )
    return product(
        product(random_unimodular(ring, rng, nrows, 0), core), random_unimodular(ring, rng, ncols, 0)
    )
