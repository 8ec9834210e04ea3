import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gridsol as gs


def density(conditions):
    return gs.brine_properties(conditions).density


def test_a_grid_orders_its_dimensions_and_a_scalar_adds_none():
    assert density(gs.grid(P_kbar=[1, 2], NaCl_wt=[0], T_C=[1e2, 2e2])).dims == (
        "salinity",
        "temperature",
        "pressure",
    )
    assert density(gs.grid(P_kbar=[1, 2], NaCl_wt=5, T_C=100)).dims == ("pressure",)


@pytest.mark.parametrize(
    "same",
    [
        {"T_K": 773.15, "P_kbar": 2, "NaCl_x": 0.1},
        {"T_C": 500, "P_MPa": 200, "NaCl_molal": 1000 / 18.015268 / 9},
        {"T_C": 500, "P_GPa": 0.2, "NaCl_wt": 100 * 5.84428 / (5.84428 + 0.9 * 18.015268)},
        {"T_C": 500, "P_Pa": 2e8, "NaCl_x": 0.1},
    ],
)
def test_units_agree(same):
    assert density(gs.grid(**same)) == pytest.approx(
        density(gs.grid(T_C=500, P_bar=2000, NaCl_x=0.1)).item(), rel=1e-12
    )


def test_results_keep_the_users_units():
    result = density(gs.grid(T_K=[700], P_GPa=[1], NaCl_molal=[2]))
    assert [(result[dim].item(), result[dim].units) for dim in result.dims] == [
        (2, "mol kg-1"),
        (700, "K"),
        (1, "GPa"),
    ]


def test_points_broadcast_as_numpy_does():
    T, P = np.array([300.0, 400, 500]), np.array([[1.0], [2]])
    expected = density(gs.grid(T_C=T, P_kbar=P[:, 0])).values.T
    np.testing.assert_array_equal(density(gs.points(T_C=T, P_kbar=P)), expected)
    assert density(gs.points(T_C=T, P_kbar=[2])).dims == ("point",)


def test_xarray_and_pandas_input_keeps_its_labels():
    field = xr.DataArray([[300.0, 400], [500, 600]], {"z": [1, 2], "x": [5, 6]})
    result = density(gs.points(T_C=field, P_kbar=field.z * 2))
    assert result.dims == ("z", "x")
    assert result.sel(z=2, x=5) == density(gs.grid(T_C=500, P_kbar=4))
    series = pd.Series([300, None], index=["a", "b"], dtype="Int64")
    assert density(gs.points(T_C=series, P_kbar=2)).to_series().isna().to_dict() == {"a": False, "b": True}


def test_dask_input_gives_a_lazy_result():
    T = np.linspace(100, 370, 50)
    lazy = density(gs.points(T_C=da.from_array(T, 20), P_bar="saturation"))
    assert lazy.chunks == ((20, 20, 10),)
    np.testing.assert_array_equal(lazy, density(gs.points(T_C=T, P_bar="saturation")))


def test_a_users_own_dataset_works_and_is_left_alone():
    own = xr.Dataset(
        {"temperature": ("n", [500], {"units": "Celsius"}), "pressure": ("n", [2e8], {"units": "Pa"})}
    )
    assert density(own).item() == pytest.approx(density(gs.grid(T_C=500, P_kbar=2)).item(), rel=1e-12)
    assert own.temperature.attrs == {"units": "Celsius"}
    del own.pressure.attrs["units"]
    with pytest.raises(ValueError, match="pressure has no units"):
        density(own)


@pytest.mark.parametrize(
    ("make", "keywords", "message"),
    [
        (gs.grid, {"T": 500, "P_bar": 1}, "T_C, T_K"),
        (gs.grid, {"T_C": 500}, "no pressure"),
        (gs.grid, {"T_C": 500, "T_K": 700, "P_bar": 1}, "twice"),
        (gs.grid, {"T_C": [[1, 2]], "P_bar": 1}, "points"),
        (gs.grid, {"T_C": "hot", "P_bar": 1}, "T_C must be plain real numbers"),
        (gs.grid, {"T_C": [1j], "P_bar": 1}, "T_C must be plain real numbers"),
        (gs.points, {"T_C": [1, 2], "P_bar": [1, 2, 3]}, "do not pair up"),
        (gs.points, {"T_C": pd.Series([1], [0]), "P_bar": pd.Series([1], [1])}, "different indexes"),
        (gs.points, {"T_C": xr.DataArray([1], {"x": [0]}), "P_bar": xr.DataArray([1], {"x": [1]})}, "align"),
    ],
)
def test_bad_conditions_say_what_to_write(make, keywords, message):
    with pytest.raises(gs.GridsolError, match=message):
        make(**keywords)


def test_an_xarray_variable_keeps_its_dimensions():
    field = gs.points(T_C=xr.Variable(("y", "x"), np.full((2, 3), 500)), P_kbar=xr.Variable("y", [4, 5]))
    assert (field.temperature.dims, field.pressure.dims) == (("y", "x"), ("y",))
