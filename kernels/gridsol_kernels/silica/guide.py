"""Reading the table of rough values that start the solvers. `tables` fills it."""

from typing import NamedTuple

import numpy as np

from gridsol_kernels.interpolation import Axis, Patches
from gridsol_kernels.silica.mixing import HIGHEST_P, LOWEST_P, LOWEST_T
from gridsol_kernels.simd import Mask, Real, Table, clip, minimum, where

T_AXIS = Axis(LOWEST_T, LOWEST_T + 1900, 191)
P_AXIS = Axis(LOWEST_P, HIGHEST_P, 85)


class Node(NamedTuple):
    """What the table holds at each T and P. Each field has a sheet, and all but the last are x of SiO2."""

    divider: Real  # the x in mid-gap that has the activity of coexistence; with no gap, any x serves
    saturated_fluid: Real  # fluid and melt are kept apart, so that no guess is an average across the jump
    saturated_melt: Real
    gap_fluid: Real
    gap_melt: Real
    divider_potential: Real  # ln a


_PLACE = Node(*(float(sheet * T_AXIS.nodes * P_AXIS.nodes) for sheet in range(len(Node._fields))))

# Between these temperatures the saturated composition sweeps from fluid to melt, and patches are narrower.
_STEEP, _CROWDING = (LOWEST_T + 540, LOWEST_T + 720), 3


def stretched(T: Real) -> Real:
    return T + _CROWDING * (clip(T, *_STEEP) - _STEEP[0])


def unstretched(place: np.ndarray) -> np.ndarray:
    corners = np.array([T_AXIS.first, *_STEEP, T_AXIS.last])
    return np.interp(place, np.asarray(stretched(corners)), corners)


# x at quartz saturation, by stretched T and by P. It is NaN where the stable root is in doubt.
SIMON_SATURATION = Patches(
    len(Node._fields) * T_AXIS.nodes * P_AXIS.nodes, Axis(LOWEST_T, LOWEST_T + 2440, 245), P_AXIS
)


class Guide:
    """The table at the cells' T and P."""

    def __init__(self, table: Table, T: Real, P: Real) -> None:
        row, self._down = T_AXIS.locate(minimum(T, T_AXIS.last))
        column, self._across = P_AXIS.locate(P)
        self._table, self._corner = table, row * P_AXIS.nodes + column
        self.divider = self._interpolate(_PLACE.divider)

    def divider_potential(self) -> Real:
        return self._interpolate(_PLACE.divider_potential)

    def saturated(self, is_fluid: Mask) -> Real:
        return self._interpolate(where(is_fluid, _PLACE.saturated_fluid, _PLACE.saturated_melt))

    def gap(self) -> tuple[Real, Real]:
        return self._interpolate(_PLACE.gap_fluid), self._interpolate(_PLACE.gap_melt)

    def _interpolate(self, place: Real) -> Real:
        first, offset = (self._corner, int(place)) if isinstance(place, float) else (self._corner + place, 0)
        (a, b), (c, d) = (self._table.gather_run(first, 2, offset + row) for row in (0, P_AXIS.nodes))
        cool, hot = a + self._across * (b - a), c + self._across * (d - c)
        return cool + self._down * (hot - cool)
