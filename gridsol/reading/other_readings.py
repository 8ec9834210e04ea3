"""Ruling out the other ways to lay a header on its rows, because each would put words under a condition."""

import itertools
import re

import numpy as np

from gridsol.reading.header_search import Expected, Line
from gridsol.reading.headers import is_label
from gridsol.text.numbers import is_number
from gridsol.text.rows import Rows

_MOST_READINGS = 10_000
_WORD_OR_DATE = re.compile(r"[^\W\d]|\d+[-/:]\d+[-/:]\d")  # unlike 10% or 400-450, meant as numbers


def has_no_other_reading(header: Line, body: Rows, expected: Expected) -> bool:
    """Whether the conditions can only be the columns under their names.

    Some names may have no values, and some values no name. Each such gap could lie anywhere in the row.
    """
    width = len(header.names)
    filled = body.filled_columns(width)
    named, columns = np.flatnonzero([bool(name) for name in header.names]), np.flatnonzero(filled)
    ranks = [rank for rank, place in enumerate(named) if expected.knows(header.names[place])]
    places = named[ranks]
    if (
        not ranks
        or filled[width:].any()
        or not all(any(map(is_number, body.first_cells(at))) for at in places)
    ):
        return False
    lacking, unnamed = len(np.setdiff1d(named, columns)), len(np.setdiff1d(columns, named))
    if (lacking + unnamed + 1) ** len(ranks) > _MOST_READINGS:
        return False
    choices = [
        [
            other
            for other in range(max(rank - lacking, 0), min(rank + unnamed + 1, len(columns)))
            if not _are_words(body.first_cells(columns[other]))
        ]
        for rank in ranks
    ]
    names_between = np.diff([-1, *ranks, len(named)])
    readings = []
    for reading in itertools.product(*choices):
        columns_between = np.diff([-1, *reading, len(columns)])
        if columns_between.min() > 0 and np.maximum(names_between - columns_between, 0).sum() <= lacking:
            readings.append(columns[list(reading)].tolist())
    return readings == [places.tolist()]


def _are_words(cells: list[str]) -> bool:
    return bool(cells) and all(is_label(cell) and _WORD_OR_DATE.match(cell) for cell in cells)
