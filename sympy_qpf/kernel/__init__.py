"""Exact integer work on python-flint. Nothing here imports SymPy."""
