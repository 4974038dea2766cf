"""Operators and matrices as text."""
