"""The two-dimensional .tab table of Perple_X's WERAMI, in the fixed widths that its PSTABLE reads."""

import itertools
import re
import warnings
from collections.abc import Iterator

import numpy as np

from gridsol.errors import GridsolError, GridsolWarning
from gridsol.exports.gaps import ANY_NUMBER
from gridsol.exports.grid import Column, Grid, GridRules
from gridsol.exports.names import as_ascii, as_word, distinct
from gridsol.saving.labels import with_unit
from gridsol.units import DENSITY, ENTHALPY, find_unit

RULES = GridRules("Perple_X", range(2, 3), fills=("nearest", ANY_NUMBER, "nan"), keywords=("T_K", "P_bar"))

_WIDTH = 14  # of a name or a number; a space follows each
_AXIS_WIDTH = 8
_MOST_COLUMNS = 80  # PSTABLE would look for further ones on the next line
_LONGEST_NOTES = 100
_UNEVENNESS = 1e-6  # of a step
# PSTABLE ends the name of an axis at a slash or a comma.
_AXES = {"temperature": "T(K)", "pressure": "P(bar)", ENTHALPY: "h(kJ_kg)", DENSITY: "rho_kgm3"}
_SYMBOLS = {"density": "rho", "expansivity": "alpha", "compressibility": "beta"}
# For the start of a name that is too long.
_ABBREVIATIONS = _SYMBOLS | {
    "temperature": "T",
    "pressure": "P",
    "solubility_": "",
    "dsolubility_": "",
    "total_molality_": "",
    "molality": "m",
    "sigma": "sd",
    "log_k": "logK",
    "gibbs_energy": "G",
    "enthalpy": "h",
    "entropy": "s",
    "heat_capacity": "cp",
    "viscosity": "mu",
    "mass_fraction": "wt",
    "saturation": "sat",
    "NaCl_x": "x",
}


def perplex_table(grid: Grid) -> Iterator[str]:
    described = [*grid.axes, *grid.columns]
    if len(described) > _MOST_COLUMNS:
        raise GridsolError(
            f"Perple_X reads {_MOST_COLUMNS} columns, not {len(described)}: choose fewer, "
            f"as in {grid.columns[0].as_choice()}"
        )
    if any(np.isnan(column.values).any() for column in grid.columns):
        message = "Perple_X's PSTABLE reads NaN as 0, and BurnMan interpolates over it; pywerami masks it"
        warnings.warn(message, GridsolWarning, stacklevel=2)
    axes = distinct(map(_axis_name, grid.axes), _AXIS_WIDTH)
    names = distinct([*axes, *map(_header, grid.columns)], _WIDTH)
    legend = [
        f"{name} = {with_unit(column.name, column.units)}"
        for name, column in zip(names, described, strict=True)
        if name not in ("T(K)", "P(bar)", _with_units(_SYMBOLS.get(column.name, column.name), column))
    ]
    notes = as_ascii("; ".join(grid.notes))[:_LONGEST_NOTES].strip()
    lines = ["|6.6.6", as_ascii("; ".join([notes, *legend])), "2"]
    for name, axis in zip(axes, grid.axes, strict=True):
        even, step = np.linspace(axis.values[0], axis.values[-1], len(axis.values), retstep=True)
        if np.abs(axis.values - even).max() > _UNEVENNESS * step:
            raise GridsolError(
                f"a Perple_X table has even steps, but those of {axis.name} differ: use an even axis"
            )
        lines += [name.ljust(_AXIS_WIDTH), f"{axis.values[0]:.15g}", f"{step:.15g}", str(len(even))]
    yield "\n".join([*lines, str(len(names)), " ".join(name.ljust(_WIDTH) for name in names)]) + "\n"
    # With a decimal point, without which PSTABLE divides by 1e7.
    row = " ".join([f"%#{_WIDTH}.*G"] * len(described)) + "\n"
    for block in grid.blocks():
        values = np.column_stack(block).ravel()
        pairs = zip(_digits_that_fit(values).tolist(), values.tolist(), strict=True)
        yield (row * len(block[0]) % tuple(itertools.chain.from_iterable(pairs))).replace("NAN", "NaN")


def _digits_that_fit(values: np.ndarray) -> np.ndarray:
    """Beside the sign, the point, and either the leading zeros or an exponent."""
    power = np.floor(np.log10(np.abs(np.where(np.isfinite(values) & (values != 0), values, 1))))
    is_plain = (power >= -4) & (power < 8)
    taken = np.where(is_plain, np.maximum(-power, 0), np.where(np.abs(power) < 99, 4, 5))
    return _WIDTH - 1 - np.signbit(values) - taken.astype(int)


def _axis_name(axis: Column) -> str:
    if axis.name == "salinity" and (unit := find_unit(axis.name, axis.units)):
        return unit.keyword.replace("molal", "m")
    name = as_word(axis.name)
    with_units = f"{name}({_units(axis)})"
    return _AXES.get(axis.name) or re.sub(r"[/,;*'\"]", "_", name if with_units[_AXIS_WIDTH:] else with_units)


def _header(column: Column) -> str:
    """The most telling name that fits: whole, shortened, or shortened and without its unit."""
    short = column.name.removeprefix("part_")
    start = next((each for each in _ABBREVIATIONS if short.startswith(each)), "")
    short = _ABBREVIATIONS.get(start, "") + short.removeprefix(start)
    choices = (_with_units(name, column) for name in (_SYMBOLS.get(column.name, column.name), short))
    return next((each for each in choices if len(each) <= _WIDTH), as_word(short))


def _with_units(name: str, column: Column) -> str:
    return as_word(name) + ("" if column.units in ("", "1") else f",{_units(column)}")


def _units(column: Column) -> str:
    """`kg m-3` as `kg/m3`, and `K-1` as `1/K`."""
    terms = [term.partition("-") for term in as_ascii(column.units).split()]
    above = "*".join(unit for unit, minus, _ in terms if not minus) or "1"
    return above + "".join(f"/{unit}{'' if power == '1' else power}" for unit, minus, power in terms if minus)
