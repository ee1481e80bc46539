"""LaTeX displays, tables and plots."""
