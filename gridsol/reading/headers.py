"""What a column header says: `T (°C)`, `P/GPa`, `wt% NaCl`, `Depth(m)`."""

import functools
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from gridsol.reading.unit_spellings import QUANTITY_OF as QUANTITY_OF
from gridsol.reading.unit_spellings import SPELLINGS, Heading, in_unit
from gridsol.text.numbers import is_text
from gridsol.units import DENSITY

_LONGEST_HEADER = 200  # characters that are looked at


def words_of(header: str) -> list[str]:
    """A header without its case, accents, brackets and separators."""
    marked = re.sub("[°º˚]", " deg", header[:_LONGEST_HEADER].replace("℃", "°C").replace("℉", "°F"))
    if not marked.isascii():
        marked = "".join(
            each for each in unicodedata.normalize("NFKD", marked) if not unicodedata.combining(each)
        )
    return re.findall(r"[%‰±+∆]|[^\W_]+", marked.casefold())


_STEMS = {
    "temperature": words_of("temperature temperatura temperatur temp tmax t температура 温度 溫度 온도"),
    "pressure": words_of("pressure pression presion druck press pres pmax p давление 压力 壓力 圧力 압력"),
    "salinity": words_of("salt sal солёность 盐度 鹽度 塩分 염도"),
    "depth": ["depth"],
}
BOILING = r"(?i)^(p[ _]?sat\.?|sat\.?|saturation|saturated|svp|boiling)$"  # in place of a pressure
SALT = "salinit(?:y|at|a|e)|salinidade?|nacl"
_GAUGE, _ABSOLUTE = {"gauge", "gage"}, {"abs", "absolute"}
_PRACTICAL = {"psal", "ctdsal", "sal00", "sal11", "practical"}  # names that are always in PSU
_RELATIVE = {"rel", "relative", "uberdruck"}  # gauge too, but they change the meaning of other quantities
# Words that leave the meaning alone. Any other (error, surface, vapour) makes it a different quantity.
_QUALIFIERS = {"in", "of", "eq", "equiv", "equivalent", "peak", "max", "fluid", "pore", "slab", "lithostatic"}
_QUALIFIERS |= _GAUGE | _ABSOLUTE | {"practical"}
_LOOSE_QUALIFIERS = {
    *("liquid", "water", "sea", "aqueous", "brine", "average", "avg", "mean", "total", "measured"),
    *("reservoir", "formation", "downhole", "bottomhole", "situ"),
}
_BY_UNIT = {
    (heading.quantity, "".join(words_of(spelling))): heading
    for heading, spellings in SPELLINGS
    for spelling in spellings
}

_BRACKETED = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_BARE_FAHRENHEIT = re.compile(
    r"(?<=[(\[])\*?F(?=[)\]])|^(?:T[ _,/]?F|(?i:temp[a-z]*[ _,/.]*f)|.*(?i:t|temp[a-z]*)[ _,/]+F)$"
)
_GAUGE_MARK = re.compile(
    r"(?i)(?<=bar)(?:\(?ü\)?|[ _]?rel\.?)(?![^\W_])|(?:(?<=bar)|(?<=pa)|(?<=psi))[)\]]? ?\(g\)"
)
_CONCENTRATION = r"[mnuµμk]?(?:g|mol|eq)[/ _]?(?:[md]?l|dm3|m3|kg)"
# Units that need a density or a scale, whether or not they stand in brackets.
_UNCONVERTIBLE = re.compile(
    r"(?<![^\W_])(?:(?i:[mnuµμk]?(?:g|mol|eq)[/ _]?(?:[md]?l|dm3|m3)|molar(?:ity)?|vol(?:ume)?[ ._]*%"
    r"|[muµμ]s[/_]cm|ppb|[uµμ](?:g|mol)[/_]kg|m?g[/_]kg[ _]?(?:w|water|h2o)|psid|(?:m|cm|ft|in)[ _]?h2o"
    r"|inhg|j[/_]mol|kj[/_]mol|log(?:10)?[mx]?|[x×] ?10+|10\^\S+?))(?![^\W_])"
    r"|(?<=[(\[])m?M(?=[)\]])|(?:(?<=Cl)|(?<=Na)|(?<=Cl-)|(?<=Na\+))[ _,/]+m?M$"
)
_REMARKS = {"obs", "avg", "calc", "est", "min", "max", "mean", "raw", "sim", "exp", "aq", "lab", "bulk"}


@functools.lru_cache(maxsize=4096)
def understand(header: str) -> Heading | None:
    """The condition that a header names, if any."""
    everything = words_of(_with_case_spelt_out(header))
    words = [word for word in everything if word not in _QUALIFIERS]
    if not words or words[0] == "input":  # a column that an earlier run set aside
        return None
    plain = _understood(words, everything)
    if plain and plain.keyword:
        return plain
    pairs = zip(["", *words], words, strict=False)
    fewer = [word for before, word in pairs if word not in _LOOSE_QUALIFIERS or before == "kg"]
    loose = _understood(fewer, everything) if 0 < len(fewer) < len(words) else None
    if loose and loose.quantity != "depth" and (loose.keyword or not (plain or loose.quantity == "salinity")):
        return replace(loose, is_loose=True)
    return plain


def stated_unit(header: str, quantity: str) -> Heading | None:
    """The known unit of `quantity` in a header of any name, such as `Moho (degC)` or `whp_barg`."""
    if (heading := understand(header)) and heading.keyword and heading.quantity == quantity:
        return replace(heading, is_loose=False)
    header = _with_case_spelt_out(header)
    everything = words_of(header)
    for text in reversed(_BRACKETED.findall(header)):
        if unit := _unit(quantity, ["".join(_unit_words(text))], everything):
            return unit
    if _UNCONVERTIBLE.search(header) and quantity not in ("depth", DENSITY):
        return None
    if quantity == "salinity" and re.search(r"[(\[]m[)\]]|^m[ _]?(NaCl|Cl|Na)\b", header):
        return in_unit("NaCl_molal")
    if quantity == "salinity" and _PRACTICAL.intersection(everything) and not unit_text(header):
        return _BY_UNIT["salinity", "psu"]
    words = _unit_words(_BRACKETED.sub(" ", header))
    endings = [words[start:] for start in range(len(words)) if start or len("".join(words)) > 2]
    inner = [[word] for word in words if len(word) > 2]
    return next(filter(None, (_unit(quantity, each, everything) for each in (*endings, *inner))), None)


def unknown_unit(header: str, quantity: str) -> str:
    """The text of a unit that the header states but that is no known unit of `quantity`; else empty."""
    if stated_unit(header, quantity):
        return ""
    found = _UNCONVERTIBLE.search(header[:_LONGEST_HEADER])
    return unit_text(header) or (found[0] if found else "")


def title_and_bracket(header: str) -> tuple[str, str]:
    """A header without its closing bracket, where a units row is put too, and the text in that bracket."""
    header = without_copy_number(header)
    found = [*_BRACKETED.finditer(header[:_LONGEST_HEADER])]
    if not found or found[-1].end() < len(header):
        return header, ""
    return header[: found[-1].start()].strip(), found[-1][1].strip()


def unit_text(header: str) -> str:
    """What stands in a header's closing bracket, unless that is a remark such as `(measured)`."""
    title, text = title_and_bracket(header)
    words = words_of(text)
    is_phrase = re.fullmatch(r"[A-Za-z .-]*", text) and max(map(len, words), default=0) > 4
    is_remark = is_phrase or not title or re.fullmatch("[0-9]+|[A-Z]{3,}", text) or set(words) <= _REMARKS
    return text if is_unit(text) or _UNCONVERTIBLE.search(f"({text})") or not is_remark else ""


def without_copy_number(name: str) -> str:
    return re.sub(r" #\d+$", "", name)


def is_label(cell: str) -> bool:
    """Whether a cell is text that no condition could hold."""
    return is_text(cell) and not re.match(BOILING, cell)


def is_unit(text: str) -> bool:
    """Whether a cell is nothing but the unit of a condition or of a concentration."""
    words = ["".join(_unit_words(text))]
    return any(_unit(quantity, words, ()) for quantity in set(QUANTITY_OF.values())) or bool(
        re.fullmatch(_CONCENTRATION, text.strip("()[] ").casefold())
    )


def keywords_for(quantity: str) -> list[str]:
    return [keyword for keyword, each in QUANTITY_OF.items() if each == quantity]


def _with_case_spelt_out(header: str) -> str:
    """Mbar is not mbar, and `T_F` is in °F where `T_f` is some other temperature."""
    header = without_copy_number(header)[:_LONGEST_HEADER].replace("Mbar", "megabar")
    header = _GAUGE_MARK.sub(lambda found: "g" + found[0][0] * (found[0][0] in ")]"), header)
    return _BARE_FAHRENHEIT.sub(lambda found: f"{found[0][:-1]} degF", header)


def _unit_words(text: str) -> list[str]:
    return [word for word in words_of(re.sub("(?i)nacl", " ", text)) if word not in _QUALIFIERS]


def _understood(words: list[str], everything: Sequence[str]) -> Heading | None:
    joined = "".join(words)
    if re.search(SALT, joined):  # any mention counts: a salinity that is overlooked reads as pure water
        return _BY_UNIT.get(("salinity", re.sub(SALT, "", joined)), Heading("salinity"))
    for quantity, stems in _STEMS.items():
        for stem in filter(words[0].startswith, stems):
            rest = [word for word in (words[0].removeprefix(stem), *words[1:]) if word]
            if heading := _unit(quantity, rest, everything):
                return heading
        if words[0] in stems:
            return Heading(quantity)
    return None


def _unit(quantity: str, words: list[str], everything: Sequence[str]) -> Heading | None:
    """The unit that these words spell. `everything` in the header may say that a pressure is gauge."""
    joined = "".join(words)
    if quantity != "pressure":
        return _BY_UNIT.get((quantity, joined))
    if len(words) > 1 and len(words[0]) == 1 and (quantity, words[1]) in _BY_UNIT:
        return None  # `P_g (Pa)` is not in GPa
    for suffix in ("", "g", "a"):
        if joined.endswith(suffix) and (unit := _BY_UNIT.get((quantity, joined.removesuffix(suffix)))):
            # Oceanographers count decibars from the sea's surface.
            is_gauge = not (_GAUGE | _RELATIVE).isdisjoint(everything) or joined.startswith(("db", "decibar"))
            is_gauge &= not suffix and _ABSOLUTE.isdisjoint(everything)
            return unit.as_gauge() if is_gauge or suffix == "g" else unit
    return None
