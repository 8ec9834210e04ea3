"""The command that writes a whole database for another code."""

from pathlib import Path
from typing import Any

import click

import gridsol
from gridsol.cli.axes import parse_axes, split_words
from gridsol.cli.database_options import setting_options
from gridsol.cli.export import print_errors
from gridsol.cli.output import guard_output, overwrite_option


@click.command()
@click.argument("words", nargs=-1, metavar="CONDITIONS...")
@click.option("--format", required=True, help="One of those above.")
@click.option("--elements", required=True, metavar="LIST", help="As in Na,Cl,Si. H and O are always there.")
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), help="The file to write.")
@setting_options("dew2019")
@click.option("--redox/--no-redox", default=True, help="Hold every valence, or only the usual one.")
@click.option(
    "--include", multiple=True, metavar="SPECIES", help="Add a solute that is used only on request."
)
@click.option("--exclude", multiple=True, metavar="SPECIES", help="Leave out a solute, a mineral or a gas.")
@click.option("--debye-huckel-b", type=float, default=0.0, help="b of the term b I, in kg/mol.  [default: 0]")
@click.option(
    "--tolerance",
    type=float,
    default=0.1,
    show_default=True,
    help="The largest error in log K to accept, for each atom other than H and O.",
)
@overwrite_option
def database(
    words: tuple[str, ...], output: Path, database: tuple[str, ...], overwrite: bool, **options: Any
) -> None:
    """Write a whole database for another code.

    It holds every solute, mineral and gas of the elements, along an isobar or the boiling curve. The error of
    each fit is printed.

    \b
      gridsol database --format phreeqc --elements Na,Cl,Si,Ca,C T_C=400,800 P_kbar=10 -o deep.dat
      gridsol database --format gwb --database crustal --elements Na,Cl T_C=0,300 P_bar=saturation -o hot.tdat

    \b
    Formats:
      phreeqc        PHREEQC
      eq36           a data0 file for EQ3/6
      gwb            The Geochemist's Workbench; MOOSE converts it
      crunchflow     CrunchFlow and CrunchTope
      pflotran       PFLOTRAN, within 0-300 °C
      pflotran-hpt   PFLOTRAN with GEOTHERMAL_HPT; it also takes a range of pressures
    """
    names, assignments = split_words(words)
    if names:
        raise click.UsageError(
            f"{names[0][:60]!r} is not a condition: write them as in T_C=400,800 P_kbar=10"
        )
    guard_output(output, overwrite)
    conditions = gridsol.grid(**parse_axes(assignments))
    print_errors(
        gridsol.export_database(conditions, output, database=gridsol.read_database(*database), **options)
    )
    click.echo(f"wrote {output}", err=True)
