r"""
The result of a computation modulo one prime, as polynomials in all the variables

A :class:`BlackBox` gives its result as polynomials in the first variable, at values of all the others. The
other variables are interpolated one after the other, and last the generator of a number field. Every vector
of a result is defined up to a factor, so fractions never appear.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from .blas import one_thread
from .interpolation import SPARE, interpolate
from .packing import Packed
from .primes import ATTEMPTS, Modulus, NoImages, Unlucky
from .residues import Array
from .windows import Points, Series, TooShort

Result = TypeVar("Result")

LONGEST_WINDOW = 6000
"""Interpolation takes memory quadratic in the window."""


class Image(NamedTuple):
    """
    The vectors of a result. Each is an array by nonzero entry and then by the exponents of the variables.

    ``supports`` says where these entries belong. In vector ``i`` the entry ``anchors[i]`` of the flattened
    array is 1.
    """

    supports: tuple[Hashable, ...]
    anchors: tuple[int, ...]
    rows: list[Array]

    def signature(self) -> Hashable:
        """What all the lucky images have in common."""
        return self.supports, self.anchors, tuple(row.shape for row in self.rows)


class BlackBox(Protocol):
    """A computation on the polynomials ``packed``. It is sent to workers, so it holds no Sage object."""

    @property
    def packed(self) -> Packed: ...

    def image(self, run: Run, polynomials: Array) -> Image:
        """The result for these polynomials in the first variable, from a window of ``run.plan[0]`` places."""


def draw_point(rng: np.random.Generator, p: int) -> int:
    """A random value for a variable."""
    return int(rng.integers(1, p))


class Run:
    """
    The images of a computation modulo one prime.

    ``plan`` has the length of the window, and then the number of values for each further variable. Each
    grows until it suffices, and ends as the least that does.
    """

    def __init__(self, box: BlackBox, modulus: Modulus, plan: Sequence[int]) -> None:
        self.box, self.modulus, self.plan = box, modulus, list(plan)
        self.p, self.rng = modulus.p, np.random.default_rng(modulus.seed)
        self._packed = box.packed.modulo(self.p)

    def point(self) -> int:
        """A random value for a variable."""
        return draw_point(self.rng, max(self.p, 3))

    def at(self, values: Sequence[int], compute: Callable[[Run, Array], Result]) -> Result:
        """Compute at these values of all the variables but the first, in a window that is long enough."""
        polynomials = self._packed.at(self.p, values)
        while True:
            try:
                return compute(self, polynomials)
            except TooShort:
                self.plan[0] *= 2
                if self.plan[0] > LONGEST_WINDOW:
                    raise NoImages from None

    def interpolated(self, window: Points | Series, values: Array, entry: int) -> tuple[Array, int, int]:
        """One more axis of polynomials, the place of their anchor when flattened, and the values needed."""
        if not self._packed.variables:
            return values[:, 0] * pow(int(values[entry, 0]), -1, self.p) % self.p, entry, 1
        array, needed = interpolate(window, values, entry, self.rng)
        return array, entry * array.shape[1] + int(array[entry].nonzero()[0][-1]), needed

    def _in_variables(self, count: int, values: tuple[int, ...]) -> Image:
        """The image with polynomials in the first ``count`` variables, at these values of the others."""
        if count <= 1:
            return self.at(values, self.box.image)
        groups: dict[Hashable, dict[int, Image]] = {}
        failures = 0
        while failures < ATTEMPTS:
            value = self.point()
            try:
                if any(value in group for group in groups.values()):
                    raise Unlucky  # Or a field with too few points would be sampled for ever.
                image = self._in_variables(count - 1, (value, *values))
            except Unlucky:
                failures += 1
                continue
            group = groups.setdefault(image.signature(), {})
            group[value], failures = image, len(groups) - 1
            if len(group) >= self.plan[count - 1]:
                try:
                    return self._in_parameter(group, count - 1)
                except TooShort:
                    self.plan[count - 1] = len(group) + len(group) // 2
                    if len(group) > LONGEST_WINDOW:
                        raise NoImages from None
        raise Unlucky

    def _in_parameter(self, samples: dict[int, Image], level: int) -> Image:
        window, first = Points(self.p, np.array(list(samples))), next(iter(samples.values()))
        anchors, arrays, needed = [], [], SPARE + 1
        for i, entry in enumerate(first.anchors):
            values = np.stack([image.rows[i] for image in samples.values()], axis=-1)
            array, position, length = values[..., :0], 0, 0
            if values.size:
                array, position, length = self.interpolated(window, values.reshape(-1, len(window)), entry)
            anchors.append(position)
            arrays.append(array.reshape(*values.shape[:-1], array.shape[-1]))
            needed = max(needed, length)
        self.plan[level] = needed
        return first._replace(anchors=tuple(anchors), rows=arrays)

    def image(self) -> Image:
        """The image with polynomials in all the variables, and in the generator of a number field."""
        roots, count = self.modulus.roots, self._packed.variables
        if not roots:
            return self._in_variables(count, ())
        images = [self._in_variables(count, (root,)) for root in roots]
        if len({image.signature() for image in images}) > 1:
            raise Unlucky
        window = Points(self.p, np.array(roots))
        rows = [
            window.to_local(np.stack(arrays, axis=-1)) for arrays in zip(*(image.rows for image in images))
        ]
        return images[0]._replace(anchors=tuple(i * len(roots) for i in images[0].anchors), rows=rows)


@one_thread()
def image_job(box: BlackBox, modulus: Modulus, plan: Sequence[int]) -> tuple[Image | None, list[int]]:
    """The image, or ``None`` if the choices were unlucky, and the plan for the next job."""
    run = Run(box, modulus, plan)
    try:
        return run.image(), run.plan
    except Unlucky:
        return None, list(plan)
