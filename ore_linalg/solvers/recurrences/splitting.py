r"""
Far terms of a recurrence, by binary splitting

The last few terms of a solution, with a 1 for the right-hand side, are its *state*. A regular step multiplies
the state by a matrix. The product of many such matrices is taken as a balanced tree, so that the two factors
of each product have the same size, which is where fast multiplication pays.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ...commutative.constants import has_parameters
from ...commutative.matrices import dense, from_rows
from ...progress import Progress
from ...thresholds import STEPS_IN_A_LEAF, STEPS_TO_SPLIT
from .arithmetic import arithmetic_of
from .banded import BandedRecurrence
from .unroll import Forcing, Unrolling, kind_for


class Transition(NamedTuple):
    """A matrix over a denominator. It multiplies a state, which is a row, on the right."""

    matrix: Any
    denominator: Any


def _depth(recurrence: BandedRecurrence) -> int:
    """The number of terms in a state."""
    return max(1, recurrence.depth)


def _states(recurrence: BandedRecurrence, solutions: Unrolling) -> Transition:
    """The states of the solutions, as the rows of a matrix."""
    arithmetic, states = solutions.arithmetic, solutions.constants(solutions.length - _depth(recurrence))
    if recurrence.is_forced:
        for y in states:
            y.append(solutions.field(int(y is states[-1])))
    numerators, denominator = arithmetic.cleared([c for y in states for c in y])
    return Transition(dense(arithmetic.ring, len(states), len(states[0]), numerators), denominator)


def _scalar_leaf(recurrence: BandedRecurrence, indices: range) -> Transition:
    """The :func:`_leaf` of one homogeneous equation, which needs no fractions."""
    form, depth, ring = recurrence.explicit, _depth(recurrence), arithmetic_of(recurrence.field).ring
    ((_, divisor, terms, _),) = form.formulas
    states = [[ring(int(i == j)) for j in range(depth)] for i in range(depth)]
    denominator, zero = ring.one(), ring.zero()
    for point in form.points(indices):
        d, coefficients = divisor(point), [(f(point), offset) for f, offset in terms]
        denominator *= d
        for y in states:
            total = zero
            for c, offset in coefficients:
                total += c * y[offset]
            for j in range(depth - 1):
                y[j] = d * y[j + 1]
            y[-1] = total
    return Transition(from_rows(ring, states, depth), denominator)


def _leaf(recurrence: BandedRecurrence, indices: range, forcing: Forcing | None, total: int) -> Transition:
    """The transition across a few of ``total`` steps: where they take the unit vectors."""
    if recurrence.size == 1 and forcing is None:
        return _scalar_leaf(recurrence, indices)
    field, width = recurrence.field, _depth(recurrence) * recurrence.size
    count = width + recurrence.is_forced
    solutions = kind_for(recurrence, total, count)(field, recurrence.size, count, recurrence.is_forced)
    solutions.extend([[field(int(i == j)) for j in range(width)] for i in range(count)])
    solutions.run(recurrence, indices, forcing)
    return _states(recurrence, solutions)


def _product(field: Any, first: Transition, second: Transition) -> Transition:
    A, denominator = first.matrix * second.matrix, first.denominator * second.denominator
    numerators, smaller = arithmetic_of(field).cancelled(A.list(), denominator)
    return Transition(A.parent()(numerators), smaller)


def transition(
    recurrence: BandedRecurrence, indices: range, forcing: Forcing | None, progress: Progress | None = None
) -> Transition:
    """The transition across regular steps."""
    entries = (f for band in recurrence.bands.values() for f in band.values())
    is_constant = forcing is None and all(f.is_constant() for f in entries)
    # With constant coefficients a transition depends only on its length.
    by_length: dict[int, Transition] = {}

    def across(steps: range) -> Transition:
        if len(steps) in by_length:
            return by_length[len(steps)]
        if len(steps) <= STEPS_IN_A_LEAF:
            result = _leaf(recurrence, steps, forcing, len(indices))
            if progress:
                progress.update(f"{steps.stop - indices.start} of {len(indices)} steps")
        else:
            half = len(steps) // 2
            result = _product(recurrence.field, across(steps[:half]), across(steps[half:]))
        if is_constant:
            by_length[len(steps)] = result
        return result

    return across(indices)


def jump(
    solutions: Unrolling,
    recurrence: BandedRecurrence,
    indices: range,
    forcing: Forcing | None,
    executor: Any,
) -> None:
    """Take regular steps, of whose terms only the last state need be appended to the solutions."""
    field, width = recurrence.field, _depth(recurrence) * recurrence.size
    # Sage has no fast multiplication in several variables.
    is_multivariate = has_parameters(field) and field.ngens() > 1
    if is_multivariate or len(indices) < max(STEPS_IN_A_LEAF, STEPS_TO_SPLIT * width**2):
        solutions.run(recurrence, indices, forcing)
        return
    states = _states(recurrence, solutions)
    if states.matrix:
        across = transition(recurrence, indices, forcing, solutions.progress)
        states = Transition(states.matrix * across.matrix, states.denominator * across.denominator)
    fractions = solutions.arithmetic.fractions
    solutions.extend([fractions(list(y)[:width], states.denominator) for y in states.matrix.rows()])
