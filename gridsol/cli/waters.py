"""The command for a table of water analyses."""

import re
from typing import Any

import click

import gridsol
from gridsol.cli.axes import split_words
from gridsol.cli.controls import read_setting
from gridsol.cli.database_options import database_option
from gridsol.cli.delivery import DELIVERY_OPTIONS, deliver
from gridsol.cli.sources import SOURCE_OPTIONS, file_keywords

_FILE_OPTIONS = ("sheet", "encoding", "decimal")
_USUAL_INDICES = ("calcite", "dolomite", "gypsum", "quartz", "CO2(g)")
_LABELS_SHOWN = 2


def _renamings(_context: Any, _parameter: Any, texts: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.rpartition("=") for text in texts]
    if not all(old and new for old, _, new in pairs):
        raise click.BadParameter("write the old header and the new, as in 'Silikat=SiO2 (mg/L)'")
    return {old.strip(): new.strip() for old, _, new in pairs}


def _number_or_text(_context: Any, parameter: Any, text: str | None) -> Any:
    return None if text is None else read_setting("number or text", [text])


def _for_the_screen(result: Any, has_chosen_minerals: bool) -> Any:
    """The species and all the indices would make some two hundred columns."""
    shown = result[["pH", "ionic_strength", "charge_imbalance", "saturation_index", "status"]]
    if not has_chosen_minerals:
        usual = [each for each in _USUAL_INDICES if each in shown.mineral.values]
        shown = shown.sel(mineral=usual) if usual else shown.isel(mineral=slice(len(_USUAL_INDICES)))
    inputs = [name for name in shown.coords if re.match("total_|input_pH$|(by_)?alkalinity$", name)]
    labels = [name for name in shown.coords if name not in {*inputs, *shown.dims, "temperature", "pressure"}]
    click.echo("this is a summary: name other minerals, or add -o FILE.csv for all, with species", err=True)
    return shown.drop_vars([*inputs, *labels[_LABELS_SHOWN:]])


@click.command()
@click.argument("file")
@click.argument("words", nargs=-1, metavar="[MINERALS...] [T_C=...] [P_bar=...]")
@database_option("crustal", " With stefansson2001, every mineral is Stefánsson's.")
@click.option(
    "--pH",
    "--ph",
    "pH",
    metavar="VALUE|NAME",
    callback=_number_or_text,
    help="One pH for all, or its column.",
)
@click.option("--units", metavar="UNIT", help="Of the concentrations whose headers state none, as in mg/L.")
@click.option(
    "--rename",
    multiple=True,
    metavar="OLD=NEW",
    callback=_renamings,
    help="Read a column under another header, as in 'Silikat=SiO2 (mg/L)'. Repeat it for several.",
)
@click.option("--ignore", multiple=True, metavar="NAME", help="Leave a column out. Repeat it for several.")
@click.option(
    "--below-limit",
    type=click.Choice(["limit", "half", "zero"]),
    default="limit",
    show_default=True,
    help="What a value such as <0.01 counts for.",
)
@click.option("--activity", default="dilute", show_default=True, help="dilute, dew or helgeson.")
@click.option(
    "--debye-huckel-b",
    default="0",
    metavar="B",
    callback=_number_or_text,
    help="b of the term b I, in kg/mol, or NaCl.  [default: 0]",
)
def waters(file: str, words: tuple[str, ...], database: tuple[str, ...], **options: Any) -> None:
    """Species, charge imbalance and saturation indices of water analyses.

    FILE has one analysis a row, under headers such as 'Ca (mg/L)' or 'Alkalinity (mg/L as CaCO3)'. The
    MINERALS are by default all that its elements can make. T_C=25 gives a temperature for all rows, and
    T_C=temp names its column. With no pressure, it is 1 bar or that of boiling. The screen shows a
    summary, and -o FILE gets the species and every index.

    \b
      gridsol waters wells.csv -o species.csv
      gridsol waters wells.csv calcite 'CO2(g)' Fo80Fa20
    """
    delivery = {name: options.pop(name) for name in DELIVERY_OPTIONS}
    source = {name: options.pop(name) for name in _FILE_OPTIONS}
    if delivery["output"] and delivery["output"].suffix.lower() in (".pvd", ".vtu"):
        raise click.UsageError("analyses lie on no mesh: write them to a .csv, .nc or .zarr file")
    minerals, assignments = split_words(words)
    for word in (each for each in minerals if each.casefold().startswith("ph=")):
        raise click.UsageError(f"write --pH {word[3:]}")
    options |= file_keywords(assignments)

    def compute(source: dict[str, Any], **engine: Any) -> Any:
        chosen = gridsol.read_database(*database)
        result = gridsol.speciate_waters(file, minerals or None, chosen, **source, **options, **engine)
        return result if delivery["output"] else _for_the_screen(result, bool(minerals))

    deliver(compute, source, **delivery)


for _option in (
    *map(SOURCE_OPTIONS.__getitem__, _FILE_OPTIONS),
    *DELIVERY_OPTIONS.values(),
):
    _option(waters)
