"""Write matrices of operators in Maple's and Mathematica's notation."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

from ...errors import ArgumentError, ShapeError, UnsupportedRingError
from ...rings.operators import terms_of
from ...rings.twist import twist_of
from .tokens import Dialect

# Names that these systems would replace by a value, or cannot parse as a name.
_RESERVED = {
    Dialect.MAPLE: "I NULL Digits Order and by do done elif else end fi for from if in local mod not od or "
    "proc quit read save stop then to try use while xor",
    Dialect.MATHEMATICA: "I Infinity Indeterminate Null",
}


def matrix_text(
    ring: Any, rows: Sequence[Sequence[Any]], ncols: int, dialect: Dialect, name: str | None
) -> str:
    """Return the matrix with these rows as text, one row to a line, as an assignment if it has a name."""
    names = _checked_names(ring, dialect)
    if name is not None and not (isinstance(name, str) and re.fullmatch("[A-Za-z][A-Za-z0-9]*", name)):
        raise ArgumentError(f"name must be a letter followed by letters and digits, not {name!r}")
    if name in names:
        raise ArgumentError(f"the name {name!r} is a variable of the ring; choose another")
    lines = [", ".join(_operator_text(entry, ring.variable_name()) for entry in row) for row in rows]
    if dialect is Dialect.MAPLE:
        body = "[[" + "],\n        [".join(lines) + "]]" if rows and ncols else f"{len(rows)}, {ncols}"
        return f"Matrix({body})" if name is None else f"{name} := Matrix({body}):"
    if ncols and not rows:
        raise ShapeError("Mathematica's notation has no matrix with columns but no rows")
    # An underscore would make a pattern.
    text = "{" + ",\n ".join("{" + line.replace("_", "$") + "}" for line in lines) + "}"
    return text if name is None else f"{name} = {text};"


def _checked_names(ring: Any, dialect: Dialect) -> list[str]:
    tower = twist_of(ring).tower
    generators = [*dict.fromkeys(tower.ground_generators()), *tower.generators]
    names = [*map(str, generators), ring.variable_name()]
    has_text = (
        hasattr(tower.ground, "polynomial") or tower.ground.is_finite() or tower.ground.is_prime_field()
    )
    if not has_text or not all(name.isidentifier() for name in names):
        raise UnsupportedRingError(f"the elements of {tower.ground} have no exact text; use a number field")
    for name, value in zip(names, [*generators, None]):
        is_imaginary_unit = name == "I" and value is not None and value**2 == -1
        if names.count(name) > 1 or (name in _RESERVED[dialect].split() and not is_imaginary_unit):
            raise ArgumentError(f"the name {name!r} would mean something else in {dialect.value}; rename it")
    return names


def _operator_text(operator: Any, name: str) -> str:
    """Coefficients stand on the left, so the text has one meaning whether or not products commute."""
    text = ""
    for k, c in sorted(terms_of(operator).items(), reverse=True):
        term = str(c)
        if k:
            power = name if k == 1 else f"{name}^{k}" if k > 0 else f"{name}^({k})"
            factor = f"({term})" if re.search("[-+]", term[1:]) else term
            term = factor[:-1] + power if factor in ("1", "-1") else f"{factor}*{power}"
        text += term if not text else f" - {term[1:]}" if term.startswith("-") else f" + {term}"
    return text or "0"


def deliver(text: str, file: Any) -> str | None:
    """Return ``text``, or write it to ``file`` if that is a path or a file open for text."""
    if file is None:
        return text
    if isinstance(file, (str, os.PathLike)):
        with open(file, "w", encoding="utf-8") as opened:
            return deliver(text, opened)
    if not hasattr(file, "write"):
        raise ArgumentError(f"file must be a path or an open file, not {type(file).__name__}")
    try:
        file.write(text + "\n")
    except TypeError:
        file.write(f"{text}\n".encode())
    return None
