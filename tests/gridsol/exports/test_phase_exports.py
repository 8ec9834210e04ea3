"""Grids by enthalpy or density, and the parts of a boiling fluid."""

import re
import shlex

import numpy as np
import pytest

import gridsol as gs
from gridsol.cli import main

H, P_BAR = [1200, 1600, 2000], [100, 200]
ASKED = ["phase", "density", "enthalpy", "mass_fraction", "part_density"]


@pytest.fixture(scope="module")
def phases():
    return gs.brine_phases(gs.grid(h_kJ_kg=H, P_bar=P_BAR, NaCl_wt=[3, 10]), ASKED)


def aspect_columns(path):
    names, *rows = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return dict(zip(names.split(), np.loadtxt(rows).T, strict=True))


def test_enthalpy_varies_fastest_and_the_solved_temperature_is_a_column_in_si(phases, tmp_path):
    chosen = ["temperature", "enthalpy", "mass_fraction_vapour", "phase"]
    report = gs.export(phases, path := tmp_path / "t", "aspect", variables=chosen)
    table = aspect_columns(path)
    assert list(table) == ["input_enthalpy", "pressure", "salinity", *chosen]
    assert table["input_enthalpy"][:3].tolist() == [1.2e6, 1.6e6, 2e6]
    np.testing.assert_allclose(table["enthalpy"], table["input_enthalpy"], rtol=1e-9)
    state = gs.points(T_K=table["temperature"], P_Pa=table["pressure"], NaCl_wt=table["salinity"])
    np.testing.assert_allclose(gs.brine_phases(state, ASKED).enthalpy * 1e3, table["enthalpy"], rtol=1e-6)
    assert re.search(r"# phase: codes .*\d vapour_liquid", path.read_text())
    assert list(report.index) == chosen[:3] and report.units["temperature"] == "K"
    assert report.max_relative_error["enthalpy"] < 1e-6 < report.max_relative_error["temperature"]


def test_an_absent_part_is_named_as_the_cause_of_a_gap(phases, tmp_path):
    with pytest.raises(
        gs.GridsolError,
        match=r"part_density_halite.*where the part is absent\): narrow the range, or add --fill 0",
    ):
        gs.export(phases, path := tmp_path / "t", "aspect")
    gs.export(phases, path, "aspect", fill=0)
    table = aspect_columns(path)
    assert ((table["part_density_vapour"] == 0) == (table["mass_fraction_vapour"] == 0)).all()


def test_bulk_solubility_with_its_sigma_and_phase(tmp_path):
    conditions = gs.grid(T_C=[400, 500, 600], P_bar=[300, 900], NaCl_wt=10)
    result = gs.solubility(conditions, "quartz", "composite", uncertainty=True)
    report = gs.export(result, path := tmp_path / "t", "aspect")
    table = aspect_columns(path)
    assert list(table)[2:] == list(report.index) == ["solubility_quartz", "sigma_quartz"]
    np.testing.assert_array_equal(table["sigma_quartz"], result.sigma[0].T.values.ravel())
    assert "# phase: bulk" in path.read_text()
    with pytest.raises(gs.GridsolError, match="where the model has no sigma"):
        gs.export(result.assign(sigma=result.sigma * np.nan), path, "aspect")


def test_isochores_in_a_perple_x_table(tmp_path):
    result = gs.solubility(gs.grid(T_C=[400, 500], density_kg_m3=[700, 800, 900]), "quartz")
    report = gs.export(result, path := tmp_path / "q.tab")
    lines = path.read_text().splitlines()
    assert (lines[3], lines[7]) == ("T(K)    ", "rho_kgm3")
    table = dict(zip(lines[12].split(), np.loadtxt(lines[13:]).T, strict=True))
    water = gs.water_properties(gs.points(T_K=table["T(K)"], P_bar=table["pressure,bar"]), "density")
    np.testing.assert_allclose(water.density, table["rho_kgm3"], rtol=1e-6)
    assert "solubility_quartz" in report.index


def test_selecting_from_a_saved_cube(phases, tmp_path, capsys):
    gs.save(phases, source := str(tmp_path / "cube.nc"))
    output = ["-o", str(tmp_path / "t"), "--format", "aspect", "--overwrite", "--variable", "mass_fraction"]
    expected = phases.mass_fraction.sel(part="vapour", input_enthalpy=1600, salinity=3)
    for name in ("h_kJ_kg", "enthalpy", "input_enthalpy"):
        main(["export", source, f"{name}=1600", "part=vapour", "NaCl_wt=3", *output])
        np.testing.assert_array_equal(aspect_columns(tmp_path / "t")["mass_fraction_vapour"], expected)
    with pytest.raises(SystemExit):
        main(["export", source, "T_C=300", *output])
    hint = re.search("temperature was solved for.* as in (.*)", capsys.readouterr().err)[1]
    main(["export", source, *shlex.split(hint), *output])


def test_plot_takes_the_option_that_export_takes(tmp_path):
    gs.save(
        gs.solubility(gs.grid(T_C=[400, 500], P_kbar=[4, 5], NaCl_wt=[0, 5]), "quartz"), tmp_path / "q.nc"
    )
    for name, selection in (("a.png", ["NaCl_wt=5"]), ("b.png", ["--select", "NaCl_wt=5"])):
        main(["plot", str(tmp_path / "q.nc"), *selection, "-o", str(tmp_path / name), "--dpi", "20"])
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
