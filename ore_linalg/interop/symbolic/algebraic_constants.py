"""Algebraic numbers and algebraic functions of parameters as symbolic expressions."""

from __future__ import annotations

from collections.abc import Callable

from sage.categories.number_fields import NumberFields
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ...errors import UnsupportedRingError
from ...rings.fields.polynomials import is_polynomial_ring, monomials
from ...rings.types import Constant, Ring
from ..algebraic import embedding
from .expressions import symbolic_ring


def _root(coefficients: list[Expression], branch: int, field: Ring) -> Expression:
    """One root of a monic polynomial. For a quadratic one it is always the same."""
    SR, degree = symbolic_ring(), len(coefficients) - 1
    if degree == 2:
        middle = -coefficients[1] / 2
        return middle + (middle**2 - coefficients[0]).expand().sqrt()
    z = SR.symbol()
    roots = SR.zero().add(*(c * z**k for k, c in enumerate(coefficients))).solve(z, explicit_solutions=True)
    if len(roots) != degree:
        raise UnsupportedRingError(
            f"the root {field.gen()} of {field.modulus().change_variable_name('Z')} has no symbolic form; "
            "give the parameters values, or use series()"
        )
    return roots[branch % degree].rhs()


def symbolic_constants(field: Ring, branch: int = 0) -> Callable[[Constant], Expression]:
    """The map from a field of constants to the symbolic ring. ``branch`` picks a root that has parameters."""
    SR = symbolic_ring()
    if field is QQ or field.base_ring() is field:
        return SR  # type: ignore[no-any-return]
    if isinstance(field, FractionField_generic):
        inner = symbolic_constants(field.ring())
        return lambda c: inner(c.numerator()) / inner(c.denominator())
    below = symbolic_constants(field.base_ring())
    if is_polynomial_ring(field):
        symbols = [SR.symbol(name) for name in field.variable_names()]
        return lambda f: SR.zero().add(
            *(below(c).mul(*(s**k for s, k in zip(symbols, e))) for e, c in monomials(f).items())
        )
    if isinstance(field, PolynomialQuotientRing_generic):
        root = _root([below(c) for c in field.modulus().list()], branch, field)
    else:
        assert field in NumberFields(), "the solvers accept no other constants"
        root = SR(embedding(field)(field.gen()).radical_expression())
    return lambda c: SR.zero().add(*(below(a) * root**k for k, a in enumerate(c.list())))
