"""Numbers as people write them, a whole column at a time."""

import contextlib
import re
from collections.abc import Callable, Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gridsol.names import as_option

MISSING = (
    *("", "na", "n/a", "n.a.", "nan", "-nan", "null", "none", "<na>", "nd", "n.d.", "-", "--", "?", "."),
    *("–", "—", "#n/a", "#nv", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"),
)

_EMPTY = pa.scalar("")
_FIRST = 100  # cells that show what most columns are
_EXPONENT = "([ed][+-]?[0-9]+)?"
_PLAIN_NUMBER = re.compile(rf"[+\-−]?([0-9]+([.,][0-9]+|\.)?|\.[0-9]+){_EXPONENT}", re.IGNORECASE)
_OTHER_MARK = {".": ",", ",": "."}
_WRITTEN_WITH = {
    mark: rf"^[+-]?(inf|infinity|(([0-9]+|[1-9][0-9]{{0,2}}([{other} '][0-9]{{3}})+)([{mark}][0-9]*)?"
    rf"|[{mark}][0-9]+){_EXPONENT})$"
    for mark, other in _OTHER_MARK.items()
}
EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"  # 1,234 and 1.234


class BadCell(Exception):
    """A cell that is not one certain number. Its arguments are the row and what is wrong."""


def is_number(cell: str) -> bool:
    return _PLAIN_NUMBER.fullmatch(cell.strip()) is not None


def is_text(cell: str) -> bool:
    return not is_number(cell) and cell.strip().casefold() not in MISSING


def are_numbers(cells: pa.Array) -> np.ndarray:
    """Whether each cell is a number with one decimal mark or the other."""
    return pc.or_(*_fits(_tidied(cells)).values()).fill_null(False).to_numpy(zero_copy_only=False)


def null_where(mask: pa.Array, cells: pa.Array) -> pa.Array:
    """Given a null scalar in place of this array, older Arrow garbles the end of sliced text (GH-49410)."""
    if not pc.any(mask).as_py():
        return cells
    return pc.if_else(mask, pa.nulls(len(cells), cells.type), cells)


def parse_plain(cells: pa.Array) -> np.ndarray | None:
    """The quick way, for a column of nothing but numbers with decimal points and empty cells."""
    if len(cells) > _FIRST and parse_plain(cells[:_FIRST]) is None:  # Arrow is slow to fail on every cell
        return None
    try:
        return _to_floats(null_where(pc.equal(cells, _EMPTY), cells))
    except pa.ArrowInvalid:
        return None


def parse_numbers(cells: pa.Array, marks_in_file: Callable[[str], set[str]]) -> np.ndarray:
    """Float64, with NaN where a value is missing.

    `marks_in_file(separator)` gives the decimal marks that the file may use. It is asked only about a
    column that cannot settle for itself whether that separator, as in 1,234, is a decimal mark.
    """
    _require_numbers(_fits(_tidied(cells[:_FIRST])))
    cells = _tidied(cells)
    for mark in marks_shown_by([cells[:_FIRST]]):  # the usual case, without patterns on every cell
        if _all(pc.invert(pc.match_substring(cells, _OTHER_MARK[mark]))):
            with contextlib.suppress(pa.ArrowInvalid):
                return _to_floats(cells if mark == "." else pc.replace_substring(cells, ",", "."))
    fits = _fits(cells)
    _require_numbers(fits)
    doubtful = pc.match_substring_regex(cells, EITHER_WAY)
    marks = {mark for mark in fits if _all(fits[mark])}
    if (row := pc.index(doubtful, True).as_py()) >= 0:
        if len(marks) == 2:
            marks = marks_in_file(cells[row].as_py()[-4])
        if len(marks) != 1:
            remedy = f"add {as_option('decimal', '.')} or {as_option('decimal', ',')}"
            raise BadCell(row, f"may have a decimal mark or a thousands separator: {remedy}")
    if marks:
        return _to_floats(_with_point(cells, marks.pop()))
    return _to_floats(pc.if_else(fits["."], _with_point(cells, "."), _with_point(cells, ",")))


def parse_with_mark(cells: pa.Array, mark: str) -> np.ndarray:
    """As `parse_numbers`, when the user has named the decimal mark."""
    cells = _tidied(cells)
    if (row := pc.index(pc.match_substring_regex(cells, _WRITTEN_WITH[mark]), False).as_py()) >= 0:
        raise BadCell(row, f"is not a number with the decimal mark {mark!r}: correct it, or empty the cell")
    return _to_floats(_with_point(cells, mark))


def marks_shown_by(columns: Iterable[pa.Array]) -> set[str]:
    """The decimal marks of those columns that are numbers with one mark and not with the other."""
    fitting = ([mark for mark, fit in _fits(_tidied(cells)).items() if _all(fit)] for cells in columns)
    return {marks[0] for marks in fitting if len(marks) == 1}


def _require_numbers(fits: dict[str, pa.Array]) -> None:
    if (row := pc.index(pc.or_(*fits.values()), False).as_py()) >= 0:
        raise BadCell(row, "is not a number: correct it, or empty the cell")


def _tidied(cells: pa.Array) -> pa.Array:
    if not _all(pc.string_is_ascii(cells)):
        cells = pc.replace_substring(pc.utf8_normalize(cells, "NFKC"), "−", "-")
    cells = pc.ascii_lower(cells)
    return null_where(pc.is_in(cells, pa.array(MISSING, cells.type)), cells)


def _fits(cells: pa.Array) -> dict[str, pa.Array]:
    return {mark: pc.match_substring_regex(cells, pattern) for mark, pattern in _WRITTEN_WITH.items()}


def _all(truths: pa.Array) -> bool:
    return pc.all(truths, min_count=0).as_py()


def _with_point(cells: pa.Array, mark: str) -> pa.Array:
    for old, new in ((_OTHER_MARK[mark], ""), (" ", ""), ("'", ""), ("d", "e"), (",", ".")):
        cells = pc.replace_substring(cells, old, new)
    return cells


def _to_floats(cells: pa.Array) -> np.ndarray:
    return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
