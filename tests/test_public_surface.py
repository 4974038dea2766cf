"""The public names and signatures are a promise. ``public_surface.txt`` lists them, and only ever grows."""

import inspect
from pathlib import Path

import ore_linalg

LISTED = Path(__file__).with_name("public_surface.txt").read_text().splitlines()
# Users get these from the package, and their constructors are not public.
ONLY_RETURNED = (
    Exception,
    ore_linalg.Desingularization,
    ore_linalg.Explanation,
    ore_linalg.HyperexponentialSpace,
    ore_linalg.LocalSolution,
    ore_linalg.LocalSolutionSpace,
    ore_linalg.OreMatrix,
    ore_linalg.SolutionSpace,
)
# The signature of a method that a class inherits but cannot support, and that only raises an error.
REFUSAL = "(*_arguments, **_options)"


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature([p for p in bare if p.name not in ("self", "cls")]))


def ours(value):
    return str(getattr(value, "__module__", "")).startswith("ore_linalg")


def members(cls):
    """The public methods that the package itself gives a class, and its constructor."""
    found = {}
    for base in reversed([base for base in cls.__mro__ if ours(base)]):
        found.update(vars(base))
    constructor = found.get("__classcall__", found.get("__init__"))
    if not issubclass(cls, ONLY_RETURNED) and constructor is not None:
        yield "", getattr(constructor, "__func__", constructor)
    for name, value in found.items():
        if not name.startswith("_") and inspect.isfunction(value) and signature(value) != REFUSAL:
            yield f".{name}", value


def surface():
    """Each public name with the function behind it, or with its class if that is not to be called."""
    for name in ore_linalg.__all__:
        value = getattr(ore_linalg, name)
        if inspect.isclass(value):
            yield f"class {name}", value
            yield from ((name + suffix, function) for suffix, function in members(value))
        else:
            yield name, value


def lines():
    return sorted(name + ("" if inspect.isclass(value) else signature(value)) for name, value in surface())


def test_the_public_surface_is_the_listed_one():
    assert lines() == LISTED


def test_every_public_function_has_an_example():
    functions = [(name, value) for name, value in surface() if not inspect.isclass(value)]
    methods = [(name, value) for name, value in functions if not value.__name__.startswith("__")]
    assert [name for name, value in methods if "sage:" not in (value.__doc__ or "")] == []
