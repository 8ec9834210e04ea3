"""What the readers of database files share: turning records into species, and reporting the rest."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from gridsol.chemistry.database import Problem, identity
from gridsol.chemistry.define import define_aqueous
from gridsol.chemistry.species import PROTON, WATER, AqueousSpecies, PurePhase, Species
from gridsol.errors import GridsolError

# Both formats store the HKF coefficients divided by these.
_HKF_SCALES = {"a1": 0.1, "a2": 1e2, "a3": 1.0, "a4": 1e4, "c1": 1.0, "c2": 1e4, "omega": 1e5}
_FIXED = {identity(each): each for each in (WATER, PROTON)}


class Record(NamedTuple):
    """One entry of a file. `build` raises GridsolError if it is unusable, and may add remarks to its list."""

    line: int
    name: str
    build: Callable[[list[str]], Species]


def collect(records: Iterable[Record], file: str) -> tuple[list[Species], list[Problem]]:
    """The usable species, of which the first of a name stands, and every problem met."""
    kept: dict[tuple[str, str], tuple[Species, int]] = {}
    unbracketed: dict[str, int] = {}
    problems = []
    for line, name, build in records:
        remarks: list[str] = []
        try:
            species = build(remarks)
            key = identity(species)
            if key in _FIXED and replace(species, source="", formula="H+") == replace(PROTON, source=""):
                continue
            if key in _FIXED:
                raise GridsolError(f"{_FIXED[key].name} is fixed ({_FIXED[key].source})")
            if key in kept:
                raise GridsolError(f"it repeats the name of line {kept[key][1]}, whose record is used")
        except GridsolError as error:
            problems.append(Problem(file, line, name, str(error)))
        else:
            kept[key] = species, line
            if (first := unbracketed.setdefault(re.sub("[()]", "", species.name), line)) != line:
                remarks.append(f"but for brackets it repeats the name of line {first}; both are kept")
            problems += [Problem(file, line, species.name, remark, loaded=True) for remark in remarks]
    return [species for species, _ in kept.values()], problems


def scaled_solute(
    name: str,
    formula: str,
    coefficients: Iterable[float | None],
    charge: float | None,
    **properties: Any,
) -> AqueousSpecies:
    """A solute from a1 to a4, c1, c2 and omega as SUPCRT92 scales them."""
    stored = dict(zip(_HKF_SCALES, coefficients, strict=True))
    unscaled: dict[str, Any] = {
        key: value * _HKF_SCALES[key] for key, value in stored.items() if value is not None
    }
    if unknown := [key for key in stored if key not in unscaled]:
        raise GridsolError(f"it has no value for {', '.join(unknown)}; define_aqueous() can estimate them")
    solute = define_aqueous(name, formula, **unscaled, **properties)
    if charge != solute.charge:
        given = "missing" if charge is None else f"given as {charge:g}"
        raise GridsolError(f"its charge is {given}, but its formula is {formula}")
    return solute


def with_special_volume(phase: PurePhase) -> PurePhase:
    """Both formats leave it to the reader to know, by name, the two minerals whose volume varies."""
    if phase.name.casefold() not in ("quartz", "coesite") or len(phase.transitions) != 1:
        return phase
    return replace(phase, quartz_volume=True, transitions=(phase.transitions[0]._replace(volume=0.0),))
