"""The dry melting curve of quartz that `hunt2012` rests on: the built-in one, or a user's points."""

import functools
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from gridsol.conditions import describe_range, in_kernel_units
from gridsol.errors import GridsolError
from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.silica.guide import P_AXIS
from gridsol_kernels.silica.melting import simon_temperature
from gridsol_kernels.silica.mixing import HIGHEST_P, LOWEST_P
from gridsol_kernels.silica.tables import guide_table, simon_guide_table

MeltingPoints = xr.Dataset | str | os.PathLike[str] | None

_COOLEST_C, _HOTTEST_C = 1200, 3000
_MOST_POINTS = 4000  # as many as a NetCDF attribute holds with ease


@dataclass(frozen=True)
class MeltingCurve:
    """A cubic spline through points in bar and K or, with none, the reconstructed Simon curve."""

    pressures: tuple[float, ...] = ()
    temperatures: tuple[float, ...] = ()

    @property
    def is_simon(self) -> bool:
        return not self.pressures

    @property
    def span(self) -> tuple[float, float]:
        """The pressures that both the curve and the model cover."""
        ends = self.pressures or (LOWEST_P, HIGHEST_P)
        return max(ends[0], LOWEST_P), min(ends[-1], HIGHEST_P)

    @property
    def allowed(self) -> str:
        low, high = self.span
        return f"pure water at {low / 1000:g}-{high / 1000:g} kbar, from 400 °C to the melting of dry quartz"

    @property
    def attrs(self) -> dict[str, Any]:
        if self.is_simon:
            return {"melting_curve": "reconstructed: T/K = 1700.15 (1 + P/10361.3 bar)^(1/3.16731)"}
        return {
            "melting_curve": "cubic spline through melting_curve_P_bar and melting_curve_T_K",
            "melting_curve_P_bar": list(self.pressures),
            "melting_curve_T_K": list(self.temperatures),
        }

    @functools.cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import CubicSpline  # slow to import

        return CubicSpline(self.pressures, self.temperatures)

    def temperature(self, P: Any) -> Any:
        """In K. It is held level beyond the span."""
        P = np.clip(P, *self.span)
        return simon_temperature(P) if self.is_simon else self._spline(P)

    @functools.cached_property
    def tables(self) -> tuple[Any, np.ndarray]:
        """A silica kernel's `guides` and `spline`."""
        if self.is_simon:
            return simon_guide_table, np.zeros((1, 1))
        guides = functools.partial(guide_table, tuple(self.temperature(np.linspace(*P_AXIS)).tolist()))
        cubics = np.column_stack([self._spline.c[::-1], [self.temperatures[-1], 0, 0, 0]])
        return guides, np.column_stack([self.pressures, cubics.T])


SIMON_CURVE = MeltingCurve()


def melting_curve_of(points: MeltingPoints) -> MeltingCurve:
    """The curve that a `melting_curve=` argument means."""
    if points is None:
        return SIMON_CURVE
    if isinstance(points, str | os.PathLike):
        from gridsol.sources import read_conditions

        points = read_conditions(points)
    if not isinstance(points, xr.Dataset):
        raise GridsolError(
            f"melting_curve must be points on the curve, not a {type(points).__name__}: give "
            "points(P_kbar=[...], T_C=[...]), or the path of a table with those columns"
        )
    described = describe_range(points)
    P, T = (in_kernel_units(points, quantity) for quantity in ("pressure", "temperature"))
    if P.ndim != 1 or P.dims != T.dims or not 2 <= P.size <= _MOST_POINTS:
        raise GridsolError(
            f"melting_curve needs one temperature for each of 2 to {_MOST_POINTS} pressures: "
            "make it with points(P_kbar=[...], T_C=[...])"
        )
    pairs = np.unique(np.column_stack([P, T]), axis=0)
    if not np.isfinite(pairs).all():
        raise GridsolError("melting_curve has a missing or infinite value: leave that point out")
    if len(pairs) < 2 or np.any(np.diff(pairs[:, 0]) < 1e-6):
        raise GridsolError("melting_curve repeats a pressure: give one temperature for each")
    curve = MeltingCurve(*map(tuple, pairs.T.tolist()))
    if curve.span[0] >= curve.span[1]:
        raise GridsolError(f"melting_curve spans {described}, but must reach into 4-25 kbar: check its units")
    celsius = curve.temperature(np.linspace(*curve.span, 1000)) - ZERO_CELSIUS
    if celsius.min() < _COOLEST_C or celsius.max() > _HOTTEST_C:
        raise GridsolError(
            f"a spline through melting_curve runs from {celsius.min():.0f} to {celsius.max():.0f} °C, but "
            f"dry quartz melts within {_COOLEST_C}-{_HOTTEST_C} °C: check the units, or give smoother points"
        )
    return curve
