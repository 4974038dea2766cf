"""
Names for Sage's objects in annotations

Sage has no type information, so a checker sees each of these as ``Any``. They tell the reader what is meant.
"""

from typing import Any

#: A parent: a ring of operators, a polynomial ring or a field.
Ring = Any
#: An element of a ring of operators.
Operator = Any
#: An element of the field of coefficients, such as a rational function.
Function = Any
#: An element of a field that the generator commutes with: a number, or a function of the parameters.
Constant = Any
#: A commutative polynomial in one or several variables.
Polynomial = Any
#: A homomorphism or a derivation of commutative rings, as Sage builds it.
Morphism = Any
#: One of Sage's own matrices, over a commutative ring.
SageMatrix = Any
#: One of Sage's own vectors.
SageVector = Any
#: One of Sage's integers. A degree or a dimension may also be infinite.
SageInteger = Any
#: An element of Sage's symbolic ring.
Symbolic = Any
