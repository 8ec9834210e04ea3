"""Finding the header among the titles, comments and units above the data."""

import re
from bisect import bisect
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from gridsol.reading.header_fields import (
    COMMENT,
    as_phrases,
    is_units_row,
    names_in,
    spaced_names,
    without_mark,
)
from gridsol.reading.headers import is_label, understand, words_of
from gridsol.text.limits import MOST_COLUMNS
from gridsol.text.numbers import is_number, is_text
from gridsol.text.rows import LINES_SAMPLED, WHITESPACE, Rows

_ROWS_ABOVE_DATA = 5  # how far a header may stand from its first row, past units, rules and comments
_ROWS_FOR_WIDTH = 20  # since the first may lack a value
_LEGEND = re.compile(rf"\s*{COMMENT}+\s*(?i:col(?:umn)?\.?\s*)?(\d{{1,5}})\s*[:=.)-]\s*([^\W\d].*)")
_SEA_BIRD = re.compile(r"# name (\d{1,5}) = [^:]*: (.*)")  # a legend that counts from 0
# How a Campbell logger sampled each column, or its width and type in a table of the USGS.
_OF_STORAGE = re.compile(r"|Smp|Avg|Min|Max|Tot|Std|Med|WVc|TM[nx]|\d{1,3}[sdn]|\*END\*")
_END_OF_NOTES = ("*END*", "*/")  # of Sea-Bird and PANGAEA


class Expected:
    """The headers that the user names, which help to single out the header as those of conditions do."""

    def __init__(self, names: Collection[str]) -> None:
        self._words = {tuple(words_of(name)) for name in names}

    def count(self, cells: Collection[str]) -> int:
        return len(self._words & {tuple(words_of(cell)) for cell in cells}) if self._words else 0

    def knows(self, cell: str) -> bool:
        return bool(understand(cell) or self.count([cell]))

    def recognition(self, cells: Collection[str]) -> int:
        """How surely these cells are the header."""
        headings = [heading for cell in cells if (heading := understand(cell))]
        quantities = {each.quantity for each in headings}
        return (
            len(quantities)
            + len({each.quantity for each in headings if each.keyword})
            + 2 * self.count(cells)
        )


@dataclass(frozen=True)
class Line:
    """A row above the data, read as names."""

    index: int
    number: int  # in the file
    text: str
    names: list[str]
    is_in_place: bool  # split by the table's own separator, so that an empty cell holds a place
    mark: str = ""  # a comment sign that has the first cell to itself
    is_legend: bool = False  # the last of several lines that each name a column

    @property
    def is_comment(self) -> bool:
        return without_mark(self.text) != self.text


@dataclass(frozen=True)
class Top:
    """What stands above the data."""

    header: Line | None
    units: list[Line]
    start: int  # the index of the first row below them
    passed_over: Line | None = None  # a comment that reads like a header but does not fit the rows


def find_top(rows: Rows, expected: Expected) -> Top:
    sample = rows.sample(LINES_SAMPLED, MOST_COLUMNS)
    data = [index for index, row in enumerate(sample) if _holds_data(row)]
    if data and (ends := [index for index in range(data[-1]) if sample[index][0] in _END_OF_NOTES]):
        data = [index for index in data if index > ends[0]]
    ranked, unfit = [], []
    for line, is_first, is_near, fits in _candidates(rows, sample, data, expected):
        score = expected.recognition(line.names)
        # A sentence may mention T and P too, but seldom has a word for each column.
        is_sentence = not line.is_in_place or sum(map(bool, line.names)) == 1
        is_prose = is_sentence and not fits and not line.is_legend
        if is_prose and line.is_comment:
            unfit += [line] * (score > 2)
        elif score or (is_first and ((fits and is_near) or not data) and all(line.names[1:])):
            nearness = line.index if is_first else -line.index
            ranked.append(((not is_prose, expected.count(line.names), score, is_first, fits, nearness), line))
    if not ranked:
        return Top(None, [], _first_of_headerless(sample, data), unfit[-1] if unfit else None)
    header = max(ranked, key=lambda each: each[0])[1]
    width = len(header.names)
    if any(len(row) == width > 1 and all(map(is_number, row)) for row in sample[: header.index]):
        return Top(None, [], data[0])  # text below numbers is a note or a second table: a bad row
    end = next((index for index in data if index > header.index), len(sample))
    start = header.index + 1
    for (*_, fits, _), lower in ranked:
        if fits and start <= lower.index < end:
            header, start = _of_two(header, lower, start, expected)
    units = []
    while start < end:
        line = _as_line(rows, start, sample[start], len(header.names), None, start)
        if is_units_row(line.names, header.names):
            units.append(line)
        elif not (header.is_legend and line.is_comment) and not all(
            map(_OF_STORAGE.fullmatch, sample[start])
        ):
            break
        start += 1
    return Top(header, units, start)


def _candidates(
    rows: Rows, sample: list[list[str]], data: list[int], expected: Expected
) -> Iterator[tuple[Line, bool, bool, bool]]:
    """Each line of names, and whether it is above all data, is near the next data, and fits that."""
    legend = _legend(rows, data[0] if data else len(sample))
    for index, row in enumerate(sample):
        is_first, position = not data or index < data[0], bisect(data, index)
        following = data[position : position + _ROWS_FOR_WIDTH]
        is_near = bool(following) and following[0] - index <= _ROWS_ABOVE_DATA
        below = sample[following[0]] if following and (is_near or is_first) else []
        is_data = any(map(is_number, row[1:2])) or (
            len(row) == len(below) and _holds_data(row) and _is_like(row, below)
        )
        if legend and legend.index - len(legend.names) < index < legend.index:
            continue
        line = legend if legend and index == legend.index else None
        if not line and (is_data or not (below or is_first)):
            continue
        width = _width([sample[each] for each in following], rows.separator)
        line = line or _as_line(rows, index, row, width, expected, following[0] if below else index)
        if not _is_like(line.names, below) and (expected.count(line.names) or not is_units_row(line.names)):
            yield line, is_first, is_near, _fits(line, len(below), width)


def _of_two(upper: Line, lower: Line, start: int, expected: Expected) -> tuple[Line, int]:
    """Of two lines that could both be the header, the one to use, and where the rows then start."""
    is_known = expected.recognition(lower.names) > 0
    if not is_known and (lower.is_comment or (upper.is_in_place and not upper.is_comment)):
        return upper, start
    above, below = ([understand(name) for name in each.names if name] for each in (upper, lower))
    agree = (
        is_known
        and len(above) == len(below)
        and all(
            not low or (high and high.quantity == low.quantity and (not low.keyword or low == high))
            for high, low in zip(above, below, strict=True)
        )
    )
    if agree:
        return upper, lower.index + 1
    return (upper, start) if lower.is_comment and not upper.is_comment else (lower, lower.index + 1)


def _as_line(
    rows: Rows, index: int, row: list[str], width: int, expected: Expected | None, below: int
) -> Line:
    """Split to the `width` of the row `below`. `expected` is None for units, which need name nothing."""
    text, first = rows.text(index), without_mark(row[0])
    mark = row[0] if not first else ""
    line = Line(index, int(rows.lines[index]), text, [first, *row[1:]], True, mark)
    if rows.separator is None or (rows.separator != WHITESPACE and sum(map(bool, line.names)) > 1):
        return line
    names = names_in(text, width, (expected or Expected(())).knows, rows.text(below))
    if rows.separator == WHITESPACE:
        return replace(line, names=names or _unfit(text, width), is_in_place=False, mark="")
    if names and width > 1 and (not expected or expected.recognition(names) > 1):
        return replace(line, names=names, is_in_place=False, mark="")
    return line


def _unfit(text: str, width: int) -> list[str]:
    """The names in a line that does not fit; never `width` of them, which were found to be in doubt."""
    words = spaced_names(text)
    for names in (words, re.split(r"\s{2,}|\t|,\s|;", without_mark(text).strip()), as_phrases(words)):
        if len(names) > 1 and len(names) != width:
            return names
    return [without_mark(text)]


def _width(rows: list[list[str]], separator: str | None) -> int:
    """How many names these rows need, without tabs that only align and empty cells at the end."""
    if separator == WHITESPACE or not rows:
        return len(rows[0]) if rows else 0
    filled = {place for row in rows for place, cell in enumerate(row) if cell}
    return len(filled) if separator == "\t" else max(filled) + 1


def _fits(line: Line, cells: int, width: int) -> bool:
    if not line.is_in_place:
        return len(line.names) == width
    return cells in (len(line.names), len(line.names) - bool(line.mark))


def _legend(rows: Rows, end: int) -> Line | None:
    """Comments that number the columns one to a line, as ASPECT's do: `# 3: Temperature (K)`."""
    names: list[str] = []
    legend = None
    for index in range(end if rows.separator else 0):
        text = rows.text(index)
        found = _LEGEND.match(text) or _SEA_BIRD.match(text)
        place = int(found[1]) - (found.re is _LEGEND) if found else None
        names = names if place == len(names) else []
        if found and place == len(names):
            names.append(found[2].strip())
        if len(names) > 1:
            legend = Line(index, int(rows.lines[index]), text, names, False, is_legend=True)
    return legend


def _is_like(row: list[str], below: list[str]) -> bool:
    """Whether a row is data like the one below it. A header may hold a year, but names the other numbers."""
    if not any(map(is_number, row)):
        return not any(map(is_text, row))
    names = sum(is_text(cell) and is_number(under) for cell, under in zip(row, below, strict=False))
    return names < 2


def _holds_data(row: list[str]) -> bool:
    return any(map(is_number, row)) and not re.match(rf"{COMMENT}(?!\w+$)", row[0])


def _count_texts(row: list[str]) -> int:
    return sum(map(is_label, row))


def _first_of_headerless(sample: list[list[str]], data: list[int]) -> int:
    """Skip a title, even one with a number in it, but not a row of missing values."""
    usual = min((_count_texts(sample[each]) for each in data[-5:]), default=0)
    for index, row in enumerate(sample):
        texts = _count_texts(row)
        if not texts or (index in data and texts <= usual):
            return index
    return len(sample)
