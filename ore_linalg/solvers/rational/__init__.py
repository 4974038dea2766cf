"""Polynomial and rational solutions."""
