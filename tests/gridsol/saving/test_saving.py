import gc
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gridsol as gs
from gridsol.saving import storage
from support import ROOT

pytestmark = pytest.mark.filterwarnings("error", "ignore:at some of these conditions")

MINERALS = ["quartz", "calcite"]
TEXTS = ["=1+1", "", "Ærø, 石英", "two\nlines"]
formats = pytest.mark.parametrize("suffix", [".nc", ".zarr"])


def cube():
    return gs.grid(T_C=np.linspace(300, 900, 7), P_bar=np.linspace(100, 9000, 5), NaCl_wt=[0, 10, 30])


def hot():
    return gs.grid(T_C=[700, 800, 900, 1300], P_kbar=[8, 10])


def table():
    conditions = gs.points(T_C=[500, 600, np.nan, 700], P_kbar=[2, 3, 4, 5])
    return conditions.assign_coords(sample=("point", np.array(TEXTS, object)), run=("point", [4, 3, 2, 1]))


def field():
    temperature = xr.DataArray(np.linspace(600, 900, 12).reshape(3, 4), dims=("z", "x")).chunk(z=2, x=3)
    return gs.points(T_K=temperature, P_GPa=xr.DataArray([0.2, 0.4, 0.6], dims="z"))


def rows():
    return gs.points(T_C=pd.Series([500, 600], ["a", "b"]), P_kbar=2)


RESULTS = {
    "cube": lambda **lazy: gs.solubility(cube(), MINERALS, derivatives=True, **lazy),
    "logarithms": lambda **lazy: gs.solubility(cube(), MINERALS, units="log mol/kg", **lazy),
    "table": lambda **lazy: gs.solubility(table(), MINERALS, **lazy),
    "named rows": lambda **lazy: gs.solubility(rows(), MINERALS, **lazy),
    "field": lambda **lazy: gs.solubility(field(), MINERALS, **lazy),
    "one cell": lambda **lazy: gs.solubility(gs.grid(T_C=500, P_kbar=2), "quartz", **lazy),
    "one mineral": lambda **lazy: gs.solubility(cube(), MINERALS, **lazy).sel(mineral="calcite"),
    "scalars": lambda **lazy: gs.water_properties(gs.grid(T_C=500, P_kbar=2), **lazy),
    "boiling": lambda **lazy: gs.water_properties(gs.grid(T_C=[25, 200, 400], P_bar="saturation"), **lazy),
    "brine": lambda **lazy: gs.brine_properties(
        cube().assign_coords(temperature=cube().temperature.copy(data=np.linspace(450, 1350, 7))), **lazy
    ),
    "dissolution": lambda **lazy: gs.dissolution_properties(cube(), MINERALS, **lazy),
    "reactions": lambda **lazy: gs.log_k(cube(), ["quartz", "2 quartz = Si2O4(aq)"], **lazy),
    "species": lambda **lazy: gs.species_properties(cube(), ["quartz", "Na+"], **lazy),
    "speciation": lambda **lazy: gs.speciate(hot(), "quartz", {"KOH": [0.1, 1]}, **lazy),
    "silica": lambda **lazy: gs.silica_fluid(hot(), properties=["x_SiO2", "phase"], **lazy),
    "comparison": lambda **lazy: gs.compare_models(
        hot(), "calcite", models=["brooks2018", "brooks2019"], **lazy
    ),
    "transfer": lambda **lazy: gs.mass_transfer(
        gs.geotherm(depth_km=[5, 10, 20, 30], gradient_K_km=20), "quartz", 1e5, **lazy
    ),
    "no cells": lambda **lazy: gs.solubility(gs.points(T_C=[], P_kbar=2), MINERALS, **lazy),
}


def assert_whole(path, result):
    saved = xr.load_dataset(path)
    assert set(saved.coords) == set(result.coords)
    assert set(saved.data_vars) == set(result.data_vars)
    assert saved.attrs == result.attrs
    for name, variable in result.compute().variables.items():
        assert saved[name].dims == variable.dims
        np.testing.assert_equal(saved[name].values.tolist(), variable.values.tolist())
        for key, value in variable.attrs.items():
            np.testing.assert_array_equal(saved[name].attrs[key], value)
    assert saved.status.dtype == np.uint8


@formats
@pytest.mark.parametrize("chunks", [None, 3])
@pytest.mark.parametrize("kind", RESULTS)
def test_xarray_gives_the_result_back_whole(tmp_path, kind, chunks, suffix):
    gs.save(RESULTS[kind](chunks=chunks), tmp_path / f"a{suffix}")
    assert_whole(tmp_path / f"a{suffix}", RESULTS[kind]())
    assert [each.name for each in tmp_path.iterdir()] == [f"a{suffix}"]


def test_every_kind_of_result_passes_the_cf_checker(tmp_path):
    pytest.importorskip("compliance_checker")
    (tmp_path / "in.csv").write_text(
        "T_C,P_kbar,Sample ID,SiO2 (wt%),Status,2θ\n500,2,a,1,x,3\n600,3,,,y,4\n", "utf-8"
    )
    results = [make(chunks="auto") for make in RESULTS.values()]
    results.append(gs.solubility(gs.read_conditions(tmp_path / "in.csv"), MINERALS))
    paths = [tmp_path / f"{name.replace(' ', '-')}.nc" for name in [*RESULTS, "columns"]]
    for result, path in zip(results, paths, strict=True):
        gs.save(result, path)
    # The check that is skipped would have fluid pressure called air_pressure.
    options = ["--test=cf:1.11", "--criteria=strict", "-s", "check_spatiotemporal_dims_have_coordinate_vars"]
    checker = Path(sys.executable).with_name("compliance-checker")
    report = subprocess.run([checker, *options, *paths], capture_output=True, text=True).stdout
    assert report.count("All tests passed!") == len(paths), report


@formats
def test_columns_get_cf_names_and_keep_their_headers(tmp_path, suffix):
    extra = {"Sample ID": ("point", ["a", None, "c\0d", 4]), "Status": ("point", [1.5, np.nan, 3, 4])}
    result = gs.solubility(table().assign_coords(extra), "quartz")
    gs.save(result, tmp_path / f"a{suffix}")
    saved = xr.load_dataset(tmp_path / f"a{suffix}")
    assert saved.coords["Sample_ID"].values.tolist() == ["a", "", "c\ufffdd", "4"]
    np.testing.assert_array_equal(saved.coords["Status_input"], result["Status"])
    gs.save(saved, tmp_path / "a.csv")
    assert {"Sample ID", "Status"} < set(pd.read_csv(tmp_path / "a.csv"))
    assert not result["Sample ID"].attrs and not result.solubility.encoding


@formats
def test_attributes_that_no_file_can_hold_become_text(tmp_path, suffix):
    odd = {"checked": True, "owner": None, "mesh": {"levels": 3}, "mixed": [1, "a"]}
    conditions = table()
    conditions.temperature.attrs |= odd
    gs.save(gs.solubility(conditions, "quartz"), tmp_path / f"a{suffix}")
    saved = xr.load_dataset(tmp_path / f"a{suffix}").temperature.attrs
    assert {name: saved[name] for name in odd} == {name: str(value) for name, value in odd.items()}


@formats
def test_times_and_truth_values_pass_through(tmp_path, suffix):
    extra = {"day": ("point", pd.date_range("2020-01-01", periods=4)), "kept": ("point", [True, False] * 2)}
    gs.save(gs.solubility(table().assign_coords(extra).chunk(3), "quartz"), tmp_path / f"a{suffix}")
    saved = xr.load_dataset(tmp_path / f"a{suffix}")
    for name, (_, values) in extra.items():
        np.testing.assert_array_equal(saved.coords[name], values)


@formats
@pytest.mark.parametrize("chunks", [None, 4, {"temperature": (1, 4, 2)}])
def test_large_variables_are_stored_one_mineral_at_a_time(tmp_path, monkeypatch, suffix, chunks):
    monkeypatch.setattr(storage, "_VALUES_PER_CHUNK", 30)
    gs.save(gs.solubility(cube(), MINERALS, chunks=chunks), tmp_path / f"a{suffix}")
    expected = gs.solubility(cube(), MINERALS)
    assert_whole(tmp_path / f"a{suffix}", expected)
    with xr.open_dataset(tmp_path / f"a{suffix}") as saved:
        assert saved.solubility.encoding["preferred_chunks"]["mineral"] == 1
        np.testing.assert_array_equal(saved.solubility.sel(mineral="calcite"), expected.solubility[1])


@formats
@pytest.mark.parametrize("chunks", [None, 70])
def test_float32_rounds_only_values_and_compression_loses_nothing(tmp_path, suffix, chunks):
    def size(path):
        return sum(each.stat().st_size for each in [path, *path.rglob("*")] if each.is_file())

    conditions = gs.grid(T_C=np.linspace(400, 900, 140), P_kbar=np.linspace(2, 9, 140))
    result = gs.solubility(conditions, MINERALS, chunks=chunks)
    plain, single, small = (tmp_path / f"{name}{suffix}" for name in "abc")
    gs.save(result, plain)
    gs.save(result, single, float32=True)
    gs.save(result, small, compress=True)
    assert_whole(small, result)
    assert size(single) < size(small) < size(plain)
    xr.testing.assert_equal(
        xr.load_dataset(single).solubility[1].drop_vars("mineral"),
        result.solubility[1].drop_vars("mineral").astype("f4"),
    )


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".csv"])
def test_each_chunk_is_computed_once(tmp_path, suffix, kernel_calls):
    result = gs.solubility(cube(), MINERALS, derivatives=True, chunks=4)
    gs.save(result.assign(anomaly=result.solubility - result.solubility.max()), tmp_path / f"a{suffix}")
    assert sum(kernel_calls) == 7 * 5 * 3


@formats
def test_a_saved_file_can_be_sliced_and_saved_over_itself(tmp_path, suffix):
    result, path = gs.solubility(cube(), MINERALS), tmp_path / f"a{suffix}"
    gs.save(result, path, compress=True)
    with xr.open_dataset(path) as saved:
        gs.save(saved.chunk(2).isel(pressure=slice(1, None)), path)
    assert_whole(path, result.isel(pressure=slice(1, None)))


def test_threads_can_read_and_save_at_once(tmp_path):
    gs.save(field(), tmp_path / "in.nc")
    paths = [tmp_path / f"{number}{suffix}" for number in range(3) for suffix in (".nc", ".zarr")]
    result = gs.solubility(gs.read_conditions(tmp_path / "in.nc"), MINERALS, chunks=2)
    gc.collect()  # xarray closes other tests' forgotten files without its lock
    with ThreadPoolExecutor(len(paths)) as pool:
        list(pool.map(lambda path: gs.save(result, path), paths))
    for path in paths:
        assert_whole(path, result)


def test_one_variable_can_be_saved(tmp_path):
    array = gs.solubility(cube(), MINERALS).solubility
    gs.save(array, str(tmp_path / "a.nc"))
    np.testing.assert_array_equal(xr.load_dataarray(tmp_path / "a.nc"), array)


@formats
def test_a_link_is_followed_and_kept(tmp_path, suffix):
    target, link = tmp_path / f"a{suffix}", tmp_path / f"link{suffix}"
    gs.save(RESULTS["one cell"](), target)
    link.symlink_to(target)
    gs.save(RESULTS["cube"](), link)
    assert link.is_symlink()
    assert_whole(target, RESULTS["cube"]())


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.txt", {}, "end its name with"),
        ("nowhere/a.nc", {}, "does not exist"),
        ("a.nc", {"resume": True}, "only a Zarr run"),
        ("a.csv", {"compress": True}, "only NetCDF and Zarr"),
        ("a.nc", {"threads": 0}, "positive whole number"),
        ("mine.zarr", {}, "not a Zarr store"),
        ("mine.nc", {}, "not a file"),
        ("other.zarr", {}, "in the way"),
    ],
)
def test_a_bad_request_is_refused_before_any_work(tmp_path, kernel_calls, name, options, message):
    for folder in ("mine.zarr", "mine.nc", "other.zarr.partial"):
        (tmp_path / folder / "notes").mkdir(parents=True)
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(gs.GridsolError, match=message):
        gs.save(RESULTS["cube"](chunks=2), tmp_path / name, **options)
    assert not kernel_calls
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".csv"])
def test_an_output_larger_than_the_disk_is_refused(tmp_path, suffix):
    huge = gs.points(T_C=da.full((10**5, 1), 500.0), P_kbar=da.full((1, 10**5), 2.0))
    huge = huge.assign(salinity=("salinity_step", np.zeros(10**5), {"units": "percent"}))
    with pytest.raises(gs.GridsolError, match=r"needs about [\d,.]+ GB but its disk has"):
        gs.save(gs.solubility(huge, MINERALS), tmp_path / f"a{suffix}")
    assert not list(tmp_path.iterdir())


@formats
def test_files_of_format_1_keep_opening(suffix):
    """Written by gridsol 0.1.0. Never write them again: they stand for the files that users have."""
    saved = xr.load_dataset(ROOT / "tests" / "data" / f"format-1{suffix}")
    assert saved.attrs["gridsol_format"] == 1
    assert saved.attrs["model"] == "brooks2018"
    assert saved.solubility.dims == saved.status.dims == ("mineral", "salinity", "point")
    assert saved.coords["sample"].values.tolist() == TEXTS
    assert saved.solubility.attrs["units"] == "mol kg-1"
    meanings = dict(
        zip(saved.status.attrs["flag_meanings"].split(), saved.status.attrs["flag_masks"], strict=True)
    )
    assert meanings.items() <= {name: bit.value for name, bit in gs.Status.__members__.items()}.items()
    assert (saved.status.isel(point=2) == gs.Status.missing_input).all()
    again = gs.solubility(gs.read_conditions(ROOT / "tests" / "data" / f"format-1{suffix}"), "calcite")
    np.testing.assert_allclose(saved.solubility.sel(mineral="calcite"), again.solubility[0], rtol=1e-9)
