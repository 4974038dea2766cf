"""Equations and solutions in the symbolic ring."""
