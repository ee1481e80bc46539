from math import lcm

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Piecewise, Poly, Rational, S, Symbol, floor, sqrt, symbols

from sympy_qpf import QuasiPolynomial

import oracles

t, x = Symbol("t", integer=True), Symbol("x")
FORMS = ["floor", "piecewise", "cases", "sum", "trig", "nearest"]
tuples = st.lists(st.integers(1, 9), max_size=5)
from_parts = QuasiPolynomial.from_parts


@pytest.mark.parametrize("form", FORMS)
@given(
    parts=st.lists(st.sampled_from([1, 2, 3, 4, 5, 6, 8, 10]), max_size=4), n=st.integers(-60, 60)
)
def test_every_form_equals_the_direct_count(form, parts, n):
    formula = from_parts(parts).as_expr(t, form)
    for value in (n, n + 1):
        assert oracles.close(formula.subs(t, value), oracles.quasi_count(value, parts))


@pytest.mark.parametrize("form", FORMS)
@given(slope=st.integers(-4, 6), offset=st.integers(-9, 9), n=st.integers(-9, 9))
def test_forms_take_a_linear_argument(form, slope, offset, n):
    formula = from_parts((2, 3, 4)).as_expr(slope * t + offset, form)
    assert oracles.close(formula.subs(t, n), oracles.quasi_count(slope * n + offset, (2, 3, 4)))


def test_three_parts_give_the_nearest_integer_to_a_quadratic():
    formula = from_parts((1, 2, 3)).as_expr(t, "nearest")
    assert isinstance(formula, floor)
    assert Poly(formula.args[0], t).degree() == 2


@given(tuples)
def test_no_branch_repeats_another(parts):
    for form in ("piecewise", "cases"):
        for piecewise in from_parts(parts).as_expr(t, form).atoms(Piecewise):
            branches = [branch for branch, _ in piecewise.args]
            assert len(set(branches)) == len(branches)


@given(tuples.filter(len), st.integers(-50, 50))
def test_members_describe_the_same_function(parts, n):
    q, expected = from_parts(parts), oracles.quasi_count(n, parts)
    assert (q.degree, q.period) == (len(parts) - 1, lcm(*parts))
    assert q(n) == expected
    assert sum(wave(n) for wave in q.waves.values()) == expected
    assert sum(q.coeff(k)(n) * n**k for k in range(len(parts))) == expected
    assert q.constituent(n, t).subs(t, n) == expected
    assert q.shift(7)(n - 7) == expected
    assert list(oracles.series(q.as_gf(x), x, 30).values()) == oracles.counts(29, parts)


@given(tuples, tuples, st.integers(-40, 40))
def test_arithmetic_acts_on_values(first, second, n):
    p, q = from_parts(first), from_parts(second)
    u, v = oracles.quasi_count(n, first), oracles.quasi_count(n, second)
    assert ((p + q)(n), (p - q)(n), (p * q)(n), (2 - 3 * p)(n)) == (u + v, u - v, u * v, 2 - 3 * u)
    assert (p == q) == (sorted(first) == sorted(second))


def test_the_period_is_minimal():
    sign = QuasiPolynomial({6: [[1, -1, 1, -1, 1, -1]]})
    assert (sign.period, list(sign.waves)) == (2, [2])
    assert sign * sign == 1
    assert hash(sign * sign) == hash(1)
    assert from_parts(()).degree == -S.Infinity


def test_a_long_period_is_never_tabulated():
    q = from_parts(range(1, 41))
    assert q.period == lcm(*range(1, 41))
    assert q(500) == oracles.count(500, range(1, 41))
    assert repr(q) == "<QuasiPolynomial: degree 39, period 5342931457063200, 40 waves>"


def test_it_is_immutable():
    q = from_parts((1, 2))
    with pytest.raises(AttributeError):
        q.degree = 3
    with pytest.raises(TypeError):
        q.waves[5] = q


def test_coefficients_may_be_algebraic_or_symbolic():
    a, b = symbols("a b")
    q = QuasiPolynomial({2: [[a, sqrt(2)], [Rational(1, 2), I * b]]})
    assert (q(4), q(3).expand()) == (a + 2, sqrt(2) + 3 * I * b)
    assert q.as_expr(t).subs(t, 3).expand() == sqrt(2) + 3 * I * b
