r"""
Habits from Sage's own objects

People try on our objects what they know from Sage's. Where that has a meaning, it is an ordinary method.
Where it has none, or another name, the method exists too, but raises an error that says what to use, and tab
completion leaves it out. ``advice.py`` has the words, and ``guidance.py`` puts them on a class.

EXAMPLES::

    sage: from ore_linalg import *
    sage: M = ore_matrix(DifferentialOperators(QQ['x'], 'D'), [['D']])
    sage: M.kernel()
    Traceback (most recent call last):
    ...
    MethodError: kernel is not available for an operator matrix: use left_kernel_matrix() ...
    sage: 'kernel' in dir(M)
    False
"""
