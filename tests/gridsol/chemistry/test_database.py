import pickle

import pytest

import gridsol as gs

DEW = gs.read_database("dew")
BASALT = gs.read_database("stefansson2001")
CALORIE = 4.184
HKF = ("a1", "a2", "a3", "a4", "c1", "c2")
SOLUTE = {
    "energy_unit": "cal",
    "gibbs_energy": -1e4,
    "entropy": 5,
    "omega": 0,
    "volume": 9,
    "heat_capacity": 9,
}


@pytest.mark.parametrize("database", [DEW, BASALT], ids=["dew", "stefansson2001"])
def test_every_species_has_a_source_and_is_found_by_its_name(database):
    assert all(each.source and database[each.name] is each for each in database)
    assert pickle.loads(pickle.dumps(database)).species == database.species


def test_estimation_regenerates_the_published_halo2():
    published = DEW["HAlO2(aq)"]
    estimates = gs.estimate_hkf(heat_capacity=47.5, volume=13, omega=5e4, energy_unit="cal")
    for name, tolerance in zip(HKF, (1e-4, 0.2, 2e-3, 1, 2e-3, 1), strict=True):
        assert estimates[name] == pytest.approx(getattr(published, name) / CALORIE, abs=tolerance)


def test_a_solute_is_the_same_in_either_unit_and_gets_its_enthalpy():
    values = {"gibbs_energy": -207500, "entropy": -6.5, "heat_capacity": 47.5, "omega": 5e4}
    in_calories = gs.define_aqueous("HAlO2", energy_unit="cal", volume=13, **values)
    in_joules = gs.define_aqueous(
        "HAlO2", energy_unit="J", volume=13, **{k: v * CALORIE for k, v in values.items()}
    )
    for name in (*HKF, "omega", "enthalpy"):
        assert getattr(in_joules, name) == pytest.approx(getattr(in_calories, name))
    assert in_calories.name == "HAlO2(aq)"
    assert in_calories.enthalpy / CALORIE == pytest.approx(-230730, abs=15)  # Pokrovskii & Helgeson (1995)


@pytest.mark.parametrize("missing", ["gibbs_energy", "enthalpy", "entropy"])
def test_any_two_of_g_h_and_s_give_the_third(missing):
    published = {"gibbs_energy": -132120, "enthalpy": -129800, "entropy": -13.5}  # Shock & Helgeson (1988)
    ion = gs.define_aqueous("Ca++", **SOLUTE | published | {missing: None})
    assert getattr(ion, missing) / CALORIE == pytest.approx(published[missing], rel=1e-3)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("CO", {"energy_unit": "kJ"}, "unknown energy unit"),
        ("CO", {"volume": None}, "either volume or all of a1"),
        ("CO", {"a1": 0.3}, "either volume or all of a1"),
        ("CO", {"entropy": None}, "at least two"),
        ("CO", {"omega": float("nan")}, "finite"),
        ("acetate", {}, "give the formula"),
        ("CO(g)", {}, "says gas"),
        ("Na+", {"formula": "Na"}, "differ in charge"),
    ],
)
def test_a_bad_definition_is_refused(name, change, message):
    with pytest.raises(gs.GridsolError, match=message):
        gs.define_aqueous(name, **SOLUTE | change)


def test_adding_and_overriding_leave_the_original():
    new, revised = gs.define_aqueous("CO", **SOLUTE), gs.define_aqueous("SiO2,aq", **SOLUTE)
    changed = DEW.with_species(new, revised)
    assert (changed["CO"], changed["SiO2(aq)"], len(changed)) == (new, revised, len(DEW) + 1)
    assert changed.name == "dew + CO(aq) + SiO2(aq)"
    assert "CO" not in gs.read_database("dew")
    assert gs.read_database("dew")["SiO2(aq)"].gibbs_energy == -199557 * CALORIE


def test_case_tells_formulas_apart():
    with_one = DEW.with_species(gs.define_aqueous("CO", **SOLUTE))
    assert "Co(aq)" not in with_one
    with_both = with_one.with_species(gs.define_aqueous("Co", **SOLUTE))
    assert (with_both["CO"].formula, with_both["Co"].formula) == ("CO", "Co")


def test_the_proton_cannot_be_overridden():
    with pytest.raises(gs.GridsolError, match="zero by convention"):
        DEW.with_species(gs.define_aqueous("H+", **SOLUTE))


def test_joining_solutes_fitted_to_another_water_warns():
    with pytest.warns(gs.GridsolWarning, match="go with iapws95"):
        joined = gs.read_database("dew", "stefansson2001")
    assert (joined.water, joined["Fo60"].name) == ("zhang2005", "Fo60Fa40")


def test_search():
    assert list(DEW.search("sio2").name) == ["SiO2(aq)", "quartz", "coesite"]
    assert list(DEW.search("Ca++").name) == ["Ca+2"]
    assert set(DEW.search(elements=["Na"]).name) == {"H2O", "H+", "OH-", "Na+", "NaOH(aq)"}
    with pytest.raises(gs.GridsolError, match="not an element"):
        DEW.search(elements=["Na2"])


@pytest.mark.parametrize(
    ("name", "G_error", "S_error"),
    [
        ("Fo80Fa20", 26, 0.045),
        ("Fo43Fa57", 26, 0.045),
        ("En38Fs62", 21.5, 0.05),
        ("Di45Hed25En19Fs11", 154, 0.06),
        ("An70Ab30", 250, 1.0),
        ("An29Ab71", 805, 1.0),
        ("Mt15Usp85", 42.5, 11.5),
        ("Mt68Usp32", 42.5, 11.5),
        ("Hem7Ilm93", 313.5, 11.5),
    ],
)
def test_the_mixing_models_give_table_6(name, G_error, S_error):
    series = next(each for each in BASALT.solid_solutions if each.read_fractions(name))
    mixed, printed = series.mix(series.read_fractions(name), BASALT.__getitem__), BASALT[name]
    assert printed.source == "Stefansson 2001"
    assert mixed.gibbs_energy == pytest.approx(printed.gibbs_energy, abs=G_error)
    assert mixed.entropy == pytest.approx(printed.entropy, abs=S_error)
    assert mixed.volume == pytest.approx(printed.volume, abs=0.1)


@pytest.mark.parametrize(
    ("name", "end_member"),
    [("Fo100", "forsterite"), ("En0", "ferrosilite"), ("Di100", "diopside"), ("An100", "anorthite"),
     ("Ab100", "high-albite"), ("Usp100", "ulvospinel"), ("Hem100", "hematite")],
)  # fmt: skip
def test_a_series_ends_at_its_end_members(name, end_member):
    for field in ("composition", "gibbs_energy", "entropy", "heat_capacity", "max_T"):
        assert getattr(BASALT[name], field) == getattr(BASALT[end_member], field)


def test_spellings_of_a_composition():
    assert BASALT["Fa20Fo80"] is BASALT["fo80"] is BASALT["Fo80Fa20"]
    assert BASALT["Fo62.5"].formula == "Fe0.75Mg1.25SiO4"
    with pytest.raises(gs.GridsolError, match="add up to 96"):
        BASALT["Fo43Fa53"]
