"""Solid solutions of fixed composition, named like `Fo60Fa40` (Stefánsson 2001, Eqs. 6-10 and Table 5)."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, cast

from gridsol.chemistry.formula import combine
from gridsol.chemistry.species import PurePhase, Species, add_heat_capacities
from gridsol.errors import GridsolError
from gridsol_kernels.constants import GAS_CONSTANT, REFERENCE_T

_PERCENT = r"([A-Za-z]+)([0-9]{1,3}(?:\.[0-9]{1,6})?)"
_PLAGIOCLASE_JOIN = Fraction(7, 10)  # anorthite content at which the structure changes

Fractions = tuple[Fraction, ...]


class Interaction(NamedTuple):
    """W = enthalpy − T entropy, in J/mol."""

    enthalpy: float = 0.0
    entropy: float = 0.0


_IDEAL = Interaction()


class Mixture(NamedTuple):
    """What a mixing model makes of a composition, per formula unit."""

    end_members: dict[str, Fraction]
    sites: list[Fractions]  # the occupancies of each
    excess: list[tuple[Fraction, Interaction]]
    dissolved_moles: Fraction = Fraction(1)


@dataclass(frozen=True)
class Series:
    symbols: tuple[str, ...]
    model: Callable[..., Mixture]
    calibrated: bool = True

    def read_fractions(self, name: str) -> Fractions | None:
        """The mole fractions that `name` gives, if it is of this series. `Fo80` is `Fo80Fa20`."""
        if not re.fullmatch(f"(?:{_PERCENT})+", name):
            return None
        terms = re.findall(_PERCENT, name)
        given = {symbol.capitalize(): Fraction(percent) / 100 for symbol, percent in terms}
        if len(given) < len(terms) or not given.keys() <= set(self.symbols):
            return None
        total = sum(given.values(), Fraction(0))
        rest = 1 - total if len(given) == 1 and len(self.symbols) == 2 and total < 1 else Fraction(0)
        if total + rest != 1:
            raise GridsolError(f"the parts of {name} add up to {float(total * 100):.9g}: make them 100")
        return tuple(given.get(symbol, rest) for symbol in self.symbols)

    def name_of(self, fractions: Fractions) -> str:
        pairs = zip(self.symbols, fractions, strict=True)
        return "".join(symbol + _decimal(x * 100) for symbol, x in pairs if x)

    def mix(self, fractions: Fractions, find: Callable[[str], Species]) -> PurePhase:
        """The mineral of this composition, from the end members that `find` gives."""
        mixture = self.model(*fractions)
        members = [(x, cast(PurePhase, find(name))) for name, x in mixture.end_members.items() if x]
        if any(each.transitions or each.lambda_transition or each.quartz_volume for _, each in members):
            raise GridsolError(f"{self.name_of(fractions)} cannot be mixed from minerals with transitions")
        entropy = -GAS_CONSTANT * sum(x * math.log(x) for site in mixture.sites for x in site if x)
        entropy += sum(weight * each.entropy for weight, each in mixture.excess)
        enthalpy = sum(weight * each.enthalpy for weight, each in mixture.excess)
        mixing = {"gibbs_energy": enthalpy - REFERENCE_T * entropy, "enthalpy": enthalpy, "entropy": entropy}
        totals: dict[str, Any] = {
            field: sum(x * getattr(each, field) for x, each in members) + mixing.get(field, 0.0)
            for field in (*mixing, "volume")
        }
        composition = combine((x, each.composition) for x, each in members)
        amounts = sorted(composition.amounts, key=lambda each: each[0] == "O")
        return replace(
            members[0][1],
            name=self.name_of(fractions),
            formula="".join(symbol + ("" if n == 1 else _decimal(n)) for symbol, n in amounts),
            heat_capacity=add_heat_capacities(*((float(x), each.heat_capacity) for x, each in members)),
            volume_terms=tuple(
                sum(x * each.volume * each.volume_terms[term] for x, each in members) / totals["volume"]
                for term in range(4)
            ),
            source="mixing model of Stefansson 2001",
            max_T=min(each.max_T for _, each in members) if self.calibrated or len(members) == 1 else 0.0,
            dissolved_moles=mixture.dissolved_moles,
            **totals,
        )


def _decimal(number: Fraction) -> str:
    return f"{float(number):.12f}".rstrip("0").rstrip(".")


@dataclass(frozen=True)
class _Binary:
    """The excess is X1 X2 (W_first X2 + W_second X1), or X1 X2 W where the two are equal."""

    names: tuple[str, str]
    sites: int
    first: Interaction = _IDEAL
    second: Interaction = _IDEAL

    def __call__(self, x1: Fraction, x2: Fraction) -> Mixture:
        excess = [(x1 * x2 * x2, self.first), (x1 * x2 * x1, self.second)]
        return Mixture(dict(zip(self.names, (x1, x2), strict=True)), [(x1, x2)] * self.sites, excess)


_OLIVINE = Interaction(10366.2, 4.0)  # Berman & Aranovich 1996
_ORTHOPYROXENE = Interaction(-2600.4, -1.34)  # Berman & Aranovich 1996
_CLINOPYROXENE_M1 = Interaction(-1910.0, -1.05)  # Berman et al. 1995
_TITANOMAGNETITE = Interaction(15748.03, 0.0), Interaction(46175.48, 23.0765)  # Andersen & Lindsley 1988
_HEMATITE_ILMENITE = Interaction(44204.8, 12.2744), Interaction(126342.5, 100.6)  # the same


def _clinopyroxene(di: Fraction, hed: Fraction, en: Fraction, fs: Fraction) -> Mixture:
    """Per Si2O6, with the same Mg/Fe on both sites."""
    calcium = di + hed
    mg = (di + 2 * en) / (2 - calcium)
    return Mixture(
        {"diopside": di, "hedenbergite": hed, "clinoenstatite": 2 * en, "ferrosilite": 2 * fs},
        [(mg, 1 - mg), (calcium, (1 - calcium) * mg, (1 - calcium) * (1 - mg))],
        [(mg * (1 - mg), _CLINOPYROXENE_M1)],
        Fraction(1, 2),
    )


def _plagioclase(an: Fraction, ab: Fraction) -> Mixture:
    """Two ideal segments, each with one real and one fictive end member."""
    names = ("C1-anorthite", "high-albite") if an <= _PLAGIOCLASE_JOIN else ("anorthite", "high-II-albite")
    return _Binary(names, 1)(an, ab)


# Orthopyroxene precedes clinopyroxene, so En and Fs alone mean the former. The oxide models do not give the
# entropies of the paper's Table 6, so nothing vouches for them.
BASALT_SERIES = (
    Series(("Fo", "Fa"), _Binary(("forsterite", "fayalite"), 2, _OLIVINE, _OLIVINE)),
    Series(("En", "Fs"), _Binary(("enstatite", "ferrosilite"), 1, _ORTHOPYROXENE, _ORTHOPYROXENE)),
    Series(("Di", "Hed", "En", "Fs"), _clinopyroxene),
    Series(("An", "Ab"), _plagioclase),
    Series(("Mt", "Usp"), _Binary(("magnetite", "ulvospinel"), 2, *_TITANOMAGNETITE), calibrated=False),
    Series(("Hem", "Ilm"), _Binary(("hematite", "ilmenite"), 2, *_HEMATITE_ILMENITE), calibrated=False),
)
