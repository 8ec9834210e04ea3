"""A chemical system: the species that minerals and solutes give in water, and a basis that forms them all."""

import itertools
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from gridsol.chemistry.complexes import Dissolved
from gridsol.chemistry.database import Database
from gridsol.chemistry.dissolution import carriers_of
from gridsol.chemistry.embedded import EMBEDDED
from gridsol.chemistry.formula import Formula, combine, parse_formula
from gridsol.chemistry.reaction import Reaction, Term
from gridsol.chemistry.species import PROTON, WATER, AqueousSpecies, Species
from gridsol.errors import GridsolError, GridsolWarning

_WATER_VALENCES = {"H": Fraction(1), "O": Fraction(-2)}
_CARBONIC_ACID = parse_formula("H2CO3")  # a species of its own beside CO2(aq), as DEW has it


class Selection(NamedTuple):
    """What a user changes in the list of species."""

    include: tuple[Species, ...] = ()
    exclude: tuple[Species, ...] = ()
    complexes: tuple[Dissolved, ...] = ()


class Basis:
    """Species of which none can be made from the others, in exact arithmetic."""

    def __init__(self) -> None:
        self.members: list[Species] = []
        # Each row of the echelon form: its leading key, then amounts by element, charge and member.
        self._rows: list[tuple[str, dict[str | int, Fraction]]] = []

    def add(self, species: Species) -> bool:
        """Take the species in, unless the members can make it."""
        rest = self._reduce(species.composition)
        leading = next((key for key in rest if isinstance(key, str)), None)
        if leading is None:
            return False
        rest[len(self.members)] = Fraction(1)
        self._rows.append((leading, {key: n / rest[leading] for key, n in rest.items()}))
        self.members.append(species)
        return True

    def moles_in(self, formula: Formula) -> list[Fraction]:
        """How much of each member makes the formula."""
        rest = self._reduce(formula)
        return [-rest.get(index, Fraction(0)) for index in range(len(self.members))]

    def terms_of(self, formula: Formula) -> list[Term]:
        return [term for term in zip(self.moles_in(formula), self.members, strict=True) if term[0]]

    def _reduce(self, formula: Formula) -> dict[str | int, Fraction]:
        rest: dict[str | int, Fraction] = dict([*formula.amounts, ("charge", formula.charge)])
        for leading, row in self._rows:
            if factor := rest.get(leading):
                rest |= {key: rest.get(key, 0) - factor * n for key, n in row.items()}
        return {key: n for key, n in rest.items() if n}


@dataclass(frozen=True)
class System:
    """The basis is H2O and the minerals, whose activity is one, and then the `free` species."""

    minerals: tuple[Species, ...]
    elements: tuple[str, ...]  # other than H and O
    dissolved: tuple[Dissolved, ...]
    basis: Basis

    @property
    def free(self) -> list[Species]:
        return self.basis.members[1 + len(self.minerals) :]

    def free_moles_in(self, formula: Formula) -> list[Fraction]:
        return self.basis.moles_in(formula)[1 + len(self.minerals) :]

    def is_in_excess(self, species: Species) -> bool:
        """Whether water or a mineral supplies the elements of this species."""
        return set(elements_of([species.composition])) <= set(
            elements_of(each.composition for each in self.minerals)
        )


def build_system(
    database: Database, minerals: Sequence[Species], solutes: Mapping[str, Formula], selection: Selection
) -> System:
    """Every species of the elements present, in the one valence that each has in the minerals and solutes."""
    basis = _saturated_basis(minerals)
    given = {each.name: each.composition for each in minerals} | dict(solutes)
    elements = elements_of(given.values())
    valences = _valences(given, database)

    def has_elements(species: Species) -> bool:
        return species.composition.elements.keys() <= valences.keys()

    for each in filter(has_elements, (*selection.include, *(each.species for each in selection.complexes))):
        if not _fits(each.composition, valences):
            raise GridsolError(f"{each.name} forms here only by redox, which is not modelled: leave it out")
    related = [each for each in database if isinstance(each, AqueousSpecies) and has_elements(each)]
    left_out = {*selection.exclude, *(set(_unusual(related, database, selection)) - set(selection.include))}
    species = [each for each in related if each not in left_out and _fits(each.composition, valences)]
    if PROTON not in species or not any(each.charge < 0 for each in _made_of(None, species)):
        raise GridsolError("speciation needs H+ and OH- among the species")
    basis.add(PROTON)
    for element in _abundant_first(elements, elements_of(solutes.values())):
        basis.add(_main_species(element, species))
    complexes = [each for each in selection.complexes if has_elements(each.species)]
    _warn_of_twins(species)
    return System(tuple(minerals), elements, (*map(Dissolved.tabulated, species), *complexes), basis)


def elements_of(formulas: Iterable[Formula]) -> tuple[str, ...]:
    """In alphabetical order, without H and O."""
    return tuple(sorted({symbol for each in formulas for symbol in each.elements} - _WATER_VALENCES.keys()))


def _saturated_basis(minerals: Sequence[Species]) -> Basis:
    basis = Basis()
    basis.add(WATER)
    for mineral in minerals:
        if not basis.add(mineral):
            reaction = Reaction(((Fraction(-1), mineral), *basis.terms_of(mineral.composition)))
            raise GridsolError(
                f"these minerals break the phase rule: they coexist with water only on the curve "
                f"of {reaction}, not over a range of T and P. Leave one of them out"
            )
    return basis


def _valences(given: Mapping[str, Formula], database: Database) -> dict[str, Fraction]:
    """The first valences, of those that the database dissolves each element to, that suit every formula."""
    choices = {}
    for element in elements_of(given.values()):
        solutes = [each for each in database if isinstance(each, AqueousSpecies)]
        if not (carriers := carriers_of(element, database) or _made_of(element, solutes)):
            holder = next(name for name, formula in given.items() if element in formula.elements)
            raise GridsolError(
                f"{holder} cannot dissolve: {database.name} has no aqueous species of {element}; "
                "add one to the database, or use another"
            )
        choices[element] = dict.fromkeys(_valence(element, each.composition) for each in carriers)

    def suiting(formulas: Iterable[Formula]) -> dict[str, Fraction] | None:
        elements = elements_of(formulas)
        for chosen in itertools.product(*(choices[element] for element in elements)):
            valences = _WATER_VALENCES | dict(zip(elements, chosen, strict=True))
            if all(_fits(each, valences) for each in formulas):
                return valences
        return None

    if valences := suiting(given.values()):
        return valences
    culprits = [name for name, formula in given.items() if not suiting([formula])] or given
    raise GridsolError(
        f"dissolving {' with '.join(culprits)} needs redox, which is not modelled: each element must "
        f"keep one valence, that of its usual species in {database.name}"
    )


def _valence(element: str, formula: Formula) -> Fraction:
    amounts = formula.elements
    of_water = sum(valence * amounts.get(symbol, 0) for symbol, valence in _WATER_VALENCES.items())
    return (formula.charge - of_water) / amounts[element]


def _fits(formula: Formula, valences: Mapping[str, Fraction]) -> bool:
    return sum(valences[symbol] * n for symbol, n in formula.amounts) == formula.charge


def _made_of(element: str | None, species: Iterable[Species]) -> list[Species]:
    """Those that hold this element and, but for H and O, no other."""
    return [each for each in species if elements_of([each.composition]) == ((element,) if element else ())]


def _abundant_first(elements: Sequence[str], added: Sequence[str]) -> list[str]:
    """The minerals stand for the last ones. Were those abundant, traces would be lost in their rounding."""
    order = dict.fromkeys(["Si", "S", *added, "Na", "K", "Ca", "Mg", "C", *elements])
    return [each for each in order if each in elements]


def _main_species(element: str, species: Sequence[Species]) -> Species:
    """The one likeliest to be abundant, for a good first guess. Any would give the same answer."""
    if not (own := _made_of(element, species)):
        raise GridsolError(f"no species is left that holds {element} with only H and O: exclude fewer")

    def rank(each: Species) -> tuple[Fraction, bool, int]:
        is_simple_ion = len(each.composition.amounts) == 1 and abs(each.charge) <= 2
        return each.composition.elements[element], not is_simple_ion, abs(each.charge)

    return min(own, key=rank)


def _unusual(
    species: Sequence[AqueousSpecies], database: Database, selection: Selection
) -> Iterable[Species]:
    """Those used only on request: DEW's silica trimer, which postdates its paper, and second names."""
    yield EMBEDDED["dew"]()["Si3O6(aq)"]
    for hydrated in (each for each in species if each.bound_water):
        for other in species:
            if replace(hydrated, name=other.name, formula=other.formula, bound_water=0) == other:
                use_other = other in selection.include or hydrated in selection.exclude
                yield hydrated if use_other else other


def _warn_of_twins(species: Iterable[Species]) -> None:
    """Solutes that differ only by H2O, as SiO2(aq) and H4SiO4(aq) do, are usually one in two conventions."""
    seen: dict[Formula, Species] = {}
    for each in species:
        oxygen = each.composition.elements.get("O", Fraction(0))
        less_water = combine([(Fraction(1), each.composition), (-oxygen, WATER.composition)])
        first = seen.setdefault(less_water, each)
        formulas = {first.composition, each.composition}
        if len(formulas) > 1 and _CARBONIC_ACID not in formulas:
            warnings.warn(
                f"{first.name} and {each.name} differ only by H2O, and both are counted: "
                "if they are one species, exclude one",
                GridsolWarning,
                stacklevel=2,
            )
