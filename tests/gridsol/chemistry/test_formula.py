from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridsol import GridsolError
from gridsol.chemistry.formula import parse_formula


@pytest.mark.parametrize(
    ("text", "elements", "charge"),
    [
        ("CaCO3", {"Ca": 1, "C": 1, "O": 3}, 0),
        ("Al(OH)4-", {"Al": 1, "O": 4, "H": 4}, -1),
        ("K4[Fe(CN)6]", {"K": 4, "Fe": 1, "C": 6, "N": 6}, 0),
        ("CaSO4*2H2O", {"Ca": 1, "S": 1, "O": 6, "H": 4}, 0),
        ("CaSO4·0.5H2O", {"Ca": 1, "S": 1, "O": Fraction(9, 2), "H": 1}, 0),
        ("(Mg0.8Fe0.2)2SiO4", {"Mg": Fraction(8, 5), "Fe": Fraction(2, 5), "Si": 1, "O": 4}, 0),
        *(
            (text, {"C": 1, "O": 3}, -2)
            for text in ("CO3-2", "CO3--", "CO3(-2)", "CO3(2-)", "CO3^2-", "CO₃²⁻")
        ),
        ("Co", {"Co": 1}, 0),
    ],
)
def test_reads_elements_and_charge(text, elements, charge):
    formula = parse_formula(text)
    assert (formula.elements, formula.charge) == (elements, charge)


@pytest.mark.parametrize(("text", "grams"), [("SiO2", 60.0843), ("H2O", 18.0153), ("Ca5(PO4)3F", 504.302)])
def test_molar_mass(text, grams):
    assert parse_formula(text).molar_mass == pytest.approx(grams, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("Xx2O", "unknown element 'Xx'"),
        ("Mg(OH", "lacks a closing"),
        ("Mg(OH]2", "not open"),
        ("sio2", "cannot read"),
        ("Ca+-", "cannot read"),
        ("C0", "no element"),
        ("H" * 10_000_000, "over 200 characters"),
        ("(" * 50 + "H" + ")" * 50, "nests over 8"),
        (7, "is text"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_refuses(text, message):
    with pytest.raises(GridsolError, match=message):
        parse_formula(text)


def test_the_largest_counts_stay_finite():
    assert parse_formula("(" * 8 + "U" + (")" + "9" * 22) * 8).molar_mass == pytest.approx(
        238.03e176, rel=1e-4
    )


@given(st.text() | st.text("CHOSiNa()[]0123.*+-^²⁻ "))
def test_any_text_gives_a_formula_or_our_error(text):
    try:
        formula = parse_formula(text)
    except GridsolError as error:
        assert "\n" not in str(error)
    else:
        assert formula.molar_mass > 0


@given(
    st.dictionaries(st.sampled_from(["H", "C", "Co", "O", "Si"]), st.integers(1, 99), min_size=1),
    st.integers(1, 9),
    st.integers(-4, 4),
)
def test_a_group_multiplies_and_a_formula_reads_back(counts, times, charge):
    group = "".join(f"{symbol}{count}" for symbol, count in counts.items())
    formula = parse_formula(f"({group}){times}{charge:+d}")
    assert formula.elements == {symbol: count * times for symbol, count in counts.items()}
    assert formula.charge == charge
    assert parse_formula(str(formula)) == formula
