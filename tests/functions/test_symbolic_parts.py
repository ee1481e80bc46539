"""Formulas with symbolic parts give the true value at any integers, in any order."""

from functools import cache
from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Piecewise, Poly, Sum, cos, floor, symbols, true

from sympy_qpf import Coprime, Denumerant, GenFourierDedekind, ModInverse, SylvesterWave

import oracles

t, a, b, c, j = symbols("t a b c j")
SHAPES = [
    (a,),
    (a, a, a),
    (1, a),
    (a, b),
    (3, a),
    (a, a, b),
    (a, b, c),
    (1, 1, a, b, b),
    (a, a, a, b, b),
    (2, 4, a),
    (a, a + 1, b),
]
points = st.fixed_dictionaries(
    {t: st.integers(-25, 60), a: st.integers(1, 7), b: st.integers(1, 7), c: st.integers(1, 7)}
)


@cache
def formula(e, rule):
    return e.doit() if rule is None else e.rewrite(rule)


def substituted(e, point, data):
    if data.draw(st.booleans()):
        return e.subs(point, simultaneous=True)
    return e.subs(data.draw(st.permutations(list(point.items()))))


def explicit(shape, point):
    return [part if isinstance(part, int) else int(part.subs(point)) for part in shape]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
@given(point=points, data=st.data())
def test_the_closed_form_is_the_direct_count(shape, point, data):
    closed = formula(Denumerant(t, shape), None)
    assert closed != Denumerant(t, shape)
    assert substituted(closed, point, data) == oracles.count(point[t], explicit(shape, point))


@pytest.mark.parametrize("rule", [floor, Sum, cos, Piecewise, SylvesterWave], ids=str)
@given(shape=st.sampled_from([(a, b), (1, a, a), (a, a, b)]), point=points, data=st.data())
def test_every_rewrite_is_the_direct_count(rule, shape, point, data):
    value = substituted(formula(Denumerant(t, shape), rule), point, data)
    assert oracles.close(value, oracles.count(point[t], explicit(shape, point)))


@pytest.mark.parametrize("rule", [None, Sum], ids=str)
@given(
    order=st.sampled_from([1, 2, 4, 6, a, j]),
    shape=st.sampled_from([(a, b), (2, 4, a), (a, a, 6), (1, a, 2 * b)]),
    point=points,
    data=st.data(),
)
def test_a_wave_is_the_residue(rule, order, shape, point, data):
    point = {**point, j: point[c]}
    value = substituted(formula(SylvesterWave(order, t, shape), rule), point, data)
    expected = oracles.wave(*explicit([order], point), point[t], explicit(shape, point))
    assert oracles.close(value, expected)


def test_the_polynomial_part_of_eight_symbols():
    parts, values = symbols("a1:9"), [1, 2, 2, 3, 5, 6, 9, 14]
    polynomial = SylvesterWave(1, t, parts).doit()
    at_values = polynomial.xreplace(dict(zip(parts, values, strict=True)))
    assert Poly(at_values, t).degree() == 7
    assert oracles.close(at_values.subs(t, 11), oracles.wave(1, 11, values))


def test_two_parts_give_popovicius_formula():
    closed = Denumerant(t, (a, b)).doit()
    assert closed.has(Coprime(a, b), ModInverse(a, b), floor)
    assert not closed.has(GenFourierDedekind)
    assert not Denumerant(t, (a, b)).doit(coprime=True).has(Coprime, Denumerant)


def test_coprime_and_modinverse_take_symbols():
    assert Coprime(a, b, 6).subs({a: 5, b: 7}) and not Coprime(a, b, 6).subs({a: 5, b: 9})
    assert ModInverse(a, b).subs({a: -3, b: 7}) == 2
    with pytest.raises(TypeError, match="truth value"):
        bool(Coprime(a, b))
    with pytest.raises(ValueError, match="share the factor 3"):
        ModInverse(6, 9)


@given(*[st.integers(-6, 6)] * 4)
def test_coprime_decides_linear_functions_only_when_it_is_sure(p, q, r, s):
    condition = Coprime(p * a + q, r * a + s)
    for n in range(-12, 13):
        assert bool(condition.subs(a, n)) == (gcd(p * n + q, r * n + s) == 1)
    assert Coprime(a, a + 1) == Coprime(2, 2 * a + 1) == true
