"""Quasi-polynomials and partial fractions: the bridge between SymPy and the kernel."""
