"""Reactions written as text."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from gridsol.chemistry.database import Database
from gridsol.chemistry.dissolution import dissolve
from gridsol.chemistry.formula import combine, plain_text, require_modest
from gridsol.chemistry.species import PurePhase, Species
from gridsol.errors import GridsolError

_MOST_UNSPACED_PLUSES = 40
ARROW = re.compile(r"<[-=]{1,2}>|\s-->|->|=>|==?|[→⟶↔⇌⇄⇋]")
_TERM = re.compile(
    r"(?P<amount>[0-9]{1,9}[/⁄][1-9][0-9]{0,8}|[0-9]{0,9}\.[0-9]{1,17}|[0-9]{1,9})\s*\*?\s*(?P<name>.+)"
)
_VULGAR_FRACTION = re.compile(r"[0-9][¼-¾⅐-⅞]")
_BALANCE_TOLERANCE = 1e-9  # mol; lets a program write 1/3 as a float

Term = tuple[Fraction, Species]


@dataclass(frozen=True)
class Reaction:
    """Species with their coefficients, positive for products."""

    terms: tuple[Term, ...]

    def __str__(self) -> str:
        sides = ([(sign * n, each) for n, each in self.terms if sign * n > 0] for sign in (-1, 1))
        return " = ".join(" + ".join(_write_amount(n) + each.name for n, each in side) for side in sides)


def parse_reaction(text: str, database: Database) -> Reaction:
    """The balanced reaction that `text` writes. A bare mineral name means its dissolution."""
    if not isinstance(text, str):
        raise GridsolError(f"a reaction is text such as 'quartz = SiO2(aq)', not a {type(text).__name__}")
    require_modest(text)
    if mixed := _VULGAR_FRACTION.search(text):
        raise GridsolError(f"write the amount {mixed[0]} as a decimal or as one fraction, such as 3/2")
    sides = ARROW.split(" ".join(plain_text(text).split()))
    if len(sides) == 1 and " + " not in sides[0] and sides[0]:
        return _dissolution(database[sides[0]], database)
    if len(sides) != 2 or not all(side.strip() for side in sides):
        raise GridsolError(f"{text!r} needs one '=' with species on both sides, as in 'quartz = SiO2(aq)'")
    reactants, products = (_read_side(side, database) for side in sides)
    reaction = collect([*((-n, each) for n, each in reactants), *products])
    if not reaction.terms:
        raise GridsolError(f"both sides of {text!r} are the same: nothing reacts")
    _require_balance(reaction, text)
    return reaction


def _dissolution(mineral: Species, database: Database) -> Reaction:
    if not isinstance(mineral, PurePhase) or mineral.state != "mineral":
        raise GridsolError(f"{mineral.name} is not a mineral, so its name is no reaction: write one with '='")
    if mineral.dissolution:
        return parse_reaction(mineral.dissolution, database)
    terms = [(Fraction(-1), mineral), *dissolve(mineral, database)]
    return collect((n * mineral.dissolved_moles, each) for n, each in terms)


def collect(terms: Iterable[Term]) -> Reaction:
    totals: dict[Species, Fraction] = defaultdict(Fraction)
    for amount, species in terms:
        totals[species] += amount
    return Reaction(tuple((amount, species) for species, amount in totals.items() if amount))


def _read_side(side: str, database: Database) -> list[Term]:
    terms = []
    for piece in (each.strip() for each in re.split(r"\s\+", side.strip())):
        if not piece:
            raise GridsolError(f"a '+' in {side.strip()!r} has no species beside it")
        terms += _read_unspaced(piece, database) or [_read_term(piece, database)]
    return terms


def _split_amount(text: str, database: Database) -> tuple[Fraction, str]:
    """A name may itself start with a digit, as 1-butanol does."""
    written = _TERM.fullmatch(text)
    if not written or database.matches(text):
        return Fraction(1), text
    return Fraction(written["amount"].replace("⁄", "/")), written["name"]


def _read_term(text: str, database: Database) -> Term:
    amount, name = _split_amount(text, database)
    if name.startswith("-"):
        raise GridsolError(f"{text!r} starts with a minus: move it to the other side, or check its name")
    return amount, database[name]


def _read_unspaced(piece: str, database: Database) -> list[Term] | None:
    """Tell the pluses of `Ca+2+2Cl-` apart by which parts are species."""
    if piece.count("+") > _MOST_UNSPACED_PLUSES:
        raise GridsolError(
            f"{piece[:20]!r}... has too many pluses: put spaces around those that join species"
        )

    @cache
    def split(text: str) -> list[str] | None:
        ends = [len(text), *(index for index, letter in enumerate(text[:-1]) if letter == "+" and index)]
        for end in ends:
            if database.matches(_split_amount(text[:end], database)[1]):
                rest = [] if end == len(text) else split(text[end + 1 :].strip())
                if rest is not None:
                    return [text[:end], *rest]
        return None

    parts = split(piece)
    return [_read_term(part, database) for part in parts] if parts else None


def _require_balance(reaction: Reaction, text: str) -> None:
    excess = combine((amount, species.composition) for amount, species in reaction.terms)
    faults = [
        f"{float(abs(amount)):.6g} more {symbol} on the {'right' if amount > 0 else 'left'}"
        for symbol, amount in (*excess.amounts, ("positive charge", excess.charge))
        if abs(amount) > _BALANCE_TOLERANCE
    ]
    if faults:
        raise GridsolError(f"{text.strip()!r} is not balanced: {', '.join(faults)}")


def _write_amount(amount: Fraction) -> str:
    """Text that reads back exactly: a decimal where one is short, otherwise a fraction."""
    if amount == 1:
        return ""
    decimal = f"{float(amount):.12f}".rstrip("0").rstrip(".")
    return f"{amount if Fraction(decimal) != amount and amount.denominator < 1e6 else decimal} "
