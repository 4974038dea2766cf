"""Methods that only say what to use instead, and the tab completion that leaves them out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from sage.structure.element import Element
from sage.structure.parent import Parent

from ..errors import MethodError, UnsupportedRingError

ALWAYS_OFFERED = "base_ring category dump dumps parent save"
"""The methods inherited from Sage that work for all our objects. Many others raise, or differ by version."""

PROPERTIES = ("C", "H")
"""Sage's are not called, so these refuse when they are fetched."""


class _RefusedProperty(property):
    is_refusal = True

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        try:
            return super().__get__(instance, owner)
        except MethodError as error:
            # Python would pass over an AttributeError here, and Sage would raise a bare one.
            raise UnsupportedRingError(*error.args) from None


def refusal(name: str, error: Callable[[Any], Exception]) -> Callable[..., Any]:
    """A method that raises ``error(self)`` when it is called."""

    def method(self: Any, *_arguments: Any, **_options: Any) -> Any:
        raise error(self)

    method.__name__, method.__doc__ = name, "Not available. A call says what to use.\n\n:meta private:"
    vars(method)["is_refusal"] = True
    return method


def own_methods(cls: type) -> dict[str, Any]:
    """The public methods and properties that this package gives a class, without the refusals."""
    found: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        if base.__module__.startswith("ore_linalg."):
            found.update(vars(base))
    return {
        name: value
        for name, value in found.items()
        if name[0] != "_" and not isinstance(value, type) and not hasattr(value, "is_refusal")
    }


def guide(cls: type, what: str, advice: Mapping[str, str], inherited: str = "") -> None:
    """
    Give ``cls``, whose instances are ``what``, a refusal for each name in ``advice`` that it does not define.

    The keys of ``advice`` are names with spaces between them, and a later key overrides an earlier one. Tab
    completion then offers the methods of this package, and of Sage's only the ``inherited`` ones.
    """
    defined, offered = own_methods(cls), f"{ALWAYS_OFFERED} {inherited}".split()

    def error(name: str, cure: str, _self: Any) -> MethodError:
        return MethodError(f"{name} is not available for {what}: {cure}")

    for names, cure in advice.items():
        for name in set(names.split()).difference(defined, offered):
            method = refusal(name, partial(error, name, cure))
            setattr(cls, name, _RefusedProperty(method) if name in PROPERTIES else method)

    def completions(self: Any) -> list[str]:
        present = (name for name in offered if hasattr(self, name))
        # Sage's TestSuite finds its tests among the private names.
        private = (name for name in dir(type(self)) if name[0] == "_")
        return sorted({*own_methods(type(self)), *present, *private})

    cls.__dir__ = completions  # type: ignore[method-assign, assignment]


def public_names(cls: type) -> str:
    """The public methods of a class of Sage beyond those of all elements and parents, as a key for advice."""
    return " ".join(name for name in set(dir(cls)).difference(dir(Element), dir(Parent)) if name[0] != "_")
