"""One contoured panel, with the cells that cannot be trusted marked."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr
from scipy import ndimage

from gridsol.plot.panels import status_of
from gridsol.plot.scales import Scale, number_label
from gridsol_kernels.status import Status

HATCHES = {Status.extrapolated: "///", Status.metastable: ".."}

_FIELDS = {Status.two_phase: ("two-phase", "0.86"), Status.salt_saturated: ("halite", "#f3dfc1")}
_ROOM = 0.055  # that a label needs around it, as a share of the panel

Plane = tuple[np.ndarray, np.ndarray]


def draw_contours(ax: Any, panel: xr.DataArray, x: Hashable, y: Hashable, scale: Scale) -> set[Status]:
    """Returns the kinds of doubt that were hatched."""
    panel = panel.assign_coords({dim: panel[dim] for dim in (x, y)}).sortby([x, y])
    plane, values = (panel[x].values, panel[y].values), np.ma.masked_invalid(panel.values.astype(float))
    status, empty = status_of(panel), np.ma.getmaskarray(values)
    ax.set(xlim=plane[0][[0, -1]], ylim=plane[1][[0, -1]])
    taken = []  # places with a label, as shares of the panel
    for bit, (name, colour) in _FIELDS.items():
        if (inside := ((status & bit) > 0) & empty).any():
            ax.contourf(*plane, inside, [1e-3, 2], colors=[colour], zorder=0)  # reaches the cells with values
            taken += _name_field(ax, plane, inside, name)
    if scale.categories:
        ax.pcolormesh(*plane, values, rasterized=True, **scale.colours)
    elif values.count():
        _fill(ax, plane, values, scale, taken)
    hatched = {bit for bit in HATCHES if (status & bit).any()}
    for bit in hatched:
        doubted: Any = np.ma.array((status & bit) > 0, mask=empty, dtype=float)
        marks = ax.contourf(*plane, doubted, [0.5, 2], colors="none", hatches=[HATCHES[bit]])
        marks.set(edgecolor=(1, 1, 1, 0.45) if scale.is_dark else (0, 0, 0, 0.25), linewidth=0)
        ax.contour(*plane, doubted, [0.5], colors="white" if scale.is_dark else "0.4", linewidths=1)
    return hatched


def _fill(ax: Any, plane: Plane, values: np.ma.MaskedArray, scale: Scale, taken: list[np.ndarray]) -> None:
    from matplotlib.patheffects import withStroke

    levels = scale.levels
    colours = scale.colours["cmap"](scale.colours["norm"]([-np.inf, *(levels[:-1] + levels[1:]) / 2, np.inf]))
    if scale.is_log:  # so that contours are placed between cells by interpolating the logarithm
        values, levels = np.ma.log10(np.ma.maximum(values, levels[0] / 1e3)), np.log10(levels)
    ax.contourf(*plane, values, levels, colors=colours, extend="both")
    if not (crossed := (levels > values.min()) & (levels < values.max())).any():
        return
    lines = ax.contour(*plane, values, levels[crossed], colors="0.1", linewidths=0.5, linestyles="solid")
    words = dict(zip(levels[crossed], map(number_label, scale.levels[crossed]), strict=True))
    if places := _label_places(ax, lines.get_paths(), taken):
        for label in ax.clabel(lines, fmt=words, fontsize="x-small", inline_spacing=2, manual=places):
            label.set(path_effects=[withStroke(linewidth=2, foreground="white")], zorder=4)


def _label_places(ax: Any, contours: list[Any], taken: list[np.ndarray]) -> list[np.ndarray]:
    """On each contour, the point farthest from its ends, the frame and other labels. Matplotlib's overlap."""
    places = []
    for contour in contours[::-1]:
        if not (pieces := contour.to_polygons(closed_only=False)):
            continue
        shares = ax.transLimits.transform(contour.vertices)
        ends = ax.transLimits.transform([piece[end] for piece in pieces[:20] for end in (0, -1)])
        room = np.minimum(shares, 1 - shares).min(axis=1)
        for other in (*ends, *taken):
            room = np.minimum(room, 0.6 * np.hypot(*(shares - other).T))
        if room.max() > _ROOM:
            taken.append(shares[room.argmax()])
            places.append(contour.vertices[room.argmax()])
    return places


def _name_field(ax: Any, plane: Plane, inside: np.ndarray, name: str) -> list[np.ndarray]:
    """In each wide part of the field; or beside it, with a pointer, if it is too thin to hold its name."""
    room = ndimage.distance_transform_edt(np.pad(inside, 1), [1 / size for size in inside.shape])[1:-1, 1:-1]
    style = {"ha": "center", "va": "center", "fontsize": "small", "zorder": 5}
    parts, count = ndimage.label(room > 0.7 * _ROOM)
    taken = []
    for part in range(1, count + 1) if count else [0]:
        own = room * (parts == part)
        rows, columns = np.nonzero(own > 0.8 * own.max())
        middle = np.hypot(rows - rows.mean(), columns - columns.mean()).argmin()
        place = plane[0][columns[middle]], plane[1][rows[middle]]
        share = ax.transLimits.transform(place)
        if not count:
            share = np.array([np.clip(share[0], 0.17, 0.83), share[1] + np.copysign(0.14, 0.5 - share[1])])
            style["arrowprops"] = {"arrowstyle": "-", "linewidth": 0.7}
            style["bbox"] = {"facecolor": "white", "edgecolor": "none", "pad": 1.5, "alpha": 0.9}
        ax.annotate(name, place, ax.transLimits.inverted().transform(share), **style)
        taken.append(share)
    return taken
