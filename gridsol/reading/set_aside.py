"""Warnings about a column in a unit such as °F or barg, which gives way to another but not in silence."""

import warnings
from collections.abc import Iterator, Mapping

import numpy as np

from gridsol.errors import GridsolWarning
from gridsol.reading.advice import naming
from gridsol.reading.headers import understand
from gridsol.reading.readings import Values
from gridsol.reading.selection import Choice
from gridsol.units import UNITS

_ROUNDING = 2e-3  # two columns of one quantity that agree this well are the same values in two units


def agree(first: Choice, values: np.ndarray, other: Choice, others: np.ndarray) -> bool:
    with np.errstate(all="ignore"):
        pair = UNITS[first.keyword].to_kernel(values), UNITS[other.keyword].to_kernel(others)
        return np.allclose(*pair, rtol=_ROUNDING, equal_nan=True)


def warn_of_set_aside(
    source: str,
    headers: Mapping[str, str],
    found: Mapping[str, list[Choice]],
    named: Mapping[str, str],
    rock_density: float | None,
    values: Values,
) -> None:
    """`found` holds what is read. What the user has `named` needs no warning."""
    for used in (found[each][0] for each in ("temperature", "pressure") if each in found):
        for other in () if used.keyword in named else _last_resorts(headers, used.unit.quantity):
            if other.name != used.name and _contradicts(other, used, values):
                _warn(
                    f"{source}: {used.name!r} is read as the {used.unit.quantity}, though {other.name!r} "
                    f"differs: to read that instead, add {naming(other.keyword, other.name)}"
                )
    for other in () if rock_density is None else _last_resorts(headers, "pressure"):
        _warn(
            f"{source}: the pressure is that of the rock above, and {other.name!r} is not used: "
            "to read that instead, leave out the rock density"
        )


def _last_resorts(headers: Mapping[str, str], quantity: str) -> Iterator[Choice]:
    for name, header in headers.items():
        unit = understand(header)
        if unit and unit.quantity == quantity and unit.is_last_resort and not unit.is_loose:
            yield Choice(name, str(unit.keyword), unit)


def _contradicts(other: Choice, used: Choice, values: Values) -> bool:
    own, others = used.converted(values(used.name)), other.converted(values(other.name))
    if own.shape != others.shape:
        return bool(own.size and others.size)
    is_stated = ~np.isnan(others)
    return not agree(used, own[is_stated], other, others[is_stated])


def _warn(message: str) -> None:
    warnings.warn(message, GridsolWarning, stacklevel=5)
