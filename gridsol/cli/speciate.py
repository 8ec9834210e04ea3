"""The command for dissolved species."""

import re
from typing import Any

import click

import gridsol
from gridsol.cli.axes import parse_axis
from gridsol.cli.model_command import model_command
from gridsol.cli.reactions import setting_options
from gridsol.errors import GridsolError


def _amounts(texts: tuple[str, ...]) -> dict[str, Any]:
    amounts = {}
    for text in texts:
        name, equals, values = (each.strip() for each in text.partition("="))
        if not equals:
            raise GridsolError(f"the solute {text[:60]!r} has no amount: write --solute KOH=0.1, in mol/kg")
        if name in amounts:
            raise GridsolError(f"{name} is given twice: list its amounts once, as in {name}=0,0.1,1")
        amounts[name] = parse_axis(name, values)
    return amounts


def _list_option(name: str, purpose: str) -> Any:
    return click.option(name, multiple=True, metavar="SPECIES", help=f"{purpose} Repeat it for several.")


@model_command("[MINERALS...]")
@click.option(
    "--solute",
    "solutes",
    multiple=True,
    metavar="FORMULA=MOL/KG",
    help="Add a neutral solute, as in KOH=0.1, KOH=0,0.1,1 or KOH=0:1:0.1. Repeat it for several.",
)
@_list_option("--include", "Use a species that is otherwise left out, such as Si3O6.")
@_list_option("--exclude", "Leave out a species.")
@click.option(
    "--complex",
    "complexes",
    multiple=True,
    metavar="'REACTION: LOG_K'",
    help="Add a species by a constant log K, as in 'K+ + AlO2- = KAlO2: 2.18'.",
)
@click.option("--debye-huckel-b", type=float, default=0.0, help="b of the term b I, in kg/mol.  [default: 0]")
@setting_options
def speciate(
    conditions: Any,
    names: list[str],
    engine: Any,
    solutes: tuple[str, ...],
    complexes: tuple[str, ...],
    database: tuple[str, ...],
    **options: Any,
) -> Any:
    """Dissolved species, pH and ionic strength.

    The water is saturated with all the MINERALS at once. The salinity adds NaCl.
    """
    for name in names:
        if re.fullmatch(r"\w+=.*", name):
            raise GridsolError(f"{name[:60]!r} is not a mineral: for a solute write --solute {name[:60]}")
    chosen = gridsol.read_database(*database)
    options["complexes"] = ";".join(complexes)
    return gridsol.speciate(conditions, names, _amounts(solutes), chosen, **options, **engine)
