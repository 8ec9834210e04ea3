"""Activity coefficients: the extended Debye-Hückel equation for ions, and one for neutral species."""

from typing import NamedTuple

from gridsol_kernels.constants import LN10
from gridsol_kernels.simd import Real, exp

ION_SIZE = 3.72  # Å


class Screening(NamedTuple):
    """The two terms of −ln γ at one ionic strength, or their slopes."""

    per_half_squared_charge: Real
    per_extended_term: Real


def screening(A: Real, B: Real, log_strength: Real) -> tuple[Screening, Screening]:
    """The terms, and their slopes by the natural logarithm of ionic strength."""
    root = exp(log_strength / 2)
    shielded = 1 / (1 + ION_SIZE * B * root)
    long_range, short_range = 2 * LN10 * A * root * shielded, -LN10 * root * root
    return Screening(long_range, short_range), Screening(long_range * shielded / 2, short_range)
