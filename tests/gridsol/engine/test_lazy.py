import tracemalloc

import dask.array as da
import numpy as np
import pytest
import xarray as xr

import gridsol as gs
from gridsol.engine import lazy, limits

pytestmark = pytest.mark.filterwarnings("error")

MINERALS = ["quartz", "calcite"]


def cube(side, salinities=100):
    T, P, salt = np.linspace(400, 900, side), np.linspace(2, 15, side), np.linspace(0, 40, salinities)
    return gs.grid(T_C=T, P_kbar=P, NaCl_wt=salt)


def test_a_slice_of_a_huge_cube_computes_only_its_chunks(kernel_calls):
    conditions, where = cube(10_000), {"pressure": 5000, "temperature": slice(150)}
    result = gs.solubility(conditions, MINERALS, derivatives=True, chunks="auto")
    assert result.status[0].size == 10**10 and not kernel_calls
    part = result.isel(where)
    computed = part.compute()
    assert len(kernel_calls) == part.status.data.npartitions < 10
    expected = gs.solubility(conditions.isel(where), MINERALS, derivatives=True)
    xr.testing.assert_identical(computed, expected)


def test_chunks_for_a_table_are_runs_of_rows():
    salinities, temperatures, pressures = gs.brine_properties(
        cube(3000), chunks=lazy.ChunkPlan(in_row_order=True)
    ).status.data.chunksize
    assert (salinities, pressures) == (1, 3000) and 100 < temperatures < 1000


def test_compared_models_share_their_chunks():
    compared = gs.compare_models(cube(1000), MINERALS, models=["brooks2018", "manning1994"], chunks="auto")
    assert len(set(compared.chunks["pressure"][:-1])) == 1


def test_large_chunks_of_an_input_are_divided():
    temperature = xr.DataArray(da.full((3000, 3000), 500.0, chunks=-1), dims=("y", "x"))
    result = gs.solubility(gs.points(T_C=temperature, P_kbar=2), MINERALS)
    assert np.prod(result.solubility.data.chunksize) * 8 <= 2 * lazy._CHUNK_BYTES
    assert result.chunks["x"] == result.temperature.chunksizes["x"]
    asked = gs.solubility(gs.points(T_C=temperature, P_kbar=2), MINERALS, chunks=-1)
    assert asked.solubility.data.npartitions == 1


@pytest.mark.parametrize("name", ["a.nc", "a.zarr", None])
def test_memory_holds_a_few_chunks_not_the_result(tmp_path, name):
    def use(result):
        return gs.save(result, tmp_path / name, threads=2) if name else result.mean().compute(num_workers=2)

    use(gs.solubility(cube(2), MINERALS, chunks=50))  # imports and compilation
    result = gs.solubility(cube(200), MINERALS, chunks=50)
    tracemalloc.start()
    try:
        use(result)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < result.nbytes / 4


def test_an_eager_result_larger_than_memory_is_refused(kernel_calls):
    with pytest.raises(gs.GridsolError, match=r"needs 18,000\.0 GB.*pass chunks="):
        gs.solubility(cube(100_000), MINERALS)
    assert not kernel_calls


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        (
            "0::/job/step",
            {
                "job/step/memory.max": "max",
                "job/memory.max": "500000000",
                "job/memory.current": "450000000",
                "job/memory.stat": "anon 1\nactive_file 30000000\ninactive_file 70000000",
            },
        ),
        (
            "5:cpu:/\n4:memory:/docker/abc",
            {
                "memory/memory.limit_in_bytes": "500000000",
                "memory/memory.usage_in_bytes": "450000000",
                "memory/memory.stat": "total_active_file 30000000\ntotal_inactive_file 70000000",
            },
        ),
    ],
)
def test_a_containers_memory_limit_counts(tmp_path, monkeypatch, membership, files):
    for name, text in {"own": membership, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(limits, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(limits, "_GROUPS", tmp_path)
    with pytest.raises(gs.GridsolError, match=r"needs 162\.0 MB but 150\.0 MB"):
        gs.solubility(cube(300), MINERALS)
