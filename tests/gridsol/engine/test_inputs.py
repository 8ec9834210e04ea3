"""Arrays as users really have them give what the same numbers give as plain float64."""

import dask.array as da
import numpy as np
import pytest
import xarray as xr

import gridsol as gs

pytestmark = pytest.mark.filterwarnings("error", "ignore:`pandas.Index` does not support")

PLAIN = {"T_C": np.arange(400.0, 800, 20), "P_kbar": np.arange(2.0, 22), "NaCl_wt": np.arange(0.0, 40, 2)}


def read_only(values):
    values = values.copy()
    values.flags.writeable = False
    return values


def spoiled(bad):
    return lambda values: np.where(np.arange(values.size) == 3, bad, values)


KINDS = {
    "float32": lambda values: (values + 0.1).astype("f4"),
    "float16": lambda values: values.astype("f2"),
    "integer": lambda values: values.astype("i2"),
    "unsigned": lambda values: values.astype("u8"),
    "big-endian": lambda values: values.astype(">f8"),
    "big-endian integer": lambda values: values.astype(">i4"),
    "strided": lambda values: np.repeat(values, 3)[::3],
    "read-only": read_only,
    "masked": lambda values: np.ma.masked_equal(values, values[3]),
    "masked integer": lambda values: np.ma.masked_equal(values.astype(int), values[3]),
    "empty": lambda values: values[:0],
    "descending": lambda values: values[::-1],
    "infinite": spoiled(np.inf),
    "minus infinite": spoiled(-np.inf),
    "NaN": spoiled(np.nan),
}


def dataset(dims):
    def make(T_C, P_kbar, NaCl_wt):
        given = {"salinity": (NaCl_wt, "percent"), "temperature": (T_C, "degC"), "pressure": (P_kbar, "kbar")}
        return xr.Dataset(
            {name: (dims or name, each, {"units": units}) for name, (each, units) in given.items()}
        )

    return make


def lazily(make):
    return lambda **arrays: make(**{keyword: da.from_array(each, 7) for keyword, each in arrays.items()})


MAKERS = {
    "grid": gs.grid,
    "points": gs.points,
    "own axes": dataset(None),
    "own field": dataset("x"),
    "lazy points": lazily(gs.points),
    "lazy field": lazily(dataset("x")),
}


@pytest.mark.parametrize("chunks", [None, 16])
@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_array(tmp_path, kind, maker, chunks):
    given = {keyword: KINDS[kind](each) for keyword, each in PLAIN.items()}
    before = {keyword: each.tobytes() for keyword, each in given.items()}
    plain = {keyword: np.ma.filled(each.astype(float), np.nan) for keyword, each in given.items()}
    expected = gs.solubility((gs.grid if maker in ("grid", "own axes") else gs.points)(**plain), "quartz")
    result = gs.solubility(MAKERS[maker](**given), "quartz", chunks=chunks)
    if chunks:
        gs.save(result, tmp_path / "a.nc")
        result = xr.load_dataset(tmp_path / "a.nc")
    for name in ("solubility", "status", "temperature"):
        np.testing.assert_array_equal(result[name], expected[name])
    assert before == {keyword: each.tobytes() for keyword, each in given.items()}


@pytest.mark.parametrize("model", [gs.brine_properties, lambda c: gs.solubility(c, "calcite").squeeze()])
@pytest.mark.parametrize("keyword", PLAIN)
@pytest.mark.parametrize(
    ("bad", "bit"), [(np.nan, "missing_input"), (np.inf, "undefined"), (-np.inf, "undefined")]
)
def test_a_bad_number_spoils_only_its_cell(model, keyword, bad, bit):
    clean, result = (
        model(gs.points(**each)) for each in (PLAIN, PLAIN | {keyword: spoiled(bad)(PLAIN[keyword])})
    )
    assert result.status[3] == gs.Status[bit]
    assert np.isnan(next(iter(result.values()))[3])
    xr.testing.assert_identical(result.drop_isel(point=3), clean.drop_isel(point=3))
