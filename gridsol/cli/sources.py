"""Where a command's conditions come from: axes on the command line, or a file."""

import re
from pathlib import Path
from typing import Any

import click

import gridsol
from gridsol.cli.axes import parse_axis, split_words
from gridsol.errors import GridsolError

# Click options of every command that takes conditions. Their values reach `conditions_from` by name.
SOURCE_OPTIONS: dict[str, Any] = {
    "sources": click.option(
        "--from",
        "sources",
        multiple=True,
        metavar="FILE",
        help="Read the conditions from a table or a model field; T_K=temp then names a column and its unit. "
        "For a pair of matrices: --from T_K=FILE --from P_bar=FILE.",
    ),
    "columns": click.option("--columns", metavar="NAMES", help="Name a table's columns, as in T_C,P_kbar."),
    "rows": click.option("--rows", metavar="NAMES", help="Name the rows of a table that runs sideways."),
    "rock_density": click.option("--rock-density", type=float, help="In kg/m3, to turn depth into pressure."),
    "sheet": click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    "encoding": click.option("--encoding", metavar="NAME", help="The table's code page, such as cp1251."),
    "decimal": click.option("--decimal", metavar="MARK", help="The table's decimal mark: . or ,"),
}

_VALUES = re.compile(r"[-+−.\d][-+−.\deE:, ]*")


def conditions_from(assignments: dict[str, str], sources: tuple[str, ...] = (), **options: Any) -> Any:
    if not sources:
        if stray := [name for name, value in options.items() if value is not None]:
            raise GridsolError(f"--{stray[0].replace('_', '-')} describes a file: name it with --from FILE")
        return gridsol.grid(**{keyword: parse_axis(keyword, text) for keyword, text in assignments.items()})
    existing = [each for each in sources if Path(each).exists()]  # a file may be called T_C=400.csv
    tables, matrices = split_words(each for each in sources if each not in existing)
    tables += existing
    if len(tables) + bool(matrices) > 1:
        raise GridsolError(
            "give one --from FILE, or a matrix for each quantity: --from T_K=FILE --from P_bar=FILE"
        )
    keywords: dict[str, Any] = {
        keyword: parse_axis(keyword, text) if _VALUES.fullmatch(text) else text
        for keyword, text in assignments.items()
    }
    if clash := keywords.keys() & options.keys():
        raise GridsolError(f"write --{min(clash).replace('_', '-')} VALUE, as an option")
    return gridsol.read_conditions(matrices or tables[0], **options, **keywords)
