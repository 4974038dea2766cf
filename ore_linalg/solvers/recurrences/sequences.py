r"""
Recurrence systems as equations for sequences
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sage.modules.free_module_element import vector
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ

from ...commutative.matrices import combination
from ...commutative.polynomials import Polynomials, check_q, constants_of
from ...errors import ArgumentError, NoSolutionError, RingError, ShapeError, UnsupportedRingError
from ...options import DEFAULT_LIMIT, check_limit
from ...rings.twist import Kind, Twist
from ...rows.row import Side
from ...rows.table import Table, Terms
from ...storage import reader, stored
from .desingularize import Desingularized, Equation, LinearForm, as_step, evaluated
from .indices import Indices
from .unroll import unroll


def _sequence_ring(twist: Twist) -> tuple[Polynomials, Indices]:
    """Recognize `C[n]`, `C[q^n]` and `C[n, q^n]`."""
    tower = twist.tower
    steps, ratios = (
        {i: motion.step for i, motion in twist.motions.items() if motion.kind is kind}
        for kind in (Kind.SHIFT, Kind.QSHIFT)
    )
    is_plain = twist.fixes_ground and not twist.has_derivation
    if not (is_plain and max(len(steps), len(ratios)) == 1 and len(steps | ratios) == len(twist.motions)):
        raise UnsupportedRingError(
            "a recurrence needs a shift n -> n + 1, a q-shift Q -> q*Q with q not a root of unity, "
            "or one of each; for the recurrence of a differential system, call induced_recurrence() first"
        )
    variables = [*steps, *ratios]
    constants = constants_of(tower, variables)
    polynomials = Polynomials(
        tower, variables, Indices(constants, 1 if steps else None, 1 if ratios else None).ring
    )
    step = next((polynomials.constant(c) for c in steps.values()), None)
    return polynomials, Indices(
        constants, step, next((check_q(polynomials.constant(c)) for c in ratios.values()), None)
    )


class Recurrence:
    """
    A system for sequences, with the denominators of each equation cleared.

    The right-hand side is a list of elements of the field, a dictionary of its nonzero terms, or a function.
    """

    def __init__(self, table: Table, rhs: Any, side: Side, start: Any) -> None:
        self.polynomials, self.indices = _sequence_ring(table.twist)
        self.table, self.rhs, self.start, self.nrows = table, rhs, start, len(table.rows)
        self.closed_form: list[Any] = []
        self.multipliers, rows = [], []
        for i, row in enumerate(table.rows):
            values, multiplier = self.polynomials.cleared(
                [*row.values(), rhs[i] if isinstance(rhs, list) else 0]
            )
            scale = ~multiplier.lc()
            rows.append({term: f * scale for term, f in zip(row, values)})
            self.closed_form.append(values[-1] * scale)
            self.multipliers.append(multiplier * scale)
        self.first = start + min((k for row in rows for k, _ in row), default=0)
        self.form = Desingularized(self.polynomials, self.indices, rows, table.ncols, side, start)

    def constants(self, values: Any, length: int, what: str) -> list[Any]:
        """A vector that the user gave, where ``None`` stays."""
        if length == 1 and not (isinstance(values, (list, tuple)) or hasattr(values, "dot_product")):
            values = [values]
        if not hasattr(values, "__len__") or len(values) != length:
            raise ShapeError(f"{what} must be a vector of length {length}, not {values!r}")
        converted = []
        for c in values:
            try:
                exact = c is not None and not isinstance(c, (str, float)) and not hasattr(c, "prec")
                converted.append(self.polynomials.constant(self.polynomials.field(c)) if exact else None)
            except (TypeError, ValueError):
                converted.append(None)
            if converted[-1] is None and c is not None:
                raise RingError(
                    f"{what} must consist of constants in {self.polynomials.public_constants}, not {c!r}"
                )
        return converted

    def _given(self, n: int, i: int) -> Any:
        """The right-hand side of cleared equation ``i`` at the index ``n``."""
        if isinstance(self.rhs, list):
            return self.indices.value(self.closed_form[i], n)
        values = self.rhs.get(n, [0] * self.nrows) if isinstance(self.rhs, Mapping) else self.rhs(ZZ(n))
        value = self.constants(values, self.nrows, f"the right-hand side at the index {n}")[i]
        if value is None:
            raise RingError(f"the right-hand side at the index {n} must consist of constants, not None")
        return value * self.indices.value(self.multipliers[i], n)

    def value(self, n: int, equation: Equation) -> Any:
        """The right-hand side of a new equation at an index."""
        form = evaluated(self.indices, equation.transformation, n)
        return sum((c * self._given(m, i) for (m, i), c in form.items()), self.indices.constants.zero())

    def closed_value(self, equation: Equation) -> Any:
        """The right-hand side of a new equation as a polynomial, if the given one is a list."""
        terms = (
            f * self.indices.shift(self.closed_form[i], k) for (k, i), f in equation.transformation.items()
        )
        return sum(terms, self.indices.ring.zero())

    def support(self, equation: Equation) -> list[int]:
        """The support of the right-hand side of a new equation, if the given one is a dictionary."""
        candidates = {n - k for n in self.rhs for k, _ in equation.transformation}
        return sorted(n for n in candidates if n >= self.form.start and self.value(n, equation))

    def tables(self) -> tuple[Table, Table]:
        """The new system, and the transformation from the given one."""
        quotient, shift = self.polynomials.quotient, self.indices.shift
        bodies: list[Terms] = [{t: quotient(f) for t, f in e.body.items()} for e in self.form.equations]
        transformations: list[Terms] = [
            {(k, i): quotient(f * shift(self.multipliers[i], k)) for (k, i), f in e.transformation.items()}
            for e in self.form.equations
        ]
        return self.table.with_rows(bodies), self.table.with_rows(transformations, self.nrows)

    def public_vector(self, values: Sequence[Any]) -> Any:
        """Constants as a vector for the user."""
        convert = self.polynomials.public_constant
        return vector(self.polynomials.public_constants, [convert(c) for c in values], immutable=True)

    def support_bound(self) -> Any:
        """Theorem 3 of [AB2002]_, for the trailing form and a right-hand side that is a dictionary."""
        form = self.form
        last = [*form.singular_indices, *(n for e in form.equations[: form.size] for n in self.support(e))]
        bound = max([form.start - 1, *last]) + form.level
        return bound if bound == -Infinity else ZZ(bound)


class Constraint(NamedTuple):
    """The condition that the sum of ``coefficients[m] * Z[m]``, with dot products, is ``value``."""

    coefficients: dict[Any, Any]
    value: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("constraint", tuple(self))


reader("constraint", 1)(Constraint._make)


class Desingularization:
    r"""
    A recurrence system with finitely many singular indices, as :meth:`~OreMatrix.desingularize` returns it.

    The solutions of the given system are exactly the sequences that satisfy ``system`` for all
    `n \ge` ``start``, and the ``constraints``.

    - ``system`` -- the new matrix. Its first rows are square with a regular leading matrix. Any others are
      zero: they say that their right-hand side must vanish.
    - ``transform`` -- the matrix with ``transform * M == system``
    - ``rhs`` -- the new right-hand side: a vector, a dictionary or a function, like the given one
    - ``singular_indices`` -- the `n \ge` ``start`` at which the leading matrix is singular
    - ``start`` -- the index from which the new system holds
    - ``constraints`` -- a list of named pairs ``(coefficients, value)``. Each says that the sum of the dot
      products ``coefficients[m] * Z[m]`` is ``value``.

    EXAMPLES::

        sage: from ore_linalg import *
        sage: R.<n> = QQ[]; A.<S> = ShiftOperators(R)
        sage: result = ore_matrix(A, [[(n - 2)*S - 1]]).desingularize(start=0)
        sage: result.singular_indices, result.start, result.constraints
        ([2], 0, [])
    """

    def __init__(self, recurrence: Recurrence, matrix: Any) -> None:
        self._recurrence, self._matrix, form = recurrence, matrix, recurrence.form
        self.system, self.transform = map(matrix._from_table, recurrence.tables())
        self.singular_indices = [ZZ(n) for n in form.singular_indices]
        self.start = form.start if form.start == -Infinity else ZZ(form.start)
        self.rhs: Any = self._rhs_at
        if isinstance(recurrence.rhs, list):
            values = [recurrence.polynomials.quotient(recurrence.closed_value(e)) for e in form.equations]
            self.rhs = vector(recurrence.polynomials.field, values, immutable=True)
        elif isinstance(recurrence.rhs, Mapping):
            support = sorted({n for equation in form.equations for n in recurrence.support(equation)})
            self.rhs = {ZZ(n): self._rhs_at(n) for n in support}
        constraints = (self._constraint(*pair) for pair in sorted(form.constraints, key=lambda pair: pair[0]))
        self.constraints = [c for c in constraints if c.coefficients or c.value]

    def _rhs_at(self, n: Any) -> Any:
        recurrence = self._recurrence
        return recurrence.public_vector([recurrence.value(int(n), e) for e in recurrence.form.equations])

    def _constraint(self, n: int, equation: Equation) -> Constraint:
        recurrence, zero = self._recurrence, self._recurrence.indices.constants.zero()
        form, columns = evaluated(recurrence.indices, equation.body, n), range(recurrence.form.size)
        coefficients = {
            ZZ(m): recurrence.public_vector([form.get((m, j), zero) for j in columns])
            for m, _ in sorted(form)
        }
        return Constraint(coefficients, recurrence.public_vector([recurrence.value(n, equation)])[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("desingularization", (self._matrix, self._recurrence.rhs, self._recurrence.start))

    def __repr__(self) -> str:
        validity = "all n" if self.start == -Infinity else f"n >= {self.start}"
        count = len(self.constraints)
        return (
            f"Recurrence system for {validity} with singular indices {self.singular_indices} "
            f"and {count} constraint{'' if count == 1 else 's'}:\n{self.system}"
        )

    def terms(self, initial: Any, stop: Any, *, limit: Any = DEFAULT_LIMIT) -> list[Any]:
        r"""
        Return the terms below the index ``stop`` of the solution that has the given values.

        INPUT:

        - ``initial`` -- a dictionary from indices to vectors, or a list of the first vectors. An entry
          ``None`` is left to be determined. With one unknown a vector may be a number.
        - ``stop`` -- the first index that is not returned
        - ``limit`` -- how far beyond ``stop`` a singular index or a constraint may lie

        The first term is the one of lowest index in the given system at ``start``. Without a ``start`` it is
        the first of ``initial``, where a list begins at 0, and the equations that involve earlier terms are
        left out. Values that contradict the system, also at a singular index beyond ``stop``, raise
        ``NoSolutionError``. If more values are needed, the error names an index.

        EXAMPLES:

        The term after a singular index is free, and the term before it is forced::

            sage: from ore_linalg import *
            sage: R.<n> = QQ[]; A.<S> = ShiftOperators(R)
            sage: result = ore_matrix(A, [[(n - 2)*S - 1]]).desingularize(start=0)
            sage: result.terms({3: 6}, 7)
            [(0), (0), (0), (6), (6), (3), (1)]
            sage: result.terms([0], 7)
            Traceback (most recent call last):
            ...
            ArgumentError: the given values do not determine component 0 at the index 3; add it to them
        """
        recurrence, size = self._recurrence, self._recurrence.form.size
        given, first = self._initial_values(initial)
        if stop not in ZZ:
            raise ArgumentError(f"stop must be an integer, not {stop!r}")
        last = recurrence.form.last_special_index(max([first, int(stop) - 1, *given]))
        check_limit(
            "the distance to the last singular index, constraint or value", last - max(stop, first), limit
        )
        solutions = unroll(self._steps(given, first, last))

        # The last component is the constant multiplier of the right-hand side.
        particular = next((y for y in solutions if y[size][0]), None)
        if particular is None or not self._is_compatible():
            raise NoSolutionError(
                "no solution of the recurrence has the given values; give fewer of them, or others"
            )
        count, zero = max(0, int(stop) - first), recurrence.indices.constants.zero()
        flat = [[y[j][s] for s in range(count) for j in range(size)] for y in (particular, *solutions)]
        for y, values in zip(solutions, flat[1:]):
            free = combination([1, -y[size][0] / particular[size][0]], [values, flat[0]], zero)
            if (position := next((p for p, c in enumerate(free) if c), None)) is not None:
                s, j = divmod(position, size)
                raise ArgumentError(
                    f"the given values do not determine component {j} at the index {first + s}; "
                    "add it to them"
                )
        values = [c / particular[size][0] for c in flat[0]]
        return [recurrence.public_vector(values[s * size : (s + 1) * size]) for s in range(count)]

    def _is_compatible(self) -> bool:
        """Whether the zero rows have zero right-hand sides, as far as that can be decided in advance."""
        size = self._recurrence.form.size
        sides = [self.rhs] if isinstance(self._recurrence.rhs, list) else []
        sides += self.rhs.values() if isinstance(self.rhs, Mapping) else []
        return not any(c for side in sides for c in list(side)[size:])

    def _initial_values(self, initial: Any) -> tuple[dict[int, list[Any]], int]:
        recurrence, first = self._recurrence, self._recurrence.first
        if isinstance(initial, (list, tuple)):
            initial = dict(enumerate(initial, 0 if first == -Infinity else first))
        if not isinstance(initial, Mapping) or any(m not in ZZ for m in initial):
            raise ArgumentError(
                f"initial must be a list of vectors, or a dictionary by integer index, not {initial!r}"
            )
        given = {
            int(m): recurrence.constants(v, recurrence.form.size, "an initial term")
            for m, v in initial.items()
        }
        if first == -Infinity:
            first = min(given, default=0)
        if min(given, default=first) < first:
            raise ArgumentError(f"the sequence starts at the index {first}, so it has no term {min(given)}")
        return given, first

    def _steps(self, given: dict[int, list[Any]], first: int, last: int) -> Iterator[dict[int, Any]]:
        recurrence, size = self._recurrence, self._recurrence.form.size
        field = recurrence.indices.constants
        for index in range(first, last + 1):
            forms: list[LinearForm] = [{(index, size): 1, (index - 1, size): -1}] if index > first else []
            for n, equation in recurrence.form.instances(index):
                form = evaluated(recurrence.indices, equation.body, n)
                if all(m >= first for m, _ in form):
                    forms.append({**form, (index, size): -recurrence.value(n, equation)})
            values = enumerate(given.get(index, ()))
            forms += [{(index, j): 1, (index, size): -c} for j, c in values if c is not None]
            yield as_step(forms, index, 1, size + 1, field)


@reader("desingularization", 1)
def _read_desingularization(data: tuple[Any, Any, Any]) -> Any:
    matrix, rhs, start = data
    return matrix.desingularize(rhs, start=start)
