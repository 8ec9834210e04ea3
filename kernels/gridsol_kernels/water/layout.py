"""Reading the one array that holds water's boiling curve and starting guesses. `tables` fills it."""

from typing import NamedTuple

import numpy as np

from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.interpolation import Axis, Patches, Sheet, octaves
from gridsol_kernels.simd import (
    Mask,
    Real,
    Table,
    absolute,
    polynomial,
    sqrt,
    where,
    where_needed,
)
from gridsol_kernels.water.coefficients import CRITICAL_P, CRITICAL_T


class SheetPair(NamedTuple):
    """Guesses on a grid: one sheet for the liquid side of the boiling curve, then one for the gas side."""

    start: int
    rows: Axis
    columns: Axis

    @property
    def end(self) -> int:
        return self.start + 2 * self.rows.nodes * self.columns.nodes

    def nodes(self) -> tuple[np.ndarray, ...]:
        return tuple(np.meshgrid(np.linspace(*self.rows), np.linspace(*self.columns), indexing="ij"))

    def interpolate(self, table: Table, is_gas: Mask, down: Real, across: Real) -> Real:
        sheet = Sheet(self.start, self.rows, self.columns)
        return sheet.interpolate(table, down, across, where(is_gas, float(self.rows.nodes), 0.0))


ABOVE_CRITICAL_REGION = 600.0  # bar; the pressures of the critical sheets end at 588
# Above that, by the octaves of T and P: 272-2304 K and 576-65,536 bar.
DEEP = Patches(0, Axis(8 + 4 / 64, 11 + 8 / 64, 197), Axis(9 + 2 / 16, 16.0, 111))
# Below it, by τ and the fourth root of P.
SHALLOW = SheetPair(
    DEEP.end, Axis(CRITICAL_T / (2000 + ZERO_CELSIUS), CRITICAL_T / ZERO_CELSIUS, 320), Axis(0.0, 5.04, 73)
)
# Around the critical point, by the signed square root of T - Tc and the fourth root of the pressure's
# distance from the boiling curve or its extension. Both crowd the nodes where density changes fastest.
CRITICAL = SheetPair(SHALLOW.end, Axis(-5.0, 9.0, 113), Axis(0.0, 150**0.25, 96))
BOILING_AXIS = Axis(0.0, (1 - ZERO_CELSIUS / CRITICAL_T) ** 0.5, 1024)  # of sqrt(1 - T/Tc)
ISOBAR_AXIS = Axis(100 + ZERO_CELSIUS, 1200 + ZERO_CELSIUS, 1101)

_BOILING = CRITICAL.end  # per interval: a cubic for ln P, and a line for each of δ liquid and δ vapour
_ISOBAR = _BOILING + 8 * (BOILING_AXIS.nodes - 1)  # per interval: a quintic

# Only in the table for Zhang and Duan's water: its density, over 368-1504 K and 992-61,440 bar.
ZHANG = Patches(
    _ISOBAR + 6 * (ISOBAR_AXIS.nodes - 1),
    Axis(8 + 14 / 32, 10 + 15 / 32, 66),
    Axis(9 + 15 / 16, 15 + 14 / 16, 96),
)


def gas_scale(P: Real) -> Real:
    """Divides out the ideal gas's proportionality to P, which the table could not follow to zero."""
    return P / (P + 2000)


def deep_density(table: Table, T: Real, P: Real) -> Real:
    """δ to about 1e-6, from `ABOVE_CRITICAL_REGION` up."""
    return DEEP.interpolate(table, octaves(T), octaves(P))


def shallow_density(table: Table, T: Real, P: Real, is_gas: Mask) -> Real:
    """The same below it, away from the critical point."""
    found = SHALLOW.interpolate(table, is_gas, CRITICAL_T / T, sqrt(sqrt(P)))
    return where_needed(is_gas, lambda: found * gas_scale(P), found)


def extended_boiling_pressure(T: Real) -> Real:
    """Above the critical point, nearly the critical isochore."""
    return CRITICAL_P + 2.68 * (T - CRITICAL_T)


def is_near_critical(T: Real, excess_P: Real) -> Mask:
    """`excess_P` is the pressure above the boiling curve or its extension."""
    rows, reach = CRITICAL.rows, CRITICAL.columns.last**4
    return (T > CRITICAL_T - rows.first**2) & (T < CRITICAL_T + rows.last**2) & (abs(excess_P) < reach)


def near_critical_density(table: Table, T: Real, excess_P: Real, is_gas: Mask) -> Real:
    root = sqrt(abs(T - CRITICAL_T))
    return CRITICAL.interpolate(table, is_gas, where(T < CRITICAL_T, -root, root), sqrt(sqrt(abs(excess_P))))


def boiling_curve(table: Table, T: Real) -> tuple[Real, Real, Real]:
    """ln P to rounding error, and rough δ of liquid and vapour, for T from 0 °C to the critical point."""
    interval, fraction = BOILING_AXIS.locate(sqrt(absolute(CRITICAL_T - T) / CRITICAL_T))
    numbers = table.gather_run(8 * interval, 8, _BOILING)
    return (
        polynomial(fraction, numbers[:4]),
        polynomial(fraction, numbers[4:6]),
        polynomial(fraction, numbers[6:]),
    )


def isobar_correction(table: Table, T: Real) -> Real:
    """The function of T that joins Zhang and Duan's Gibbs energy to that of IAPWS-95 at 1 kbar."""
    interval, fraction = ISOBAR_AXIS.locate(T)
    return polynomial(fraction, table.gather_run(6 * interval, 6, _ISOBAR))
