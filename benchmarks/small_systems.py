"""Seeded small systems of every shape, ring and kind of constant, as people write them down by hand."""

from __future__ import annotations

from dataclasses import dataclass, replace
from random import Random
from typing import Any

from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ore_linalg import DifferentialOperators, QShiftOperators, ShiftOperators, ore_matrix

RINGS = ("derivation", "derivation", "shift", "shift", "q-shift", "q-shift", "Laurent", "Euler", "difference")
CONSTANTS = ("QQ", "QQ", "QQ(sqrt 2)", "QQ(zeta 7)", "QQ(a)", "QQ(a)", "QQ(a, b)")
RIGHT_HAND_SIDES = ("none", "random", "planted", "homogeneous")
SOLVERS = ("rational_solutions", "rational_solutions", "polynomial_solutions", "series_solutions")
# The next simpler field, where a number takes the place of the last generator.
_SIMPLER = {"QQ(a, b)": "QQ(a)", "QQ(a)": "QQ", "QQ(zeta 7)": "QQ", "QQ(sqrt 2)": "QQ"}


def _constants(name: str) -> tuple[Any, list[Any]]:
    """The field, and two of its elements that stand for ``a`` and ``b``."""
    if name == "QQ":
        return QQ, [QQ(2), QQ(3)]
    if name in ("QQ(a)", "QQ(a, b)"):
        field = PolynomialRing(QQ, name[3:-1]).fraction_field()
    else:
        field = QuadraticField(2, "a") if name == "QQ(sqrt 2)" else CyclotomicField(7, "a")
    return field, [*field.gens(), field(3)][:2]


def _operators(kind: str, field: Any, q: Any) -> Any:
    x = field.gen()
    if kind == "derivation":
        return DifferentialOperators(field, "X")
    if kind == "q-shift":
        return QShiftOperators(field, q, "X")
    if kind == "Euler":
        return OrePolynomialRing(field, x * field.derivation(x), "X")
    if kind == "difference":
        return OrePolynomialRing(field, field.derivation(1, twist=field.hom([x + 1])), "X")
    return ShiftOperators(field, "X", laurent=kind == "Laurent")


@dataclass(frozen=True)
class SmallSystem:
    """
    A matrix with integers from -9 to 9. A third of these get a multiple of a generator of the constants.

    Its right-hand side is absent, random, or that of a planted solution. For ``"homogeneous"`` the matrix is
    changed so that it annihilates the planted solution.
    """

    seed: int
    task: str
    ring: str
    constants: str
    nrows: int
    ncols: int
    order: int
    degree: int
    rhs: str

    @staticmethod
    def drawn(seed: int) -> SmallSystem:
        """The system of this number. Half of them are square."""
        random = Random(seed)
        task, ring, constants, rhs = map(random.choice, (SOLVERS, RINGS, CONSTANTS, RIGHT_HAND_SIDES))
        if task == "series_solutions" and ring in ("shift", "Laurent", "difference"):
            task = "rational_solutions"
        nrows = random.randint(1, 6)
        ncols = random.choice([nrows, random.randint(1, 6)])
        return SmallSystem(
            seed, task, ring, constants, nrows, ncols, random.randint(1, 2), random.randint(0, 2), rhs
        )

    def __str__(self) -> str:
        sizes = f"{self.nrows} x {self.ncols}, order {self.order}, degree {self.degree}"
        return f"{sizes}, {self.ring}, {self.constants}"

    def simpler(self) -> SmallSystem | None:
        """The same system with a number for the last generator of its constants."""
        return replace(self, constants=_SIMPLER[self.constants]) if self.constants in _SIMPLER else None

    def build(self) -> tuple[Any, Any, Any]:
        """The matrix, the right-hand side or ``None``, and the planted solution or ``None``."""
        random, (constants, generators) = Random(self.seed), _constants(self.constants)
        polynomials = PolynomialRing(constants, "x")
        field, x = polynomials.fraction_field(), polynomials.gen()
        ring = _operators(self.ring, field, 2 if self.constants == "QQ(zeta 7)" else generators[0])

        def polynomial(degree: int) -> Any:
            extra = (
                random.choice([0, 0, random.randint(1, 9)]) * random.choice(generators)
                for _ in range(degree + 1)
            )
            return polynomials([random.randint(-9, 9) + c for c in extra])

        rows = [
            [ring([polynomial(self.degree) for _ in range(self.order + 1)]) for _ in range(self.ncols)]
            for _ in range(self.nrows)
        ]
        M = ore_matrix(ring, rows)
        if self.rhs in ("none", "random"):
            return M, [polynomial(self.degree) for _ in rows] if self.rhs == "random" else None, None
        denominator = 1 if self.task == "polynomial_solutions" else x + generators[0]
        y = [field(1), *(field(polynomial(1)) for _ in range(1, self.ncols))]
        y = [f / denominator for f in y]
        if self.rhs == "planted":
            return M, list(M(y)), y
        return ore_matrix(ring, [[row[0] - b / y[0], *row[1:]] for row, b in zip(rows, M(y))]), None, y
