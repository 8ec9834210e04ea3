"""Conditions from the variables of a model field."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from gridsol.reading.assembly import assembled
from gridsol.reading.headers import stated_unit, understand
from gridsol.reading.selection import candidates, rivals, split_hints
from gridsol.reading.set_aside import warn_of_set_aside
from gridsol.units import QUANTITIES

# A mesh often holds its positions as plain variables, without declaring them as coordinates.
_PLACES = {"x", "y", "z", "lon", "lat", "longitude", "latitude", "distance", "time"}
_MOST_LOOKED_AT = 10**7  # cells of a variable, for a hint


def conditions_in_field(
    dataset: xr.Dataset, source: str, keywords: Mapping[str, Any], rock_density: float | None
) -> xr.Dataset:
    """The conditions among a dataset's variables, with its dimensions and coordinates."""
    numeric = {str(name): each for name, each in dataset.variables.items() if each.dtype.kind in "fiu"}
    headers = {name: _header_of(name, variable.attrs) for name, variable in numeric.items()}
    named, fixed = split_hints(keywords)

    def values(name: str) -> np.ndarray:
        return _part(numeric[name])

    found = candidates(source, headers, keywords, rock_density, "variable", values)
    for quantity, choices in found.items():
        if len(choices) > 1 and quantity in QUANTITIES:
            raise rivals(source, choices)
    warn_of_set_aside(source, headers, found, named, rock_density, values)
    chosen = {quantity: choices[0] for quantity, choices in found.items()}
    # An axis that is itself a condition takes that name, which makes the conditions a grid.
    axes = {each.name: quantity for quantity, each in chosen.items() if each.name in dataset.dims}
    axes = {name: quantity for name, quantity in axes.items() if quantity not in dataset.variables}
    places = [name for name in dataset.data_vars if str(name).casefold() in _PLACES]
    dataset = dataset.set_coords(places).rename(axes)
    read = {}
    for choice in chosen.values():
        array = dataset[axes.get(choice.name, choice.name)]
        read[choice.keyword] = choice.converted(array)
    return assembled(read, fixed, rock_density, {})


def _part(variable: xr.Variable) -> np.ndarray:
    """The whole of a variable, or a slice through the middle of a very large one."""
    while variable.size > _MOST_LOOKED_AT and variable.ndim > 1:
        variable = variable[len(variable) // 2]
    return variable.values if variable.ndim != 1 else variable[:_MOST_LOOKED_AT].values


def _header_of(name: str, attrs: Mapping[Hashable, Any]) -> str:
    """A variable as a table would head it, by its name or else its description."""
    unit = f" ({attrs['units']})" if "units" in attrs else ""
    described = [f"{attrs[key]}{unit}" for key in ("long_name", "standard_name") if key in attrs]
    for header in (name + unit, *described, name):
        heading = understand(header)
        # The attribute outranks the name: `T_C` with the units K is not in °C.
        is_denied = heading and header == name and stated_unit(name + unit, heading.quantity) != heading
        if heading and heading.keyword and not is_denied:
            return header
    return name + unit
