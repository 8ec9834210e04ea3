import numpy as np
import pytest
import xarray as xr

import gridsol as gs
from gridsol.engine import tiles

CUBE = gs.grid(
    T_C=np.linspace(20, 1150, 227), P_bar=np.geomspace(0.5, 25000, 151), NaCl_wt=[0, 0.001, 10, 85]
)
MINERALS = ["quartz", "calcite"]


@pytest.mark.parametrize(
    "options",
    [{"threads": 3}, {"chunks": "auto"}, {"chunks": 77}, {"chunks": {"pressure": 7, "salinity": 1}}],
)
def test_eager_threaded_and_chunked_are_bit_identical(options):
    xr.testing.assert_identical(
        gs.solubility(CUBE, MINERALS, **options), gs.solubility(CUBE, MINERALS, threads=1)
    )


@pytest.mark.parametrize("cells", [97, 400, 3000])
def test_tiles_of_any_size_give_the_same_bits(cells, monkeypatch):
    part = CUBE.isel(temperature=slice(0, None, 9))
    whole = gs.solubility(part, MINERALS, threads=1)
    monkeypatch.setattr(tiles, "_TILE_CELLS", cells)
    xr.testing.assert_identical(gs.solubility(part, MINERALS, threads=1), whole)


def test_a_cell_does_not_depend_on_its_neighbours():
    cube = gs.solubility(CUBE, MINERALS).stack(cell=["salinity", "temperature", "pressure"])
    shuffled = cube.isel(cell=np.random.default_rng(1).permutation(cube.sizes["cell"]))
    T, P, salt = (shuffled[name].values for name in ("temperature", "pressure", "salinity"))
    for count in (len(T), 5):
        again = gs.solubility(gs.points(T_C=T[:count], P_bar=P[:count], NaCl_wt=salt[:count]), MINERALS[::-1])
        np.testing.assert_array_equal(again.solubility[::-1], shuffled.solubility[:, :count])
        np.testing.assert_array_equal(again.status[::-1], shuffled.status[:, :count])


def test_status_is_described_as_cf_flags():
    status = gs.solubility(gs.grid(T_C=800, P_kbar=10), "quartz").status
    assert (status.dims, status.dtype, status.flag_masks.dtype) == (("mineral",), np.uint8, np.uint8)
    meanings = "extrapolated metastable two_phase salt_saturated undefined missing_input not_converged"
    assert status.flag_meanings == meanings
    assert (
        [gs.Status[name] for name in meanings.split()]
        == status.flag_masks.tolist()
        == [1, 2, 4, 8, 16, 32, 64]
    )


def test_a_result_with_no_value_warns_of_the_ranges():
    with pytest.warns(gs.GridsolWarning, match=r"2000 to 5000 kbar.*60 kbar") as caught:
        gs.solubility(gs.grid(T_C=500, P_kbar=[2000, 5000]), "quartz")
    assert caught[0].filename == __file__


def test_the_warning_does_not_blame_the_units_for_a_brine_that_unmixes():
    with pytest.warns(gs.GridsolWarning, match=r"Every cell is two_phase or salt_saturated\.$"):
        gs.solubility(gs.grid(T_C=500, P_bar=[200, 500], NaCl_wt=10), "quartz")


def test_a_coordinate_named_like_a_result_is_kept():
    conditions = gs.points(T_C=[500], P_kbar=5).assign_coords(
        status=("point", ["fresh"]), mineral=("point", ["mica"])
    )
    result = gs.solubility(conditions, "quartz")
    assert (result.input_status.item(), result.input_mineral.item()) == ("fresh", "mica")


@pytest.mark.parametrize(
    "options", [{"threads": 0}, {"chunks": "big"}, {"chunks": {"depth": 3}}, {"chunks": 0}]
)
def test_bad_engine_options_are_refused(options):
    with pytest.raises(gs.GridsolError):
        gs.solubility(CUBE, "quartz", **options)


def test_a_result_shares_nothing_with_later_ones_or_with_the_axes():
    axis = np.array([600.0, 700.0])
    conditions = gs.grid(T_C=axis, P_kbar=10)
    first = gs.log_k(conditions, "quartz")
    axis += 100
    first.equation.values[0] = "edited"
    assert first.temperature.values.tolist() == [600, 700]
    assert gs.log_k(conditions, "quartz").equation.item() == "quartz = SiO2(aq)"
