"""Where a command's conditions come from."""

from typing import Any

import gridsol
from gridsol.cli.axes import parse_axis

# Click options of every command that takes conditions. Their values reach `conditions_from` by name.
SOURCE_OPTIONS: dict[str, Any] = {}


def conditions_from(assignments: dict[str, str], **options: Any) -> Any:
    return gridsol.grid(**{keyword: parse_axis(keyword, text) for keyword, text in assignments.items()})
