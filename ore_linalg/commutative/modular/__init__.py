r"""
Arithmetic modulo primes, and the reconstruction of exact results from their images

A computation is a *black box* that works modulo a prime (:mod:`.primes`), on NumPy arrays (:mod:`.residues`)
that hold polynomials by their values or their series (:mod:`.windows`). Its result is interpolated in each
variable (:mod:`.image`), and the images for several primes are lifted to the integers until they pass a
certificate (:mod:`.reconstruction`). The modular engine supplies one kind of black box, and
:mod:`.kernels` another. The same arithmetic gives large exact products (:mod:`.products`).

The values of `1/(x + 1)` and `x/(x + 1)` at seven points give back the vector `(1, x)`, up to a factor::

    sage: import numpy as np
    sage: from ore_linalg.commutative.modular.interpolation import interpolate
    sage: from ore_linalg.commutative.modular.windows import Points
    sage: p = int(1009); window = Points(p, np.arange(int(7))[None])
    sage: values = np.array([[int(GF(p)(f/(x + 1))) for x, f in zip(srange(7), row)]
    ....:                    for row in ([1]*7, srange(7))])
    sage: interpolate(window, values[:, None], int(0), np.random.default_rng(int(0)))[0].tolist()
    [[[1, 0]], [[0, 1]]]
"""
