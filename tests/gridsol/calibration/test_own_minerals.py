import math

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import gridsol as gs
from support import ROOT

DATA = ROOT / "tests" / "data"
FORMAT_1 = DATA / "mineral-format-1.toml"  # never to be rewritten: every release must open it
BRINES = gs.grid(T_C=[650, 750], P_kbar=[7, 12], NaCl_wt=[0, 20])


def test_a_file_of_format_1_opens_and_means_what_it_says():
    mineral = gs.read_mineral(FORMAT_1)
    p, T, x = mineral.parameters, 973.15, 0.05
    conditions = gs.points(T_K=T, P_kbar=10, NaCl_x=x)
    log_density = math.log(18.015268 / gs.brine_properties(conditions).molar_volume.item())
    K1, K2 = (
        math.exp(-(p["a" + k] / T + p["b" + k] + p["e" + k] * log_density) / 8.314462618) for k in ("", "2")
    )
    expected = K1 + math.sqrt(K1 * K2) * 1000 / 18.015268 * x / (1 - x)
    result = gs.solubility(conditions, str(FORMAT_1))
    assert result.solubility.item() == pytest.approx(expected, rel=1e-12)
    assert (result.mineral.item(), result.status.item()) == ("my calcite", 0)
    assert list(mineral.standard_errors) == ["a", "b", "e", "a2", "b2", "e2"]
    assert gs.prediction_band(conditions, FORMAT_1).upper > expected
    assert mineral.residuals.salinity.max() > 0
    assert "a=" in result.attrs["own_minerals"]


def test_saving_loses_nothing(tmp_path):
    fit = gs.fit_mineral(DATA / "measured-solubility.csv", "quartz", name='"石英" \\ #1')
    derived = gs.mineral_from_properties("barite", enthalpy=26e3, entropy=-104, volume=-50)
    for mineral in (fit, derived, gs.read_mineral(FORMAT_1)):
        mineral.save(tmp_path / "mine.toml")
        read = gs.read_mineral(tmp_path / "mine.toml")
        np.testing.assert_equal([read.row, read.grams_per_mole], [mineral.row, mineral.grams_per_mole])
        assert (repr(read), read.runs, read.volume) == (repr(mineral), mineral.runs, mineral.volume)
        assert read.covariance.equals(mineral.covariance)


def test_a_hand_written_copy_of_a_built_in_works_like_it(tmp_path):
    path = tmp_path / "copy.toml"
    path.write_text(
        'gridsol_mineral = 1\nname = "copy"\ngrams_per_mole = 100.086955\n[water]\na\xa0= 57400\nb = -35.71\n'
        'e = -72.98\n[brine]\nmodel = "brooks2019"\nhydration = 1\nsalt_power = 1\na2 = 13300\nb2 = -6.07\n'
        "e2 = 57.29\n[volume]\nV0 = 36.59\ndV_dT = 12.24e-4\ndV_dP = -5.38e-5\n",
        encoding="utf-16",
    )
    both = [path, "calcite"]
    for result in (
        gs.solubility(BRINES, both, "brooks2019", "ppm", derivatives=True),
        gs.dissolution_properties(BRINES, both),
        gs.mass_transfer(gs.geotherm([20, 30], 25, NaCl_wt=10), both, 1e5, model="brooks2019"),
    ):
        copy, original = (result.drop_vars("status").isel(mineral=each, drop=True) for each in (0, 1))
        xr.testing.assert_allclose(copy, original, rtol=1e-12)
        assert (result.status[0] == gs.Status.extrapolated).all()
    with pytest.raises(gs.GridsolError, match="use the model dolejs2010 or brooks2019"):
        gs.solubility(BRINES, path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gridsol_mineral = 1", "gridsol_mineral = 2", "upgrade gridsol"),
        ("gridsol_mineral = 1", "", "lacks the line"),
        ("\ne2 =", "\nE2 =", "unknown key 'E2'"),
        ("\nc = 0.0", "\nc = 'x'", "c must be a number"),
        ("\nc = 0.0", "\nc = nan", "c must be a number"),
        ("\nc = 0.0", "\nc = 0,5", "line"),
        ('"a", "b", ', '"a", ', "must hold 5 numbers"),
        ("V0 = ", "V0 = -", "positive"),
    ],
)
def test_a_damaged_file_is_refused_with_the_reason(tmp_path, old, new, message):
    (tmp_path / "bad.toml").write_text(FORMAT_1.read_text().replace(old, new))
    with pytest.raises(gs.GridsolError, match=f"bad.toml.*{message}"):
        gs.read_mineral(tmp_path / "bad.toml")


def test_table_2_gives_back_table_1():
    """Dolejš & Manning (2010), for fluorite; Table 2 is rounded to three or four digits."""
    for hydration in ({"volume": -8.07}, {"heat_capacity": -60.27}):
        mineral = gs.mineral_from_properties("fluorite", enthalpy=55010, entropy=20.13, **hydration)
        assert [mineral.parameters[each] for each in "abe"] == pytest.approx(
            [56400, -24.89, -59.73], rel=0.01
        )


@settings(max_examples=15)
@given(st.floats(100, 900), st.floats(1, 20), st.floats(-1e5, 1e5), st.floats(-200, 200), st.floats(-60, -1))
def test_a_derived_mineral_obeys_appendix_a(T_C, P_kbar, H, S, V):
    mineral = gs.mineral_from_properties("mine", enthalpy=H, entropy=S, volume=V, T_C=T_C, P_kbar=P_kbar)
    water, T = gs.water_properties(gs.points(T_C=T_C, P_kbar=P_kbar)), T_C + 273.15
    e = V / 10 / (water.compressibility * T)
    b = -S + e * (T * water.expansivity - np.log(water.density / 1000))
    expected = [H - e * T**2 * water.expansivity, b, e]
    np.testing.assert_allclose([mineral.parameters[each] for each in "abe"], expected, rtol=1e-9, atol=1e-7)


def test_what_a_mineral_lacks_is_asked_for():
    mineral = gs.mineral_from_properties("barite", gibbs_energy=57e3, entropy=-104, volume=-50)
    with pytest.raises(gs.GridsolError, match="no formula"):
        gs.solubility(BRINES, mineral, units="ppm")
    with pytest.raises(gs.GridsolError, match="molar volume of barite"):
        gs.mass_transfer(gs.geotherm(10, 30), mineral)
    with pytest.raises(gs.GridsolError, match="give two of"):
        gs.mineral_from_properties("barite", enthalpy=26e3, volume=-50, heat_capacity=-400)
    assert (gs.solubility(BRINES, mineral).status.sel(salinity=20) == gs.Status.undefined).all()
