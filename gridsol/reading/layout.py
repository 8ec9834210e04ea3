"""Telling the header and the data from the titles, units, comments and totals around them."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gridsol.errors import GridsolError, GridsolWarning
from gridsol.names import as_option, printable
from gridsol.reading.alignment import Misaligned, lined_up, rectangular
from gridsol.reading.header_fields import COMMENT, names_in, with_units
from gridsol.reading.header_search import Expected, Line, find_top
from gridsol.reading.headers import understand
from gridsol.reading.odd_rows import with_odd_rows_emptied
from gridsol.reading.unit_spellings import Heading
from gridsol.text.numbers import MISSING, is_number
from gridsol.text.rows import LINES_SAMPLED, WHITESPACE, Rows

_MOST_NAMED = 40  # columns in a hint
SUMMARIES = {"total", "totals", "sum", "mean", "average"}


@dataclass(frozen=True)
class Layout:
    header: list[str]  # a name is empty where there is none
    body: Rows
    remark: str = ""  # why a comment is not the header, and what to do
    odd_lines: tuple[int, ...] = ()  # of rows that were emptied, as they do not match the header


def layout_of(rows: Rows, expected: Expected, is_named: bool = False, spare_odd: bool = False) -> Layout:
    """The column names and the rows of data. A table that `is_named` by the user needs no header."""
    top = find_top(rows, expected)
    below = rows.where(np.arange(len(rows.lines)) >= top.start)
    body = _without_comments(below, len(top.header.names) if top.header else 0)
    if not len(body.lines):
        raise GridsolError(f"{rows.source} has no rows of numbers")
    body = _without_summaries(body)
    if top.header:
        body, odd_lines = with_odd_rows_emptied(top.header, body, expected) if spare_odd else (body, ())
        try:
            names, body, kept_places = lined_up(top.header, body, expected)
        except Misaligned as error:
            if not is_named:
                raise GridsolError(
                    f"{error}: {_ways_to_name(top.header, top.units, body, expected)}"
                ) from None
        else:
            for units in top.units:
                names = with_units(names, units.names, kept_places and units.is_in_place)
            _require_one_header(names, below.where(~np.isin(below.lines, body.lines, kind="table")), expected)
            return Layout(names, body, odd_lines=odd_lines)
    width = int(body.widths()[0] if rows.separator == WHITESPACE else body.widths().max())
    remark = ""
    if comment := top.passed_over:
        remark = (
            f"line {comment.number} is not a header that lines up, as it has {len(comment.names)} names for "
            f"{width} columns: {_ways_to_name(comment, [], body, expected)}"
        )
    return Layout([""] * width, rectangular(body, width), remark)


def _require_one_header(names: list[str], comments: Rows, expected: Expected) -> None:
    """A comment between the rows may head a second series, with other columns or units."""
    names, is_known = [name for name in names if name], any(map(understand, names))
    for index in range(min(len(comments.lines), LINES_SAMPLED)):
        again = names_in(comments.text(index), len(names), expected.knows) or []
        pairs = [(understand(old), understand(new)) for old, new in zip(names, again, strict=False)]
        stated = [(old, new) for old, new in pairs if new and new.keyword]
        if len(stated) > 1 and is_known and not all(old and _is_same(old, new) for old, new in stated):
            raise GridsolError(
                f"{comments.source}, line {comments.lines[index]} is a second header, with other columns or "
                "units than the first: save each table in a file of its own"
            )


def _is_same(old: Heading, new: Heading) -> bool:
    return old.quantity == new.quantity and (not old.keyword or replace(old, is_loose=new.is_loose) == new)


def _ways_to_name(header: Line, units: list[Line], body: Rows, expected: Expected) -> str:
    """The header's own names, so that its units hold, counted from the first column and from the last."""
    names = [name.replace(",", " ") for name in map(printable, header.names) if name]
    for line in units:
        names = with_units(names, line.names, is_in_place=False)
    filled = np.flatnonzero(body.filled_columns(1))
    spare = len(filled) - len(names)
    readings = {"first": names, "last": [""] * spare + names[max(-spare, 0) :]}
    hints = []
    for end, reading in readings.items() if spare else [("first", names)]:
        at = {
            place: name
            for place, name in zip(filled - filled[0], reading, strict=False)
            if expected.knows(name)
        }
        if at and max(at) < _MOST_NAMED:
            option = as_option("columns", [at.get(place, "") for place in range(max(at) + 1)])
            hints.append(f"if the {end} name is that of the {end} column, add {option}")
    return "; ".join(["give each column one name", *hints])


def _without_comments(body: Rows, width: int) -> Rows:
    """Drop the commented rows, but not spreadsheet errors or sample names such as #12."""
    first = body.column(0)
    marked = pc.and_not(
        pc.match_substring_regex(first, f"^{COMMENT}"), pc.is_in(pc.ascii_lower(first), pa.array(MISSING))
    ).to_numpy(zero_copy_only=False)
    unmarked = first.filter(pa.array(~marked))[:LINES_SAMPLED].to_pylist()
    is_indent = bool(unmarked) and not any(unmarked)
    if not is_indent and not any(map(is_number, unmarked)):
        is_name = pc.match_substring_regex(first, r"^([#!]|//)\S").to_numpy(zero_copy_only=False)
        is_kept = marked & is_name & (body.widths() == width) & body.filled(1)
        if unmarked and is_kept.any():
            _warn_if_commented_out(body, is_kept)
        marked &= ~is_kept
    return body.where(~marked)


def _warn_if_commented_out(body: Rows, is_kept: np.ndarray) -> None:
    """Among plain names, `#12` and `//server/a` are names too, but `#A2` may be a row that was struck out."""
    first = body.column(0)
    is_plainly_name = pc.match_substring_regex(first, r"^(#[0-9]|//[^/]+/)").to_numpy(zero_copy_only=False)
    if (rows := np.flatnonzero(is_kept & ~is_plainly_name)).size:
        warnings.warn(
            f"{body.source}, line {body.lines[rows[0]]}: {first[rows[0]].as_py()[:60]!r} is read as the name "
            "of a row: if the line is a comment, put a space after its sign",
            GridsolWarning,
            stacklevel=2,
        )


def _without_summaries(body: Rows) -> Rows:
    last = len(body.lines)
    while last > 1:
        label = next(cell for cell in body.cells[last - 1].as_py() if cell)
        if label.casefold().rstrip(":") not in SUMMARIES:
            break
        last -= 1
        message = (
            f"{body.source}, line {body.lines[last]}: the row {label!r} sums up the others and is left out"
        )
        warnings.warn(message, GridsolWarning, stacklevel=2)
    return body.where(np.arange(len(body.lines)) < last)
