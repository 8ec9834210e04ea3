"""The command that turns a saved result into another code's table."""

from pathlib import Path
from typing import Any

import click

import gridsol
from gridsol.cli.output import guard_output, overwrite_option
from gridsol.errors import GridsolError
from gridsol.names import choose


@click.command()
@click.argument("source", metavar="RESULT", type=click.Path(path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The file to write.")
@click.option("--format", help="One of those above; .tab, .vtk, .vtr and .vts imply theirs.")
@click.option("--variable", "variables", multiple=True, help="Write only this, as in solubility_quartz.")
@click.option("--select", multiple=True, metavar="AXIS=VALUE", help="Take one slice, as in salinity=10.")
@click.option(
    "--fill", help="For cells without a value: a number, nearest, nan (vtk, perplex) or omit (log K)."
)
@click.option("--database", multiple=True, help="As given to `gridsol logk`, unless it is built in.")
@overwrite_option
def export(
    source: Path,
    output: Path,
    variables: tuple[str, ...],
    select: tuple[str, ...],
    database: tuple[str, ...],
    overwrite: bool,
    **options: Any,
) -> None:
    """Write a result (.nc, .zarr) as another code's table.

    \b
    Any result on a grid:
      aspect         ASPECT structured data; NetCDF if the name ends in .nc
      perplex        Perple_X (WERAMI) .tab
      moose          MOOSE PiecewiseMultilinear
      vtk            ParaView
    A result of `gridsol logk`, with the error of each fit:
      phreeqc        PHASES block for phreeqc.dat
      phreeqc-llnl   PHASES block for llnl.dat
      pflotran       mineral records at eight temperatures
      pflotran-hpt   mineral records with 17 coefficients
    """
    from gridsol.files.datasets import is_dataset, open_lazily

    guard_output(output, overwrite)
    if not is_dataset(source):
        problem = "is not NetCDF or Zarr" if source.exists() else "does not exist"
        raise GridsolError(f"{source} {problem}: first save a result with -o NAME.nc")
    options["database"] = gridsol.read_database(*database) if database else None
    with open_lazily(source) as result:
        for text in select:
            result = _selected(result, text)
        errors = gridsol.export(result, output, variables=variables or None, **options)
    if errors is not None:
        click.echo(errors.reset_index().to_string(index=False, float_format="{:.2g}".format))


def _selected(result: Any, text: str) -> Any:
    """The slice at a label, at a value of an axis, or at a position along an axis without values."""
    import numpy as np

    from gridsol.files.columns import labels_along

    name, _, value = text.partition("=")
    dim = choose(name, map(str, result.dims), "axis")
    axis = result[dim].values
    if axis.dtype.kind not in "fiu":
        labels = labels_along(result, dim)
        return result.isel({dim: [labels.index(value if value in labels else choose(value, labels, dim))]})
    try:
        nearest = np.abs(axis - float(value)).argmin()
    except ValueError:
        raise GridsolError(f"--select {text}: write a number, as in {dim}={axis[0]:g}") from None
    if not np.isclose(axis[nearest], float(value), rtol=1e-6, atol=0):
        raise GridsolError(f"{dim} has no value {value}: the nearest is {axis[nearest]:.7g}")
    return result.isel({dim: nearest})
