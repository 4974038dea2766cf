"""Skew Laurent polynomial rings, nested to any depth."""
