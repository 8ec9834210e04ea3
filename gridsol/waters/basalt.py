"""Saturation indices of the minerals of basalt: a water's activities, with log K from Stefánsson (2001)."""

import functools
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gridsol.chemistry.components import components
from gridsol.chemistry.database import Database
from gridsol.chemistry.embedded import EMBEDDED
from gridsol.chemistry.reaction import parse_reaction
from gridsol.chemistry.species import WATER, AqueousSpecies, Species
from gridsol.engine import Calculation
from gridsol.engine.arrangements import Run, evaluated
from gridsol.errors import GridsolError
from gridsol.models.hkf.reactions import choose_setting, declare_log_k
from gridsol.models.speciation.results import WATER_ACTIVITY
from gridsol_kernels.simd import BoundKernel
from gridsol_kernels.status import NO_VALUE, Status

BASALT = "stefansson2001"

_SUFFIX = f" ({BASALT})"
_FICTIVE = ("C1-anorthite", "high-II-albite")  # they exist only to be mixed

Quotient = dict[str, float]  # the power of each activity, by the name that the water's database has for it


def basalt_mineral(name: str, database: Database | None) -> Species | None:
    """The mineral of Stefánsson's that is meant: one that `database` lacks, or one that is marked as his."""
    bare = name.removesuffix(_SUFFIX)
    if bare == name and database and database.matches(name):
        return None
    found = [each for each in EMBEDDED[BASALT]().matches(bare) if each.state == "mineral"]
    return found[0] if len(found) == 1 else None


def label_of(mineral: Species, database: Database | None) -> str:
    return mineral.name + _SUFFIX * bool(database and database.matches(mineral.name))


@functools.lru_cache(maxsize=32)
def possible_minerals(solutes: tuple[Species, ...]) -> list[Species]:
    minerals = [each for each in EMBEDDED[BASALT]() if each.state == "mineral" and each.name not in _FICTIVE]
    return [each for each in minerals if not _quotient(each, solutes)[1]]


@dataclass(frozen=True)
class _Indices:
    """Fills the last rows of a speciated water. Each log K adds to the status of the waters that need it."""

    log_k: BoundKernel
    terms: Sequence[Sequence[tuple[int, float]]]  # of each mineral: the row of a log activity, and its power
    of_water: Sequence[float]  # the power of its activity
    water_row: int | None

    def around(self, run: Run) -> Run:
        log_k, minerals = self.log_k.prepared(), len(self.terms)

        def both(inputs: np.ndarray, values: np.ndarray, status: np.ndarray, start: int, count: int) -> None:
            run(inputs, values, status, start, count)
            values, status = values[:, start : start + count], status[:, start : start + count]
            constants, limits = evaluated(log_k, inputs, (minerals, minerals), count)
            log_water = 0.0 if self.water_row is None else np.log10(values[self.water_row])
            indices = values[-minerals:]
            with np.errstate(invalid="ignore"):
                for index, terms, of_water in zip(indices, self.terms, self.of_water, strict=True):
                    index[:] = sum((power * values[row] for row, power in terms), of_water * log_water)
            is_present = indices > -np.inf
            np.subtract(indices, constants, out=indices, where=is_present)
            found = np.bitwise_or.reduce(limits * is_present)
            status |= found & Status.extrapolated.value
            status[:, found & NO_VALUE != 0] = Status.undefined

        return both


def with_basalt_indices(
    calculation: Calculation, minerals: Mapping[str, Species], solutes: tuple[Species, ...]
) -> Calculation:
    """One of `declare_analyses`, with these minerals, by their labels, after its own."""
    quotients = []
    for label, mineral in minerals.items():
        quotient, lacking = _quotient(mineral, solutes)
        if lacking:
            raise GridsolError(
                f"the saturation index of {label} needs the activity of {' and '.join(lacking)}, which these "
                "analyses do not give with this database and without redox: leave it out"
            )
        quotients.append(quotient)
    rows = dict(zip(calculation.labels["species"], itertools.count(calculation.first_row("log_activity"))))
    indices = _Indices(
        _log_k(tuple(each.name for each in minerals.values())),
        [[(rows[name], power) for name, power in each.items() if name != WATER.name] for each in quotients],
        [each[WATER.name] for each in quotients],
        calculation.first_row(WATER_ACTIVITY.name) if WATER_ACTIVITY in calculation.outputs else None,
    )
    references = f"{calculation.attrs['references']}; {EMBEDDED[BASALT]().citation}"
    return replace(
        calculation,
        arrangement=indices,
        labels={**calculation.labels, "mineral": [*calculation.labels["mineral"], *minerals]},
        attrs={**calculation.attrs, "references": references},
    )


@functools.lru_cache(maxsize=32)
def _log_k(names: tuple[str, ...]) -> BoundKernel:
    setting = choose_setting(BASALT, None, None)
    reactions = [parse_reaction(name, setting.database) for name in names]
    return declare_log_k(setting, reactions, "mineral", names).kernel


@functools.lru_cache(maxsize=256)
def _quotient(mineral: Species, solutes: tuple[Species, ...]) -> tuple[Quotient, list[str]]:
    """With the solutes that the water lacks. Two that differ only by H2O, as SiO2 and H4SiO4 do, are one."""
    quotient, lacking = {WATER.name: 0.0}, []
    for amount, species in parse_reaction(mineral.name, EMBEDDED[BASALT]()).terms:
        if species == WATER:
            quotient[WATER.name] += float(amount)
        elif species.state == "aqueous":
            if not (own := next((each for each in solutes if _dry(each) == _dry(species)), None)):
                lacking.append(species.name)
                continue
            quotient[own.name] = float(amount)
            quotient[WATER.name] += float(amount) * (_water_in(species) - _water_in(own))
    return quotient, lacking


@functools.lru_cache(maxsize=1024)
def _dry(species: Species) -> tuple[Any, ...]:
    parts = components(species.composition)
    return parts.elements, parts.protons, parts.oxygen


def _water_in(species: Species) -> float:
    hydration = species.hydration if isinstance(species, AqueousSpecies) else 0.0
    return float(components(species.composition).water) + hydration
