"""Symbolic coefficients, by linearity.

The kernel knows only rationals. An object with other coefficients is a
*combination*: a dict from scalars, such as 1, a*b or sqrt(2), to kernel objects.
"""

from collections.abc import Callable, Iterable
from itertools import zip_longest
from typing import TypeVar

from flint import fmpq, fmpq_poly
from sympy import (
    QQ,
    Add,
    Expr,
    Matrix,
    Mul,
    S,
    cancel,
    construct_domain,
    default_sort_key,
    expand,
    lcm_list,
)

from ..kernel.limits import require
from ..kernel.quasi import Quasi
from .convert import to_fmpq

V = TypeVar("V", Quasi, fmpq_poly)

_MAX_ALGEBRAIC = 200


def _scaled(value: V, factor: fmpq) -> V:
    return value.scale(factor) if isinstance(value, Quasi) else value * factor


def _split(term: Expr) -> tuple[Expr, Expr]:
    """The irrational algebraic factor of a term, and the rest."""
    factors = Mul.make_args(term)
    algebraic = Mul(*[f for f in factors if f.is_number and not f.is_Rational and f.is_algebraic])
    return algebraic, Mul(*[f for f in factors if f not in Mul.make_args(algebraic)])


def _relations(scalars: Iterable[Expr]) -> dict[Expr, Expr]:
    """The algebraic factors that are rational combinations of the others, such as w^2 = -1 - w."""
    found = {_split(term)[0] for scalar in scalars for term in Add.make_args(scalar)}
    # Products of i and square roots of integers are independent as SymPy writes them.
    factors = (f for number in found - {S.One} for f in Mul.make_args(number))
    if all((f**2).is_Integer for f in factors):
        return {}
    numbers = [S.One, *sorted(found - {S.One}, key=default_sort_key)]
    require(len(numbers), _MAX_ALGEBRAIC, "the number of algebraic coefficients", "use symbols")
    field, elements = construct_domain(numbers, extension=True)
    if not field.is_Algebraic:
        return {}
    columns = [list(map(QQ.to_sympy, reversed(e.to_list()))) for e in elements]
    echelon, pivots = Matrix(list(zip_longest(*columns, fillvalue=0))).rref()
    return {
        number: Add(*[echelon[row, i] * numbers[pivot] for row, pivot in enumerate(pivots)])
        for i, number in enumerate(numbers)
        if i not in pivots
    }


def _reduced(scalar: Expr, relations: dict[Expr, Expr]) -> Expr:
    pairs = map(_split, Add.make_args(scalar))
    return Add(*[c * rest for a, rest in pairs for c in Add.make_args(relations.get(a, a))])


def combine(terms: Iterable[tuple[Expr, V]]) -> dict[Expr, V]:
    """The sum of scalar * value, over monomials with one common denominator."""
    terms = list(terms)
    denominator = S.One
    if any(not s.is_Rational and s.as_numer_denom()[1].free_symbols for s, _ in terms):
        denominator = lcm_list([s.as_numer_denom()[1] for s, _ in terms])
        terms = [(cancel(s * denominator), value) for s, value in terms]
    terms = [(scalar if scalar.is_Atom else expand(scalar), value) for scalar, value in terms]
    relations = _relations(scalar for scalar, _ in terms if not scalar.is_Rational)
    total: dict[Expr, V] = {}
    for scalar, value in terms:
        for term in Add.make_args(_reduced(scalar, relations) if relations else scalar):
            rational, monomial = term.as_coeff_Mul(rational=True)
            part = value if rational is S.One else _scaled(value, to_fmpq(rational))
            total[monomial] = total[monomial] + part if monomial in total else part
    order = sorted(total, key=default_sort_key) if len(total) > 1 else total
    return {monomial / denominator: total[monomial] for monomial in order if total[monomial]}


def realize(combination: dict[Expr, V], convert: Callable[[V], Expr]) -> Expr:
    """The sum of scalar * convert(value)."""
    return Add(*[scalar * convert(value) for scalar, value in combination.items()])
