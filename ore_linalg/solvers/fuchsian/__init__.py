r"""
Transformations of `y' = B y` to simple poles, and to the form `z' = \epsilon A(x) z`

A system is cut into the diagonal blocks of its triangular form (:mod:`.triangular`). For each block and each
singular place, the vectors of functions that may serve as columns of the transformation form a *lattice*
(:mod:`.lattices`), which for an epsilon form is fixed by the exponents (:mod:`.exponents`). The vectors that
lie in all lattices are the kernel of one linear system (:mod:`.sections`). The poles of the *couplings*, the
blocks below the diagonal, are then lowered one order at a time (:mod:`.couplings`). Last, a constant
transformation makes `\epsilon` a factor (:mod:`.factoring`). All this takes place in one flat field
(:mod:`.line`). ::

    sage: from ore_linalg import *
    sage: read_system("{{(eps - 1)/x}}", 'x').epsilon_form('eps')
    Equivalent system
    [D - eps/x]
    with the transformation
    [1/x]
"""
