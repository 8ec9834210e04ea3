"""Conditions from the columns of a table."""

import contextlib
import functools
import re
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from gridsol.borrowed.text_variables import uncopied
from gridsol.conditions import ORIGINAL_HEADER, STATE, points
from gridsol.errors import GridsolError, GridsolWarning
from gridsol.names import as_option
from gridsol.reading.assembly import assembled
from gridsol.reading.columns import Table
from gridsol.reading.headers import BOILING, understand
from gridsol.reading.salt import IN_CELLS, looks_like_salt
from gridsol.reading.selection import Choice, candidates, rivals, settled_by, split_hints
from gridsol.reading.set_aside import agree, warn_of_set_aside
from gridsol.text.rows import LINES_SAMPLED
from gridsol.units import QUANTITIES, UNITS, unit_of

_TEXT = r"^([^0-9]*|.*[^-+−0-9.,eEdD\s].*)$"  # a whole cell that cannot be a number
# What may follow a number, by the keyword and the scale of its column.
_SIGNS: dict[tuple[str | None, float], str] = {
    ("NaCl_wt", 1): "%",
    ("NaCl_wt", 0.1): "‰",
    ("NaCl_x", 0.01): "%",
}


def conditions_in(table: Table, keywords: Mapping[str, Any], rock_density: float | None = None) -> xr.Dataset:
    """The conditions in a table, with its other columns as coordinates."""
    named, fixed = split_hints(keywords)
    if not table.has_header and not named:
        raise GridsolError(f"{table.source} has no header: {table.remark or _advice_without_header(table)}")
    headers, values = {name: name for name in table.columns}, functools.partial(_numbers_if_any, table)
    found = candidates(table.source, headers, keywords, rock_density, "column", values)
    if "depth" in found and rock_density is None and not table.is_numeric(found["depth"][0].name):
        del found["depth"]  # nothing needs it, so a depth such as 30-40 may pass through as text
    read = {
        choices[0].keyword: xr.DataArray(_agreed(table, choices), dims="point") for choices in found.values()
    }
    for first, *_ in (found[each] for each in found if each in STATE):
        if np.isnan(read[first.keyword].values).all() and not table.matching(first.name, ".").any():
            remedy = "fill it, or check that the header lines up with the rows"
            _warn(f"{table.source}: the column {first.name!r} is empty: {remedy}")
    numbers = functools.partial(_numbers_among_text, table)
    warn_of_set_aside(table.source, headers, found, named, rock_density, numbers)
    used, settled = {choices[0].name for choices in found.values()}, settled_by((*read, *fixed))
    others = passed_columns(table, used, settled)
    if "salinity" not in settled and not any(map(looks_like_salt, table.columns)):
        _warn_of_salt_in_cells(table, others)
    conditions = assembled(read, fixed, rock_density, others)
    return _with_boiling_rows(conditions, table, found["pressure"][0]) if "pressure" in found else conditions


def passed_columns(table: Table, used: set[str], settled: set[str]) -> dict[Hashable, xr.Variable]:
    """The other columns, under names that are free."""
    others: dict[Hashable, xr.Variable] = {}
    taken = dict.fromkeys((*QUANTITIES, *settled, "point"), 1)
    for header in table.columns:
        if header not in used:
            heading = understand(header)
            is_rival = heading and heading.keyword and not heading.gives_way and heading.quantity in settled
            shown = f"input_{header}" if is_rival else header
            name = _free_name(shown, taken)
            attrs = {"long_name": header} | ({} if name == shown else {ORIGINAL_HEADER: shown})
            values, encoding = table.values(header)
            others[name] = uncopied("point", values, attrs, encoding)
    return others


def _numbers_if_any(table: Table, name: str) -> np.ndarray:
    with contextlib.suppress(GridsolError):
        return table.without(name, BOILING).numbers(name)
    return np.empty(0)


def _numbers_among_text(table: Table, name: str) -> np.ndarray:
    return _numbers_if_any(table.without(name, _TEXT), name)


def _warn_of_salt_in_cells(table: Table, others: Mapping[Hashable, xr.Variable]) -> None:
    for name in (each.attrs["long_name"] for each in others.values() if each.dtype == object):
        start = replace(table, columns={name: table.columns[name][:LINES_SAMPLED]})
        if (rows := np.flatnonzero(start.matching(name, IN_CELLS))).size:
            cell = table.columns[name][rows[0]].as_py()[:60]
            _warn(
                f"{table.source}, line {table.lines[name][rows[0]]}: {cell!r} in {name!r} speaks of salt, "
                "but pure water is assumed: give the salinity a column, or add NaCl_wt=0 for pure water"
            )
            return


def _warn(message: str) -> None:
    warnings.warn(message, GridsolWarning, stacklevel=4)


def _free_name(header: str, taken: dict[str, int]) -> str:
    """The header as a name that NetCDF and Zarr accept and that is not in use. `taken` counts each name."""
    name = plain = re.sub(r"^\W+|[/\\\x00-\x1f\x7f]", "_", header)[:60].strip()
    while name in taken:
        name = f"input_{plain}" + f"_{taken[plain]}" * (taken[plain] > 1)
        taken[plain] += 1
    taken[name] = 1
    return name


def _advice_without_header(table: Table) -> str:
    names, width, height = ["T_C", "P_kbar"], len(table.columns), len(next(iter(table.lines.values())))
    by_row = f"name its rows, as in {as_option('rows', names)}"
    by_column = f"name its columns, as in {as_option('columns', names)}"
    if height < min(width, 5):
        return by_row
    if width < 10:
        return by_column
    pair = '--from T_K=FILE --from P_bar=FILE (in Python, {"T_K": "FILE", "P_bar": "FILE"})'
    return f"if it is one of a pair of matrices, write {pair}; otherwise {by_column}"


def _agreed(table: Table, choices: list[Choice]) -> np.ndarray:
    """The first of the columns that state a quantity, provided that the others say the same."""
    first, *others = choices
    values = _numbers(table, first)
    for other in others if first.keyword in UNITS else ():
        if not agree(first, values, other, _numbers(table, other)):
            raise rivals(table.source, [first, other])
    return values


def _numbers(table: Table, choice: Choice) -> np.ndarray:
    cells = table.without(choice.name, BOILING) if choice.unit.quantity == "pressure" else table
    sign = _SIGNS.get((choice.unit.keyword, choice.unit.factor / choice.unit.divisor), "")
    return choice.converted(cells.numbers(choice.name, sign))


def _with_boiling_rows(conditions: xr.Dataset, table: Table, pressure: Choice) -> xr.Dataset:
    """A pressure written as `Psat` is what "saturation" is for a whole table."""
    is_boiling = xr.Variable("point", table.matching(pressure.name, BOILING))
    if not is_boiling.values.any():
        return conditions
    lines = table.lines[pressure.name]
    if "temperature" not in conditions.variables:
        raise GridsolError(
            f"{table.source}, line {lines[is_boiling.values][0]}: the boiling pressure needs a temperature, "
            "which the enthalpy does not give: write the pressure as a number"
        )
    temperature = conditions.variables["temperature"].to_base_variable()
    curve = points(
        **{unit_of("temperature", temperature).keyword: temperature, pressure.keyword: "saturation"}
    ).variables["pressure"]
    is_beyond = (is_boiling & curve.isnull() & temperature.notnull()).transpose("point", ...).values
    if (beyond := lines[is_beyond.reshape(len(lines), -1).any(axis=1)]).size:
        message = f"{table.source}, line {beyond[0]}: water has no boiling pressure at this temperature"
        _warn(f"{message}; rows left without a pressure: {beyond.size}")
    given = conditions.variables["pressure"]
    merged = xr.where(is_boiling, curve, given)
    merged.attrs = curve.attrs if is_boiling.values.all() else given.attrs
    return conditions.assign_coords(pressure=merged)
