"""The commands for solubility, water and brine."""

from typing import Any

import click

import gridsol
from gridsol.cli.model_command import model_command, model_option, settings_option, units_option


@model_command("MINERALS...")
@model_option
@units_option
@click.option(
    "--derivatives", is_flag=True, help="Add the derivatives by temperature (per K) and pressure (per bar)."
)
@settings_option
def solubility(
    conditions: Any, names: list[str], engine: Any, settings: dict[str, Any], **options: Any
) -> Any:
    """Solubility of minerals in water and NaCl brine."""
    return gridsol.solubility(conditions, names, **options, **engine, **settings)


@model_command("[PROPERTIES...]")
@click.option("--water", default="iapws95", show_default=True, help="iapws95 or zhang2005.")
@click.option("--dielectric", help="johnson1991, fernandez1997, franck1990 or sverjensky2014.")
def water(conditions: Any, names: list[str], engine: Any, **options: Any) -> Any:
    """Properties of pure water.

    By default: density, molar_volume, expansivity, compressibility, dexpansivity_dT, gibbs_energy, enthalpy,
    entropy and heat_capacity. On request: dielectric_constant, born_Z, born_Q, born_Y, born_X,
    debye_huckel_A and debye_huckel_B.
    """
    return gridsol.water_properties(conditions, names or None, **options, **engine)


@model_command()
def brine(conditions: Any, _names: list[str], engine: Any) -> Any:
    """Density, molar volume and phase state of H2O-NaCl."""
    return gridsol.brine_properties(conditions, **engine)
