"""A result as a table: one row per cell, with the labels (minerals, species, ...) spread into columns."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd
import pyarrow.compute as pc
import xarray as xr

from gridsol.conditions import ORIGINAL_HEADER, READING_ORDER
from gridsol.saving.labels import (
    cell_sizes,
    flag_words,
    label_dims,
    labelled_parts,
    shown_units,
    variables_of,
    with_cell_indexes,
    with_status_once,
    with_unit,
)
from gridsol.text.as_written import AS_WRITTEN
from gridsol.text.numbers import null_where
from gridsol.units import STAND_INS, find_unit


def as_table(result: xr.Dataset) -> pd.DataFrame:
    """The whole result in memory: other coordinates, conditions, then values, with flags in words.

    Numbers that passed through from a file are the text that they had there.
    """
    result = with_cell_indexes(with_status_once(result)).compute()
    sizes = cell_sizes(result)
    return pd.DataFrame(
        {header: _flattened(variable, sizes) for header, variable in _columns(result).items()}, copy=False
    )


def _columns(result: xr.Dataset) -> dict[str, xr.Variable]:
    labels = label_dims(result)
    columns, conditions = {}, set()
    for quantity in READING_ORDER:
        if (variable := result.variables.get(quantity)) is not None:
            unit = find_unit(quantity, str(variable.attrs.get("units")))
            if unit or quantity not in STAND_INS.values():  # or else a user's column that was set aside
                columns[unit.keyword if unit else with_unit(quantity, shown_units(result[quantity]))] = (
                    variable
                )
                conditions.add(quantity)
    for name, array in result.data_vars.items():
        if name not in conditions:
            units = shown_units(array)
            columns |= {with_unit(each, units): part for each, part in labelled_parts(array, labels)}
    passed: dict[str, xr.Variable] = {}
    for name, coord in zip(result.coords, variables_of(result, result.coords), strict=True):
        if name not in conditions and not set(coord.dims) & set(labels):
            header = coord.attrs.get(ORIGINAL_HEADER) or with_unit(
                str(name), str(coord.attrs.get("units", ""))
            )
            while header in columns or header in passed:
                header = f"input_{header}"
            passed[header] = coord
    return passed | columns


def _flattened(variable: xr.Variable, sizes: Mapping[Hashable, int]) -> Any:
    values = variable.to_base_variable().set_dims(sizes).values.ravel()
    as_written = variable.encoding.get(AS_WRITTEN) if values.dtype.kind in "fi" else None
    if as_written and (texts := as_written.texts_of(values)) is not None:
        return pd.arrays.ArrowExtensionArray(null_where(pc.equal(texts, ""), texts))
    if "flag_meanings" not in variable.attrs:
        is_number = values.dtype.kind in "fiu"
        return values.astype(values.dtype.newbyteorder("="), copy=False) if is_number else values
    positions, codes = pd.factorize(values)
    words = pd.Categorical([flag_words(code, variable.attrs) for code in codes])
    return words.take(positions, allow_fill=True)
