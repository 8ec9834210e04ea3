"""Where the search for the temperature of a given enthalpy starts, and which cells will search alike."""

import functools

import numpy as np

from gridsol_kernels.brine import phases
from gridsol_kernels.brine.boiling import PEAK_P
from gridsol_kernels.brine.enthalpy import HIGHEST_P, HOTTEST_T, enthalpy_scale
from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.interpolation import Axis, Sheet
from gridsol_kernels.simd import Cells, Real, Table, clip, floor, kernel, sqrt, where, where_needed
from gridsol_kernels.water import iapws95, layout
from gridsol_kernels.water.coefficients import CRITICAL_DENSITY
from gridsol_kernels.water.tables import water_table

# The temperature of water, by the fourth root of P and by enthalpy.
_GUESSES = Sheet(0, Axis(1.0, HIGHEST_P**0.25, 64), Axis(-100.0, 4700.0, 321))
_BANDS_OF_ENTHALPY, _BAND = 14, 150.0  # kJ/kg


@kernel
def _water_enthalpy(cells: Cells, table: Table) -> None:
    T, P = cells.read(2)
    cells.keep(0, iapws95.specific_enthalpy(T, iapws95.density(T, P, table, T > 0)[0])[0])


@functools.cache
def temperature_guesses() -> np.ndarray:
    """The table that the search starts from."""
    T = np.arange(ZERO_CELSIUS, HOTTEST_T + 50)
    cells = np.meshgrid(T, np.linspace(*_GUESSES.rows) ** 4)
    isobars = (
        _water_enthalpy(water_table()).evaluate([each.ravel() for each in cells], 1)[0].reshape(-1, len(T))
    )
    return np.array([np.interp(np.linspace(*_GUESSES.columns), each, T) for each in isobars])


def _water_temperature(h: Real, P: Real, guesses: Table) -> Real:
    return _GUESSES.interpolate(guesses, sqrt(sqrt(P)), clip(h, *_GUESSES.columns[:2]))


def _unscaled(water_T: Real, P: Real, x: Real) -> Real:
    offset, stretch = enthalpy_scale(P, x)
    return (water_T - ZERO_CELSIUS - offset) / stretch + ZERO_CELSIUS


def one_phase_temperature(h: Real, P: Real, x: Real, table: Table, guesses: Table) -> Real:
    """The temperature that the cell would have as one fluid, mostly so nearly that one trial ends the search.

    The tables' temperature and density of water take one Newton step together, which needs no solve.
    """
    T = _water_temperature(h, P, guesses)
    is_deep = P >= layout.ABOVE_CRITICAL_REGION
    delta = where_needed(is_deep, lambda: layout.deep_density(table, T, P), 1.0)
    delta = where_needed(~is_deep, lambda: layout.shallow_density(table, T, P, P < 0), delta)
    enthalpy, heat_capacity = iapws95.specific_enthalpy(T, CRITICAL_DENSITY * delta, P)
    change = (h - enthalpy) / heat_capacity
    return _unscaled(where(abs(change) < 1, T + change, T), P, x)  # steam is far from the liquid's density


@kernel
def difficulty(cells: Cells, table: Table, guesses: Table) -> None:
    """A class below 256 for each cell, within which cells take like branches, and like steps to solve."""
    h, P, x = cells.read(3)
    P = clip(P, 1.0, HIGHEST_P)
    T = clip(_unscaled(_water_temperature(h, P, guesses), P, x), ZERO_CELSIUS, HOTTEST_T)
    t = T - ZERO_CELSIUS
    critical = phases.critical_pressure(t)
    top = phases.highest_vapour_pressure(T, critical, table)
    condensed = where(x > phases.halite_liquidus(t, P), 1.0, 0.0)

    def below_top() -> Real:
        boiling = where(x < phases.boiling_liquid(t, P, critical, top), 4.0, 2 + condensed)
        return where((t < phases.TRIPLE_T) & (P < phases.three_phase_pressure(t)), 5.0, boiling)

    kind = where_needed(P < top, below_top, condensed)
    depth = where(P < PEAK_P, 0.0, where(P < 2 * PEAK_P, 1.0, 2.0))
    band = clip(floor(h / _BAND) - 4, 0.0, _BANDS_OF_ENTHALPY - 1)
    number = (3 * kind + depth) * _BANDS_OF_ENTHALPY + band
    cells.keep(0, where(number > 0, number, 0.0))  # NaN too has a class
