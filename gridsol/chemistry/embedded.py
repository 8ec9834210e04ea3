"""The databases that ship with gridsol."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from gridsol.chemistry.database import Database
from gridsol.chemistry.define import define_aqueous, define_phase
from gridsol.chemistry.solid_solutions import BASALT_SERIES
from gridsol.chemistry.species import PROTON, WATER, LambdaTransition, Species
from gridsol.chemistry.tables import read_parameters
from gridsol_kernels.constants import ZERO_CELSIUS

DEW_WATER: dict[str, Any] = {"water": "zhang2005", "dielectric": "sverjensky2014"}
SUPCRT_WATER: dict[str, Any] = {"water": "iapws95", "dielectric": "johnson1991"}


@cache
def _dew() -> Database:
    return Database(
        name="dew",
        citation="Sverjensky, Harrison & Azzolini (2014), Geochim. Cosmochim. Acta 129, 125-145",
        species=(WATER, PROTON, *_read_species("dew")),
        **DEW_WATER,
    )


@cache
def _stefansson2001() -> Database:
    limit = ZERO_CELSIUS + 350
    return Database(
        name="stefansson2001",
        citation="Stefánsson (2001), Chem. Geol. 172, 225-250",
        species=(WATER, PROTON, *(replace(each, max_T=limit) for each in _read_species("stefansson2001"))),
        basis=("H4SiO4(aq)", "Al(OH)4-", "Fe+2", "Fe(OH)4-"),
        solid_solutions=BASALT_SERIES,
        boiling_curve_only=True,
        highest_T=ZERO_CELSIUS + 1000,
        highest_P=5000.0,
        **SUPCRT_WATER,
    )


EMBEDDED = {"dew": _dew, "stefansson2001": _stefansson2001}


def _read_species(database: str) -> list[Species]:
    solutes = map(_solute, read_parameters(f"{database}-aqueous.csv"))
    return [*solutes, *map(_mineral, read_parameters(f"{database}-minerals.csv"))]


def _solute(row: dict[str, Any]) -> Species:
    bound_water = int(row.pop("bound_water", 0))
    return replace(define_aqueous(**row), bound_water=bound_water)


def _mineral(row: dict[str, Any]) -> Species:
    polynomial = {float(column[3:]): row.pop(column) for column in list(row) if column.startswith("Cp^")}
    transition = [float(row.pop(field)) for field in LambdaTransition._fields if field in row]
    extras: dict[str, Any] = {
        "volume_terms": tuple(float(row.pop(column, 0)) for column in ("v_T", "v_TT", "v_P", "v_PP")),
        "lambda_transition": LambdaTransition(*transition) if transition else None,
        "dissolved_moles": Fraction(row.pop("dissolved_moles", 1)),
        "dissolution": row.pop("dissolution", ""),
    }
    return replace(define_phase(energy_unit="J", heat_capacity=polynomial, **row), **extras)
