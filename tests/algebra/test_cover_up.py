import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy import Add, Mul, Poly, cancel, degree, expand, gcd, sqrt
from sympy.abc import a, x

from sympy_qpf import cover_up, qtaylor

polynomials = st.lists(st.integers(-3, 3), min_size=2, max_size=4).map(
    lambda c: Poly(c, x).as_expr()
)


@given(
    polynomials, st.integers(0, 9), st.lists(st.tuples(polynomials, st.integers(1, 2)), max_size=3)
)
def test_the_fractions_add_up_and_are_proper(numerator, shift, powers):
    bases = [p for p, _ in powers]
    assume(all(p.has(x) for p in bases))
    assume(not any(gcd(p, q).has(x) for i, p in enumerate(bases) for q in bases[:i]))
    factors = [p**e for p, e in powers]
    result = cover_up(numerator * x**shift, factors, x)
    assert cancel(result - numerator * x**shift / Mul(*factors)) == 0
    for top, bottom in (term.as_numer_denom() for term in Add.make_args(result)):
        assert not bottom.has(x) or degree(top, x) < degree(bottom, x)


def test_coefficients_may_be_algebraic_or_symbolic():
    factors = [(x - sqrt(2)) ** 2, x + a]
    difference = cover_up(x**4, factors, x) - x**4 / Mul(*factors)
    assert difference.subs({x: 3, a: 5}).simplify() == 0


def test_factors_may_map_to_their_powers():
    assert cover_up(1, {1 - x: 2, 1 + x: 1}, x) == cover_up(1, [(1 - x) ** 2, 1 + x], x)


def test_a_shared_factor_is_named():
    with pytest.raises(ValueError, match="share the factor x - 1"):
        cover_up(1, [1 - x**2, 1 - x**3], x)


@given(st.lists(st.integers(-5, 5), min_size=1, max_size=15), st.integers(1, 6))
def test_qtaylor_expands_in_powers_of_the_binomial(coefficients, b):
    h = Poly(coefficients, x).as_expr()
    digits = qtaylor(h, b, x)
    assert expand(sum(g * (1 - x**b) ** i for i, g in enumerate(digits))) == h
    assert all(degree(g, x) < b for g in digits)
