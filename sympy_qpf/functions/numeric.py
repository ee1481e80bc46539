"""What ``lambdify`` calls: the functions on Python numbers and NumPy arrays."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from math import nan
from numbers import Complex, Rational, Real
from typing import Any

import mpmath
from sympy import Basic, I, S, Tuple

# Below this size, the product of two values still fits NumPy's 64 bits.
_MACHINE_INTEGER = 2**31


def code(printer: Any, name: str, args: Sequence[Basic]) -> str:
    """A call of the class ``name``, which ``lambdify`` imports by itself."""

    def text(arg: Basic) -> str:
        if isinstance(arg, Tuple):
            return f"({''.join(f'{text(item)}, ' for item in arg)})"
        # Python would divide integers in floating point.
        numerator, denominator = arg.as_numer_denom()
        if denominator != 1:
            return f"{{'over': ({text(numerator)}, {text(denominator)})}}"
        return str(printer._print(arg))

    return f"{printer._module_format(f'sympy_qpf.{name}')}._numeric({', '.join(map(text, args))})"


def code_by_substitution(printer: Any, e: Basic, symbols: Sequence[Basic]) -> str:
    """A call that puts the values of the symbols into a pickled copy of e."""
    function = printer._module_format(f"{__name__}.substitute")
    values = "".join(f"{printer._print(symbol)}, " for symbol in symbols)
    return f"{function}({pickle.dumps((e, symbols))!r}, ({values}))"


@lru_cache(maxsize=32)
def _unpickled(data: bytes) -> Any:
    return pickle.loads(data)


def substitute(data: bytes, values: tuple[Any, ...]) -> Any:
    """The call that ``code_by_substitution`` writes."""
    e, symbols = _unpickled(data)
    return evaluate(lambda *point: e.xreplace(dict(zip(symbols, point, strict=True))), values, ())


def _leaves(arg: Any) -> Iterator[Any]:
    if isinstance(arg, tuple | dict):
        for item in arg["over"] if isinstance(arg, dict) else arg:
            yield from _leaves(item)
    else:
        yield arg


def _rebuild(arg: Any, leaves: Iterator[Any]) -> Any:
    if isinstance(arg, dict):
        numerator, denominator = _rebuild(arg["over"], leaves)
        return numerator / denominator
    return tuple(_rebuild(item, leaves) for item in arg) if isinstance(arg, tuple) else next(leaves)


def _exact(value: Any) -> Any:
    if isinstance(value, Basic) or not isinstance(value, Complex):
        return value
    if isinstance(value, Rational):
        return S(int(value.numerator)) / int(value.denominator)
    if isinstance(value, mpmath.mpf):
        return int(mpmath.sign(value)) * S(abs(int(value.man))) * S(2) ** int(value.exp)
    if isinstance(value, Real):
        return S(Fraction(float(value)))
    return _exact(value.real) + I * _exact(value.imag)


def evaluate(function: Callable[..., Basic], args: tuple[Any, ...], undefined: Any) -> Any:
    """An int or a Fraction, or an array of them; floating point only for inexact input."""

    def scalar(*leaves: Any) -> Any:
        exact = list(map(_exact, leaves))
        try:
            value = function(*_rebuild(args, iter(exact)))
        except undefined:
            # NumPy evaluates every branch of a Piecewise.
            return nan
        if value is S.NaN:
            return nan
        if value in (S.true, S.false):
            return bool(value)
        if any(isinstance(leaf, Basic) for leaf in leaves):
            return value
        pairs = zip(leaves, exact, strict=True)
        if value.is_Rational and all(isinstance(a, Rational) or b.is_Integer for a, b in pairs):
            return int(value) if value.is_Integer else Fraction(int(value.p), int(value.q))
        if any(isinstance(leaf, mpmath.mpf | mpmath.mpc) for leaf in leaves):
            return mpmath.mpmathify(value.expand().evalf(mpmath.mp.dps))
        return float(value) if value.is_real else complex(value)

    leaves = list(_leaves(args))
    if not any(map(_varies, leaves)):
        return scalar(*leaves)
    import numpy

    arrays = numpy.broadcast(
        *[numpy.asarray(leaf, dtype=object) for leaf in leaves if _varies(leaf)], 0
    )
    values = []
    for point in arrays:
        moving = iter(point)
        values.append(scalar(*[next(moving) if _varies(leaf) else leaf for leaf in leaves]))
    if not arrays.shape:
        return values[0]
    exact = any(
        isinstance(v, Fraction) or (isinstance(v, int) and abs(v) >= _MACHINE_INTEGER)
        for v in values
    )
    return numpy.array(values, dtype=object if exact else None).reshape(arrays.shape)


def _varies(leaf: Any) -> bool:
    return isinstance(leaf, list | range) or hasattr(leaf, "ndim")
