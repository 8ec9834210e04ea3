"""The ways in which people and databases spell one species."""

import re
import unicodedata
from typing import NamedTuple

from gridsol.chemistry.formula import charge_suffix, plain_text, split_charge

_STATES = {
    "aqueous": "aq",
    "gas": "g|gas",
    "mineral": "s|cr|solid",
    "liquid": "l|liq|liquid",
}
_STATE_SUFFIX = re.compile(
    r"(?:\((?=\w+\)$)|[,_] ?(?=\w+$))(?:"
    + "|".join(f"(?P<{state}>{spelled})" for state, spelled in _STATES.items())
    + r")\)?$",
    re.IGNORECASE,
)
_NEUTRAL_SUFFIX = re.compile(r"(?:°|\^0|\(0\))$")
_NAME_SUFFIX = {"aqueous": "(aq)", "gas": "(g)", "liquid": "(l)"}


class Spelling(NamedTuple):
    """A name taken apart: `SiO2,aq` is SiO2, no charge, aqueous."""

    stem: str
    charge: int
    state: str | None

    @property
    def key(self) -> str:
        """What two spellings of one name share, whatever their case, accents and punctuation."""
        letters = unicodedata.normalize("NFKD", self.stem.casefold())
        return re.sub("[ _,\u0300-\u036f-]", "", letters) + charge_suffix(self.charge)

    @property
    def as_formula(self) -> str:
        return self.stem + charge_suffix(self.charge)


def read_spelling(text: str) -> Spelling:
    stem, state = plain_text(text), None
    if found := _STATE_SUFFIX.search(stem):
        stem, state = stem[: found.start()].rstrip(), found.lastgroup
    if found := _NEUTRAL_SUFFIX.search(stem):
        stem, state = stem[: found.start()], state or "aqueous"
    return Spelling(*split_charge(stem), state)


def standard_name(text: str, state: str, charge: int) -> str:
    """The name that results show: `quartz`, `Ca+2`, `SiO2(aq)`, `CO2(g)`."""
    return read_spelling(text).as_formula + ("" if charge else _NAME_SUFFIX.get(state, ""))
