"""The parameter tables that ship with the package."""

import csv
from importlib import resources


def read_parameters(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file in gridsol/data, without their empty cells."""
    lines = (resources.files("gridsol") / "data" / name).read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: cell for column, cell in row.items() if cell} for row in rows]
