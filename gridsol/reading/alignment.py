"""Lining up the names with the cells below them. Where that is open to doubt, the table is refused."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gridsol.errors import GridsolError, GridsolWarning
from gridsol.reading.header_fields import has_phrase_between_tabs, names_in
from gridsol.reading.header_search import Expected, Line
from gridsol.reading.headers import is_label
from gridsol.reading.other_readings import has_no_other_reading
from gridsol.text.numbers import is_number, is_text
from gridsol.text.rows import WHITESPACE, Rows

_NUMBERS = r"^[-+0-9.,eEdD\s]*$"
_GROUPED = r"(^|\t)[-+]?[1-9][0-9]{0,2}( [0-9]{3})+([.,][0-9]+)?(\t|$)"  # 1 100 may be one number or two
_REMARK = re.compile(r"(?i)(comment|note|remark|annotation|description)s?")


class Misaligned(GridsolError):
    """The header as a whole does not fit the rows, so naming the columns would help."""


def lined_up(header: Line, body: Rows, expected: Expected) -> tuple[list[str], Rows, bool]:
    """A name for each column, the rows to match, and whether the names kept their places."""
    names = header.names
    if body.separator is None:
        return _named_by_mark(header, body) + [""] * (body.widths().max() - len(names)), body, True
    if body.separator == WHITESPACE:
        if not (body.widths() == len(names)).any():
            raise _misaligned(header, body)
        return names, rectangular(body, len(names)), False
    if not header.is_in_place:
        closed = _closed_up(body)
        if not closed.filled(len(names) - 1).any() or closed.filled(len(names)).all():
            raise _misaligned(header, body)
        return names, rectangular(closed, len(names)), False
    body = _respaced(body, len(names)) if all(names) else body
    if _lies_under(header, body, expected):
        if not _reads_another_way(header, body, expected):
            _warn_if_only_indented(header, body)
            return _named_by_mark(header, body), rectangular(body, len(names)), True
    elif not _may_be_labelled(header, body) and (refitted := _refitted(header, body, expected)):
        # Cutting `Sample ID` in two would make up for a first column without a name, as R writes.
        is_cut = not header.mark and len(refitted[0]) > sum(map(bool, names))
        if not (is_cut and has_phrase_between_tabs(header.text, expected.knows)):
            return *refitted, False
    if has_no_other_reading(header, body, expected):
        return _named_by_mark(header, body), rectangular(body, len(names)), True
    if 0 < body.filled(len(names)).sum() < len(body.lines):
        rectangular(body, len(names))  # only some rows are too long, so one of those is named
    raise _misaligned(header, body)


def rectangular(body: Rows, width: int) -> Rows:
    """Rows may stop short or end in empty cells, as long as no value can land in the wrong column."""
    body = _respaced(body, width)
    widths = body.widths()
    if body.separator == WHITESPACE:
        ragged, remedy = widths != width, "write NA for a missing value, and quote text that has spaces"
    else:
        ragged, remedy = body.filled(width), f"quote any cell that contains {body.separator!r}"
    if body.separator == "\t" and not ragged.any() and (widths != width).any():
        ragged, remedy = _is_spaced(body, width), "write its numbers without spaces, and a tab between each"
    if ragged.any():
        row = ragged.argmax()
        raise GridsolError(
            f"{body.source}, line {body.lines[row]} has {widths[row]} cells "
            f"but the table has {width} columns: {remedy}"
        )
    return body


def _lies_under(header: Line, body: Rows, expected: Expected) -> bool:
    """Whether the rows are as wide as the header, give or take separators at the end of either."""
    width, widest = len(header.names), body.widths().max()
    last = max(index for index, name in enumerate(header.names) if name)
    filled = body.filled_columns(width)
    if filled[width:].any() or (widest > width and filled[last + 1 :].any()):
        return False
    if widest < width and not filled[last:].any():
        return _lacks_only_last_columns(header, body, expected)
    return True


def _reads_another_way(header: Line, body: Rows, expected: Expected) -> bool:
    """Whether rows of the right width may yet have their values beside their names, not under them."""
    is_named = np.array([bool(name) for name in header.names])
    filled = body.filled_columns(len(is_named))[: len(is_named)]
    unnamed, empty = np.flatnonzero(filled & ~is_named), np.flatnonzero(is_named & ~filled)
    if not len(unnamed):
        return False
    is_tabbed, first = body.separator == "\t", is_named.argmax()
    # The first cell may head a column of labels, or be only a comment sign or an indent that the rows lack.
    if unnamed[0] < first:
        cells = body.first_cells(unnamed[0])
        is_index = not header.mark and not len(empty) and _may_be_index(header, body, expected)
        if is_tabbed and not (is_index or _are_labels(cells)):
            return True
        if not header.mark or (not is_tabbed and _are_labels(cells)):
            unnamed = unnamed[1:]
    if len(unnamed) and len(empty) and (is_tabbed or header.mark):
        between = header.names[min(unnamed[0], empty[0]) : max(unnamed[-1], empty[-1]) + 1]
        return any(map(expected.knows, between))
    has_gap = any(first < index and is_named[index:].any() for index in unnamed[:100])
    return is_tabbed and has_gap and _refitted(header, body, expected) is not None


def _may_be_index(header: Line, body: Rows, expected: Expected) -> bool:
    """Whether the first column may be that of a saved DataFrame: whole numbers, or times from zero."""
    cells = body.first_cells(0)
    if _ends_in_numbers(header, body) and _refitted(header, body, expected):
        return False
    is_from_zero = bool(cells) and not cells[0].strip("0.,")
    return is_from_zero or not any(is_number(cell) and not cell.isdecimal() for cell in cells)


def _ends_in_numbers(header: Line, body: Rows) -> bool:
    last = max(index for index, name in enumerate(header.names) if name)
    return not any(map(is_text, body.first_cells(last)))


def _warn_if_only_indented(header: Line, body: Rows) -> None:
    """An empty first cell heads the index of a saved DataFrame, but a tab may also be a mere indent."""
    if body.separator != "\t" or header.names[0] or not (cells := body.first_cells(0)) or _are_labels(cells):
        return
    if _ends_in_numbers(header, body):
        warnings.warn(
            f"{body.source}, line {header.number}: the header starts with a tab, so the first column "
            f"({cells[0][:20]}, ...) is taken to have no name: if it has one, remove the tab",
            GridsolWarning,
            stacklevel=2,
        )


def _may_be_labelled(header: Line, body: Rows) -> bool:
    """Whether a first cell without a name may head the first values, though the rows are then short."""
    if header.names[0] or not body.filled_columns(1)[0]:
        return False
    return not header.mark or _is_counter(body.first_cells(0))


def _lacks_only_last_columns(header: Line, body: Rows, expected: Expected) -> bool:
    """Rows that all stop short are safe only if no column that they might lack precedes a condition."""
    known = [index for index, name in enumerate(header.names) if expected.knows(name)]
    if not known or not body.filled_columns(known[-1] + 1)[known[-1] :].any():
        return False
    widest = np.flatnonzero(body.filled_columns(1))[-1] + 1
    # Loggers leave out the remarks that nobody made, and the last numbers of a row are no remarks.
    lacks_remarks = all(_REMARK.fullmatch(name) for name in header.names[widest:] if name)
    if lacks_remarks and header.names[0] and not any(map(is_text, body.first_cells(widest - 1))):
        return True

    def is_there(index: int) -> bool:
        cells = body.first_cells(index)
        return bool(header.names[index]) and (
            any(map(is_label, cells)) or (_is_counter(cells) and int(cells[0]) <= 1)
        )

    return all(index in known or is_there(index) for index in range(known[-1]))


def _refitted(header: Line, body: Rows, expected: Expected) -> tuple[list[str], Rows] | None:
    """Where tabs and spaces only align the columns, the names and the cells must match one to one."""
    for closed in (_closed_up(body), _split_at_spaces(body)) if body.separator == "\t" else ():
        widths = closed.widths()
        if widths.min() == widths.max() and (names := names_in(header.text, widths[0], expected.knows)):
            return names, closed
    return None


def _closed_up(body: Rows) -> Rows:
    """Without the tabs that no row has a value at."""
    if body.separator != "\t":
        return body
    return body.with_cells(body.filled_columns(1)[body.places()])


def _split_at_spaces(body: Rows) -> Rows:
    """Without empty cells, and with the numbers parted that only spaces separate."""
    values = body.cells.values
    is_numbers = pc.and_not(
        pc.match_substring_regex(values, _NUMBERS), pc.match_substring_regex(values, _GROUPED)
    )
    tabbed = pc.if_else(is_numbers, pc.replace_substring_regex(values, r"\s+", "\t"), values)
    lines = pc.binary_join(pa.ListArray.from_arrays(body.cells.offsets, tabbed), "\t")
    split = replace(body, cells=pc.split_pattern(lines, "\t"))
    return split.with_cells(pc.binary_length(split.cells.values).to_numpy() > 0)


def _is_spaced(body: Rows, width: int) -> np.ndarray:
    """Whether each row is of the wrong width by its tabs, but holds just enough numbers."""
    lines = pc.utf8_trim_whitespace(pc.binary_join(body.cells, "\t"))
    counts = pc.list_value_length(pc.utf8_split_whitespace(lines)).to_numpy()
    is_numbers = pc.match_substring_regex(lines, _NUMBERS).to_numpy(zero_copy_only=False)
    return is_numbers & (counts == width) & (body.widths() != width)


def _respaced(body: Rows, width: int) -> Rows:
    """Mend the odd row of numbers in which tabs and spaces are mixed to align the columns."""
    if body.separator != "\t" or (body.widths() == width).all():
        return body
    if not (spaced := _is_spaced(body, width)).any():
        return body
    split = _split_at_spaces(body)
    return replace(
        body, cells=pc.if_else(pa.array(spaced & (split.widths() == width)), split.cells, body.cells)
    )


def _named_by_mark(header: Line, body: Rows) -> list[str]:
    """A lone `#` above values names their column."""
    return [header.names[0] or header.mark * bool(body.filled_columns(1)[0]), *header.names[1:]]


def _are_labels(cells: list[str]) -> bool:
    return _is_counter(cells) or (any(map(is_text, cells)) and not any(map(is_number, cells)))


def _is_counter(cells: list[str]) -> bool:
    if not cells or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = np.array(cells, int)
    return bool(np.median(np.diff(numbers)) == 1 if len(numbers) > 1 else numbers[0] <= 1)


def _misaligned(header: Line, body: Rows) -> Misaligned:
    names, cells = sum(map(bool, header.names)), int(body.filled_columns(1).sum())
    doubt = f"it has {names} names for {cells} columns of values"
    if names == cells or (header.mark and names + 1 == cells):
        doubt = (
            f"its {header.mark!r} may or may not name a column" if header.mark else "an empty cell shifts it"
        )
    return Misaligned(
        f"{body.source}, line {header.number}: the header does not line up with the rows, as {doubt}"
    )
