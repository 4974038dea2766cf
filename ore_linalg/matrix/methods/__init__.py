r"""
The methods of operator matrices, with one class for each topic

``OreMatrix`` derives from all these classes, and adds nothing but its pickle::

    sage: from ore_linalg import OreMatrix
    sage: from ore_linalg.matrix.methods.forms import FormMethods
    sage: OreMatrix.popov_form is FormMethods.popov_form
    True
"""
