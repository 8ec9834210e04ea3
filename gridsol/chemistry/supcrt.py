"""Reading the sequential data files of SUPCRT92, such as sprons92.dat and slop98.dat."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from gridsol.chemistry.define import define_phase, heat_capacity_terms
from gridsol.chemistry.formula import charge_suffix, formula_or_none
from gridsol.chemistry.records import Record, scaled_solute, with_special_volume
from gridsol.chemistry.species import Species, Transition, add_heat_capacities
from gridsol.chemistry.spelling import read_spelling, standard_name
from gridsol.errors import GridsolError
from gridsol_kernels.constants import CALORIE

# The title of each block: its state and number of transitions.
_BLOCKS = {
    "minerals that do not undergo phase transition": ("mineral", 0),
    "minerals that undergo one phase transition": ("mineral", 1),
    "minerals that undergo two phase transition": ("mineral", 2),
    "minerals that undergo three phase transition": ("mineral", 3),
    "gases": ("gas", 0),
    "aqueous species": ("aqueous", 0),
}
_TITLE = re.compile(rf"\s*(?P<count>[0-9]{{1,9}}\s+)?(?P<title>{'|'.join(_BLOCKS)})s?\b", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")
_LINE_OF_NUMBERS = re.compile(r"(?!.*[A-Za-z]{3})\s*[-+]?\.?[0-9][^A-Za-z(]*(\s|$)")
_ELEMENTAL = re.compile(
    r"(?P<atoms>(?:[A-Z][a-z]?(?:\([0-9.]+\))?)+)(?:(?P<sign>[-+])\((?P<charge>[0-9])\))?(?:\((?:s|aq|g)\))?"
)
_UNKNOWN = 999999.0
_UNKNOWN_A3 = 999.0

Lines = list[tuple[int, str]]  # with their numbers


def is_supcrt(lines: list[str]) -> bool:
    return any(_TITLE.fullmatch(line.rstrip()) for line in lines)


def supcrt_records(lines: list[str]) -> Iterator[Record]:
    """Every record, found by its run of text and then numbers, so that a bad one spoils no other."""
    counts: dict[str, int] = {}
    for title, count, first_line, body in _blocks(lines):
        if count is None:
            state, transitions = _BLOCKS[title]
            for text, numbers in _split_records(body):
                counts[title] = counts.get(title, 0) + 1
                name = _name((text or numbers)[0][1], state)
                build = partial(_build, name, text, numbers, state, transitions)
                yield Record(
                    (text or numbers)[0][0], standard_name(name, state, read_spelling(name).charge), build
                )
        elif count != counts.get(title, 0):
            yield Record(first_line, "", partial(_miscounted, title, count, counts.get(title, 0)))


def _miscounted(title: str, stated: int, found: int, remarks: list[str]) -> Species:
    raise GridsolError(f"the footer counts {stated} records under {title!r}, but there are {found}")


def _blocks(lines: list[str]) -> list[tuple[str, int | None, int, Lines]]:
    """What follows each title. The footer repeats the titles, each after its count."""
    blocks: list[tuple[str, int | None, int, Lines]] = []
    for number, line in enumerate(lines, start=1):
        if found := _TITLE.match(line):
            blocks.append(
                (found["title"].lower(), int(found["count"]) if found["count"] else None, number, [])
            )
        elif blocks and line.strip() and not line.lstrip().startswith("*"):
            blocks[-1][3].append((number, line))
    return blocks


def _split_records(body: Lines) -> list[tuple[Lines, Lines]]:
    records: list[tuple[Lines, Lines]] = []
    for number, line in body:
        is_numbers = bool(_LINE_OF_NUMBERS.match(line))
        if not records or (records[-1][1] and not is_numbers and not line.startswith("    ")):
            records.append(([], []))
        text, numbers = records[-1]
        (numbers if is_numbers or numbers or len(text) == 3 else text).append((number, line))
    return records


def _name(line: str, state: str) -> str:
    """The name as others write it: the format's capitals are dropped from words, but not from formulas."""
    name = line.split()[0]
    stem = read_spelling(name).stem
    is_word = stem.isupper() and len(re.findall("[A-Z]", stem)) > 3 and not formula_or_none(stem)
    return name.lower() if is_word or (state == "mineral" and stem.isupper() and len(stem) > 3) else name


def _build(
    name: str, text: Lines, numbers: Lines, state: str, transitions: int, remarks: list[str]
) -> Species:
    widths = [3, 4, 4] if state == "aqueous" else [4, *[7] * transitions, 3, 1]
    if len(text) != 3 or len(numbers) != len(widths):
        raise GridsolError(
            f"it has {len(text)} lines of text and {len(numbers)} of numbers, not 3 and {len(widths)}"
        )
    first, *rows = (_numbers(*line, width) for line, width in zip(numbers, widths, strict=True))
    known = [None if value == _UNKNOWN else value for value in first]
    if known[0] is None:
        raise GridsolError("its Gibbs energy is unknown (999999)")
    if known[2] is None:
        remarks.append("its entropy is unknown (999999), and is derived from the elements' entropies")
    properties: dict[str, Any] = dict(zip(("gibbs_energy", "enthalpy", "entropy"), known, strict=False))
    properties |= {
        "energy_unit": "cal",
        "source": "ref:" + re.sub(r"(?i)ref:|\S+\.\S+\s*$|\s", "", text[2][1]),
    }
    if state == "aqueous":
        a_terms, (*c_terms, charge) = rows
        coefficients = [None] * 4 + c_terms if a_terms[2] == _UNKNOWN_A3 else a_terms + c_terms
        formula = _formula(name, text, round(charge), remarks)
        return scaled_solute(name, formula, coefficients, charge, **properties)
    *phases, (max_T,) = rows
    if known[3] is None or any(_UNKNOWN in row[:3] for row in phases):
        raise GridsolError("its volume or heat capacity is unknown (999999)")
    phase = define_phase(
        name,
        _formula(name, text, 0, remarks),
        state=state,
        heat_capacity=_maier_kelley(phases[0]),
        volume=known[3],
        max_T_K=max_T,
        **properties,
    )
    steps = tuple(_transition(lower, upper) for lower, upper in pairwise(phases))
    return with_special_volume(replace(phase, transitions=steps))


def _numbers(number: int, line: str, width: int) -> list[float]:
    """Fixed-width fields may touch, so they are told apart by their form."""
    fields = _NUMBER.findall(line)
    if len(fields) != width or _NUMBER.sub("", line).strip():
        raise GridsolError(f"line {number} should hold {width} numbers, not {' '.join(line.split())[:100]!r}")
    values = [float(field.lower().replace("d", "e")) for field in fields]
    if max(map(abs, values)) > 1e300:
        raise GridsolError(f"line {number} holds a number that is out of range")
    return values


def _maier_kelley(row: list[float]) -> dict[float, float]:
    return {0: row[0], 1: row[1] * 1e-3, -2: row[2] * 1e5}


def _transition(lower: list[float], upper: list[float]) -> Transition:
    T, enthalpy, volume, slope = (0.0 if value == _UNKNOWN else value for value in lower[3:])
    if T <= 0:
        raise GridsolError("the temperature of a transition is unknown")
    below, above = (heat_capacity_terms(_maier_kelley(row), CALORIE) for row in (lower, upper))
    return Transition(
        T, 0.0, enthalpy * CALORIE / T, volume, add_heat_capacities((1, above), (-1, below)), slope
    )


def _formula(name: str, text: Lines, charge: int, remarks: list[str]) -> str:
    """A record gives its formula two or three times, and real files disagree with themselves."""
    structural, elemental = (line.split()[-1] for _, line in text[:2])
    named = read_spelling(name).stem
    drawn = read_spelling(structural.replace("*NH2O", "")).stem  # amorphous silica's water varies
    listed = _ELEMENTAL.fullmatch(elemental)
    counted = re.sub(r"\(1\)|[()]", "", listed["atoms"]) if listed else ""
    by_name, by_drawing, by_count = map(formula_or_none, (named, drawn, counted))
    if listed and listed["sign"] and int(listed["sign"] + listed["charge"]) != charge:
        remarks.append(f"its charge is {charge}, which is used, but its elemental formula is {elemental}")
    if not by_count:
        if not (chosen := drawn if by_drawing else named if by_name else ""):
            raise GridsolError(f"neither of its formulas, {structural} and {elemental}, is legible")
        remarks.append(
            f"its elemental formula {elemental} is illegible; {chosen}{charge_suffix(charge)} is used"
        )
    elif by_drawing == by_count:
        chosen = drawn
    elif not by_drawing or not re.search("[0-9]", drawn):  # a word, such as STEAM
        chosen = counted
    else:
        if by_name == by_drawing:
            chosen = drawn
        elif by_count in (by_name, formula_or_none(drawn.replace("0", "O"))):  # zero typed for oxygen
            chosen = counted
        else:
            raise GridsolError(f"its formulas {structural} and {elemental} disagree")
        remarks.append(
            f"its formulas {structural} and {elemental} disagree; {chosen}{charge_suffix(charge)} is used"
        )
    return chosen + charge_suffix(charge)
