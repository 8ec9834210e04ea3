"""Elementary functions of floats, NumPy arrays, Lanes and Jets alike."""

import functools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar, overload

import numpy as np

from gridsol_kernels.simd.jet import Jet, value_of
from gridsol_kernels.simd.kinds import Flags, Mask, Real
from gridsol_kernels.simd.lanes import Bits, LaneMask, Lanes, Vector, status_bits

LIMIT_TOLERANCE = 1e-9  # so that 10.000000000000007 kbar is 10 kbar

_LN2_HIGH = 0.693359375  # short, so that its product with an exponent is exact
_LN2_LOW = -2.1219444005469057e-4
_MANTISSA_BITS = 52
_BIAS = 1023
_HIGHEST_EXPONENT = 300.0
_SMALLEST_NORMAL = 2.0**-1022
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD

# Polynomials through Chebyshev's nodes, which need fewer terms than Taylor's. The first is exact at 0.
_EXP_SERIES = (
    1.0,
    1.0,
    0.5000000000000006,
    0.1666666666666667,
    0.041666666666573066,
    0.008333333333326136,
    0.001388888893251478,
    0.00019841269874820627,
    2.480150431378554e-05,
    2.7557255400206422e-06,
    2.7626371065696354e-07,
    2.5105217004720745e-08,
)  # for |x| up to ln(2)/2
_SHORT_EXP_SERIES = (
    1.0,
    1.0000000000000067,
    0.5000000000000006,
    0.16666666666554314,
    0.041666666666573066,
    0.008333333385699212,
    0.001388888893251478,
    0.00019841170230570286,
    2.480150431378554e-05,
    2.764019739169484e-06,
    2.7626371065696354e-07,
)
_ARTANH_SERIES = (
    2.0,
    0.666666666666667,
    0.39999999999899505,
    0.28571428625975487,
    0.2222221113479508,
    0.18182889125261723,
    0.15331721600556042,
    0.14616449685043406,
)  # 2 artanh(s)/s, in s²

Members = TypeVar("Members", bound=tuple)


@overload
def where(mask: Mask, chosen: Jet, otherwise: Jet) -> Jet: ...
@overload
def where(mask: Mask, chosen: Real, otherwise: Real) -> Real: ...
@overload
def where(mask: Mask, chosen: Flags, otherwise: Flags) -> Flags: ...
@overload
def where(mask: Mask, chosen: Mask, otherwise: Mask) -> Mask: ...
@overload
def where(mask: Mask, chosen: Members, otherwise: Members) -> Members: ...
def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Cell by cell, `chosen` where the mask holds. Tuples are chosen member by member."""
    if isinstance(chosen, tuple):
        members = [where(mask, *pair) for pair in zip(chosen, otherwise, strict=True)]
        return getattr(chosen, "_make", tuple)(members)
    if isinstance(chosen, Jet) or isinstance(otherwise, Jet):
        jets = [each for each in (chosen, otherwise) if isinstance(each, Jet)]
        space = jets[0].space & jets[-1].space
        a, b = (each.terms if isinstance(each, Jet) else {min(space): each} for each in (chosen, otherwise))
        keys = [key for key in a | b if key in space]
        return Jet(space, {key: where(mask, a.get(key, 0.0), b.get(key, 0.0)) for key in keys})
    if not isinstance(mask, LaneMask):
        return np.where(mask, chosen, otherwise)[()]  # a number, not an array without dimensions
    kind = next((type(each) for each in (chosen, otherwise) if isinstance(each, Vector)), Lanes)
    codes = (kind.of(mask.builder, each).code for each in (chosen, otherwise))
    return kind(mask.builder, mask.builder.select(mask.code, *codes))


def minimum(x: Real, ceiling: Real) -> Real:
    """The smaller; a NaN in `x` stays."""
    return where(x > ceiling, ceiling, x)


def maximum(x: Real, least: Real) -> Real:
    """The larger; a NaN in `x` stays."""
    return where(x < least, least, x)


def clip(x: Real, low: Real, high: Real) -> Real:
    return minimum(maximum(x, low), high)


def absolute(x: Real) -> Real:
    return where(x < 0, -x, x) if isinstance(x, Jet) else abs(x)


def floor(x: Real) -> Real:
    x = value_of(x)
    return x.apply("floor") if isinstance(x, Lanes) else _by_numpy(np.floor, x)


def within(x: Real, low: Real, high: Real) -> Mask:
    """Whether `x` lies between two limits, which are inclusive. NaN does not."""
    return (x >= low - LIMIT_TOLERANCE * abs(low)) & (x <= high + LIMIT_TOLERANCE * abs(high))


def flag(mask: Mask, bits: int) -> Flags:
    """Status with `bits` set where the mask holds. Combine with `|`."""
    chosen: Any = status_bits(mask.builder, bits) if isinstance(mask, LaneMask) else int(bits)
    return where(mask, chosen, 0)


def has(status: Flags, bits: int) -> Mask:
    """Where any of `bits` is set."""
    return (status & int(bits)) != 0


def unfused(x: Real) -> Real:
    """A product that is needed anyway: adding it is then an addition, not a second multiplication."""
    return Lanes(x.builder, x.code) if isinstance(x, Lanes) else x


def sum_of(terms: Iterable[Real]) -> Real:
    """The built-in `sum`, which a type checker does not accept for a `Real`."""
    return functools.reduce(operator.add, terms, 0)


def polynomial(x: Real, coefficients: Sequence[Real]) -> Real:
    """The polynomial with these coefficients, lowest power first."""
    if len(coefficients) > 8:  # two short chains of instructions finish sooner than one long one
        square = x * x
        return polynomial(square, coefficients[::2]) + x * polynomial(square, coefficients[1::2])
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def _by_numpy(function: np.ufunc, x: Any) -> Real:
    return function(x)


def bits_of(x: Real) -> Bits:
    """The bits of a double that carries no derivatives, inside a kernel."""
    if not isinstance(x, Lanes):
        raise TypeError("only a kernel's plain values have bits")
    return x.as_bits()


def _raised(x: Jet, value: Real, exponent: Real) -> Jet:
    inverse = 1 / x.value
    return x.through(value, lambda k, previous: previous * ((exponent - k + 1) / k) * inverse)


def sqrt(x: Real) -> Real:
    if isinstance(x, Jet):
        return _raised(x, sqrt(x.value), 0.5)
    return x.apply("sqrt") if isinstance(x, Lanes) else _by_numpy(np.sqrt, x)


def power(x: Real, exponent: Real) -> Real:
    """A positive `x` to any power. For whole powers use `**`."""
    if isinstance(x, Jet) and not isinstance(exponent, Jet):
        return _raised(x, power(x.value, exponent), exponent)
    return exp(exponent * log(x))


def exp(x: Real) -> Real:
    """The exponential, to 3 ulp. Results below 4e-308 are zero."""
    if isinstance(x, Jet):
        return x.through(exp(x.value), lambda k, previous: previous / k)
    if not isinstance(x, Lanes):
        return _by_numpy(np.exp, x)
    held = clip(x, -708.4, 710.0)
    # Adding this rounds to a whole number n, and leaves the exponent of 2^(n-1) in the low bits.
    rounder = 1.5 * 2.0**_MANTISSA_BITS + _BIAS - 1
    rounded = held * math.log2(math.e) + rounder
    n = rounded - rounder
    rest = held - n * _LN2_HIGH - n * _LN2_LOW
    doubled = polynomial(rest, [2 * each for each in _EXP_SERIES])
    return unfused(doubled * (bits_of(rounded) << _MANTISSA_BITS).as_doubles())


def quick_exp(x: Real) -> Real:
    """For an exponent that is itself a rounded sum. It errs by 4 ulp, and as if `x` were rounded again.

    It stops growing at 1e130, so that sums of results stay finite.
    """
    if isinstance(x, Jet):
        return x.through(quick_exp(x.value), lambda k, previous: previous / k)
    return decay(-unfused(minimum(x, _HIGHEST_EXPONENT))) if isinstance(x, Lanes) else exp(x)


def decay(x: Real) -> Real:
    """`quick_exp(-x)` with no guard against overflow, for a term that fades away."""
    if isinstance(x, Jet):
        return x.through(decay(x.value), lambda k, previous: previous / -k)
    if not isinstance(x, Lanes):
        return _by_numpy(np.exp, -x)
    rounder = 1.5 * 2.0**_MANTISSA_BITS
    rounded = x * -math.log2(math.e) + rounder
    near_one = polynomial((rounder - rounded) * math.log(2) - unfused(x), _SHORT_EXP_SERIES)
    return where(x > 708, 0.0, (bits_of(near_one) + (bits_of(rounded) << _MANTISSA_BITS)).as_doubles())


def log(x: Real) -> Real:
    """The natural logarithm, to 3 ulp. Subnormal numbers count as zero."""
    if isinstance(x, Jet):
        inverse = 1 / x.value
        return x.through(
            log(x.value), lambda k, previous: previous * inverse * (1 / k - 1) if k > 1 else inverse
        )
    if not isinstance(x, Lanes):
        return _by_numpy(np.log, x)
    # Split x into 2^n m with m between sqrt(1/2) and sqrt(2); then ln m = 2 artanh((m - 1)/(m + 1)).
    shifted = x.as_bits() + ((_BIAS << _MANTISSA_BITS) - _SQRT_HALF_BITS)
    m = ((shifted & (2**_MANTISSA_BITS - 1)) + _SQRT_HALF_BITS).as_doubles()
    biased = (shifted >> _MANTISSA_BITS) | ((_BIAS + _MANTISSA_BITS) << _MANTISSA_BITS)
    n = biased.as_doubles() - (2.0**_MANTISSA_BITS + _BIAS)
    s = (m - 1) / (m + 1)
    result = n * _LN2_LOW + s * polynomial(s * s, _ARTANH_SERIES) + n * _LN2_HIGH
    result = where(x < math.inf, result, x)
    return where(x < _SMALLEST_NORMAL, where(x < 0, math.nan, -math.inf), result)
