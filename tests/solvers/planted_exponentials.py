"""Planted differential systems of higher order, and what must be found in them."""

from cmath import exp, pi, sqrt

from sage.rings.rational_field import QQ

from benchmarks.exponential_blocks import RING, D, K, hidden_matrix, random_blocks, system_of, x
from ore_linalg import ore_matrix

__all__ = [
    "RING",
    "D",
    "K",
    "hidden_matrix",
    "hidden_system",
    "planted_types",
    "random_blocks",
    "rounded_type",
    "x",
]


def hidden_system(blocks, random):
    """Such a system after operations with operators on rows and columns, which raise its order."""
    M = system_of(hidden_matrix(blocks, random))
    size = M.nrows()

    def elementary():
        rows = [[RING(int(i == j)) for j in range(size)] for i in range(size)]
        if size > 1:
            i, j = random.sample(range(size), 2)
            rows[i][j] = x ** random.randint(0, 2) * D + random.randint(-2, 2)
        return ore_matrix(RING, rows)

    return elementary() * M * elementary()


def planted_types(blocks):
    """For each solution, the terms of Q and the exponent modulo 1/r, as rounded complex numbers."""
    found = []
    for block in blocks:
        r = block.ramification
        for w in [sqrt(block.radicand), -sqrt(block.radicand)] if block.radicand else [0]:
            for turn in range(r):
                terms = {
                    QQ(k) / r: (w or 1) * c * exp(2j * pi * turn * k / r) for k, c in block.terms.items()
                }
                found += [rounded_type(terms, float(block.exponent) + w, r)] * block.logs
    return sorted(found)


def rounded_type(terms, exponent, r):
    def rounded(c):
        return round(complex(c).real, 6), round(complex(c).imag, 6)

    real, imaginary = rounded(complex(exponent) * r)
    return sorted((s, rounded(c)) for s, c in terms.items()), round(real % 1, 5), imaginary
