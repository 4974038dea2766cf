"""Differential systems whose exponential parts, exponents and logarithms at 0 are known by construction."""

from __future__ import annotations

from random import Random
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.matrix.special import block_diagonal_matrix, companion_matrix, diagonal_matrix, identity_matrix
from sage.rings.rational_field import QQ

from ore_linalg import DifferentialOperators, ore_matrix

K = QQ["x"].fraction_field()
RING = DifferentialOperators(K, "D")
x, D = K.gen(), RING.gen()


class Block(NamedTuple):
    """
    The solutions exp(Q) x^(exponent + w) log(x)^k, for k below ``logs``, and their conjugates.

    Q is w times the sum of the c x^(-k/ramification) in ``terms``. Here w is sqrt(radicand), and if the
    radicand is 0, then Q has no such factor.
    """

    terms: dict[int, int]
    exponent: Any = 0
    ramification: int = 1
    logs: int = 1
    radicand: int = 0

    @property
    def size(self) -> int:
        return self.ramification * self.logs * (2 if self.radicand else 1)

    def matrix(self) -> Any:
        """The matrix of x d/dx."""
        r = self.ramification
        root = companion_matrix([-1 / x, *[K(0)] * (r - 1), K(1)])
        slope = sum((-QQ(k) / r * c * root**k for k, c in self.terms.items()), 0 * root)
        A = diagonal_matrix(K, [self.exponent + QQ(j) / r for j in range(r)])
        if self.radicand:
            w = matrix(K, [[0, self.radicand], [1, 0]])
            A = A.tensor_product(w**0) + (slope + 1).tensor_product(w)
        else:
            A += slope
        N = matrix(K, self.logs, self.logs, lambda i, j: int(j == i + 1))
        return matrix(K, (A.tensor_product(N**0) + (A**0).tensor_product(N)).rows())


def random_blocks(random: Random, size: int) -> list[Block]:
    """Blocks of this total size, some of them ramified, algebraic or logarithmic."""
    blocks: list[Block] = []
    while rest := size - sum(block.size for block in blocks):
        r = random.choice([1, 1, 1, 2, 2, 3])
        terms = {k: random.choice([-1, 1, 2]) for k in range(1, r + 2) if random.random() < 0.5}
        terms.update({1: 1} if r > 1 else {})
        exponent = QQ(random.randint(-6, 6)) / random.choice([1, 2, 3])
        block = Block(terms, exponent, r, random.choice([1, 1, 2, 3]), random.choice([0, 0, 0, 2, -1]))
        blocks += [block] * (block.size <= rest)
    return blocks


def planted_matrix(blocks: list[Block]) -> Any:
    """The block diagonal matrix B of y' = B y."""
    return matrix(K, block_diagonal_matrix([block.matrix() for block in blocks]).rows()) / x


def hidden_matrix(blocks: list[Block], random: Random) -> Any:
    """The planted matrix after a random change of the unknowns that has poles at 0."""
    B = planted_matrix(blocks)
    size = B.nrows()
    for _ in range(2 * size * (size > 1)):
        i, j = random.sample(range(size), 2)
        f = random.choice([-1, 1, 2]) * x ** random.choice([-1, 0, 0, 1])
        B.add_multiple_of_row(i, j, f)
        B.add_multiple_of_column(j, i, -f)
        B[i, j] += f.derivative()
    return B


def system_of(B: Any) -> Any:
    """The matrix D - B."""
    return ore_matrix(RING, (identity_matrix(QQ, B.nrows())).rows()) * D - ore_matrix(RING, B.rows())
