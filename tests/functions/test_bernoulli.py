import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Poly, Sum, bernoulli, expand, symbols

from sympy_qpf import DegenerateBernoulliRecip, DegenerateBernoulliRecipPoly, Psi

import oracles

k, m, r, x = symbols("k m r x")


@given(st.integers(0, 9), st.integers(1, 9), st.integers(1, 4))
def test_numbers_and_polynomials_match_the_generating_function(index, order, power):
    expected, point = oracles.degenerate_bernoulli(index, order, power), {m: order, r: power}
    for args in ((order, power), (m, power), (order, r), (m, r)):
        assert DegenerateBernoulliRecip(index, *args).subs(point) == expected


def test_the_index_200_is_a_polynomial_in_m():
    polynomial = Poly(DegenerateBernoulliRecip(200, m), m)
    assert (polynomial.degree(), polynomial.LC()) == (200, bernoulli(200))
    assert polynomial.eval(3) == oracles.degenerate_bernoulli(200, 3)


@pytest.mark.parametrize("index", range(8))
def test_a_symbolic_index_rewrites_to_gessels_sum(index):
    formula = DegenerateBernoulliRecip(k, m).rewrite(Sum)
    assert formula.has(Sum)
    assert formula.subs({k: index, m: 5}).doit() == oracles.degenerate_bernoulli(index, 5)


@given(st.integers(0, 5), st.integers(1, 7))
def test_the_polynomial_with_a_symbolic_m_has_the_same_coefficients(index, order):
    formula = DegenerateBernoulliRecipPoly(index, m, x).doit()
    explicit = DegenerateBernoulliRecipPoly(index, order, x)
    assert expand(oracles.written_out(formula.subs(m, order))) == explicit
    assert explicit.subs(x, 1) == oracles.degenerate_bernoulli(index, order)


@pytest.mark.parametrize("point", [-2, 0, 1, 3])
def test_psi_is_a_geometric_sum(point):
    for formula in (Psi(m, x), Psi(m, x).doit(), Psi(m, x).rewrite(Sum)):
        assert formula.subs({m: 5, x: point}).doit() == sum(point**i for i in range(5))


@pytest.mark.parametrize("point", [0, 1, 2])
def test_psi_has_the_derivative_of_its_terms(point):
    assert Psi(m, x).diff(x).doit().subs({m: 3, x: point}).doit() == 1 + 2 * point
