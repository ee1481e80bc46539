"""The SymPy function classes, and the formulas for symbolic parts."""
