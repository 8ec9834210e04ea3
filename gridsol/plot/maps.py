"""Maps of a result: their panels, axes, colour bars and key."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from gridsol.conditions import in_kernel_units
from gridsol.errors import GridsolError
from gridsol.plot.contours import HATCHES, draw_contours
from gridsol.plot.labels import axis_label, caption, title
from gridsol.plot.panels import (
    axes_for,
    chosen_variable,
    combinations,
    evenly,
    numeric_dims,
    returned,
    settled,
    status_of,
)
from gridsol.plot.scales import Scale, number_label, scale_for
from gridsol.units import QUANTITIES, unit_of
from gridsol_kernels.status import Status

_MOST_CELLS = 500  # along an axis; a printed panel shows no more
_MOST_SLICES = 4
_VERTICAL = ("pressure", "depth", "z", "y", "salinity")


def plot_map(result: xr.Dataset, variable: str | None = None, *, path: Any = None, ax: Any = None) -> Any:
    """A contoured map of a result: on P and T, on another two axes, or of scattered points.

    Solubility gets logarithmic contours. Extrapolated cells are hatched, and the two-phase and halite fields
    are labelled. Each mineral gets a panel, as do up to four values of a third axis. `path` takes conditions
    to draw across the map. Returns the Matplotlib axes, or an array of them.
    """
    array = chosen_variable(result, variable)
    if array.name == "solubility" and variable is None and "spread" in result and "model" in array.dims:
        array = chosen_variable(result, "spread")
    x, y = _map_axes(array)
    plane = list(dict.fromkeys([*array[y].dims, *array[x].dims]))
    if len(plane) > 1:
        array = array.isel({dim: evenly(array.sizes[dim], _MOST_CELLS) for dim in plane})
    sliced = [dim for dim in numeric_dims(array) if dim not in plane]
    labelled = [dim for dim in array.dims if dim not in (*plane, *sliced)]
    rows, slices = combinations(array, labelled, 1), combinations(array, sliced, _MOST_SLICES)
    is_table = len(rows) > 1 and len(slices) > 1
    axes = axes_for(len(rows) * len(slices), ax, len(slices) if is_table else None)
    hatched: set[Status] = set()
    for number, row in enumerate(rows):
        own = axes[number * len(slices) : (number + 1) * len(slices)]
        panels = [array.isel(row | each).transpose(*plane).compute() for each in slices]
        scale = scale_for(xr.DataArray([each.values for each in panels], name=array.name, attrs=array.attrs))
        for panel, each in zip(panels, own, strict=True):
            hatched |= (draw_contours if len(plane) > 1 else _scatter)(each, panel, x, y, scale)
            each.set(xlabel=axis_label(panel[x]), ylabel=axis_label(panel[y]))
            each.set_title(
                title(caption(panel, dict.fromkeys([*settled(panel), *labelled, *sliced]))), fontsize="medium"
            )
            if max(map(abs, each.get_xlim())) >= 1e4:  # long numbers would run together
                each.locator_params(axis="x", nbins=4)
            if panel[y].attrs.get("positive") == "down" or y == "depth":
                each.yaxis.set_inverted(True)
            if path is not None:
                _draw_path(each, panel, x, y, path)
        _colour_bar(own, array, scale)
    _key(axes, hatched, len(plane) > 1, is_own_figure=ax is None)
    return returned(axes)


def _map_axes(array: xr.DataArray) -> tuple[Hashable, Hashable]:
    """The coordinates that run across and up."""
    dims = numeric_dims(array)
    conditions = [name for name in ("temperature", "pressure", "salinity") if name in dims]
    if len(conditions) > 1:
        long_enough = [name for name in conditions if array.sizes[name] > _MOST_SLICES]
        first, second, *_ = long_enough if len(long_enough) > 1 else conditions
        return (second, first) if first == "pressure" else (first, second)
    spatial = [dim for dim in dims if dim not in QUANTITIES]
    known = [array[name].dims for name in ("temperature", "pressure") if name in array.coords]
    if len(spatial) == 1 and known == [tuple(spatial)] * 2 and (len(dims) == 1 or spatial == ["point"]):
        return "temperature", "pressure"
    if len(dims) < 2:
        raise GridsolError("a map needs two axes with several values each: draw curves instead")
    up, across = sorted(
        sorted(spatial if len(spatial) > 1 else dims, key=array.sizes.__getitem__)[-2:], key=dims.index
    )
    return (up, across) if across in _VERTICAL[1:] and up not in _VERTICAL[1:3] else (across, up)


def _scatter(ax: Any, panel: xr.DataArray, x: Hashable, y: Hashable, scale: Scale) -> set[Status]:
    across, up, values = panel[x].values, panel[y].values, panel.values
    known, doubted = np.isfinite(values), status_of(panel) > 0
    for shown, marker in ((known & doubted, "^"), (known & ~doubted, "o")):
        ax.scatter(across[shown], up[shown], 18, values[shown], marker=marker, linewidths=0, **scale.colours)
    ax.plot(across[~known], up[~known], "x", color="0.6", markersize=3)
    return {Status.extrapolated} if doubted.any() else set()


def _draw_path(ax: Any, panel: xr.DataArray, x: Hashable, y: Hashable, path: xr.Dataset) -> None:
    if not all(name in QUANTITIES and name in getattr(path, "variables", ()) for name in (x, y)):
        raise GridsolError(f"a path across this map is conditions that hold {x} and {y}")
    across, up = xr.broadcast(
        *(unit_of(str(name), panel[name]).from_kernel(in_kernel_units(path, str(name))) for name in (x, y))
    )
    along = max(across.dims, key=across.sizes.__getitem__, default=...)
    lines = (np.atleast_1d(each.transpose(along, *[...] * (along is not ...))) for each in (across, up))
    ax.plot(
        *(each.reshape(len(each), -1) for each in lines),
        color="crimson",
        linewidth=1.8,
        scalex=False,
        scaley=False,
    )


def _colour_bar(axes: list[Any], array: xr.DataArray, scale: Scale) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.ticker import FuncFormatter

    bar = axes[0].figure.colorbar(ScalarMappable(**scale.colours), ax=axes, pad=0.02, aspect=24)
    if scale.categories:
        bar.set_ticks((scale.levels[:-1] + scale.levels[1:]) / 2, labels=scale.categories)
    else:
        bar.set_ticks(scale.levels)
        bar.ax.yaxis.set_major_formatter(FuncFormatter(number_label))
    bar.set_label(axis_label(array))
    bar.ax.tick_params(labelsize="small")
    bar.minorticks_off()


def _key(axes: list[Any], hatched: set[Status], is_contoured: bool, is_own_figure: bool) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    if not hatched:
        return
    handles: list[Any] = [
        Patch(facecolor="0.55", edgecolor="white", hatch=HATCHES[bit], label=bit.name)
        for bit in sorted(hatched)
    ]
    if not is_contoured:
        kinds = {"calibrated": "o", "extrapolated": "^", "no value": "x"}
        handles = [
            Line2D([], [], color="0.4", marker=each, linestyle="", label=name) for name, each in kinds.items()
        ]
    if is_own_figure:
        axes[0].figure.legend(
            handles=handles, loc="outside lower right", ncols=3, frameon=False, fontsize="small"
        )
    else:
        axes[0].legend(handles=handles, loc="upper left", fontsize="small")
