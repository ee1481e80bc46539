"""Symbolic coefficients, by linearity.

The kernel knows only rationals. An object with other coefficients is a
*combination*: a dict from scalars, such as 1, a*b or sqrt(2), to kernel objects.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

from flint import fmpq, fmpq_poly
from sympy import Add, Expr, S, cancel, default_sort_key, expand, lcm_list

from ..kernel.quasi import Quasi
from .convert import to_fmpq

V = TypeVar("V", Quasi, fmpq_poly)


def _scaled(value: V, factor: fmpq) -> V:
    return value.scale(factor) if isinstance(value, Quasi) else value * factor


def combine(terms: Iterable[tuple[Expr, V]]) -> dict[Expr, V]:
    """The sum of scalar * value, over monomials with one common denominator."""
    terms = list(terms)
    denominator = S.One
    if any(not s.is_Rational and s.as_numer_denom()[1].free_symbols for s, _ in terms):
        denominator = lcm_list([s.as_numer_denom()[1] for s, _ in terms])
        terms = [(cancel(s * denominator), value) for s, value in terms]
    total: dict[Expr, V] = {}
    for scalar, value in terms:
        for term in Add.make_args(scalar if scalar.is_Atom else expand(scalar)):
            rational, monomial = term.as_coeff_Mul(rational=True)
            part = value if rational is S.One else _scaled(value, to_fmpq(rational))
            total[monomial] = total[monomial] + part if monomial in total else part
    order = sorted(total, key=default_sort_key) if len(total) > 1 else total
    return {monomial / denominator: total[monomial] for monomial in order if total[monomial]}


def realize(combination: dict[Expr, V], convert: Callable[[V], Expr]) -> Expr:
    """The sum of scalar * convert(value)."""
    return Add(*[scalar * convert(value) for scalar, value in combination.items()])
