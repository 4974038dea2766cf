"""Linear algebra over the constants, and over the polynomials in one variable."""
