import numpy as np
import pytest
import xarray as xr

import gridsol as gs
from fluid_checks import amounts_in, cells_of, reference_rocks, rock_errors, with_values
from gridsol.chemistry.formula import parse_formula
from support import check_values

ROCKS = reference_rocks()
PERIDOTITE = {"rock_mol": ROCKS["peridotite"], "solutes": {"NaCl": 0.5}}
CELL = gs.points(T_C=400, P_kbar=10)


def present(result):
    return result.amount.to_series().loc[lambda amounts: amounts > 0].to_dict()


@pytest.mark.parametrize("row", list(check_values("assemblages.csv").itertuples()), ids=lambda row: row.name)
def test_matches_phreeqc(row):
    cell = gs.points(T_C=row.T_C, P_bar=row.P_bar)
    result = gs.equilibrate(cell, rock_mol=amounts_in(row.rock), solutes=amounts_in(row.solutes))
    assert present(result) == pytest.approx(amounts_in(row.minerals), rel=0.001)
    totals = result.total_molality.to_series().to_dict()
    assert totals == pytest.approx({element: getattr(row, element) for element in totals}, rel=0.001)
    assert result.water_mass == pytest.approx(row.water_kg, rel=0.001)
    assert result.pH == pytest.approx(row.pH, abs=0.002)
    assert np.isnan(row.log_fO2) or result.log_fO2 == pytest.approx(row.log_fO2, abs=0.002)


@pytest.mark.parametrize(("rock", "activity"), [*((each, "dilute") for each in ROCKS), ("peridotite", "dew")])
def test_every_cell_is_an_equilibrium(rock, activity):
    conditions, request = cells_of(ROCKS[rock], 3000)
    result = with_values(gs.equilibrate(conditions, **request, activity=activity))
    assert result.sizes["point"] > 2900
    assert max(rock_errors(result, request).values()) < 1e-9


def test_results_depend_on_neither_chunks_nor_order():
    conditions, request = cells_of(ROCKS["peridotite"], 501, least_water=0.01)
    whole = gs.equilibrate(conditions, **request)
    assert 0 < (whole.status[0] == gs.Status.undefined).sum() < 250
    xr.testing.assert_identical(gs.equilibrate(conditions, **request, chunks={"point": 71}).compute(), whole)
    order = np.random.default_rng(2).permutation(501)
    request["water_kg"] = request["water_kg"][order]
    xr.testing.assert_identical(
        gs.equilibrate(conditions.isel(point=order), **request), whole.isel(point=order)
    )


def test_speciate_gives_the_same_fluid_for_those_minerals():
    result = gs.equilibrate(CELL, **PERIDOTITE, redox="closed")
    totals = result.total_molality.to_series()
    solutes = {"NaCl": totals["Cl"], "NaOH": max(totals["Na"] - totals["Cl"], 0)}
    fluid = gs.speciate(CELL, list(present(result)), solutes, "dew2019", redox=float(result.log_fO2))
    np.testing.assert_allclose(fluid.molality, result.molality, rtol=1e-8)


def test_grams_water_and_components_are_axes():
    grams = {name: moles * parse_formula(name).molar_mass for name, moles in ROCKS["peridotite"].items()}
    cube = gs.equilibrate(
        CELL, rock_g=grams | {"CaO": [0, grams["CaO"]]}, water_kg=[1, 5, 9], solutes={"NaCl": 0.5}
    )
    assert dict(cube.pH.sizes) == {"water_kg": 3, "CaO": 2}
    assert cube.CaO.units == "g"
    assert not cube.total_molality.sel(element="Ca", CaO=0).any()
    assert not cube.amount.sel(mineral=["diopside", "tremolite"], CaO=0).any()
    np.testing.assert_allclose(
        cube.amount.isel(CaO=1, water_kg=0), gs.equilibrate(CELL, **PERIDOTITE).amount, rtol=1e-8
    )


def test_twice_the_rock_and_water_make_twice_the_minerals():
    once = gs.equilibrate(CELL, **PERIDOTITE)
    doubled = {name: 2 * moles for name, moles in ROCKS["peridotite"].items()}
    twice = gs.equilibrate(gs.points(T_C=400, P_kbar=10, NaCl_molal=0.5), rock_mol=doubled, water_kg=2)
    np.testing.assert_allclose(twice.amount, 2 * once.amount, rtol=1e-9)
    np.testing.assert_allclose(twice.molality, once.molality, rtol=1e-9)


def test_leaving_out_a_stable_mineral_is_metastable():
    result = gs.equilibrate(CELL, **PERIDOTITE, exclude="antigorite")
    assert "antigorite" not in result.mineral
    assert "chrysotile" in present(result)
    assert (result.status & gs.Status.metastable).all()


def test_each_cell_says_why_it_is_empty():
    conditions = gs.points(T_C=[400, 400, 400, 400, 50], P_kbar=10)
    result = gs.equilibrate(conditions, **PERIDOTITE, water_kg=[5, 0.02, np.nan, -1, 1], exclude="MgO(aq)")
    undefined = gs.Status.undefined
    assert result.status.values[0].tolist() == [0, undefined, gs.Status.missing_input, undefined, undefined]
    for name in ("amount", "water_mass", "molality", "log_fO2"):
        assert (result[name].isnull() == (result.status[0] >= 4)).all()


def test_an_element_that_no_mineral_holds_warns():
    rock = {name.replace("Na2O", "MnO"): moles for name, moles in ROCKS["peridotite"].items()}
    with pytest.warns(gs.GridsolWarning, match="holds Mn, so all that the rock has dissolves"):
        gs.equilibrate(CELL, rock_mol=rock, solutes={"HCl": 0.1}, chunks="auto")


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({}, "empty"),
        ({"rock_mol": {"SiO2": 0}}, "empty"),
        ({"rock_g": {"SiO2": [1, -1]}}, "SiO2 must not be negative"),
        ({"rock_g": {"SiO2": 1}, "rock_mol": {"MgO": 1}}, "both in moles and in grams"),
        ({"rock_g": ["SiO2"]}, "formulas with their amounts"),
        ({"rock_g": {"LOI": 1}}, "neither a neutral formula nor a mineral"),
        ({"rock_g": {"TiO2": 1}}, "no aqueous species of Ti; leave it out"),
        ({"rock_g": {"SiO2": 1}, "water_kg": 0}, "more than zero"),
        ({"rock_g": {"SiO2": 1}, "exclude": "O2(g)"}, "neither a mineral nor"),
        ({"rock_g": {"SiO2": 1}, "database": "dew"}, "cannot model redox.*redox=None"),
    ],
)
def test_bad_requests_are_refused_with_the_reason(keywords, message):
    with pytest.raises(gs.GridsolError, match=message):
        gs.equilibrate(CELL, **keywords)


def test_any_recipe_converges_even_with_parts_missing():
    conditions, request = cells_of(ROCKS["peridotite"], 2000)
    rng = np.random.default_rng(1)
    request["rock_mol"] = {
        name: moles * 10 ** rng.uniform(-3, 0.3, 2000) * (rng.random(2000) > 0.15)
        for name, moles in request["rock_mol"].items()
    }
    assert with_values(gs.equilibrate(conditions, **request)).sizes["point"] > 1900
