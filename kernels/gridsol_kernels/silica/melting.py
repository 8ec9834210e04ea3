"""The dry melting curve of quartz, and the chemical potential of SiO2 that it gives a saturated fluid."""

import math

from gridsol_kernels.constants import GAS_CONSTANT
from gridsol_kernels.simd import (
    Mask,
    Real,
    Table,
    floor,
    iterate,
    log,
    polynomial,
    quick_exp,
    value_of,
    where,
    within,
)

MELTING_ENTROPY = 5.53  # J/(mol K)


def simon_temperature(P: Real) -> Real:
    """A reconstruction, since the paper does not print its curve."""
    return 1700.15 * quick_exp(log(1 + P / 10361.3) / 3.16731)


def spline_temperature(P: Real, spline: Table) -> Real:
    """NaN beyond the knots. Each row holds a knot's pressure, then the cubic that starts there."""

    def halve(rows: tuple[Real, Real]) -> tuple[tuple[Real, Real], Mask]:
        low, high = rows
        middle = floor(0.5 * (low + high))
        low, high = where(P >= spline.gather(5 * middle), (middle, high), (low, middle))
        return (low, high), high - low < 2

    covered = within(value_of(P), spline[0, 0], spline[spline.rows - 1, 0])
    every_row: tuple[Real, Real] = (0.0, spline.rows.as_lanes())
    (row, _), _ = iterate(halve, every_row, covered, limit=64)
    knot, *cubic = (spline.gather(5 * row, column) for column in range(5))
    return where(covered, polynomial(P - knot, cubic), math.nan)


def melting_energy(T: Real, melting_T: Real) -> Real:
    """Eq. 6: the Gibbs energy of liquid SiO2 less that of quartz."""
    return (melting_T - T) * MELTING_ENTROPY


def quartz_potential(T: Real, melting_T: Real) -> Real:
    """Eq. 9: ln a of liquid SiO2 at quartz saturation."""
    return -melting_energy(T, melting_T) * (1 / (GAS_CONSTANT * T))
