"""The polynomial 1 + x + ... + x^(m-1)."""

from __future__ import annotations

from typing import Any

from sympy import Add, Eq, Expr, Piecewise, S, Sum

from ..algebra.arguments import as_expr, as_integer
from ..algebra.convert import index_variable, require_terms
from ..kernel.limits import MAX_BITS, require
from .base import ExactFunction


class Psi(ExactFunction):
    r"""The polynomial :math:`\Psi_m(x) = 1 + x + \cdots + x^{m-1}`.

    With a symbolic m, ``doit`` gives the quotient (1 - x^m)/(1 - x), and it
    rewrites to a ``Sum``.

    Examples
    ========

    >>> from sympy.abc import m, x
    >>> from sympy_qpf import Psi
    >>> Psi(3, x), Psi(m, 1)
    (x**2 + x + 1, m)
    >>> Psi(m, x).doit()
    Piecewise((m, Eq(x, 1)), ((1 - x**m)/(1 - x), True))

    See Also
    ========

    Eval, DegenerateBernoulliRecip
    """

    def __new__(cls, m: Any, x: Any, *, evaluate: bool | None = None) -> Expr:
        return cls._make((as_integer(m, "m", 1), as_expr(x, "x")), evaluate)

    def _is_explicit(self) -> bool:
        m, x = self.args
        return bool(m.is_Integer or x in (0, 1))

    def _value(self) -> Expr | None:
        m, x = self.args
        if x in (0, 1):
            return m if x == 1 else S.One
        if not m.is_Integer:
            return None
        if x.is_Rational:
            bits = m.p * (abs(x.p * x.q).bit_length() - 1)
            require(bits, MAX_BITS, "the size in bits of the value", "use a smaller m")
            return (1 - x**m) / (1 - x)
        require_terms(m.p, "write (1 - x**m)/(1 - x), or use a symbolic m")
        return Add(*[x**i for i in range(m.p)])

    def _closed_form(self, coprime: bool) -> Expr:
        m, x = self.args
        return Piecewise((m, Eq(x, 1)), ((1 - x**m) / (1 - x), True))

    def _rewritten(self, rule: Any, coprime: bool) -> Expr | None:
        m, x = self.args
        if rule is Sum:
            i = index_variable(self, names="ijluv")
            return Sum(x**i, (i, 0, m - 1))
        return self._closed_form(coprime) if rule is Piecewise else None

    def _eval_derivative(self, symbol: Expr) -> Expr | None:
        # The branch of the closed form at x = 1 would have the derivative 0.
        m, x = self.args
        if m.has(symbol):
            return None
        i = index_variable(self, symbol, names="ijluv")
        return Sum(i * x ** (i - 1), (i, 1, m - 1)) * x.diff(symbol)

    def _notation(self, style: Any) -> Any:
        m, x = self.args
        return style.call("Psi", [x], below=m)
