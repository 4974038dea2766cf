r"""
The families of one block: which combinations of local types are solved for, and why no other is needed

Every family comes from the rational solver, so it is exact and whole. The prime only says which combinations
to try. See :doc:`/hyperexponential_solutions` for the proof that none is missed.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from ...commutative.matrices import dense, echelon, from_rows
from ...commutative.modular.primes import ATTEMPTS
from ...commutative.reductions import Reduction, reductions
from ...errors import LimitError
from ...progress import Progress
from ...rings.types import Function, SageMatrix
from ..rational.quotients import Fractions
from .local_types import Combination, LocalTypes
from .pencils import Pencils
from .rates import solutions_with_rate
from .samples import Samples

# The Fuchs relation is checked for this many combinations in the time that one search modulo a prime takes.
FEW_COMBINATIONS = 300

# A search modulo a prime costs about as much as this many calls of the rational solver.
FEW_CANDIDATES = 3

# Observed rates seldom exceed the degree of the system by more than this, so that is tried first.
SPARE_DEGREE = 4

# The Fuchs relation is checked this many times in the time that a unit of ``limit`` stands for.
COMBINATIONS_PER_LIMIT = 100


class Search:
    """The families of a block that have been found so far, as pairs of a rate and a basis."""

    def __init__(self, types: LocalTypes, progress: Progress) -> None:
        self._types, self._block, self._progress = types, types.block, progress
        self._tried: set[Combination] = set()
        self.found: list[tuple[Function, Fractions]] = []

    @property
    def dimension(self) -> int:
        """The sum of the dimensions of the families."""
        return sum(len(space.numerators) for _, space in self.found)

    def _is_full(self) -> bool:
        return self.dimension == self._block.order

    def _try(self, combinations: Iterable[Combination]) -> None:
        for combination in combinations:
            if self._is_full():
                return
            if combination not in self._tried:
                self._progress.update(f"candidate {len(self._tried) + 1}, dimension {self.dimension} so far")
                rate = self._types.rate(combination)
                space = solutions_with_rate(self._block.problem, rate)
                self.found += [(rate, space)] if space.numerators else []
                self._tried.add(combination)

    def _modulo(self, image: Reduction, degree: int, conclusive: bool) -> bool:
        """
        Try the combinations that the solutions modulo a prime have, if their observed rates have this degree.

        With ``conclusive`` the degree is a bound, and the result says whether all families have been found.
        """
        self._progress.update(f"rates of degree {degree} modulo a prime, dimension {self.dimension} so far")
        samples, size = Samples(self._block, image, degree), self._block.order
        pencils, known = Pencils(samples), {}
        observed: list[Function] = []

        def is_spanned(space: SageMatrix) -> bool:
            known.update({k: samples.initial_values(*f) for k, f in enumerate(self.found) if k not in known})
            values = from_rows(image.field, [c for family in known.values() for c in family], size)
            return len(echelon(values.stack(space))[1]) == len(echelon(values)[1])

        larger = []
        for space, index in pencils.candidates(dense(image.field, size, size, 1)):
            larger += [space] if space.nrows() > 1 else []
            for line in pencils.lines(space, index):
                if space.nrows() > 1 and is_spanned(space):
                    break
                if (rate := samples.rate(line)) is not None:
                    observed.append(rate)
                    self._try(self._types.matching(rate, image, samples.degree))
                if self._is_full():
                    return True
        reach = samples.degree * (size if larger else 1)
        return (
            conclusive and all(map(is_spanned, larger)) and self._types.are_separated(image, reach, observed)
        )

    def run(self) -> None:
        """Find all the families."""
        types, block, limit = self._types, self._block, self._block.problem.how.limit
        images = reductions(block.calculus.constants)
        numerators, denominator = block.fraction
        guess = int(max(f.degree() for f in (*numerators, denominator))) + SPARE_DEGREE
        with suppress(ZeroDivisionError):
            if 2 * block.order * guess <= limit:
                self._modulo(next(images), guess, False)
        if self._is_full():
            return
        count = types.count()
        if count <= FEW_COMBINATIONS:
            candidates = [c for c in types.admissible() if c not in self._tried]
            if len(candidates) <= FEW_CANDIDATES:
                return self._try(candidates)
        degree = types.degree_bound()
        length = 2 * block.order * degree
        for image in islice(images, ATTEMPTS if length <= limit else 0):
            with suppress(ZeroDivisionError):
                if self._modulo(image, degree, True):
                    return
        if count > COMBINATIONS_PER_LIMIT * limit:
            needed = -(-count // COMBINATIONS_PER_LIMIT)
            needed = min(needed, length) if length > limit else needed
            raise LimitError(
                f"{count} combinations of local types remain, and the rates have a degree up to {degree}, "
                f"which is too much for the limit of {limit}; pass limit={needed} to go on anyway"
            )
        self._try(types.admissible())
