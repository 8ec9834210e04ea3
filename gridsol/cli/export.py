"""The command that turns a saved result into another code's table."""

from pathlib import Path
from typing import Any

import click

import gridsol
from gridsol.cli.output import guard_output, overwrite_option


@click.command()
@click.argument("source", metavar="RESULT", type=click.Path(path_type=Path))
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The file to write.")
@click.option("--format", help="One of those above; .tab, .vtk, .vtr and .vts imply theirs.")
@click.option("--variable", "variables", multiple=True, help="Write only this, as in solubility_quartz.")
@click.option(
    "--select", multiple=True, metavar="AXIS=VALUES", help="Take a part, as in NaCl_wt=10 or T_C=400:600:10."
)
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
    from gridsol.cli.saved import open_result, read_selection, selected

    guard_output(output, overwrite)
    options["database"] = gridsol.read_database(*database) if database else None
    with open_result(source) as result:
        part = selected(result, read_selection(select), exactly=True)
        errors = gridsol.export(part, output, variables=variables or None, **options)
    if errors is not None:
        click.echo(errors.reset_index().to_string(index=False, float_format="{:.2g}".format))
    click.echo(f"wrote {output}", err=True)
