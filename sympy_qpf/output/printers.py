"""Printers that put formulas in the paper's order and notation."""

from math import inf
from typing import Any

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    Function,
    I,
    Mod,
    Mul,
    Or,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    cos,
    default_sort_key,
    exp,
    floor,
    pi,
    sin,
)
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.printing.latex import LatexPrinter

from ..algebra.convert import TextPrinter, to_fmpq
from ..functions.base import ExactFunction
from ..functions.fourier_dedekind import GenFourierDedekind
from ..functions.notation import Latex
from ..functions.sylvester_wave import SylvesterWave

_TALL = (floor, Sum, Piecewise, cos, sin, ExactFunction)


def _q_denominator(term: Expr) -> tuple[Expr, Expr, Expr] | None:
    """x, n and k, if the term has a factor 1/(1 - x^n)^k."""
    for base, e in (factor.as_base_exp() for factor in Mul.make_args(term)):
        x, n = (1 - base).as_base_exp() if e.is_negative and base.is_Add else (S.One, S.One)
        if x.is_Symbol:
            return x, n, -e
    return None


def _period(e: Basic) -> Expr:
    """The period that a periodic factor shows; 1 if there is none."""
    if isinstance(e, floor | cos | sin):
        slopes = [term.as_coeff_Mul()[0] for term in Add.make_args(e.args[0]) if term.free_symbols]
        return max(
            (c if isinstance(e, floor) else c / 2).as_numer_denom()[1] for c in slopes or [S.One]
        )
    if isinstance(e, Mod | SylvesterWave | GenFourierDedekind):
        return e.args[1 if isinstance(e, Mod) else 0 if isinstance(e, SylvesterWave) else 2]
    if isinstance(e, Sum):
        return e.limits[0][2] + 1
    if e.is_Pow and e.base == -1:
        return S(2)
    periods = [p for p in map(_period, e.args) if p != 1]
    return max(periods, key=_size, default=S.Infinity if isinstance(e, Function) else S.One)


def _size(n: Expr) -> tuple[Any, str]:
    return (n.p, "") if n.is_Integer else (inf, str(n))


class _PaperOrder:
    """The polynomial part first; then waves by period, or fractions by n and falling k."""

    #: Polynomials in these symbols ascend, as the paper's numerators do.
    ascending: frozenset[Expr] = frozenset()

    def doprint(self, expr: Any) -> str:
        powers = expr.atoms(Pow) if isinstance(expr, Basic) else ()
        self.ascending = frozenset(found[0] for p in powers if (found := _q_denominator(p)))
        return str(super().doprint(expr))  # type: ignore[misc]

    def _place(self, term: Expr) -> tuple[Any, ...]:
        if found := _q_denominator(term):
            return 2, _size(found[1]), -_size(found[2])[0]
        if (period := _period(term)) != 1:
            shifts = [f.args[0].as_coeff_Add()[0] for f in term.atoms(floor)]
            return 1, _size(period), max(shifts, default=0)
        degrees = [e for b, e in term.as_powers_dict().items() if b in self.ascending]
        return 0, max((_size(S(e)) for e in degrees), default=(0, "")), 0

    def _as_ordered_terms(self, expr: Expr, order: Any = None) -> list[Expr]:
        # SymPy's own order takes time quadratic in the number of distinct floors.
        groups: dict[tuple[Any, ...], list[Expr]] = {}
        for term in expr.args:
            groups.setdefault(self._place(term), []).append(term)
        ordered: list[Expr] = []
        for place in sorted(groups):
            terms = groups[place]
            ordered += Add(*terms, evaluate=False).as_ordered_terms() if terms[1:] else terms
        return ordered


def _quotient(e: Expr) -> tuple[Expr, Expr] | None:
    """The argument of a floor as one fraction, if it is linear."""
    terms = Add.make_args(e)
    if len(terms) == 2 and all(term.as_coeff_Mul()[1].is_Atom for term in terms):
        numerator, denominator = e.as_numer_denom()
        return (numerator, denominator) if denominator != 1 else None
    return None


class PaperText(_PaperOrder, TextPrinter):
    """Text that SymPy can read back."""

    def _print_floor(self, e: floor) -> str:
        if pair := _quotient(e.args[0]):
            return f"floor(({self._print(pair[0])})/{self._print(pair[1])})"
        return f"floor({self._print(e.args[0])})"


def _congruence(e: Basic) -> tuple[Mod, Expr] | None:
    if isinstance(e, Eq) and isinstance(e.lhs, Mod) and e.rhs.is_Integer:
        in_range = e.rhs == 0 or (e.lhs.args[1].is_Integer and 0 <= e.rhs < e.lhs.args[1])
        return (e.lhs, e.rhs) if in_range else None
    return None


class PaperLatex(_PaperOrder, LatexPrinter):
    def __init__(self) -> None:
        super().__init__({"symbol_names": {}})
        #: Names for the numerators p of sums, which stand in a superscript.
        self.names: dict[Expr, Expr] = {}

    def _print(self, e: Any, **options: Any) -> str:
        if isinstance(e, GenFourierDedekind) and e.args[5] in self.names:
            text = e._notation(Latex(self), self.names[e.args[5]])
            return f"{text}^{{{options['exp']}}}" if options.get("exp") else str(text)
        return str(super()._print(e, **options))

    def _print_Rational(self, e: Rational) -> str:
        numerator, _, denominator = str(to_fmpq(abs(e))).partition("/")
        if not denominator:
            return "-" * bool(e < 0) + numerator
        return "- " * bool(e < 0) + rf"\frac{{{numerator}}}{{{denominator}}}"

    def _print_floor(self, e: floor, exp: str | None = None) -> str:
        pair = _quotient(e.args[0])
        inner = (
            r"\frac{{{}}}{{{}}}".format(*map(self._print, pair)) if pair else self._print(e.args[0])
        )
        return rf"\left\lfloor {inner} \right\rfloor" + ("" if exp is None else f"^{{{exp}}}")

    def _print_Mul(self, e: Expr) -> str:
        """Set a coefficient before a floor or a sum, not round it."""
        powers = [factor.as_base_exp() for factor in Mul.make_args(e)]
        tall = [
            f
            for f, (b, k) in zip(Mul.make_args(e), powers, strict=True)
            if isinstance(b, _TALL) and k.is_positive
        ]
        rest = Mul(*[factor for factor in Mul.make_args(e) if factor not in tall])
        if isinstance(-e, Mod):
            return rf"- \left({self._print(-e)}\right)"
        # SymPy knows how to bracket a factor whose scope is open to the right.
        if not tall or rest in (1, -1) or _q_denominator(rest) or rest.has(Mod, ExprWithLimits):
            return str(super()._print_Mul(e))
        text, last = self._print(rest), Mul(*tall)
        text = rf"\left({text}\right)" if rest.is_Add else text
        bracket = isinstance(last, Piecewise)
        return f"{text} " + (rf"\left({self._print(last)}\right)" if bracket else self._print(last))

    def _print_Sum(self, e: Sum) -> str:
        k, low, high = e.limits[0]
        roots = sorted((f for f in e.function.atoms(exp) if f.has(k)), key=default_sort_key)
        for n in (high + 1, high) if low == 1 else (high - low + 1,):
            exponents = {f: (f.args[0] * n / (2 * pi * I)).cancel() for f in roots}
            if roots and all(
                x.as_numer_denom()[1] == 1 and not x.has(I) for x in exponents.values()
            ):
                names = {f: Dummy() for f in roots}
                for f, name in names.items():
                    power = self._print(exponents[f].factor())
                    self._settings["symbol_names"][name] = rf"\xi_{{{self._print(n)}}}^{{{power}}}"
                e = Sum(e.function.xreplace(names), *e.limits)
                break
        return str(super()._print_Sum(e))

    def _print_Dummy(self, e: Dummy) -> str:
        return str(self._print_Symbol(e))

    def _congruences(self, modulo: Mod, residues: list[Expr]) -> str:
        t, n = map(self._print, modulo.args)
        return rf"{t} \equiv {', '.join(map(self._print, sorted(residues)))} \pmod{{{n}}}"

    def _print_Relational(self, e: Basic) -> str:
        found = _congruence(e)
        return (
            self._congruences(found[0], [found[1]]) if found else str(super()._print_Relational(e))
        )

    def _print_Or(self, e: Or) -> str:
        found = [pair for pair in map(_congruence, e.args) if pair]
        if len(found) == len(e.args) and len({modulo for modulo, _ in found}) == 1:
            return self._congruences(found[0][0], [residue for _, residue in found])
        return str(super()._print_Or(e))
