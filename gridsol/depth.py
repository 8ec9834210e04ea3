"""Depth and the pressure of the rock above it."""

from numbers import Real
from typing import Any

from gridsol.errors import GridsolError

GRAVITY = 9.81  # m/s²
METRES_PER = {"m": 1.0, "km": 1e3}  # by the `units` attribute of a depth

_ROCK_DENSITIES = (500, 15000)  # kg/m³; wide, to catch only a wrong unit


def lithostatic_pressure(depth_m: Any, rock_density: float) -> Any:
    """P = ρ g z in Pa, under rock of one density in kg/m³."""
    lightest, densest = _ROCK_DENSITIES
    if not (isinstance(rock_density, Real) and lightest <= float(rock_density) <= densest):
        raise GridsolError(
            f"the rock density is one number in kg/m³ from {lightest} to {densest}, such as 2800, "
            f"not {rock_density!r}"
        )
    return rock_density * GRAVITY * depth_m


def depth_attributes(units: str) -> dict[str, str]:
    """The CF attributes of the coordinate `depth`."""
    return {"units": units, "long_name": "depth", "positive": "down"}
