import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gridsol as gs
from gridsol.cli import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    main(shlex.split(line))


def error_of(line, capsys):
    with pytest.raises(SystemExit):
        run(line)
    return capsys.readouterr().err.splitlines()[-1]


def test_a_table_goes_in_and_comes_out_with_its_other_columns():
    Path("in.csv").write_text("mineral;temp;P (GPa)\n=A1;800,5;1\nb;;1\n")
    run("solubility quartz --from in.csv T_C=temp NaCl_wt=5 -o out.csv")
    table = pd.read_csv("out.csv")
    expected = gs.solubility(gs.points(T_C=800.5, P_GPa=1, NaCl_wt=5), "quartz").solubility.item()
    assert table["solubility_quartz (mol kg-1)"][0] == pytest.approx(expected, rel=1e-14)
    assert (list(table.input_mineral), list(table.status_quartz)) == (["'=A1", "b"], ["ok", "missing_input"])
    run("solubility quartz --from out.csv --units log -o again.csv")
    assert pd.read_csv("again.csv")["solubility_quartz (log10[mol/kg])"][0] == pytest.approx(
        np.log10(expected)
    )


@pytest.mark.parametrize(
    "source",
    [
        "--from columns --columns T_K,P_bar",
        "--from rows --rows T_K,P_bar",
        "--from T_K=T --from P_bar=P",
        "--from depths --rock-density 2500",
        "--from field.nc P_bar=p",
    ],
)
def test_each_kind_of_source(source):
    values = np.array([[700, 800], [2452.5, 4905]])
    for name, table in {"columns": values.T, "rows": values, "T": values[0], "P": values[1]}.items():
        np.savetxt(name, table)
    Path("depths").write_text("depth_km T_K\n10 700\n20 800\n")
    xr.Dataset({"T": ("x", values[0], {"units": "K"}), "p": ("x", values[1])}).to_netcdf("field.nc")
    run(f"water density {source} -o out.nc")
    expected = gs.water_properties(gs.points(T_K=values[0], P_bar=values[1])).density
    np.testing.assert_allclose(xr.load_dataset("out.nc").density, expected, rtol=1e-12)


def test_mistakes_with_sources(capsys):
    Path("in.csv").write_text(content := "T_C,P_bar\n400,5000\n")
    assert "also the input" in error_of("water --from in.csv -o ./in.csv --overwrite", capsys)
    assert Path("in.csv").read_text() == content
    assert "--from FILE" in error_of("water T_C=400 P_bar=500 --rock-density 2800", capsys)
    assert "one --from" in error_of("water --from in.csv --from in.csv", capsys)
    assert "--rock-density" in error_of("water --from in.csv rock_density=2800", capsys)
    assert "cannot read absent.csv" in error_of("water --from absent.csv", capsys)


def test_export_of_a_saved_cube(capsys):
    run("solubility quartz calcite T_C=400:800:200 P_kbar=0.3,5.3 NaCl_wt=0,10 -o cube.nc")
    assert "2 of 6 cells" in error_of("export cube.nc -o q.tab --select salinity=10", capsys)
    assert "nearest is 10" in error_of("export cube.nc -o q.tab --select salinity=9", capsys)
    assert "also the input" in error_of("export cube.nc -o cube.nc --format aspect --overwrite", capsys)
    run("export cube.nc -o q.tab --select salinity=10 --select mineral=Quartz --fill 0")
    expected = xr.load_dataset("cube.nc").solubility.sel(mineral="quartz", salinity=10).fillna(0)
    np.testing.assert_allclose(np.loadtxt("q.tab", skiprows=13)[:, 2], expected.T.values.ravel(), rtol=5e-11)
    assert "--overwrite" in error_of("export cube.nc -o q.tab", capsys)
    assert "not NetCDF" in error_of("export q.tab -o q.vtk", capsys)


def test_a_zarr_store_exports_like_netcdf():
    for suffix in ("nc", "zarr"):
        run(f"logk quartz calcite T_C=300:700:50 P_kbar=5:10:1 -o k.{suffix}")
        run(f"export k.{suffix} -o {suffix}.tab --select reaction=calcite")
        run(f"export k.{suffix} -o {suffix}.dat --format pflotran-hpt")
        gs.save(xr.load_dataset(f"k.{suffix}")[["log_k", "status"]], f"{suffix}.csv")  # Zarr keeps no order
    for suffix in ("tab", "dat", "csv"):
        assert Path(f"zarr.{suffix}").read_text() == Path(f"nc.{suffix}").read_text()


def test_a_part_is_selected_with_the_keywords_that_made_the_result(capsys):
    run("solubility quartz depth_km=10:30:5 gradient_K_km=20,30 NaCl_wt=0,10 -o paths.nc")
    line = "export paths.nc -o part.txt --format aspect --select NaCl_wt=10 --select gradient_K_km=20"
    assert "nearest is 15 km" in error_of(f"{line} --select depth_m=10000,16000", capsys)
    run(f"{line} --select depth_m=15000:25000:5000")
    expected = gs.solubility(gs.geotherm([15, 20, 25], 20, NaCl_wt=10), "quartz").solubility[0]
    rows = [each.split() for each in Path("part.txt").read_text().splitlines()[-3:]]
    np.testing.assert_array_equal(np.array(rows, float).T, [[15e3, 20e3, 25e3], expected])
