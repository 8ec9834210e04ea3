"""The check values are those of Dolejš & Manning (2010), recomputed independently to more digits."""

import numpy as np
import pytest

import gridsol as gs


def test_limiting_pressures():
    limits = gs.retrograde_limit(["rutile", "quartz", "corundum", "portlandite"])
    assert [float(f"{each:.4g}") for each in limits.limiting_pressure[:3]] == [403, 972.6, 1232]
    assert list(limits.status) == [1, 0, 1, gs.Status.undefined]  # portlandite's region never closes


def test_the_limit_in_brine_parts_isobars_that_fall_from_those_that_do_not():
    limits = gs.retrograde_limit("quartz", NaCl_wt=[2, 8]).limiting_pressure.squeeze()
    for limit in limits:
        isobars = gs.grid(
            T_C=np.arange(400, 800), P_bar=limit.item() + np.array([-1, 1]), NaCl_wt=limit.salinity
        )
        assert list(gs.retrograde_regions(isobars, "quartz").retrograde.max(["mineral", "temperature"])) == [
            1,
            0,
        ]


def test_ranges_of_temperature(tmp_path):
    ranges = gs.retrograde_range(["corundum", "portlandite"], P_kbar=[1, 10])
    corundum = ranges.sel(mineral="corundum", pressure=1)
    assert (round(corundum.onset_temperature.item()), round(corundum.end_temperature.item())) == (520, 722)
    assert round(ranges.onset_temperature.sel(mineral="portlandite", pressure=10).item()) == 290
    assert ranges.status.sel(mineral="corundum", pressure=10) == gs.Status.undefined
    gs.save(ranges, tmp_path / "ranges.csv")
    assert (tmp_path / "ranges.csv").read_text().startswith("P_kbar,onset_temperature_corundum")


def test_regions_are_where_dissolution_gives_off_heat():
    conditions = gs.grid(T_C=np.linspace(100, 1300, 25), P_bar=[300, 800, 5000])
    regions = gs.retrograde_regions(conditions, ["quartz", "calcite"], chunks=10)
    assert regions.retrograde.chunks
    enthalpy = gs.dissolution_properties(conditions, ["quartz", "calcite"]).enthalpy
    np.testing.assert_array_equal(regions.retrograde, (enthalpy < 0).where(enthalpy.notnull()))


def test_what_is_solved_for_cannot_be_given():
    with pytest.raises(gs.GridsolError, match="solved for"):
        gs.retrograde_range("quartz", T_C=400, P_bar=500)
    with pytest.raises(gs.GridsolError, match="takes no 'P_bar'"):
        gs.retrograde_limit("quartz", P_bar=500)
