"""What we rely on in xarray and Dask beyond their manuals. A failure names the module to adapt."""

import contextlib
import importlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import dask
import dask.array as da
import netCDF4
import numpy as np
import pytest
import xarray as xr

DATASET = xr.Dataset({"eager": ("x", [1.0, np.nan]), "lazy": ("x", da.from_array(np.array([3.0, 4.0]), 1))})
ENCODING = {"eager": {"dtype": "int8", "_FillValue": -1}, "lazy": {"dtype": "float32"}}


@contextlib.contextmanager
def borrowed(name):
    try:
        yield importlib.import_module(f"gridsol.borrowed.{name}")
    except Exception as error:
        raise AssertionError(f"a library has changed: adapt gridsol/borrowed/{name}.py") from error


def test_xarray_reads_behind_the_lock_that_we_take(tmp_path):
    DATASET.to_netcdf(tmp_path / "a.nc")
    with borrowed("netcdf_lock") as module, xr.open_dataset(tmp_path / "a.nc") as file:
        with ThreadPoolExecutor(1) as pool, module.NETCDF_LOCK:
            reading = pool.submit(file.load)
            with pytest.raises(TimeoutError):
                reading.result(0.2)
        assert reading.result().lazy.values.tolist() == [3, 4]


def write_by_hand(defined):
    eager, lazy = sorted(defined, key=lambda each: each.name)
    assert (eager.name, eager.values.dtype, eager.values.tolist()) == ("eager", np.int8, [1, -1])
    assert (lazy.name, lazy.values.dtype, type(lazy.values)) == ("lazy", np.float32, da.Array)
    eager.target[...] = eager.values
    lazy.target[(slice(0, 2),)] = lazy.values.compute()


def test_xarray_defines_netcdf_variables_and_leaves_the_writing_to_us(tmp_path):
    with borrowed("xarray_stores") as module:
        with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
            write_by_hand(module.define_in_netcdf(DATASET, file, ENCODING))
        store = module.netcdf_store(netCDF4.Dataset, str(tmp_path / "a.nc"))
        xr.testing.assert_equal(xr.load_dataset(store), DATASET)


def test_xarray_defines_zarr_arrays_and_opens_them_again(tmp_path):
    with borrowed("xarray_stores") as module:
        module.define_in_zarr(DATASET, tmp_path, ENCODING)
        write_by_hand(module.define_in_zarr(DATASET, tmp_path, None))
        xr.testing.assert_equal(xr.load_dataset(tmp_path, engine="zarr", consolidated=False), DATASET)


def test_dask_runs_the_parts_of_a_graph_that_we_pick():
    array, seen = da.from_array(np.arange(4), 2) + 1, []
    with borrowed("dask_graphs") as module, ThreadPoolExecutor(1) as pool:
        (first, left), (second, right) = module.chunk_keys(array)
        assert (first, second) == ((0,), (1,))
        graph = module.graph_of([array], {left, right})
        graph["end"] = module.task("end", lambda chunk: seen.append(chunk.tolist()), [right])
        order = module.last_first(graph, ["end"])
        assert list(order)[:2] == ["end", right] and list(order["end"]) == [right]
        assert module.needed_for(graph, ["end"]).keys() == order.keys() and left not in order
        module.run_on(pool, graph, ["end"])
        module.run_here({"end": graph["end"]}, "end", {right: np.array([9])})
        assert seen == [[3, 4], [9]]


def test_xarray_holds_text_without_copying_it():
    texts = np.array(["a", "b"], object)
    with borrowed("text_variables") as module:
        assert module.uncopied("point", texts, {}, None).data is texts


def test_dask_tells_that_chunks_are_masked():
    with borrowed("masked_chunks") as module:
        assert module.has_masked_chunks(da.from_array(np.ma.masked_equal([1, 2], 2)))
        assert not module.has_masked_chunks(da.ones(2))


def test_dask_tells_which_client_would_compute():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 0, "dashboard_address": "127.0.0.1:0", "host": "127.0.0.1"}
    with borrowed("dask_graphs") as module, distributed.Client(set_as_default=False, **options) as client:
        assert module.current_client() is None
        with dask.config.set(scheduler=client):
            assert module.current_client() is client


def test_xarray_does_without_dask_until_there_is_a_lazy_array():
    program = """
import sys
from gridsol.borrowed.dask_loading import postpone_dask
postpone_dask()
import numpy as np, xarray as xr
assert xr.DataArray([1.0, 2.0]).where(True).compute().sum() == 3 and "dask" not in sys.modules
lazy = xr.DataArray([1.0, 2.0]).chunk(1)
assert "dask.array" in repr(lazy) and lazy.sum().chunks == () and type(lazy.compute().data) is np.ndarray
"""
    with borrowed("dask_loading"):
        run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
        assert not run.returncode, run.stderr
