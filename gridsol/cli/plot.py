"""The command that draws a saved result."""

from pathlib import Path
from typing import Any

import click

import gridsol
from gridsol.cli.axes import parse_axis
from gridsol.cli.output import guard_output, overwrite_option
from gridsol.errors import GridsolError, import_extra
from gridsol.names import choose

_FORMATS = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")
_FEWEST_FOR_A_MAP = 10  # values on each of two axes


@click.command()
@click.argument("source", metavar="FILE")
@click.argument("words", nargs=-1, metavar="[SELECTION...]")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), required=True, help="The .png, .pdf or .svg to write."
)
@click.option("--kind", type=click.Choice(["map", "curves", "path"]), help="[default: what suits the result]")
@click.option("--variable", metavar="NAME", help="What to draw.  [default: the first]")
@click.option("--x", metavar="NAME", help="The coordinate along which curves or residuals run.")
@click.option("--dpi", type=click.IntRange(20, 1200), default=200, show_default=True, help="Dots per inch.")
@overwrite_option
def plot(
    source: str, words: tuple[str, ...], output: Path, dpi: int, overwrite: bool, **options: Any
) -> None:
    """Draw a result, a fit's residuals or the SiO2-H2O section.

    \b
      gridsol plot cube.nc -o map.png
      gridsol plot cube.nc mineral=quartz NaCl_wt=10 P_kbar=2,5,10 -o isobars.pdf
      gridsol plot my_quartz.toml -o residuals.png
      gridsol plot silica P_kbar=6 -o section.png

    A selection takes the nearest values that the file has.
    """
    from gridsol.files.atomic import replacing

    if output.suffix.lower() not in _FORMATS:
        raise GridsolError(f"cannot tell the format of {output}: end its name with {', '.join(_FORMATS)}")
    guard_output(output, overwrite)
    selection = dict(word.partition("=")[::2] for word in words)
    if len(selection) < len(words) or not all(selection.values()):
        raise GridsolError("select once along each axis, as in mineral=quartz NaCl_wt=0,10")
    import_extra("matplotlib", "plot").use("agg")
    axes = _drawn(source, selection, {name: each for name, each in options.items() if each is not None})
    figure = (axes.flat[0] if hasattr(axes, "flat") else axes).figure
    with replacing(output) as temporary:
        figure.savefig(temporary, format=output.suffix[1:].lower(), dpi=dpi)
    import_extra("matplotlib.pyplot", "plot").close(figure)
    click.echo(f"wrote {output}", err=True)


def _drawn(source: str, selection: dict[str, str], options: dict[str, str]) -> Any:
    from gridsol.files.datasets import is_dataset, open_lazily
    from gridsol.units import units_of

    if source == "silica":
        _allow(options, (), "the section")
        pressures = [unit.keyword for unit in units_of("pressure")]
        given = {choose(key, pressures, "pressure"): parse_axis(key, each) for key, each in selection.items()}
        return gridsol.plot_silica_section(**given)
    if source.lower().endswith(".toml"):
        _allow(options | selection, ("x",), "residuals")
        return gridsol.plot_residuals(source, **options)
    if not Path(source).expanduser().exists():
        raise GridsolError(f"cannot read {source}: there is no such file")
    if not is_dataset(source):
        raise GridsolError(f"{source} is not NetCDF or Zarr: save the result with -o FILE.nc, and plot that")
    result = open_lazily(source)
    for name, text in selection.items():
        result = _selected(result, name, text)
    kind = options.pop("kind", None) or (
        "curves" if "x" in options else _suitable(result, options.get("variable"))
    )
    _allow(options, ("variable", "x") if kind == "curves" else ("variable",), f"a {kind}")
    return getattr(gridsol, f"plot_{kind}")(result, **options)


def _allow(options: dict[str, str], allowed: tuple[str, ...], figure: str) -> None:
    for name in options.keys() - set(allowed):
        raise GridsolError(f"{name} does not apply to {figure}: leave it out")


def _selected(result: Any, name: str, text: str) -> Any:
    import numpy as np

    from gridsol.units import UNITS, unit_of

    unit = UNITS.get(name)
    dim = choose(unit.quantity if unit else name, map(str, result.dims), "axis of this file")
    axis = result[dim].values
    if axis.dtype.kind not in "fiu":
        labels = axis.astype(str).tolist()
        typed = [text] if text in labels else text.split(",")
        return result.isel({dim: [labels.index(choose(each, labels, dim)) for each in typed]})
    if isinstance(wanted := parse_axis(name, text), str):
        raise GridsolError(f"{name}={text}: select by number")
    wanted = np.atleast_1d(wanted)
    if unit:
        wanted = unit_of(dim, result[dim]).from_kernel(unit.to_kernel(wanted))
    low, high = np.nanmin(axis), np.nanmax(axis)
    slack = 0.01 * (high - low) + 1e-9 * abs(high)
    if wanted.min() < low - slack or wanted.max() > high + slack:
        span = f"{low:g} to {high:g} {result[dim].attrs.get('units', '')}".strip()
        raise GridsolError(f"{name}={text[:60]} is outside the file, whose {dim} runs from {span}")
    order = np.argsort(axis)
    nearest = order[np.interp(wanted, axis[order], np.arange(len(axis))).round().astype(int)]
    return result.isel({dim: np.unique(nearest)})


def _suitable(result: Any, variable: str | None) -> str:
    from gridsol.geology.flow import path_coordinate
    from gridsol.plot.panels import chosen_variable, numeric_dims

    array = chosen_variable(result, variable)
    dims = numeric_dims(array)
    if sum(array.sizes[dim] >= _FEWEST_FOR_A_MAP for dim in dims) > 1:
        return "map"
    if name := path_coordinate(array.coords):
        steps = array[name].diff(array[name].dims[-1])
        if (steps > 0).all() or (steps < 0).all():
            return "path"
    is_scattered = all(
        name in array.coords and array[name].dims == ("point",) for name in ("temperature", "pressure")
    )
    return "map" if is_scattered else "curves"
