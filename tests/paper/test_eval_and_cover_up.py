"""The eval operator, the cover-up method and the lemmas on Psi.

This folder checks N. Uday Kiran, "An Algebraic Approach to q-Partial Fractions
and Sylvester Denumerants". A test is named after the statement's title or its
label in the paper's source. Where the paper errs, it checks both versions.
"""

from math import comb, factorial, gcd

import pytest
from sympy import Add, Mul, Poly, Rational, cancel, diff, expand, gcdex, rem, symbols

from sympy_qpf import (
    DegenerateBernoulliRecip,
    DegenerateBernoulliRecipPoly,
    Eval,
    GenFourierDedekind,
    Psi,
    cover_up,
    qapart,
    qtaylor,
)

import oracles

a, b, k, m, n, r, x = symbols("a b k m n r x")
COPRIME = [(u, v) for u in range(2, 8) for v in range(2, 8) if gcd(u, v) == 1]
FACTORS = [x**2 + 1, (x - 2) ** 2, x**3 + x + 1]
COFACTORS = [Mul(*FACTORS) / p for p in FACTORS]
F, G, H = x**5 - 3 * x + 1, x**4 + 2, 2 * x**6 - x**2


def at(formula, point):
    return expand(oracles.written_out(formula.subs(point)))


def f_k(index, order):
    return (-1) ** index * DegenerateBernoulliRecipPoly(index, order, x) / factorial(index)


def d_b(h, step):
    """The paper's derivative D_b."""
    return Add(*[c * (e // step) * x ** (e - step) for (e,), c in Poly(h, x).terms()])


def test_lemma_rem_lem_remainders_add():
    assert Eval(F + G, x**3 - 2, x) == Eval(F, x**3 - 2, x) + Eval(G, x**3 - 2, x)


def test_generalized_remainder_theorem():
    assert Eval(F.subs(x, x**3), x**3 - a, x) == F.subs(x, a)
    assert Eval(x**101 + 5 * x**31, Psi(3, x), x) == 4 * x - 1


def test_lemma_isomorphism_equal_classes_have_one_eval():
    p = FACTORS[2]
    assert Eval(F * (x + 5) / expand(G * (x + 5)) + p / G, p, x) == Eval(F / G, p, x)
    assert rem(Eval(F / G, p, x) * G - F, p, x) == 0


def test_lemma_lem_res_remainder_product_and_substitution():
    p = FACTORS[2]
    assert Eval(F, p, x) == rem(F, p, x)
    assert Eval(F / G * H, p, x) == rem(Eval(F / G, p, x) * Eval(H, p, x), p, x)
    assert Eval(F / G, p, x) == Eval((F - x * p) / (G + H * p), p, x)


def test_lemma_lem_rem_coefficients_may_be_reduced():
    pairs = list(zip(FACTORS, COFACTORS, strict=True))
    shifts = [H, -H - G, G]
    large = [Eval(F / g, p, x) + s * p for (p, g), s in zip(pairs, shifts, strict=True)]
    assert expand(sum(c * g for c, (_, g) in zip(large, pairs, strict=True))) == F
    assert expand(sum(rem(c, p, x) * g for c, (p, g) in zip(large, pairs, strict=True))) == F


def test_fundamental_lemma_lem_bez2():
    terms = [Eval(1 / g, p, x) * g for p, g in zip(FACTORS, COFACTORS, strict=True)]
    assert expand(sum(terms)) == 1


def test_theorem_cover_up():
    terms = [Eval(F / g, p, x) / p for p, g in zip(FACTORS, COFACTORS, strict=True)]
    assert cancel(sum(terms) - F / Mul(*FACTORS)) == 0
    ours = Add.make_args(cover_up(F, FACTORS, x))
    assert set(map(cancel, ours)) == set(map(cancel, terms))


def test_example_cover_up_with_the_corrected_sign():
    p, q = x**2 + a**2, x**3 + b**3

    def fractions(sign):
        second = -(a**2) * x**2 - b**3 * x + sign * a**4
        return ((a**2 * x + b**3) / p + second / q) / (a**6 + b**6)

    assert cancel(cover_up(1, [p, q], x) - fractions(1)) == 0
    assert cancel(1 / (p * q) - fractions(-1)) != 0


@pytest.mark.parametrize("power", [1, 2, 3, 4])
def test_theorem_pow_k_eval_and_eval_table_row_6(power):
    p1, p2 = Psi(3, x), Psi(4, x)
    a1, a2, _ = gcdex(p1, p2)
    q = sum(
        comb(power, i) * a1**i * (a2 * p2) ** (power - i) * p1 ** (i - 1) for i in range(1, power)
    )
    lifted = p2 ** (power - 1) * a2**power * sum((p1 * q) ** i for i in range(power))
    assert Eval(1 / p2, p1**power, x) == rem(lifted, p1**power, x)
    row = Eval(1 / Psi(n, x), Psi(m, x) ** k, x).doit()
    assert at(row, {n: 4, m: 3, k: power}) == rem(lifted, p1**power, x)


def test_eval_table_row_1_and_its_lemma():
    row = Eval(x**k, 1 - x**m, x).doit()
    assert all(at(row, {k: i, m: j}) == x ** (i % j) for i in range(14) for j in range(1, 6))


def test_eval_table_row_2_and_substitution_rule_1_cor_phi():
    row = Eval(x**k, Psi(m, x), x).doit()
    assert all(at(row, {k: i, m: j}) == rem(x**i, Psi(j, x), x) for i in range(14) for j in (2, 5))
    assert at(row, {k: 9, m: 5}) == -(1 + x + x**2 + x**3)


def test_eval_table_row_3_and_lemma_gcd():
    row = Eval(1 / Psi(n, x), Psi(m, x), x).doit()
    for u, v in COPRIME:
        printed = rem(sum(x ** (j * u % v) for j in range(pow(u, -1, v))), Psi(v, x), x)
        assert at(row, {n: u, m: v}) == printed == Eval(1 / Psi(u, x), Psi(v, x), x)


def test_eval_table_row_4_and_definition_rdb():
    row = Eval(1 / (1 - x) ** k, Psi(m, x), x).doit()
    for index in range(5):
        for order in range(2, 7):
            psi = Psi(order, x)
            printed = rem((-x * diff(psi, x) / order) ** index, psi, x)
            assert at(row, {k: index, m: order}) == printed == f_k(index, order)


def test_eval_table_row_5_with_the_corrected_prefactor():
    row = Eval(1 / Psi(m, x) ** r, (1 - x) ** 3, x).doit()
    terms = [DegenerateBernoulliRecip(j, m, r) * (x - 1) ** j / factorial(j) for j in range(3)]
    assert expand(row - sum(terms) / m**r) == 0
    assert Eval(1 / Psi(3, x) ** 2, (1 - x) ** 2, x).subs(x, 1) == Rational(1, 9)


def test_substitution_rule_2_eval_eval():
    h = Eval(F / G, Psi(7, x), x)
    for root in (oracles.root(j, 7) for j in range(1, 7)):
        assert abs((h - F / G).subs(x, root).evalf(40)) < 1e-12


def test_equation_finite_fs_holds_only_without_its_term_at_one():
    h = Eval(1 / (2 - x), Psi(3, x), x)
    assert h.subs(x, 1) == Rational(4, 7)  # The printed formula takes f(1)/g(1) = 1 for it.
    for t, c in oracles.series(h / (1 - x**3), x, 6).items():
        roots = sum(oracles.root(-j * t, 3) / (2 - oracles.root(j, 3)) for j in (1, 2))
        assert abs(3 * float(c) - 4 / 7 - roots) < 1e-12


def test_example_eval_fds():
    h = (1 - x) * Eval(1 / ((1 - x) * (1 - x**2) * (1 - x**3)), Psi(7, x), x)
    for t, c in oracles.series(h / (1 - x**7), x, 14).items():
        assert c == GenFourierDedekind(-t, (2, 3), 7)


def test_theorem_taylor_dm():
    h, derivative = x**13 - 4 * x**7 + x**2 + 5, x**13 - 4 * x**7 + x**2 + 5
    for j, digit in enumerate(qtaylor(h, 3, x)):
        assert digit == (-1) ** j * Eval(derivative, 1 - x**3, x) / factorial(j)
        derivative = d_b(derivative, 3)
    assert derivative == 0


def test_theorem_eval_hj():
    h = (1 - x) ** 3 * Eval(1 / ((1 - x) ** 5 * Psi(5, x)), Psi(3, x) ** 3, x)
    digits, derivative = qtaylor(expand(h), 3, x), expand(h)
    assert Eval(digits[0] - 1 / ((1 - x) * (1 - x**5)), Psi(3, x), x) == 0
    for i, digit in enumerate(digits):
        assert Eval(digit - (-1) ** i * derivative / factorial(i), Psi(3, x), x) == 0
        derivative = d_b(derivative, 3)


def test_equation_hx_nr_with_the_corrected_denominators():
    digits = qtaylor(F, 2, x)
    for base, holds in ((1 - x**2, True), (1 - x, False)):
        total = sum(g / base ** (3 - i) for i, g in enumerate(digits))
        assert (cancel(total - F / (1 - x**2) ** 3) == 0) == holds


@pytest.mark.parametrize(("index", "order"), [(1, 2), (2, 5), (4, 6)])
def test_lemma_pow_k(index, order):
    powers = [f_k(j, order).subs(x, 1) / (1 - x) ** (index - j) for j in range(index)]
    terms = [*(term / order for term in powers), f_k(index, order) / Psi(order, x)]
    ours = Add.make_args(qapart(1 / ((1 - x) ** index * Psi(order, x))))
    assert set(map(cancel, ours)) == set(map(cancel, terms))


@pytest.mark.parametrize(("u", "v"), [pair for pair in COPRIME if pair[1] >= 3])
def test_two_term_partial_fraction_theorem(u, v):
    f = (1 - x) / ((1 - x**u) * (1 - x**v))
    for first, second in ((u, v), (v, u)):
        alpha = pow(second, -1, first)
        beta = (alpha * second - 1) // first
        plus = sum(x ** (j * second % first) for j in range(alpha)) / (1 - x**first)
        minus = sum(x ** ((j * first + 1) % second) for j in range(beta)) / (1 - x**second)
        assert cancel(plus - minus - qapart(f)) == 0
