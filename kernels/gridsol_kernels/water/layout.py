"""Reading the one array that holds water's boiling curve and starting guesses. `tables` fills it."""

from typing import NamedTuple

from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.simd import Real, Table, floor, polynomial, sqrt, value_of, where
from gridsol_kernels.water.coefficients import CRITICAL_T


class Axis(NamedTuple):
    """Evenly spaced nodes."""

    first: float
    last: float
    nodes: int

    @property
    def step(self) -> float:
        return (self.last - self.first) / (self.nodes - 1)

    def locate(self, x: Real) -> tuple[Real, Real]:
        """The interval that holds `x`, and how far through it. Any `x`, even NaN, gets a real interval."""
        position = x * (1 / self.step) - self.first / self.step
        inside = where(position > 0, value_of(position), 0.0)
        interval = floor(where(inside < self.nodes - 2, inside, self.nodes - 2))
        return interval, position - interval


TAU_AXIS = Axis(CRITICAL_T / (2000 + ZERO_CELSIUS), CRITICAL_T / ZERO_CELSIUS, 384)
PRESSURE_AXIS = Axis(0.0, 60000**0.25, 256)  # of the fourth root
BOILING_AXIS = Axis(0.0, (1 - ZERO_CELSIUS / CRITICAL_T) ** 0.5, 1024)  # of sqrt(1 - T/Tc)
ISOBAR_AXIS = Axis(100 + ZERO_CELSIUS, 1200 + ZERO_CELSIUS, 1101)

_SHEET = TAU_AXIS.nodes * PRESSURE_AXIS.nodes
_BOILING = 2 * _SHEET  # per interval: a cubic for ln P, and a line for each of δ liquid and δ vapour
_ISOBAR = _BOILING + 8 * (BOILING_AXIS.nodes - 1)  # per interval: a quintic


def gas_scale(P: Real) -> Real:
    """Divides out the ideal gas's proportionality to P, which the table could not follow to zero."""
    return P / (P + 2000)


def starting_density(table: Table, tau: Real, P: Real, is_gas: Real) -> Real:
    """δ to about 1e-5, away from the critical point. Gas and liquid have a sheet each."""
    row, down = TAU_AXIS.locate(tau)
    column, across = PRESSURE_AXIS.locate(sqrt(sqrt(P)))
    corner = row * PRESSURE_AXIS.nodes + column + where(is_gas, float(_SHEET), 0.0)
    a, b, c, d = (table.gather(corner, each) for each in (0, 1, PRESSURE_AXIS.nodes, PRESSURE_AXIS.nodes + 1))
    near, far = a + across * (b - a), c + across * (d - c)
    return (near + down * (far - near)) * where(is_gas, gas_scale(P), 1.0)


def boiling_curve(table: Table, T: Real) -> tuple[Real, Real, Real]:
    """ln P to rounding error, and rough δ of liquid and vapour, for T from 0 °C to the critical point."""
    interval, fraction = BOILING_AXIS.locate(sqrt(abs(CRITICAL_T - T) / CRITICAL_T))
    numbers = [table.gather(8 * interval, _BOILING + each) for each in range(8)]
    return (
        polynomial(fraction, numbers[:4]),
        polynomial(fraction, numbers[4:6]),
        polynomial(fraction, numbers[6:]),
    )


def isobar_correction(table: Table, T: Real) -> Real:
    """The function of T that joins Zhang and Duan's Gibbs energy to that of IAPWS-95 at 1 kbar."""
    interval, fraction = ISOBAR_AXIS.locate(T)
    return polynomial(fraction, [table.gather(6 * interval, _ISOBAR + each) for each in range(6)])
