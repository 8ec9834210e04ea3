import numpy as np
import pytest
import xarray as xr

import gridsol as gs

CONDITIONS = gs.grid(T_C=[600, 900], P_kbar=[2, 10], NaCl_wt=[0, 20])


def test_each_model_gives_what_it_gives_alone():
    compared = gs.compare_models(CONDITIONS, ["Apatite", "quartz"])
    assert {"brooks2018", "brooks2019", "dolejs2010", "akinfiev2009", "hunt2012"} <= set(
        compared.model.values
    )
    for model in compared.model.values:
        alone = gs.solubility(CONDITIONS, "quartz", model)
        for name in ("solubility", "status"):
            np.testing.assert_array_equal(compared[name].sel(model=model, mineral=["quartz"]), alone[name])
    assert (compared.status.sel(model="hunt2012", mineral="fluorapatite") == gs.Status.undefined).all()
    xr.testing.assert_equal(compared.solubility.isnull(), compared.status >= gs.Status.two_phase)


def test_the_spread_is_in_log_units_whatever_the_unit():
    compared = gs.compare_models(CONDITIONS, "fluorite")
    assert list(compared.model) == ["brooks2018", "brooks2019", "dolejs2010"]
    logs = np.log10(compared.solubility)
    np.testing.assert_allclose(compared.spread, logs.max("model") - logs.min("model"), atol=1e-12)
    assert list(compared.model_count.max(["mineral", "temperature", "pressure"])) == [3, 2]
    in_logs = gs.compare_models(CONDITIONS, "fluorite", units="log mol/kg")
    np.testing.assert_allclose(in_logs.spread, compared.spread, atol=1e-12)


def test_a_cell_without_any_value_has_no_spread():
    compared = gs.compare_models(gs.points(T_C=[-50, 500], P_bar=1000), "calcite", models=["dolejs2010"])
    assert list(compared.spread.isnull()[0]) == [True, False]
    with pytest.warns(gs.GridsolWarning, match="in any model"):
        gs.compare_models(gs.points(T_K=5, P_bar=1), "fluorite")


def test_lazy_equals_eager_and_saves(tmp_path):
    request = {"minerals": ["quartz", "calcite"], "models": ["akinfiev2009", "brooks2018"]}
    lazy, eager = (gs.compare_models(CONDITIONS, chunks=each, **request) for each in (1, None))
    assert all(each.chunks for each in lazy.values())
    gs.save(lazy, tmp_path / "models.nc")
    with xr.open_dataset(tmp_path / "models.nc") as saved:
        xr.testing.assert_equal(saved, eager)


def test_unknown_names_are_refused():
    with pytest.raises(gs.GridsolError, match="did you mean quartz"):
        gs.compare_models(CONDITIONS, "quarz")
    with pytest.raises(gs.GridsolError, match="hunt2012 does not know calcite"):
        gs.compare_models(CONDITIONS, "calcite", models=["brooks2018", "hunt2012"])
