"""Turning chemical systems into the tables that kernels read (see gridsol_kernels.speciation.layout)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gridsol.chemistry.complexes import Dissolved
from gridsol.chemistry.database import Database
from gridsol.chemistry.formula import Formula
from gridsol.chemistry.packing import pack_reactions
from gridsol.chemistry.reaction import Reaction, collect
from gridsol.chemistry.species import PROTON, WATER
from gridsol.chemistry.system import System
from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.hkf.layout import Column
from gridsol_kernels.speciation.activity import LN10
from gridsol_kernels.speciation.layout import species_row

# Hotter, the measured solubility of quartz outgrows the monomer and dimer (Sverjensky et al. 2014).
CALIBRATED_T = {"quartz": 800 + ZERO_CELSIUS}


class Tables(NamedTuple):
    formations: np.ndarray
    species: np.ndarray
    fluids: np.ndarray


def pack_systems(
    systems: Sequence[System], solutes: Sequence[Formula], database: Database, dielectric: str, b: float
) -> Tables:
    """One fluid for each system. `b` is the extended term of the Debye-Hückel equation."""
    size = max(len(system.free) for system in systems)
    total = sum(len(system.dissolved) for system in systems)
    reactions: list[Reaction] = []
    species: list[list[float]] = []
    fluids = []
    for index, system in enumerate(systems):
        columns = [list(map(system.is_in_excess, system.free)), *map(system.free_moles_in, solutes)]
        supplies = np.array([_padded(each, size) for each in columns]).T
        fluids.append([len(species), len(system.dissolved), total + index, *supplies.flat])
        for each in system.dissolved:
            moles = _padded(system.free_moles_in(each.species.composition), size)
            species.append(species_row(each.log_k * LN10, each.species.charge, b, moles))
            reactions.append(_formation(each, system))
    formations = pack_reactions([*reactions, *map(_everything, systems)], database, dielectric)
    for row, system in enumerate(systems, total):
        limits = [CALIBRATED_T.get(each.name, np.inf) for each in system.minerals]
        formations[row, Column.CALIBRATED_T] = min([formations[row, Column.CALIBRATED_T], *limits])
    return Tables(formations, np.array(species, float), np.array(fluids, float))


def _padded(numbers: Any, size: int) -> list[float]:
    return [*map(float, numbers), *[0.0] * (size - len(numbers))]


def _formation(dissolved: Dissolved, system: System) -> Reaction:
    consumed = [(-n, each) for n, each in system.basis.terms_of(dissolved.species.composition)]
    reaction = collect([*dissolved.parts, *consumed])
    return reaction if reaction.terms else Reaction(((Fraction(0), PROTON),))


def _everything(system: System) -> Reaction:
    """No reaction, but a sum whose status is that of the whole system."""
    members = [
        WATER,
        *system.minerals,
        *(each for dissolved in system.dissolved for _, each in dissolved.parts),
    ]
    return Reaction(tuple((Fraction(1), each) for each in dict.fromkeys(members)))
