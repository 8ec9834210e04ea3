"""Splitting a line of names or units, which is often not written with the separator of the rows below it."""

import re
from collections.abc import Callable, Iterator, Sequence

from gridsol.reading.headers import is_unit, stated_unit, understand
from gridsol.text.numbers import is_number
from gridsol.text.rows import WHITESPACE, split_line

COMMENT = r"(?:[#%!]|//)"
_LABEL = r"[A-Za-z][A-Za-z ]{2,20}:(?!.*:)(?:\s+|$)"  # as in `# Columns: x y`
_MARK = re.compile(rf"^\s*(?:{COMMENT}|[*;](?=\s))+\s*(?:{_LABEL})?")
# As dT, Tsat and wall_temp are, and Ti, Th and TDS need not be.
_OF_TEMPERATURE = re.compile(r"(?:[dΔδσs]|delta|sigma|err)_?T|T(?:sat|max|min|err|_\w+)|(?i:.*temp\w*)")


def without_mark(text: str) -> str:
    return _MARK.sub("", text)


def names_in(text: str, width: int, is_known: Callable[[str], bool], row: str = "") -> list[str] | None:
    """The `width` names in a line, if some way of splitting it gives just so many. `row` lies below it."""
    return next((each for each in _splittings(text, is_known, row) if len(each) == width), None)


def spaced_names(text: str, join_bare_units: bool = True) -> list[str]:
    """The words of a line, with `T (°C)` and `P kbar` joined again."""
    names: list[str] = []
    depth = 0
    words = split_line(without_mark(text), WHITESPACE)
    if all(is_unit(word) or word[:1] in "([-" for word in words):
        return words
    for word in words:
        is_bracketed = depth > 0 or word.startswith(("(", "[", "/"))
        if names and (is_bracketed or (join_bare_units and _completes(names[-1], word))):
            names[-1] += f" {word}"
        else:
            names.append(word)
        depth = max(depth + len(re.findall(r"[(\[]", word)) - len(re.findall(r"[)\]]", word)), 0)
    return names


def is_units_row(row: list[str], names: Sequence[str] = ()) -> bool:
    """Units, or the dashes that stand for no unit or rule off the header, which has these `names`."""
    if any(map(is_number, row)) or any(
        (heading := understand(cell)) and heading.quantity != "salinity" for cell in row
    ):
        return False
    units = sum(is_unit(cell) for cell in row)
    is_under_condition = any(map(understand, names[:1]))
    is_rule = all(re.fullmatch(r"[-=:]*", cell) for cell in row)
    return (
        is_rule
        or units > 1
        or (units == 1 and (is_under_condition or not is_unit(row[0])))
        or units == len(row)
    )


def with_units(names: list[str], units: list[str], is_in_place: bool) -> list[str]:
    """The names, each with its unit. Units that are not known to be `in place` must prove that they are."""
    filled = [unit for unit in units if unit]
    padded = (units + [""] * len(names))[: len(names)]
    layouts = [padded] * is_in_place + [
        each for each in (units, units[1:], filled) if len(each) == len(names)
    ]
    options = [list(map(_with_unit, names, each)) for each in layouts or [_by_kind(names, filled)]]
    return max(options, key=lambda option: sum(map(_has_unit, option)))


def has_phrase_between_tabs(text: str, is_known: Callable[[str], bool]) -> bool:
    """Whether a cell such as `Sample ID` may be one name or two."""
    cells = [spaced_names(cell) for cell in without_mark(text).split("\t") if cell.strip()]
    return len(cells) > 1 and any(_is_unknown_phrase(names, is_known) for names in cells)


def _splittings(line: str, is_known: Callable[[str], bool], row: str) -> Iterator[list[str]]:
    text = without_mark(line).strip()

    def split(pattern: str) -> list[str]:
        return [cell.strip().strip('"') for cell in re.split(pattern, text) if cell.strip()]

    listings = [cells for each in (";", r"\|", r",\s(?![^()]{0,99}\))") if len(cells := split(each)) > 1]
    tabbed, gapped = split("\t"), split(r"\s{2,}|\t")
    yield from (cells for cells in (tabbed, *listings) if len(cells) > 1)
    joined, apart = spaced_names(text), spaced_names(text, join_bare_units=False)
    is_gapped = "\t" not in text and _hides_a_shift(gapped, is_known) and not _stand_above(joined, line, row)
    if not (listings or is_gapped or _hides_a_shift(tabbed, is_known)):
        phrases = as_phrases(joined)
        cut = [word for word in joined if word not in phrases]
        may_be_apart = not cut or any(map(is_known, cut)) or is_units_row(joined)
        if may_be_apart or not _fits_by_chance(line, cut, phrases == gapped, row):
            yield joined
            if len(apart) == len(joined) + 1:  # `T K Na` may be potassium, but `T K P bar` is not
                yield apart
        yield phrases
    yield gapped
    yield split(",")


def _fits_by_chance(line: str, cut: list[str], is_gapped: bool, row: str) -> bool:
    """Whether a lone `#` or an empty cell may head a column, which `dT K`, cut in two, would make up for."""
    has_mark = bool(re.match(r"\s*#\s", line))
    if is_gapped:
        return has_mark or "" in line.rstrip().split("\t")
    is_no_name = any(stated_unit(f"({word})", each) for word in cut for each in ("temperature", "pressure"))
    return has_mark and (is_no_name or bool(re.match(r"\s*[01]\s", row)))


def as_phrases(names: list[str]) -> list[str]:
    """With `Peak T (C)`, `distance km` and `dT K` joined too. After other names, K may be potassium."""
    phrases: list[str] = []
    for name in names:
        last = phrases[-1] if phrases and not understand(phrases[-1]) else ""
        is_degrees = _OF_TEMPERATURE.fullmatch(last) or (last, name) == ("Th", "C")  # of fluid inclusions
        is_its_unit = is_unit(name) and (len(name) > 1 or name == "m" or is_degrees)
        if last and (is_its_unit or (_has_unit(name) and _has_unit(f"{last} {name}"))):
            phrases[-1] += f" {name}"
        else:
            phrases.append(name)
    return phrases


def _stand_above(names: list[str], line: str, row: str) -> bool:
    """Whether each name touches its own value, as in a table of fixed widths."""
    end = 0
    for name, value in zip(names, re.finditer(r"\S+", row), strict=False):
        start = line.find(name, end)
        end = start + len(name)
        if start < 0 or start > value.end() or end < value.start():
            return False
    return bool(row)


def _hides_a_shift(cells: list[str], is_known: Callable[[str], bool]) -> bool:
    """Whether splitting these cells at spaces would move a condition by cutting up one name."""
    is_cut = False
    for cell in cells if len(cells) > 1 else ():
        names = spaced_names(cell)
        if len(names) > 1 and _has_unit(cell):
            return True
        if is_cut and any(map(is_known, names)):
            return True
        is_cut |= _is_unknown_phrase(names, is_known)
    return False


def _is_unknown_phrase(names: list[str], is_known: Callable[[str], bool]) -> bool:
    return len(names) > 1 and not any(map(is_known, names))


def _has_unit(name: str) -> bool:
    return bool((heading := understand(name)) and heading.keyword)


def _completes(name: str, word: str) -> bool:
    """Whether a word is the unit that the name before it lacks, or the NaCl after `wt%`."""
    return (
        not _has_unit(name)
        and not _has_unit(word)
        and _has_unit(f"{name} {word}")
        and (is_unit(word) or is_unit(name) or word == "F")
    )


def _by_kind(names: list[str], units: list[str]) -> list[str]:
    """With fewer units than columns, a condition still has its own if only one would suit it."""
    quantities = [heading.quantity if (heading := understand(name)) else "" for name in names]
    suited = {
        quantity: {unit for unit in units if stated_unit(f"({unit.strip('()[]')})", quantity)}
        for quantity in set(quantities) - {""}
        if quantities.count(quantity) == 1
    }
    return [min(suited[each]) if len(suited.get(each, ())) == 1 else "" for each in quantities]


def _with_unit(name: str, unit: str) -> str:
    unit = unit[1:-1].strip() if re.fullmatch(r"[(\[].*[)\]]", unit) else unit
    if not name or not unit.strip("-=:"):
        return name
    both, heading = f"{name} ({unit})", understand(name)
    if heading and heading.keyword:  # a second unit matters only if it says something else
        other = stated_unit(both, heading.quantity)
        return name if not other or other == stated_unit(name, heading.quantity) else both
    return both
