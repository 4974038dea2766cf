"""Printing and typesetting."""
