"""Complexes that a user adds by a reaction and its log K."""

import functools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gridsol.chemistry.database import Database
from gridsol.chemistry.formula import LONGEST_REACTION, formula_or_none, plain_text
from gridsol.chemistry.reaction import ARROW, Term, parse_reaction
from gridsol.chemistry.species import AqueousSpecies, Species
from gridsol.chemistry.spelling import read_spelling, standard_name
from gridsol.errors import GridsolError

_EXAMPLE = "'K+ + AlO2- = KAlO2(aq)': 2.18"
_LARGEST_LOG_K = 100


@dataclass(frozen=True)
class Dissolved:
    """A species of a fluid. It forms with this log K from species whose Gibbs energies are known."""

    species: Species
    parts: tuple[Term, ...]
    log_k: float = 0.0

    @classmethod
    def tabulated(cls, species: Species) -> "Dissolved":
        return cls(species, ((Fraction(1), species),))


def read_constants(given: Any) -> dict[str, float]:
    """Reactions and their log K, from a mapping or from text such as `A = B: 1; C = D: 2`."""
    if isinstance(given, str):
        pairs = [each.rpartition(":")[::2] for each in given.split(";") if each.strip()]
    else:
        pairs = list(given.items()) if isinstance(given, Mapping) else [] if given is None else [("", "")]
    constants = {}
    for text, written in pairs:
        try:
            log_k = float(written)
        except (TypeError, ValueError, OverflowError):
            log_k = math.nan
        if not isinstance(text, str) or not abs(log_k) <= _LARGEST_LOG_K:
            raise GridsolError(f"give each complex one log K within ±{_LARGEST_LOG_K}, as in {_EXAMPLE}")
        if text.strip() in constants:
            raise GridsolError(f"the complex {text.strip()[:80]!r} is given twice: name it once")
        constants[text.strip()] = log_k
    return constants


@functools.lru_cache(maxsize=64)
def read_complex(text: str, log_k: float, database: Database) -> Dissolved:
    """The one species of the reaction that the database lacks. The reaction may form it or break it up."""
    terms = re.split(rf"\s\+\s|{ARROW.pattern}", plain_text(text[:LONGEST_REACTION]))
    names = [re.sub(r"^[0-9./\s*]+", "", term).strip() for term in terms]
    new = list(dict.fromkeys(name for name in names if name and not database.matches(name)))
    if len(new) != 1:
        raise GridsolError(
            f"{text[:80]!r} must have one species that {database.name} lacks, not "
            f"{' and '.join(new) or 'none'}: write it with spaces, as in {_EXAMPLE}"
        )
    spelling = read_spelling(new[0])
    if not formula_or_none(spelling.as_formula) or spelling.state not in (None, "aqueous"):
        raise GridsolError(f"name the complex {new[0]!r} by its formula, as a solute: {_EXAMPLE}")
    species = AqueousSpecies(
        name=standard_name(new[0], "aqueous", spelling.charge),
        formula=spelling.as_formula,
        gibbs_energy=math.nan,
        enthalpy=math.nan,
        entropy=math.nan,
        source="its log K",
    )
    amounts = {each: n for n, each in parse_reaction(text, database.with_species(species)).terms}
    if not (formed := amounts.pop(species, 0)):
        raise GridsolError(f"{text[:80]!r} neither forms nor consumes {species.name}")
    return Dissolved(
        species, tuple((-n / formed, each) for each, n in amounts.items()), log_k / float(formed)
    )
