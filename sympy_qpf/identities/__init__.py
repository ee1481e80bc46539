"""Deciding and simplifying identities between quasi-polynomials."""
