r"""
The inverse of an automorphism of a field

Sage inverts few automorphisms of fraction fields, so the inverse is derived from the images of the
generators. A candidate counts only after it has been checked on all of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ..types import Function, Morphism, Polynomial, Ring
from .levels import SAGE_FAILURES
from .polynomials import monomials, polynomial
from .tower import Tower

Map = Callable[[Function], Function]


def inverse_of(sigma: Map, tower: Tower, morphism: Morphism) -> Map | None:
    """
    The inverse of ``sigma``, or ``None`` if there is none or none is found.

    ``morphism`` is the Sage map on the ring's own base that ``sigma`` extends.
    """
    generators = tower.ground_generators() + tower.generators
    for strategy in (_by_moebius_maps, _by_sage):
        try:
            for candidate in strategy(sigma, tower, morphism):
                if all(sigma(candidate(g)) == g for g in generators):
                    return candidate
        except SAGE_FAILURES:
            continue
    return None


def _by_sage(_sigma: Map, tower: Tower, morphism: Morphism) -> Iterator[Map]:
    domain = morphism.domain()
    if domain is tower.field and tower.generators:
        domain = tower.levels[1]
        morphism = domain.hom([domain(morphism(g)) for g in domain.gens()])
    yield on_fractions(morphism.inverse(), domain, tower.field)


def on_fractions(morphism: Map, domain: Ring, field: Ring) -> Map:
    """The extension of an injective endomorphism of ``domain`` to its fraction field."""
    if domain is field:
        # A morphism that Sage extended to fractions can answer with a bare polynomial.
        return lambda c: field(morphism(c))
    return lambda c: field(morphism(domain(c.numerator()))) / field(morphism(domain(c.denominator())))


def _on_ground(sigma: Map, tower: Tower) -> Map:
    """The inverse on a finite field or a number field, where every automorphism has a finite order."""
    generators = tower.ground_generators()
    images, order = [sigma(g) for g in generators], 1
    while images != generators:
        images, order = [sigma(g) for g in images], order + 1
        if order > (tower.ground.degree() if tower.ground.is_finite() else tower.ground.absolute_degree()):
            raise ValueError("the order on the ground field is not finite")

    def inverse(c: Function) -> Function:
        for _ in range(order - 1):
            c = sigma(c)
        return c

    return inverse


def _by_moebius_maps(sigma: Map, tower: Tower, _morphism: Morphism) -> Iterator[Map]:
    """Invert ``x -> (a*x + b)/(c*x + d)``, one variable at a time, where a, b, c, d are already done."""
    if not tower.ground_generators() and tower.ground.prime_subfield() is not tower.ground:
        return
    on_ground = _on_ground(sigma, tower)
    images = list(tower.generators)
    pending = set(range(len(images)))

    def inverse(c: Function) -> Function:
        return tower.evaluate(c, images, on_ground)

    def part(f: Polynomial, index: int, power: int) -> Function:
        terms = {(*e[:index], 0, *e[index + 1 :]): c for e, c in monomials(f).items() if e[index] == power}
        return inverse(tower.join(polynomial(tower.flat, terms), tower.flat.one()))

    while pending:
        for index in sorted(pending):
            x = tower.generators[index]
            top, bottom = tower.split(sigma(x))
            if all(tower.degree(f, i) <= (i == index) for f in (top, bottom) for i in pending):
                a, b, c, d = (part(f, index, power) for f in (top, bottom) for power in (1, 0))
                images[index] = (d * x - b) / (a - c * x)
                pending.remove(index)
                break
        else:
            return
    yield inverse
