"""Arithmetic modulo primes, and the reconstruction of exact results from their images."""
