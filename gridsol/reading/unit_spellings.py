"""The units that people write in files, and how each becomes the unit of one of our keywords."""

from dataclasses import dataclass, replace
from typing import Any

from gridsol.depth import METRES_PER
from gridsol.units import UNITS

QUANTITY_OF = {keyword: unit.quantity for keyword, unit in UNITS.items()} | {
    f"depth_{units}": "depth" for units in METRES_PER
}

_ATMOSPHERE = 1.01325  # bar


@dataclass(frozen=True)
class Heading:
    """The quantity that a header names and, if it also names a known unit, the keyword for both.

    A value v of the file is (factor v + offset) / divisor in the keyword's unit.
    """

    quantity: str
    keyword: str | None = None
    factor: float = 1.0
    offset: float = 0.0
    divisor: float = 1.0
    is_loose: bool = False  # such as `mean temperature`, which yields to a plain `temperature`

    @property
    def is_converted(self) -> bool:
        return (self.factor, self.offset, self.divisor) != (1, 0, 1)

    @property
    def gives_way(self) -> bool:
        """Whether another column of the quantity, or a depth with a rock density, is read instead."""
        return self.is_loose or self.is_last_resort

    @property
    def is_last_resort(self) -> bool:
        """In a unit such as °F, barg or ft. Unless it is needed, such a column passes through as it is."""
        return self.is_converted and replace(self, is_loose=False) not in (_KILOPASCAL, _PSI, _ATM)

    def converted(self, values: Any) -> Any:
        if not self.is_converted:
            return values
        return (values.astype(float) * self.factor + self.offset) / self.divisor

    def as_gauge(self) -> "Heading":
        """The same unit of pressure, counted from one atmosphere."""
        return replace(self, offset=UNITS[str(self.keyword)].from_kernel(_ATMOSPHERE) * self.divisor)


def in_unit(keyword: str, factor: float = 1.0, offset: float = 0.0, divisor: float = 1.0) -> Heading:
    return Heading(QUANTITY_OF[keyword], keyword, factor, offset, divisor)


_KILOPASCAL, _PSI, _ATM = in_unit("P_Pa", 1e3), in_unit("P_Pa", 6894.757293168), in_unit("P_bar", _ATMOSPHERE)
_PER_MILLE = ("‰", "%o", "o/oo", "permil", "permille", "ppt", "g/kg", "g kg-1", "1e-3", "0.001")
_PRACTICAL = ("psu", "pss", "PSS-78")  # within 0.5 % of g/kg

SPELLINGS: list[tuple[Heading, tuple[str, ...]]] = [
    *((in_unit(keyword), (unit.attribute, *unit.spellings)) for keyword, unit in UNITS.items()),
    (in_unit("T_C"), ("oC", "centigrade", "°С")),  # the last with a Cyrillic letter
    (in_unit("T_C"), ("DEC-C", "ITS-90, deg C", "IPTS-68, deg C")),  # as TOUGH3 and Sea-Bird write it
    (in_unit("T_C", offset=-32, divisor=1.8), ("°F", "Fahr", "oF", "degree F", "degrees F", "fahrenheit")),
    (in_unit("T_C", offset=-32, divisor=1.8), ("°Fahrenheit", "degree Fahrenheit", "degrees Fahrenheit")),
    (in_unit("T_K", divisor=1.8), ("°R", "rankine")),
    (in_unit("P_bar"), ("бар",)),
    (in_unit("P_MPa"), ("МПа",)),
    (in_unit("P_Pa"), ("N/m2", "N m-2")),
    (in_unit("P_Pa", 100), ("hPa",)),
    (_KILOPASCAL, ("kPa", "kilopascal")),
    (_PSI, ("psi",)),
    (in_unit("P_MPa", 6.894757293168), ("ksi", "kpsi")),
    (_ATM, ("atm", "atmosphere", "atmospheres")),
    (in_unit("P_bar", _ATMOSPHERE, divisor=760), ("torr", "mmHg")),
    (in_unit("P_bar", 0.980665), ("kgf/cm2", "kg/cm2", "ksc")),
    (in_unit("P_bar", divisor=1e3), ("mbar", "millibar")),
    (in_unit("P_bar", divisor=10), ("dbar", "db", "decibar", "decibars")),
    (in_unit("P_GPa", 100), ("megabar",)),
    (in_unit("NaCl_wt"), ("wt", "wt pct", "wt percent", "weight %", "mass %", "% w/w", "% wt")),
    (in_unit("NaCl_wt", 100), ("mass fraction", "weight fraction", "wt fraction", "kg/kg", "kg kg-1")),
    (in_unit("NaCl_wt", divisor=10), (*_PER_MILLE, *_PRACTICAL)),
    (in_unit("NaCl_wt", divisor=1e4), ("ppm", "ppmw", "µg/g", "ug/g", "mg/kg", "mg kg-1")),
    (in_unit("NaCl_x"), ("x", "mol fraction")),
    (in_unit("NaCl_x", divisor=100), ("mol %", "mole %")),
    (in_unit("NaCl_molal"), ("molality", "mol/kg H2O", "mol/kg water")),
    (in_unit("NaCl_molal", divisor=1e3), ("mmol/kg", "mmol kg-1", "mmol/kgw", "mmol/kg H2O", "mmolal")),
    (in_unit("h_kJ_kg", divisor=1e3), ("J/kg", "J kg-1")),
    (in_unit("h_kJ_kg", 1e3), ("MJ/kg", "MJ kg-1")),
    (in_unit("h_kJ_kg", 4.1868), ("kcal/kg", "cal/g")),
    (in_unit("h_kJ_kg", 2.326), ("Btu/lb", "Btu/lbm")),
    (in_unit("density_kg_m3", 1e3), ("g/cm3", "g cm-3", "g/cc", "g/mL", "kg/L")),
    (in_unit("depth_m"), ("m", "metre", "metres", "meter", "meters")),
    (in_unit("depth_m", 0.3048), ("ft", "feet")),
    (in_unit("depth_km"), ("km", "kilometre", "kilometres", "kilometer", "kilometers")),
]
