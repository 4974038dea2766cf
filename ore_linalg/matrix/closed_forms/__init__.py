r"""
``solve_equations``: from symbolic equations to the exact solver, and from its result to formulas

- :mod:`.equations`: the public function, and the forcing terms as input of the solver
- :mod:`.formulas`: the solver's terms as symbolic expressions, in the variable or at a point
- :mod:`.continuous`, :mod:`.discrete`: the factors and nests of a differential equation and of a recurrence
- :mod:`.family`: a real basis, the free functions, and the constants that the given values fix
- :mod:`.conditions`: initial and boundary values, and the first terms of a sequence
- :mod:`.limits`: a value at a singular point or at infinity

EXAMPLES::

    sage: # needs sage.symbolic
    sage: from ore_linalg import *
    sage: solve_equations("y'(t) = y(t), y(0) = 2", ['y'])
    [y(t) == 2*e^t]
"""
