"""The tables that describe fluids to a kernel, so that a new assemblage is new data and never new code.

Each species forms from H2O, the saturated minerals and a few basis species, of which H+ is the first. Only
the basis species have unknown activities, and the amount of each, free or bound, is conserved. A species has
the same row in the table of species and in that of formation reactions.
"""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import NamedTuple


class Shape(NamedTuple):
    """What a kernel is compiled for. A fluid with fewer basis species is padded with zeros."""

    basis: int
    capacity: int  # for species
    solutes: int
    salinity: bool  # whether the first solute is the salinity, a mole fraction
    salty: bool  # whether any solute is NaCl
    extended: bool  # whether the Debye-Hückel equation has its term b I
    water: str
    dielectric: str


class FluidColumn(IntEnum):
    FIRST_SPECIES = 0
    SPECIES_COUNT = auto()
    STATUS_REACTION = auto()  # one that has every mineral and species of the fluid
    BASIS = auto()  # and on, for each: 1 if H2O or a mineral supplies it, then its moles in each solute


class SpeciesColumn(IntEnum):
    LOG_K = 0  # a constant, added to the natural logarithm of its reaction's K
    EXTENDED_TERM = auto()  # b for an ion, otherwise zero
    WEIGHTS = auto()  # and on: see `species_row`


def species_row(log_k: float, charge: int, b: float, basis: Sequence[float]) -> list[float]:
    """The weights are its moles of each basis species and z²/2, then their products in pairs and with b.

    Each sum in Newton's equations is one such column times the molalities.
    """
    weights, extended = [*basis, charge**2 / 2], b if charge else 0.0
    pairs = [first * second for k, first in enumerate(weights) for second in weights[: k + 1]]
    return [log_k, extended, *weights, *pairs, *(extended * each for each in weights)]
