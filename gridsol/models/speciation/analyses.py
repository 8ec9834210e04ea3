"""Speciating analysed waters: the pH and the total of each element are known, and charge need not balance."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from gridsol.arrays import as_numbers
from gridsol.chemistry.components import REFERENCE_VALENCES, components, elements_of, valence_in
from gridsol.chemistry.formula import Formula, formula_or_none
from gridsol.chemistry.reading import Source
from gridsol.chemistry.species import Species
from gridsol.chemistry.system.givens import Given
from gridsol.chemistry.system.packing import Task
from gridsol.engine import Calculation, Output
from gridsol.errors import GridsolError
from gridsol.models.speciation.chemistry import Chemistry, choose_chemistry, find_species, remembered
from gridsol.models.speciation.controls import Controls
from gridsol.models.speciation.results import declare_fluid, element_totals
from gridsol.names import require_distinct
from gridsol_kernels.speciation import kernels
from gridsol_kernels.speciation.layout import Form, ResultColumn

_OUTPUTS = {
    ResultColumn.REPORTED: Output("saturation_index", "1", "log10 of Q/K, or of a gas's fugacity", "mineral"),
    ResultColumn.ACTIVITIES: Output("log_activity", "1", "log10 of the activity of the species", "species"),
}
_PHASES = ("mineral", "gas")
# By element and valence, the charge of what a titration ends with, where that is not the bare ion.
_TITRATED_CHARGES = {
    **dict.fromkeys([("C", 4), ("Si", 4), ("Ti", 4), ("B", 3), ("As", 3), ("S", -2)], 0),
    **dict.fromkeys([("N", 5), ("N", 3), ("P", 5), ("As", 5), ("V", 5), ("Re", 7)], -1),
    **dict.fromkeys([("S", 6), ("Se", 6), ("Cr", 6), ("Mo", 6), ("W", 6)], -2),
    ("N", -3): 1,
    ("U", 6): 2,
}


def declare_analyses(
    pH: Any,
    totals: Mapping[str, Any],
    alkalinity: Any = None,
    minerals: str | Iterable[str] | None = None,
    database: Source = "crustal",
    **settings: Any,
) -> Calculation:
    """What `speciate` gives, with `charge_imbalance`, `saturation_index` and `log_activity`, without redox.

    `totals` are in mol/kg, by element in its reference valence, or by a species such as NH4+ for another.
    `alkalinity`, in eq/kg, decides the carbon wherever it is not NaN. `minerals` may name gases too, and by
    default are all that the elements can make. A total of zero makes the logarithms that need it −inf.
    `settings` are those of `choose_chemistry`. The last rows are those of `saturation_index`.
    """
    chemistry = choose_chemistry(database, **settings)
    totals = dict(totals)
    controls = Controls(chemistry.database, salinity=False)
    controls.add_all(pH=pH)
    if alkalinity is not None:
        given = as_numbers(alkalinity, "alkalinity")
        holds = ~np.isnan(given)
        totals["C"] = np.where(holds, 0.0, as_numbers(totals.get("C", np.nan), "C"))
        controls.add(
            Given("alkalinity", form=Form.TALLY), np.where(holds, given, 0.0), "mol kg-1", "alkalinity"
        )
        flag = Given("by_alkalinity", form=Form.TALLY_HOLDS)
        controls.add(flag, 1.0 * holds, "1", "1 where alkalinity decides the total carbon")
    for name, values in totals.items():
        controls.add(Given(f"total_{name}", _analysed(name)), values, "mol kg-1", f"analysed {name}")
    phases = None
    if minerals is not None:
        phases = find_species(minerals, _PHASES, chemistry.database, "is neither a mineral nor a gas")
        require_distinct([each.name for each in phases], "mineral")
    calculation = _declare(chemistry, controls.givens, phases, alkalinity is not None)
    return controls.applied_to(calculation)


@remembered
def _declare(
    chemistry: Chemistry, givens: tuple[Given, ...], phases: tuple[Species, ...] | None, titrated: bool
) -> Calculation:
    system = chemistry.system((), givens, redox=False, last="C")
    if phases is None:
        phases = tuple(
            each
            for each in chemistry.database
            if each.state in _PHASES
            and elements_of([each.composition])
            and system.basis.can_make(each.composition)
        )
    for each in (each for each in phases if not system.basis.can_make(each.composition)):
        lacking = [element for element in elements_of([each.composition]) if element not in system.elements]
        reason = (
            f"{' and '.join(lacking)} among the totals" if lacking else "redox, which analyses do not model"
        )
        raise GridsolError(f"the saturation index of {each.name} needs {reason}")
    species = [each.species.composition for each in system.dissolved]
    alkalinities = _alkalinities(species, [each.composition for each in system.free]) if titrated else []
    task = Task(system, element_totals(system), reported=phases, alkalinities=alkalinities)
    attrs = {"title": "Speciation of analysed waters"}
    return declare_fluid(
        kernels.speciate, task, givens, chemistry, attrs, _OUTPUTS, [each.name for each in phases]
    )


def _analysed(name: str) -> Formula:
    if name in REFERENCE_VALENCES:
        return Formula(((name, Fraction(1)),), Fraction(REFERENCE_VALENCES[name]))
    if not (formula := formula_or_none(name)) or len(elements_of([formula])) != 1:
        raise GridsolError(
            f"{name[:40]!r} is neither an element such as Ca nor a species of one, such as NH4+"
        )
    return formula


def _alkalinities(species: Iterable[Formula], basis: Iterable[Formula]) -> list[Fraction]:
    """The H+ that each species takes up in a titration. `basis` has one species of each element."""
    valences = {element: valence_in(each, element) for each in basis for element in elements_of([each])}
    ends = {element: _TITRATED_CHARGES.get((element, int(v)), v) for element, v in valences.items()}
    return [
        sum((n * ends[e] for e, n in components(each).elements.items()), -each.charge) for each in species
    ]
