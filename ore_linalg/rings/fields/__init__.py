"""Fields of rational functions, as towers of rings and as quotients of flat polynomials."""
