"""The variables of a speciated fluid, and the calculation that gives them."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gridsol.chemistry.species import PROTON
from gridsol.chemistry.system import System
from gridsol.chemistry.system.givens import SALINITY, Given
from gridsol.chemistry.system.packing import Task, pack_tasks
from gridsol.engine import Calculation, Output
from gridsol.models.speciation.chemistry import Chemistry
from gridsol_kernels.simd import BoundKernel
from gridsol_kernels.solubility.output import HIGHEST_MOLALITY
from gridsol_kernels.speciation.layout import ResultColumn
from gridsol_kernels.speciation.newton import MOST_DISSOLVED

_ALWAYS = (
    Output("molality", "mol kg-1", "molality of the species", "species"),
    Output("total_molality", "mol kg-1", "dissolved element per kg of H2O", "element"),
    Output("pH", "1", "pH, -log10 of the activity of H+"),
    Output("ionic_strength", "mol kg-1", "ionic strength"),
)
LOG_FO2 = Output("log_fO2", "1", "log10 of the fugacity of O2 in bar")
WATER_ACTIVITY = Output("water_activity", "1", "activity of H2O")
_IMBALANCE = Output("charge_imbalance", "percent", "(cations - anions)/(cations + anions), in equivalents")


def element_totals(system: System) -> list[dict[str, Fraction]]:
    return [{element: Fraction(1)} for element in system.elements]


def declare_fluid(
    kernel: Callable[..., BoundKernel],
    task: Task,
    givens: Sequence[Given],
    chemistry: Chemistry,
    attrs: Mapping[str, Any],
    more: Mapping[ResultColumn, Output],
    minerals: Sequence[str] = (),
) -> Calculation:
    """`more` are the caller's own results, some of which may run along `minerals`."""
    system, tally = task.system, bool(task.alkalinities) or ResultColumn.WATER_MASS in more
    tables, shape = pack_tasks([task], givens, chemistry.physics, tally)
    optional = dict(more)
    if shape.solvent:
        optional[ResultColumn.WATER_ACTIVITY] = WATER_ACTIVITY
    if PROTON in system.fixed:
        optional[ResultColumn.IMBALANCE] = _IMBALANCE
    if (indices := more.get(ResultColumn.REPORTED)) and indices.dim:
        # Last, so that more minerals can be added without moving a row.
        optional[ResultColumn.REPORTED] = optional.pop(ResultColumn.REPORTED)
    labels = {"species": [each.species.name for each in system.dissolved], "element": system.elements}
    if any(each.dim == "mineral" for each in more.values()):
        labels["mineral"] = minerals

    results, row = np.zeros((2, len(ResultColumn))), len(labels["species"]) + len(labels["element"]) + 2
    for column, output in optional.items():
        count = len(labels[output.dim]) if output.dim else 1
        results[:, column], row = (row, count), row + count
    return Calculation(
        kernel(results, *tables, shape=shape),
        (*_ALWAYS, *optional.values()),
        {"status_same_along": "species", "model": "sverjensky2014", **attrs, **chemistry.attrs},
        f"{chemistry.setting.allowed}; with at most {MOST_DISSOLVED:g} mol/kg of solutes in all, "
        f"and no element above {HIGHEST_MOLALITY:g} mol/kg",
        uses_salinity=SALINITY in givens,
        labels=labels,
    )
