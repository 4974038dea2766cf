"""Operator matrices from equations, from the files of other systems, and from Ore modules."""

from __future__ import annotations

from typing import Any

from sage.modules.free_module_element import vector

from ..errors import ArgumentError
from ..interop.entries import as_ring
from ..interop.ore_modules import ring_and_action
from ..interop.symbolic.equations import read_equations
from ..interop.text.reading import read_matrix
from ..interop.text.tokens import Dialect
from ..rings.operators import operator_from_terms
from .base import is_sequence
from .constructors import first_order_system, ore_matrix
from .element import OreMatrix


def from_equations(equations: Any, unknowns: Any, *, ring: Any = None) -> tuple[OreMatrix, Any]:
    r"""
    Return the matrix `M` and the right-hand side `b` of a system `M y = b` of symbolic equations.

    INPUT:

    - ``equations`` -- a list of linear equations, or one; an expression stands for ``expression == 0``.
      Coefficients and right-hand sides are rational functions over the algebraic numbers.
    - ``unknowns`` -- a list of symbolic functions, or one, each as ``f`` or as ``f(x)``
    - ``ring`` -- (default: inferred) a ring of differential, shift or `q`-shift operators

    OUTPUT: the pair of `M`, with a column for each unknown, and the vector `b`

    The inferred ring has the generator ``D``, ``S`` or ``Q``. It is a Laurent ring if a shift goes
    backwards. All symbols but the variable become parameters.

    EXAMPLES::

        sage: # needs sage.symbolic
        sage: from ore_linalg import *
        sage: x, n, q = var('x, n, q'); f, g = function('f'), function('g')
        sage: from_equations([diff(f(x), x, 2) == x*g(x)], [f, g])
        ([D^2  -x], (0))
        sage: from_equations([f(n + 1) - n*g(n - 1) == 1], [f, g])
        ([      S -n*S^-1], (1))
        sage: from_equations(f(q*x) == x*f(x), f)
        ([Q - x], (0))
        sage: from_equations(f(n + 1) == f(n)*g(n), [f, g])
        Traceback (most recent call last):
        ...
        ArgumentError: the term f(n)*g(n) is not linear in the unknowns
    """
    equations, unknowns = (list(a) if is_sequence(a) else [a] for a in (equations, unknowns))
    ring, rows, rhs = read_equations(equations, unknowns, as_ring(ring))
    entries = [operator_from_terms(ring, terms) for row in rows for terms in row]
    return ore_matrix(ring, len(rows), len(unknowns), entries), vector(ring.base_ring(), rhs)


def _check_options(name: Any, commutative: Any) -> None:
    if not (name is None or isinstance(name, str)):
        raise ArgumentError(f"name must be a string, not {name!r}")
    if not (commutative is None or isinstance(commutative, bool)):
        raise ArgumentError(f"commutative must be True, False or None, not {commutative!r}")


def from_maple(
    ring: Any, source: Any, *, name: str | None = None, commutative: bool | None = None
) -> OreMatrix:
    r"""
    Return the matrix in a text in Maple's notation ``Matrix([[a, b], [c, d]])``.

    INPUT:

    - ``ring`` -- the ring of the entries; the text uses the names of its generators
    - ``source`` -- the text as a string or as bytes, an open file, or a ``pathlib.Path``
    - ``name`` -- the variable to read, if the text assigns several matrices
    - ``commutative`` -- if ``False``, products are taken in the order typed. If ``True``, all coefficients
      stand on the left, wherever they are typed: this suits text that a commutative system has reordered.
      The default is like ``False``, but warns if the order matters.

    The text is never evaluated. See :ref:`text-input` for the notation and the limits.

    EXAMPLES::

        sage: from ore_linalg import *
        sage: A.<D> = DifferentialOperators(QQ['x'])
        sage: from_maple(A, "M := Matrix([[x*D, 1/2], [0, D^2]]):  # a comment")
        [x*D 1/2]
        [  0 D^2]
        sage: from_maple(A, "Matrix(1, 2, {(1, 2) = D*x})", commutative=False)
        [      0 x*D + 1]
    """
    _check_options(name, commutative)
    return ore_matrix(ring, *read_matrix(as_ring(ring), source, Dialect.MAPLE, name, commutative))


def from_mathematica(
    ring: Any, source: Any, *, name: str | None = None, commutative: bool | None = None
) -> OreMatrix:
    r"""
    Return the matrix in a text in Mathematica's notation ``{{a, b}, {c, d}}``.

    The arguments are those of :func:`from_maple`. Factors side by side are a product, and ``**`` is the
    noncommutative product, not a power.

    EXAMPLES::

        sage: from ore_linalg import *
        sage: A.<D> = DifferentialOperators(QQ['x'])
        sage: from_mathematica(A, "{{2 x D, D**x}} (* a comment *)")
        [  2*x*D x*D + 1]

    Mathematica sorts the factors of a product, and so saves `x D` as ``D*x``::

        sage: from_mathematica(A, "{{1 + D*x^2}}", commutative=True)
        [x^2*D + 1]
    """
    _check_options(name, commutative)
    return ore_matrix(ring, *read_matrix(as_ring(ring), source, Dialect.MATHEMATICA, name, commutative))


def from_ore_module(module: Any, names: Any = "X") -> OreMatrix:
    r"""
    Return `X - B`, where row `i` of `B` is the image under `X` of basis vector `i` of an Ore module of Sage.

    The module is the quotient of a free module by the rows of the result. ``names`` is the name of `X`.

    EXAMPLES::

        sage: # needs sage.modules.ore_module
        sage: from ore_linalg import *
        sage: K.<x> = Frac(QQ['x']); A.<D> = DifferentialOperators(K)
        sage: from_ore_module(A.quotient_module(D^2 - x), 'D')
        [ D -1]
        [-x  D]
    """
    return first_order_system(*ring_and_action(module, names))
