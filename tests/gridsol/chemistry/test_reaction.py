import pytest
from hypothesis import given
from hypothesis import strategies as st

import gridsol as gs
from gridsol.chemistry.formula import combine
from gridsol.chemistry.reaction import parse_reaction

DEW = gs.read_database("dew")
BASALT = gs.read_database("stefansson2001")


@pytest.mark.parametrize(
    "text",
    [
        "calcite + H+ = Ca+2 + HCO3-",
        "Calcite + H+ -> Ca++ + HCO3-",
        "calcite+H+=Ca+2+HCO3-",
        "calcite+H+=Ca+++HCO3-",
        "calcite(s) + H+(aq) <=> Ca2+ + HCO3-,aq",
        "calcite + H⁺ ⇌ Ca²⁺ + HCO₃⁻",
        "1 calcite + 1.0 H+ --> 2/2 Ca(+2) + 1*HCO3−",
        "calcite + 2H+ + H2O == Ca^2+ + HCO3- + H+ + water",
        "\tcalcite  +\N{NO-BREAK SPACE}H+ → Ca+2 +HCO3-\n",
    ],
)
def test_spellings(text):
    assert str(parse_reaction(text, DEW)) == "calcite + H+ = Ca+2 + HCO3-"


@pytest.mark.parametrize(
    ("text", "understood"),
    [
        ("quartz = SiO2,aq", "quartz = SiO2(aq)"),
        ("QUARTZ = SiO2°", "quartz = SiO2(aq)"),
        ("½ corundum + .5H2O = HAlO2", "0.5 corundum + 0.5 H2O = HAlO2(aq)"),
        ("quartz = 1/3 Si3O6", "quartz = 1/3 Si3O6(aq)"),
        (f"quartz = {1 / 3} Si3O6", "quartz = 0.333333333333 Si3O6(aq)"),
        ("H2O=H++OH-", "H2O = H+ + OH-"),
        ("OH-+H+->H2O", "OH- + H+ = H2O"),
        ("H+ + OH-->H2O", "H+ + OH- = H2O"),
        ("Mg2SiO4 + SiO2(aq) = 2MgSiO3", "forsterite + SiO2(aq) = 2 enstatite"),
        ("corundum", "corundum + H2O = 2 AlO2- + 2 H+"),
        ("calcite = Ca2+ + CO32-", "calcite = Ca+2 + CO3-2"),
        ("calcite", "calcite = Ca+2 + CO3-2"),
        ("talc", "talc + 6 H+ = 3 Mg+2 + 4 SiO2(aq) + 4 H2O"),
    ],
)
def test_what_is_understood(text, understood):
    assert str(parse_reaction(text, DEW)) == understood


@pytest.mark.parametrize(
    "equation",
    [
        "forsterite + 4 H+ = 2 Mg+2 + H4SiO4(aq)",
        "0.5 diopside + 2 H+ + H2O = 0.5 Ca+2 + 0.5 Mg+2 + H4SiO4(aq)",
        "An70Ab30 + 8 H2O = 0.7 Ca+2 + 0.3 Na+ + 1.7 Al(OH)4- + 2.3 H4SiO4(aq)",
        "magnetite + 4 H2O = Fe+2 + 2 Fe(OH)4-",
        "Hem7Ilm93 + 1.72 H+ + 1.28 H2O = 0.93 Fe+2 + 0.14 Fe(OH)4- + 0.93 Ti(OH)4(aq)",
        "hydroxyapatite + 3 H+ = 5 Ca+2 + 3 HPO4-2 + OH-",
    ],
)
def test_a_basalt_mineral_dissolves_as_in_table_1(equation):
    assert str(parse_reaction(equation.removeprefix("0.5 ").split()[0], BASALT)) == equation


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("quartz = Si2O4(aq)", "2 more O on the right, 1 more Si on the right"),
        ("Ca+2 = CaOH+", "1 more positive charge on the left"),
        ("quartz = 0.333 Si3O6", "0.001 more Si on the left"),
        ("quartz = SiO2", r"ambiguous in dew: write SiO2\(aq\) or quartz or coesite"),
        ("quarz = SiO2(aq)", "did you mean quartz"),
        ("calcite = Ca+2 + CO3-", "did you mean .*CO3-2"),
        ("CO2(g) = CO2(aq)", r"did you mean CO2\(aq\)"),
        ("rutile", "no basis species of Ti"),
        ("Na+", "not a mineral"),
        ("quartz + H2O", "needs one '='"),
        ("quartz = coesite = quartz", "needs one '='"),
        ("quartz =", "needs one '='"),
        ("", "needs one '='"),
        ("quartz = SiO2(aq) +", "no species beside it"),
        ("quartz = quartz", "nothing reacts"),
        ("1½ quartz = 1.5 coesite", "as a decimal"),
        ("1/0 quartz = coesite", "no species"),
        ("quartz + " * 1_000_000, "over 1000 characters"),
        ("H+" * 400 + "=H2O", "too many pluses"),
        ("(" * 300 + "H" + ")" * 300 + " = H+", "nests over 8"),
        ("H" * 600 + " = H+", "no species"),
        (None, "is text"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(gs.GridsolError, match=message):
        parse_reaction(text, DEW)


PIECES = ["quartz", "SiO2", "H2O", "H+", "OH-", "Fo60", "(aq)", " + ", "->", *"+-= 2/.0"]


@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), st.sampled_from([DEW, BASALT]))
def test_any_text_gives_a_balanced_reaction_or_our_error(text, database):
    try:
        reaction = parse_reaction(text, database)
    except gs.GridsolError as error:
        assert "\n" not in str(error)
    else:
        assert not combine((amount, each.composition) for amount, each in reaction.terms).amounts


@given(
    st.sampled_from([each.name for each in BASALT if each.state == "mineral"]),
    st.fractions("1/50", 9, max_denominator=50),
    st.sampled_from([" + ", "+"]),
    st.sampled_from([" = ", "=", " -> "]),
)
def test_any_multiple_of_a_reaction_reads_back(mineral, factor, plus, arrow):
    terms = [(amount * factor, each) for amount, each in parse_reaction(mineral, BASALT).terms]
    sides = (plus.join(f"{abs(n)} {each.name}" for n, each in terms if n * sign > 0) for sign in (-1, 1))
    reaction = parse_reaction(arrow.join(sides), BASALT)
    assert set(reaction.terms) == set(terms)
    assert parse_reaction(str(reaction), BASALT) == reaction
