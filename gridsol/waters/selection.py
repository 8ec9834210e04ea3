"""Deciding which columns give the pH, the alkalinity and each element, and why the others are not used."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from gridsol.chemistry.components import reference_valence
from gridsol.chemistry.database import Database
from gridsol.chemistry.formula import charge_suffix
from gridsol.chemistry.system.valences import made_of, solutes_of, valence_of
from gridsol.errors import GridsolError
from gridsol.names import as_option, printable, typed_option
from gridsol.reading.advice import listed
from gridsol.reading.columns import Table
from gridsol.reading.headers import words_of
from gridsol.waters.headers import WHOLE, Analyte, analyte_in
from gridsol.waters.vocabulary import ALKALINITY, PH, REMARK

_NO_REDOX = "analyses are speciated without redox or gases"
_ONE_VALENCE = ("C", "S", "Fe")  # sulfide, methane and Fe(III) are never taken for the element

Columns = list[str]  # columns of one thing, the best first


@dataclass
class Selection:
    """Each measure is the sum of its parts. Under `totals`, a key is what `declare_analyses` takes."""

    analytes: dict[str, Analyte]
    pH: Columns = field(default_factory=list)
    alkalinity: list[Columns] = field(default_factory=list)
    totals: dict[str, list[Columns]] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)  # why a column is not used

    @property
    def used(self) -> list[str]:
        parts = [self.pH, *self.alkalinity, *itertools.chain(*self.totals.values())]
        return list(itertools.chain(*parts))


def select(table: Table, headers: Mapping[str, str], database: Database) -> Selection:
    found = {name: analyte_in(header) for name, header in headers.items()}
    analytes = {name: each for name, each in found.items() if each and _may_hold_amounts(table, name, each)}
    selection, solutes = Selection(analytes), solutes_of(database)
    for measure in dict.fromkeys(each.measure for each in analytes.values()):
        names = [name for name, each in analytes.items() if each.measure == measure]
        if measure == PH:
            selection.pH = sorted(names, key=lambda name: analytes[name].rank)
        elif measure == ALKALINITY:
            selection.alkalinity = _parts(selection, names, [[WHOLE], ["HCO3-", "CO3-2", "OH-"]])
        elif not measure:
            selection.reasons |= dict.fromkeys(names, _NO_REDOX)
        else:
            valences = {valence_of(measure, each.composition) for each in made_of(measure, solutes)}
            _select_element(selection, measure, names, {int(each) for each in valences}, database.name)
    _drop_partial_carbon(selection)
    _require_convertible(table, selection)
    return selection


def remark_columns(table: Table, headers: Mapping[str, str], used: list[str]) -> dict[str, str]:
    """For each used column, any column such as `Al_remark` or `r01106` that qualifies its values."""
    remarks = {}
    for name in table.columns:
        words = words_of(re.sub(r"^[rR](\d{5})$|^(\d{5})_cd$", r"p\1\2 remark", name))
        if REMARK.isdisjoint(words):
            continue
        stem = " ".join(word for word in words if word not in {*REMARK, "cd", "code"})
        meant = analyte_in(stem)
        alike = [each for each in used if stem and f"{' '.join(words_of(each))} ".startswith(f"{stem} ")]
        same = [
            each for each in used if meant and (own := analyte_in(headers[each])) and own[:3] == meant[:3]
        ]
        for each in alike or same:
            remarks[each] = name
    return remarks


def _may_hold_amounts(table: Table, name: str, analyte: Analyte) -> bool:
    """Not an empty column, nor one of words under a header such as `S` or `Co`."""
    is_doubtful = analyte.problem or analyte.measure == PH
    cells = table.columns[name]
    if any(re.search("[0-9]", cell) for cell in cells[:20].to_pylist()):
        return True
    return bool(table.matching(name, "[0-9]" if is_doubtful else ".").any())


def _select_element(
    selection: Selection, element: str, names: list[str], valences: set[int], database: str
) -> None:
    if not valences:
        selection.reasons |= dict.fromkeys(names, f"{database} has no species of the element")
        return
    analytes, usual = selection.analytes, reference_valence(element)
    allowed = valences & {usual} if element in _ONE_VALENCE else valences
    stated = [analytes[name].valence for name in names if analytes[name].valence in allowed]
    valence = usual if usual in stated else next(iter(stated), None)
    selection.reasons |= {name: _NO_REDOX for name in names if analytes[name].valence != valence}
    if valence is None:
        return
    names = [name for name in names if analytes[name].valence == valence]
    forms = list(dict.fromkeys(analytes[name].form for name in names))
    if element == "C":
        choices = [[WHOLE], ["HCO3-", "CO3-2"], ["CO2"], ["C"], ["CO3-2"]]
    else:  # sulfate before total sulfur, and Fe(II) before total iron
        choices = [[each] for each in (WHOLE, *sorted(forms, key=lambda form: form == element))]
    key = element if valence == usual else element + charge_suffix(valence)
    selection.totals[key] = _parts(selection, names, choices)


def _parts(selection: Selection, names: list[str], choices: list[list[str]]) -> list[Columns]:
    """The first choice of forms whose leading form is there, with the columns of each of its forms."""
    analytes = selection.analytes
    clear = [name for name in names if analytes[name].is_clear] or names
    has_parts = analytes[names[0]].measure in (ALKALINITY, *_ONE_VALENCE)  # but Si and SiO2 are one thing
    forms = {name: analytes[name].form if has_parts else WHOLE for name in clear}
    parts = []
    for form in next((each for each in choices if each[0] in forms.values()), []):
        columns = sorted(
            (name for name in clear if forms[name] == form),
            key=lambda name: (analytes[name].rank, bool(analytes[name].problem)),
        )
        if columns:
            # Any titration may fill the gaps of another, but an unfiltered metal is not a dissolved one.
            best, *others = columns
            is_titrated = analytes[best].measure == ALKALINITY
            equals = [each for each in others if is_titrated or analytes[each].rank == analytes[best].rank]
            parts.append([best, *(each for each in equals if not analytes[each].problem)])
    for name in set(names).difference(*parts) if parts else ():
        selection.reasons[name] = f"{parts[0][0]!r} is used instead"
    return parts


def _drop_partial_carbon(selection: Selection) -> None:
    """Beside an alkalinity, CO2 or CO3 alone is that species, and C may be organic: none is the total."""
    carbon = selection.totals.get("C")
    if carbon and selection.alkalinity and selection.analytes[carbon[0][0]].form not in (WHOLE, "HCO3-"):
        reason = f"{selection.alkalinity[0][0]!r} is used instead"
        selection.reasons |= dict.fromkeys(selection.totals.pop("C")[0], reason)


def _require_convertible(table: Table, selection: Selection) -> None:
    analytes = selection.analytes
    problems = [name for name in selection.used if analytes[name].problem]
    if not problems:
        if selection.totals or selection.alkalinity:
            return
        raise GridsolError(
            f"{table.source} has no concentration that can be used, among {listed(table.columns)}: "
            "give one analysis to a row, under headers such as 'Ca (mg/L)'"
        )
    bare = [each for each in problems if not analytes[each].has_unit]
    name = (bare or problems)[0]
    analyte = analytes[name]
    old = printable(name)
    if bare and analyte.measure != ALKALINITY:
        analyte = analyte._replace(example=f"{old} (mg/L)")
    typed = typed_option("rename", f"{old}={analyte.example}")
    renaming = f"{typed} (in Python, rename={ {old: analyte.example}!r})"
    ignoring = f"to leave it out, add {as_option('ignore', old)}"
    if not analyte.example:
        raise GridsolError(
            f"{table.source}: the column {name!r} {analyte.problem}: convert it to a unit such as mg/L or "
            f"mmol/kg and head it so, or {ignoring}"
        )
    if not bare:
        raise GridsolError(
            f"{table.source}: the column {name!r} {analyte.problem}: if it is {analyte.example}, add "
            f"{renaming}; or {ignoring}"
        )
    raise GridsolError(
        f"{table.source}: no unit is stated for {listed(bare)}, and none is guessed. If each is in mg/L, add "
        f"{as_option('units', 'mg/L')}. For {name!r} alone, add {renaming}, or {ignoring}"
    )
