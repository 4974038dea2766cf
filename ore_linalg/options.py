"""The arguments that say how to compute."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from sage.structure.proof.proof import get_flag

from .errors import ArgumentError, LimitError

ENGINES = ("fraction_free", "modular")
DEFAULT_LIMIT = 10000


def check_choice(name: str, value: Any, choices: Collection[str | None]) -> None:
    """Refuse a value of the argument ``name`` that is not one of the choices."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ArgumentError(f"unknown {name} {value!r}; choose one of {', '.join(map(repr, choices))}")


def check_limit(what: str, bound: int, limit: Any) -> None:
    """Refuse a bound above the limit."""
    if bound > limit:
        raise LimitError(f"{what} is {bound}, above the limit of {limit}; pass limit={bound} to go on anyway")


@dataclass(frozen=True)
class Options:
    """The checked values of ``algorithm``, ``proof``, ``executor`` and ``progress``."""

    algorithm: str | None = None
    proof: bool = True
    executor: Any = None
    progress: Any = False


def options(
    algorithm: str | None,
    proof: bool | None = None,
    executor: Any = None,
    progress: Any = False,
    algorithms: Collection[str] = ENGINES,
) -> Options:
    """Check the arguments of a method."""
    check_choice("algorithm", algorithm, (None, *algorithms))
    if executor is not None and not hasattr(executor, "submit"):
        raise ArgumentError(
            f"executor must be a concurrent.futures executor or a Dask client, not {executor!r}"
        )
    if not (callable(progress) or progress in (None, False, True)):
        raise ArgumentError(f"progress must be True, False or a function of one string, not {progress!r}")
    return Options(algorithm, bool(get_flag(proof, "linear_algebra")), executor, progress)
