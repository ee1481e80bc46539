from functools import cache

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import Poly, Rational, Sum, cancel, expand, gcd, invert, pi, rem, sqrt, symbols, together
from sympy.core.cache import clear_cache

from sympy_qpf import Coprime, Denumerant, Eval, Psi

import oracles

a, b, k, m, n, r, x = symbols("a b k m n r x")
polynomials = st.lists(st.integers(-4, 4), min_size=1, max_size=6).map(
    lambda c: Poly(c, x).as_expr()
)


def by_sympy(f, modulus):
    numerator, denominator = together(f).as_numer_denom()
    if not modulus.has(x):
        return 0
    inverse = invert(denominator, modulus, x) if denominator.has(x) else 1 / denominator
    return rem(numerator * inverse, modulus, x)


@given(polynomials, polynomials, polynomials)
def test_it_is_the_remainder_of_the_inverse(numerator, denominator, modulus):
    assume(modulus.has(x) and denominator != 0 and not gcd(denominator, modulus).has(x))
    f = numerator / denominator
    assert Eval(f, modulus, x) == by_sympy(f, modulus)


def test_coefficients_may_be_symbolic_or_algebraic():
    assert Eval(1 / (x**3 + b**3), x**2 + a**2, x) == (a**2 * x + b**3) / (a**6 + b**6)
    assert expand(Eval(1 / (x - sqrt(2)), x**2 - 3, x)) == x + sqrt(2)


def test_huge_exponents_are_reduced():
    assert Eval(x ** (10**30), Psi(7, x), x) == x ** (10**30 % 7)
    assert Eval(x ** -(10**30), 1 - x**9, x) == x**8
    assert Eval(x ** (10**30), (1 - x) ** 2, x) == 10**30 * x - 10**30 + 1


def test_a_shared_factor_is_named():
    with pytest.raises(ValueError, match=r"shares the factor x \+ 1"):
        Eval(1 / (1 - x**2), Psi(4, x), x)


def test_a_value_for_x_is_put_in_after_evaluating():
    held = Eval(x**k, 1 - x**m, x).subs(x, 2)
    assert held.free_symbols == {k, m}
    assert held.subs({k: 7, m: 4}) == held.doit().subs({k: 7, m: 4}) == 8
    assert Eval(1 / (1 - x), Psi(m, x), x).subs(x, 1).subs(m, 4) == Rational(3, 2)


ROWS = [
    (x**k, 1 - x**m),
    (x**k, Psi(m, x)),
    (1 / Psi(n, x), Psi(m, x)),
    (x**k / Psi(n, x) ** 2, Psi(m, x)),
    (1 / (1 - x) ** r, Psi(m, x)),
    (1 / (1 - x) ** 2, Psi(m, x)),
    ((1 + x**k) / (1 - x**n), Psi(m, x)),
    (1 / Psi(m, x) ** r, (1 - x) ** 3),
    (x**k / Psi(m, x) ** r, (1 - x) ** n),
    ((1 - x) / (1 - x**n), (1 - x) ** 3),
    ((x**m - 1) ** 2 / (1 - x**n), (1 - x) ** 3),
    (x * Psi(n, x), Psi(m, x)),
    (Psi(m, x), Psi(m, x)),
    (1 / Psi(n, x), Psi(m, x) ** 2),
    (1 / Psi(n, x), Psi(m, x) ** r),
]


@cache
def closed(f, modulus):
    return Eval(f, modulus, x).doit()


@pytest.mark.parametrize(("f", "modulus"), ROWS, ids=str)
@given(
    values=st.tuples(st.integers(-9, 20), st.integers(1, 7), st.integers(1, 7), st.integers(1, 3))
)
def test_symbolic_exponents_give_the_explicit_result(f, modulus, values):
    point = dict(zip((k, m, n, r), values, strict=True))
    assume(Coprime(m, n).subs(point) or not modulus.has(m))
    formula = closed(f, modulus)
    assert formula != Eval(f, modulus, x)
    expected = by_sympy(cancel(f.subs(point)), modulus.subs(point))
    assert expand(oracles.written_out(formula.subs(point)) - expected) == 0
    assert expand(formula.subs(point).doit() - expected) == 0


def test_a_sum_with_one_term_has_one_value():
    # SymPy 1.14 decides the sign of an index that is 0 in a random order.
    for _ in range(20):
        clear_cache()
        assert closed(1 / Psi(n, x), Psi(m, x)).subs({n: 6, m: 5}).doit() == 1
        assert Sum(Denumerant(k, (3, 5)), (k, 0, 0)).doit() == 1


def test_a_shared_factor_is_seen_through_related_constants():
    for root in (sqrt(pi), 2**a):
        with pytest.raises(ValueError, match="shares"):
            Eval(1 / (x - root), x**2 - root**2, x)
