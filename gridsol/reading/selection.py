"""Deciding which column or variable holds each condition, and in what unit. A unit is never guessed."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from gridsol.errors import GridsolError, GridsolWarning
from gridsol.names import as_option, choose
from gridsol.reading import advice
from gridsol.reading.headers import (
    QUANTITY_OF,
    keywords_for,
    stated_unit,
    title_and_bracket,
    understand,
    unknown_unit,
    words_of,
)
from gridsol.reading.readings import Values, no_values
from gridsol.reading.salt import as_nacl, is_beside_its_ions, may_be_ion_pair
from gridsol.reading.unit_spellings import Heading, in_unit
from gridsol.units import STAND_INS, UNITS

_RESULTS = "part_|(total_)?molality|ionic_strength|log_activity|log_[kK]|saturation_index|status"


@dataclass(frozen=True)
class Choice:
    """Where a quantity is read from, in which `unit`, and the `keyword` in whose unit it is wanted."""

    name: str
    keyword: str
    unit: Heading

    def converted(self, values: Any) -> Any:
        values = self.unit.converted(values)
        if self.unit.keyword == self.keyword:
            return values
        return UNITS[self.keyword].from_kernel(UNITS[str(self.unit.keyword)].to_kernel(values))


def split_hints(hints: Mapping[str, Any]) -> tuple[dict[str, str], dict[str, Any]]:
    """Keywords that name a column, and keywords that give values of their own."""
    hints = {keyword: value for keyword, value in hints.items() if value is not None}
    seen: dict[str, str] = {}
    for keyword in hints:
        if keyword not in QUANTITY_OF:
            raise GridsolError(
                f"{keyword!r} is not a quantity with its unit: write one of {', '.join(QUANTITY_OF)}"
            )
        if (first := seen.setdefault(QUANTITY_OF[keyword], keyword)) != keyword:
            raise GridsolError(f"{QUANTITY_OF[keyword]} is given twice, as {first} and {keyword}: keep one")
    named = {
        keyword: value
        for keyword, value in hints.items()
        if isinstance(value, str) and (QUANTITY_OF[keyword], value.lower()) != ("pressure", "saturation")
    }
    return named, {keyword: value for keyword, value in hints.items() if keyword not in named}


def settled_by(keywords: Iterable[str]) -> set[str]:
    """The quantities of these keywords, and those that they stand in for."""
    quantities = {QUANTITY_OF[keyword] for keyword in keywords}
    return quantities | {quantity for quantity, stand_in in STAND_INS.items() if stand_in in quantities}


def candidates(
    source: str,
    headers: Mapping[str, str],
    hints: Mapping[str, Any],
    rock_density: float | None,
    kind: str,
    values: Values = no_values,
) -> dict[str, list[Choice]]:
    """For each quantity to be read, every `kind` (column, variable) that states it, in the file's order.

    `headers` maps each name to its header: the name with whatever else the file says about its unit.
    The `values` are looked at only where the headers leave a doubt.
    """
    named, fixed = split_hints(hints)
    asked = [_named(source, headers, keyword, name, kind) for keyword, name in named.items()]
    taken = {each.name for each in asked} | _results_among(headers)
    free = {name: header for name, header in headers.items() if name not in taken}
    settled = settled_by((*named, *fixed))
    found, unclear = _by_header(free, settled, rock_density, values)
    if rock_density is None and "pressure" in {*settled, *found} and _is_last_resort(found.get("depth", [])):
        del found["depth"]
    found |= {QUANTITY_OF[each.keyword]: [each] for each in asked}
    for quantity, stand_in in STAND_INS.items():
        (keyword,) = keywords_for(stand_in)
        is_supplied = quantity in {*settled, *found} or _may_be(quantity, unclear, headers)
        if keyword in free and not is_supplied and not (quantity == "pressure" and rock_density is not None):
            found[stand_in] = [_named(source, headers, keyword, keyword, kind)]
    known = settled | settled_by(choices[0].keyword for choices in found.values())
    by_depth = "pressure" not in known and (rock_density is not None or "pressure" not in unclear)
    by_depth &= rock_density is not None or "depth" in known | set(unclear)
    needed = ["temperature", "depth" if by_depth else "pressure", *unclear.keys() & {"salinity"}]
    problems = [
        advice.unclear(each, unclear[each], free, kind, values)
        if each in unclear
        else advice.lacking(each, free, kind, values)
        for each in needed
        if each not in known
    ]
    if by_depth and rock_density is None:
        problem = f"depth gives pressure only with a rock density: add {as_option('rock_density', 2800)}"
        problems.append(
            problem + "".join(f", or {each}" for each in advice.hints_for("pressure", free, free))
        )
    if not by_depth and rock_density is not None:
        problems.append("the pressure is given, so a rock density has no use: leave it out")
    if problems:
        raise GridsolError(f"{source}: {'; '.join(problems)}")
    _warn_of_unused_salt(source, free, found, "salinity" in settled, kind, values)
    return found


def rivals(source: str, choices: list[Choice]) -> GridsolError:
    options = " or ".join(advice.naming(choice.keyword, choice.name) for choice in choices[:6])
    return GridsolError(f"{source} gives {choices[0].unit.quantity} more than once: add {options}")


def find_name(typed: str, names: list[str], kind: str) -> str:
    """The column that the user means: exactly, in any case, or without the unit in its header."""
    if typed in names:
        return typed
    tests = (
        lambda name: words_of(name) == words_of(typed),
        lambda name: title_and_bracket(name)[0] == typed,
        lambda name: words_of(title_and_bracket(name)[0]) == words_of(typed),
        lambda name: words_of(re.split(r"[(\[]", name)[0]) == words_of(typed),
    )
    for test in tests:
        if len(matches := list(filter(test, names))) == 1:
            return matches[0]
    return choose(typed, names, kind)


def _results_among(headers: Mapping[str, str]) -> set[str]:
    """What an earlier run computed, which may mention NaCl or chloride without being the salinity."""
    if not any(name.partition("_")[0] == "status" for name in headers):
        return set()
    results = {name: understand(header) for name, header in headers.items() if re.match(_RESULTS, name)}
    return {name for name, heading in results.items() if not (heading and heading.keyword)}


def _by_header(
    headers: Mapping[str, str], settled: set[str], rock_density: float | None, values: Values
) -> tuple[dict[str, list[Choice]], dict[str, list[str]]]:
    """By quantity, the columns that state it with its unit, and those that leave a doubt."""
    plain: dict[str, list[Choice]] = {}
    loose: dict[str, list[Choice]] = {}
    unclear: dict[str, list[str]] = {}
    for name, header in headers.items():
        heading = understand(header)
        if not heading or heading.quantity in settled:
            continue
        if heading.gives_way and heading.quantity == "pressure" and rock_density is not None:
            continue
        is_ion_pair = may_be_ion_pair(header) and is_beside_its_ions(name, headers, values)
        if heading.keyword and not is_ion_pair:
            choices = loose if heading.is_loose else plain
            choices.setdefault(heading.quantity, []).append(Choice(name, heading.keyword, heading))
        else:
            unclear.setdefault(heading.quantity, []).append(name)
    loose = {quantity: each for quantity, each in loose.items() if not _may_be(quantity, unclear, headers)}
    return loose | {
        quantity: [each for each in choices if not each.unit.is_last_resort] or choices
        for quantity, choices in plain.items()
    }, unclear


def _is_last_resort(choices: list[Choice]) -> bool:
    return bool(choices) and choices[0].unit.is_last_resort


def _may_be(quantity: str, unclear: Mapping[str, list[str]], headers: Mapping[str, str]) -> bool:
    """Whether an unclear column could be the quantity, as `t (s)` and `P (ppm)` could not."""
    return not all(unknown_unit(headers[name], quantity) for name in unclear.get(quantity, ()))


def _named(source: str, headers: Mapping[str, str], keyword: str, typed: str, kind: str) -> Choice:
    try:
        name = find_name(typed, list(headers), kind)
    except GridsolError as error:
        raise GridsolError(f"{source}: {error}") from None
    return Choice(name, *unit_as_asked(source, headers[name], keyword))


def unit_as_asked(source: str, header: str, keyword: str) -> tuple[str, Heading]:
    """The keyword and the file's unit, for a column that the user names.

    A unit without a keyword of its own, such as °F or barg, is converted. Any other yields to the user.
    """
    quantity = QUANTITY_OF[keyword]
    stated = stated_unit(header, quantity)
    if stated and (unit := as_nacl(header, stated)).is_converted:
        return keyword if keyword in UNITS else str(unit.keyword), unit
    if (stated and stated.keyword != keyword) or unknown_unit(header, quantity):
        message = f"{source}: {header!r} states another unit, but is read as {keyword}, as asked"
        warnings.warn(message, GridsolWarning, stacklevel=2)
    return keyword, in_unit(keyword)


def _warn_of_unused_salt(
    source: str,
    headers: Mapping[str, str],
    found: Mapping[str, list[Choice]],
    is_given: bool,
    kind: str,
    values: Values,
) -> None:
    used = [choice.name for choice in found.get("salinity", ())]
    if is_given:  # the user has chosen, and need only hear of a column that would have been read
        headings = {name: understand(header) for name, header in headers.items()}
        unused = [
            name for name, each in headings.items() if each and each.keyword in keywords_for("salinity")
        ]
        is_overridden = unused and not used
        problem = f"{advice.listed(unused)} is not used, since the salinity is given" if is_overridden else ""
    else:
        others = {name: header for name, header in headers.items() if name not in used}
        problem = advice.unused_salt(others, used[0] if used else None, kind, values)
    if problem:
        warnings.warn(f"{source}: {problem}", GridsolWarning, stacklevel=2)
