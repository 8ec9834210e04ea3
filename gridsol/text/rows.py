"""From a text file or a workbook to rows of text cells, whatever its encoding and separator."""

import csv
import datetime
import io
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gridsol.errors import GridsolError
from gridsol.names import choose
from gridsol.text.decoding import plain_lines
from gridsol.text.numbers import EITHER_WAY, is_number

WHITESPACE = " "
LINES_SAMPLED = 1000  # the separator and the header are looked for in these

_CELLS_SAMPLED = 200_000
_QUOTED_LIST = re.compile(r'\s*"[^"]*"(?:\s*,\s*"[^"]*")+\s*')  # as the names of PFLOTRAN's observations
_ROW = pa.list_(pa.string())
TRUE_NUMBER = "e0"  # follows a workbook's 1.234, which must not look like grouped thousands


@dataclass(frozen=True)
class Rows:
    """The rows that are not blank, each a list of trimmed cells."""

    source: str  # for messages
    cells: pa.ListArray
    lines: np.ndarray  # where each row starts, counted from 1
    separator: str | None  # None in a workbook
    head: Sequence[str] = ()  # the first lines of a text file, as they stand
    sheet: str = ""

    def where(self, keep: np.ndarray) -> "Rows":
        return replace(self, cells=self.cells.filter(pa.array(keep)), lines=self.lines[keep])

    def with_cells(self, keep: np.ndarray) -> "Rows":
        """Only some cells, chosen among those of all rows in turn."""
        offsets = np.concatenate([[0], np.cumsum(keep)])[self.cells.offsets.to_numpy()].astype(np.int32)
        return replace(
            self, cells=pa.ListArray.from_arrays(offsets, self.cells.values.filter(pa.array(keep)))
        )

    def sample(self, rows: int, columns: int) -> list[list[str]]:
        """The first cells of the first rows; of a wide table, fewer rows once they are mostly numbers."""
        sample: list[list[str]] = []
        numbers = 0
        for row in self.cells[:rows]:
            sample.append(row.values[:columns].to_pylist())
            numbers += len(sample[-1]) * is_number(sample[-1][-1])
            if numbers > _CELLS_SAMPLED:
                break
        return sample

    def text(self, index: int) -> str:
        """The line on which a row starts."""
        number = self.lines[index]
        if number <= len(self.head):
            return self.head[number - 1]
        return (self.separator or "\t").join(self.cells[index].as_py())

    def places(self) -> np.ndarray:
        """The column of every cell, row after row."""
        starts = self.cells.offsets.to_numpy()
        return np.arange(starts[-1], dtype=np.int32) - np.repeat(starts[:-1], self.widths())

    def filled_columns(self, least: int) -> np.ndarray:
        """Whether each column, of at `least` so many, has anything in it."""
        filled = np.zeros(max(least, self.widths().max()), bool)
        filled[self.places()[pc.binary_length(self.cells.values).to_numpy() > 0]] = True
        return filled

    def widths(self) -> np.ndarray:
        return pc.list_value_length(self.cells).to_numpy()

    def column(self, index: int) -> pa.Array:
        """One cell of every row; empty where the row is too short."""
        at = pa.array(self.cells.offsets.to_numpy()[:-1] + index, mask=self.widths() <= index)
        return self.cells.values.take(at).fill_null("")

    def first_cells(self, index: int) -> list[str]:
        """Those of a column that are not empty, in the rows that are sampled."""
        return [cell for cell in self.column(index)[:LINES_SAMPLED].to_pylist() if cell]

    def filled(self, start: int = 0) -> np.ndarray:
        """Whether each row has anything in it from the cell `start` on."""
        tails = pc.list_slice(self.cells, start) if start else self.cells
        return pc.binary_length(pc.binary_join(tails, "")).to_numpy() > 0


def text_rows(content: bytes, source: str, encoding: str | None) -> Rows:
    text = plain_lines(content, source, encoding, takes_option=True)
    lines = pc.split_pattern(pa.array([text]), "\n").values
    head = lines[:LINES_SAMPLED].to_pylist()
    if declared := re.match(r'"?sep=([^\s"]|\t)"?\n', text, re.IGNORECASE):  # Excel's hint
        separator = declared[1]
    else:
        separator = _separator(head)
    lines = pc.if_else(pc.match_substring_regex(lines, r'(?i)^(```|"?sep=."?$)'), "", lines)
    numbers = np.arange(1, len(lines) + 1)
    if separator != WHITESPACE:
        cells = pc.split_pattern(lines, separator)
        if '"' in text and pc.all(pc.match_substring_regex(cells.values, '^("[^"]*"|[^"]*)$')).as_py():
            cells = pa.ListArray.from_arrays(cells.offsets, pc.ascii_trim(cells.values, '"'))
        elif '"' in text:  # some cell holds a separator, a line break or a quote
            cells, numbers = _split_quoted(lines.to_pylist(), separator, source)
    elif '"' in text:
        cells = pa.array((split_line(line, separator) for line in lines.to_pylist()), _ROW)
    else:
        cells = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines))
    return replace(tidy_rows(source, cells, numbers, separator), head=head)


def workbook_rows(content: bytes, source: str, sheet: str | None) -> Iterator[Rows]:
    """The named sheet of an .xlsx file, or each sheet in turn."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        names = [each.title for each in book.worksheets]
        for name in names if sheet is None else [choose(sheet, names, "sheet")]:
            book[name].reset_dimensions()  # some writers state a wrong size
            cells = pa.array([[_cell_text(cell) for cell in row] for row in book[name].iter_rows()], _ROW)
            place = f"{source}, sheet {name!r}" if len(names) > 1 else source
            yield replace(tidy_rows(place, cells, np.arange(1, len(cells) + 1), None), sheet=name)
    except GridsolError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise GridsolError(f"{source} is not a readable .xlsx workbook ({error}): save it again") from error


def tidy_rows(source: str, cells: pa.ListArray, lines: np.ndarray, separator: str | None) -> Rows:
    trimmed = pa.ListArray.from_arrays(cells.offsets, pc.utf8_trim_whitespace(cells.values))
    rows = Rows(source, trimmed, lines, separator)
    return rows.where(rows.filled())


def _separator(sample: list[str]) -> str:
    """The first of the usual separators that finds numbers in about as many lines as any other."""
    counts = dict.fromkeys(("\t", ";", "|", ",", WHITESPACE), 0)
    sample = [line[:2000] for line in sample]
    for line in sample:
        if line.startswith("# "):
            continue
        fitting = {
            each for each in counts if len(row := split_line(line, each)) > 1 and any(map(is_number, row))
        }
        if WHITESPACE in fitting and "," in fitting:  # 1,5 2,5 against Run 1 b,400
            spaced = all(is_number(cell) for cell in split_line(line, WHITESPACE) if "," in cell)
            fitting.remove("," if spaced else WHITESPACE)
        for each in fitting:
            counts[each] += 1
    if not any(counts.values()):  # no row has a value, or there is one column
        return next((each for each in counts if each in "".join(sample)), WHITESPACE)
    return next(each for each, count in counts.items() if 2 * count >= max(counts.values()))


def split_line(line: str, separator: str) -> list[str]:
    if separator == WHITESPACE:
        if _QUOTED_LIST.fullmatch(line) and not any(map(is_number, names := line.split('"')[1::2])):
            return names
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _split_quoted(lines: list[str], separator: str, source: str) -> tuple[pa.ListArray, np.ndarray]:
    # A quote left open swallows the extra last line, which gives it away.
    ended = (line + "\n" for line in itertools.chain(lines, [""]))
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    starts = [1]

    def rows() -> Iterable[list[str]]:
        for row in reader:
            starts.append(reader.line_num + 1)
            yield row

    unclosed = "a quotation mark is never closed: close or remove it"
    try:
        cells = pa.array(rows(), _ROW)
    except csv.Error:
        raise GridsolError(f"{source}, line {starts[-1]}: {unclosed}") from None
    if starts[-2] <= len(lines):
        raise GridsolError(f"{source}, line {starts[-2]}: {unclosed}")
    return cells, np.array(starts[:-1])


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{100 * value:.15g}%"  # as it is shown; the cell holds a hundredth of that
    if isinstance(value, float) and re.match(EITHER_WAY, repr(value)):
        return f"{value!r}{TRUE_NUMBER}"
    return "" if value is None else str(value)
