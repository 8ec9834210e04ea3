"""Conditions along a geotherm or any other path."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from gridsol.conditions import as_numbers, label_arrays, points
from gridsol.depth import METRES_PER, depth_attributes, lithostatic_pressure
from gridsol.errors import GridsolError
from gridsol.units import UNITS, keywords_of, units_of

GRADIENT = "geothermal_gradient"  # the coordinate of a geotherm, in K/km
ROCK_DENSITY = "rock_density"  # the attribute of a lithostatic pressure, in kg/m³

_GRADIENT_ATTRIBUTES = {
    "units": "K km-1",
    "long_name": "geothermal gradient",
    "units_metadata": "temperature: difference",
}


def geotherm(
    depth_km: Any,
    gradient_K_km: Any,
    rock_density: float = 2800,
    surface_T_C: float = 0,
    **salinity: Any,
) -> xr.Dataset:
    """Conditions down a linear geotherm, at lithostatic pressure under rock of `rock_density` in kg/m³.

    The depths, the gradient and the salinity (`NaCl_wt`, `NaCl_x` or `NaCl_molal`) each add a dimension if
    they are lists.
    """
    depth = as_axis(depth_km, "depth_km", "depth", depth_attributes("km"))
    gradient = as_axis(gradient_K_km, "gradient_K_km", GRADIENT, _GRADIENT_ATTRIBUTES)
    if (depth < 0).any():
        raise GridsolError("depth_km is measured downward from the surface: give depths of 0 or more")
    if (surface := as_numbers(surface_T_C, "surface_T_C")).ndim:
        raise GridsolError("surface_T_C must be one number")
    conditions = points(
        T_C=(surface + gradient * depth).drop_attrs(deep=False),
        P_kbar=_lithostatic_kbar(depth * METRES_PER["km"], rock_density),
        **salinity_axis(salinity, "geotherm"),
    )
    conditions.variables["pressure"].attrs[ROCK_DENSITY] = float(rock_density)
    return conditions.assign_coords({**depth.coords, **gradient.coords})


def flow_path(*, steps: int = 1, rock_density: float | None = None, **values: Any) -> xr.Dataset:
    """Conditions along a path through the points given, with `steps` equal steps from each to the next.

    Takes the keywords of `points`, and `depth_km` or `depth_m`, `distance_km` or `distance_m` (along the
    path), or both. A `rock_density` in kg/m³ turns depth into lithostatic pressure.
    """
    if not isinstance(steps, int | np.integer) or steps < 1:
        raise GridsolError(f"steps must be a positive whole number, not {steps!r}")
    values = {keyword: each for keyword, each in values.items() if each is not None}
    fixed = {keyword: each for keyword, each in values.items() if isinstance(each, str)}
    corners, _ = label_arrays({keyword: values[keyword] for keyword in values if keyword not in fixed})
    lengths = {each.shape for each in corners.values()} - {()}
    if [len(shape) for shape in lengths] != [1] or (count := lengths.pop()[0]) < 2:
        raise GridsolError("a path needs lists of two or more points, as in depth_km=[30, 5], T_C=[600, 250]")
    places = np.arange((count - 1) * steps + 1) / steps
    along = {
        keyword: np.interp(places, np.arange(count), each.values) if each.ndim else each.values
        for keyword, each in corners.items()
    }
    coords = {}
    for name in ("depth", "distance"):
        for units in METRES_PER:
            if name not in coords and (length := along.pop(f"{name}_{units}", None)) is not None:
                attrs = depth_attributes(units) if name == "depth" else {"units": units, "long_name": name}
                coords[name] = xr.Variable(("point",) * length.ndim, length, attrs)
    if not coords:
        raise GridsolError("a path needs depth_km or distance_km (or _m): without them, use points()")
    if rock_density is not None:
        if "depth" not in coords or any(unit.keyword in values for unit in units_of("pressure")):
            raise GridsolError("rock_density turns depth into pressure: give it a depth and no pressure")
        metres = coords["depth"].values * METRES_PER[coords["depth"].attrs["units"]]
        along["P_kbar"] = _lithostatic_kbar(metres, rock_density)
    return points(**along, **fixed).assign_coords(coords)


def as_axis(values: Any, keyword: str, name: str, attrs: Mapping[str, str] | None = None) -> xr.DataArray:
    """A number, or a list as the dimension `name`; either way its own coordinate."""
    numbers = np.asarray(as_numbers(values, keyword))
    if numbers.ndim > 1:
        raise GridsolError(f"{keyword} must be a number or a list of numbers")
    dims = (name,) * numbers.ndim
    return xr.DataArray(numbers, {name: (dims, numbers, attrs)}, dims)


def salinity_axis(keywords: Mapping[str, Any], function: str) -> dict[str, xr.DataArray]:
    """A salinity keyword, if any, ready for `points`."""
    for keyword in keywords.keys() - {unit.keyword for unit in units_of("salinity")}:
        raise GridsolError(f"{function} takes no {keyword!r}; a salinity is one of {keywords_of('salinity')}")
    return {key: as_axis(each, key, "salinity") for key, each in keywords.items() if each is not None}


def _lithostatic_kbar(depth_m: Any, rock_density: float) -> Any:
    return lithostatic_pressure(depth_m, rock_density) * (UNITS["P_Pa"].scale / UNITS["P_kbar"].scale)
