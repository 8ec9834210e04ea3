import netCDF4
import numpy as np
import pytest
import xarray as xr
from scipy.interpolate import RegularGridInterpolator

import gridsol as gs

T_C, P_KBAR, NACL = [700, 600, 500, 400], [4, 6, 8], [0, 10]  # one axis descends
T_K, P_PA = [673.15, 773.15, 873.15, 973.15], [4e8, 6e8, 8e8]


@pytest.fixture(scope="module")
def cube():
    return gs.solubility(gs.grid(T_C=T_C, P_kbar=P_KBAR, NaCl_wt=NACL), ["quartz", "calcite"])


@pytest.fixture(scope="module")
def with_gaps():
    return gs.solubility(gs.grid(T_C=[400, 600, 800], P_bar=[300, 5300], NaCl_wt=10), "quartz")


def quartz_at(T_K, P_Pa, NaCl_wt):
    return gs.solubility(gs.points(T_K=T_K, P_Pa=P_Pa, NaCl_wt=NaCl_wt), "quartz").solubility.values[0]


def lines_of(path):
    text = path.read_bytes().decode("ascii")
    assert text.endswith("\n") and "\r" not in text and "\t" not in text
    lines = text.splitlines()
    assert all(line and line == line.strip() and "  " not in line for line in lines)
    return lines


def read_aspect(path):
    """By the rules of ASPECT's structured_data.cc: sizes, names, then rows."""
    lines = lines_of(path)
    count = next(index for index, line in enumerate(lines) if not line.startswith("#"))
    (sizes,) = [line.split("POINTS:")[1].split() for line in lines[:count] if "POINTS:" in line.split()]
    table = np.loadtxt(lines[count + 1 :], comments=None)
    return dict(
        zip(
            lines[count].split(),
            (each.reshape([*map(int, sizes)], order="F") for each in table.T),
            strict=True,
        )
    )


def read_vtk(path):
    vtk = pytest.importorskip("vtk")
    from vtk.util.numpy_support import vtk_to_numpy

    reader = vtk.vtkDataSetReader() if path.suffix == ".vtk" else vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(path))
    reader.Update()
    mesh = reader.GetOutput()
    data = mesh.GetPointData()
    arrays = {
        data.GetArrayName(index): vtk_to_numpy(data.GetArray(index))
        for index in range(data.GetNumberOfArrays())
    }
    return np.array([mesh.GetPoint(index) for index in range(mesh.GetNumberOfPoints())]), arrays


def test_aspect_text(cube, tmp_path):
    gs.export(cube.assign_attrs(model="é\nPOINTS: 1"), tmp_path / "q.txt", "aspect")
    table = read_aspect(tmp_path / "q.txt")
    assert list(table) == ["temperature", "pressure", "salinity", "solubility_quartz", "solubility_calcite"]
    axes = np.meshgrid(T_K, P_PA, NACL, indexing="ij")
    np.testing.assert_array_equal(list(table.values())[:3], axes)
    np.testing.assert_allclose(table["solubility_quartz"], quartz_at(*axes), rtol=1e-11)


def test_aspect_netcdf_has_each_coordinate_at_the_number_of_its_dimension(cube, tmp_path):
    gs.export(
        cube.chunk(temperature=2).sel(salinity=[10]),
        tmp_path / "q.nc",
        "aspect",
        variables="solubility_quartz",
    )
    with netCDF4.Dataset(tmp_path / "q.nc") as file:
        assert list(file.dimensions) == ["pressure", "temperature"]
        assert list(file.variables) == ["pressure", "temperature", "solubility_quartz"]
        assert (file["temperature"][:].tolist(), file["pressure"][:].tolist()) == (T_K, P_PA)
        np.testing.assert_allclose(
            file["solubility_quartz"][:], quartz_at(*np.meshgrid(T_K, P_PA), 10), rtol=1e-11
        )


def test_aspect_gets_a_field_by_position_in_si_units(tmp_path):
    coords = {"x": ("x", [0, 5, 20], {"units": "km"}), "y": ("y", [1, 2], {"units": "km"})}
    temperature = xr.DataArray([[400, 410], [420, 430], [440, 450]], coords, ("x", "y"))
    water = gs.water_properties(gs.points(T_C=temperature, P_kbar=5), "compressibility")
    gs.export(water, tmp_path / "field.txt", "aspect")
    table = read_aspect(tmp_path / "field.txt")
    assert (table["x"][:, 0].tolist(), table["y"][0].tolist()) == ([0, 5e3, 2e4], [1e3, 2e3])
    np.testing.assert_allclose(table["compressibility"], water.compressibility / 1e5, rtol=1e-15)


def test_aspect_would_misplace_nearly_even_steps(tmp_path):
    with pytest.warns(gs.GridsolWarning, match="even"):
        gs.export(gs.solubility(gs.grid(T_C=[400, 500, 600.5], P_kbar=5), "quartz"), tmp_path / "q", "aspect")


def test_perplex_reads_in_pywerami(cube, tmp_path):
    api = pytest.importorskip("pywerami.api")
    gs.export(cube.sel(salinity=10), tmp_path / "q.tab")
    table = api.GridData.from_tab(tmp_path / "q.tab")
    assert [each["name"] for each in table.ind] == ["T(K)", "P(bar)"]
    expected = quartz_at(*np.meshgrid(table.get_xrange(), table.get_yrange() * 1e5), 10)
    np.testing.assert_allclose(
        table.get_var("quartz,mol/kg"), expected, rtol=5e-11
    )  # 11 digits fit from 0.01 up


def test_perplex_header(tmp_path):
    gs.export(
        gs.water_properties(gs.grid(T_C=T_C, P_kbar=P_KBAR), ["density", "expansivity"]), tmp_path / "w.tab"
    )
    lines = (tmp_path / "w.tab").read_text().splitlines()
    assert lines[2:12] == ["2", "T(K)    ", "673.15", "100", "4", "P(bar)  ", "4000", "2000", "3", "4"]
    assert (lines[12].split(), len(lines)) == (["T(K)", "P(bar)", "rho,kg/m3", "alpha,1/K"], 13 + 12)


def read_as_pstable(path):
    """Names and numbers as (80(a14,1x)). Its G14.7 would divide a number without a decimal point by 1e7."""
    lines = path.read_text("ascii").splitlines()
    names, *rows = ([line[at : at + 15] for at in range(0, 15 * int(lines[11]), 15)] for line in lines[12:])
    assert all(not field[14:].strip() for row in (names, *rows) for field in row)
    assert all("." in field for row in rows for field in row)
    return dict(zip(map(str.strip, names), np.array(rows, float).T, strict=True))


def test_perplex_has_the_fixed_widths_of_pstable(tmp_path):
    cube = gs.solubility(
        gs.grid(T_C=T_C[::-1], P_kbar=P_KBAR), ["quartz", "calcite", "rutile"], derivatives=True
    )
    cube = cube.assign_coords(mineral=["quartz", "a very long name 1", "a very long name 2"])
    cube["dsolubility_dP"] *= -1e-120
    gs.export(cube, path := tmp_path / "q.tab")
    table = read_as_pstable(path)
    assert list(table)[:5] == ["T(K)", "P(bar)", "quartz,mol/kg", "a_very_long_na", "a_very_long__2"]
    assert "a_very_long__2 = solubility_a very long name 2 (mol kg-1)" in path.read_text().splitlines()[1]
    ours = [each.T.values.ravel() for name in list(cube)[:3] for each in cube[name]]
    np.testing.assert_allclose(list(table.values())[2:], ours, rtol=5e-7)


def test_perplex_keeps_every_digit_that_fits(tmp_path):
    mantissas = np.array([1, np.pi, 9.999999995, 10 - 1e-13, -1, -np.pi, -9.99999995, 1e-13 - 10])
    values = np.outer(10.0 ** np.arange(-102, 103), mantissas)
    grid = gs.grid(T_C=np.arange(205.0), P_bar=1, NaCl_x=np.arange(8) / 10)
    gs.export(grid.assign(value=(("temperature", "salinity"), values)), path := tmp_path / "q.tab")
    table = read_as_pstable(path)
    assert list(table) == ["T(K)", "NaCl_x", "value"]
    written, sizes = table["value"].reshape(values.shape[::-1]).T, abs(values)
    for low, high, digits in [(0, np.inf, 7), (1e-98, 1e98, 8), (0.1, 1e7, 11)]:
        errors = np.where((low <= sizes) & (sizes < high), abs(written / values - 1), 0)
        assert errors.max() <= 5 / 10**digits
        assert errors[values > 0].max() <= 0.5 / 10**digits


def test_perplex_warns_that_pstable_reads_nan_as_zero(with_gaps, tmp_path):
    with pytest.warns(gs.GridsolWarning, match="NaN as 0"):
        gs.export(with_gaps, tmp_path / "q.tab", fill="nan")


def test_letters_outside_ascii_keep_names_apart(cube, tmp_path):
    gs.export(cube.assign_coords(mineral=["α-quartz", "β-quartz"]), tmp_path / "q.txt", "aspect")
    assert list(read_aspect(tmp_path / "q.txt"))[3:] == ["solubility_alpha-quartz", "solubility_beta-quartz"]


def test_moose(cube, tmp_path):
    gs.export(cube, tmp_path / "q.txt", "moose", variables="Solubility_Quartz")
    lines = [line for line in lines_of(tmp_path / "q.txt") if not line.startswith("#")]
    assert lines[0:7:2] == ["AXIS X", "AXIS Y", "AXIS Z", "DATA"]
    axes = [np.array(line.split(" "), float) for line in lines[1:6:2]]
    values = np.array(" ".join(lines[7:]).split(" "), float).reshape([len(each) for each in axes], order="F")
    point = (873.15, 4e8, 10)
    assert RegularGridInterpolator(axes, values)(point) == pytest.approx(quartz_at(*point), rel=1e-11)


@pytest.mark.parametrize("suffix", [".vtk", ".vtr", ".vts"])
def test_vtk_reads_in_vtk(cube, tmp_path, suffix):
    gs.export(cube.assign_attrs(model="a---b <é>"), path := tmp_path / f"q{suffix}")
    points, arrays = read_vtk(path)
    expected = quartz_at(points[:, 0] + 273.15, points[:, 1] * 1e8, points[:, 2])
    assert len(expected) == 24
    np.testing.assert_allclose(arrays["solubility_quartz (mol kg-1)"], expected, rtol=1e-11)
    assert np.count_nonzero(arrays["status_calcite"]) == np.count_nonzero(cube.status[1])


@pytest.mark.parametrize("suffix", [".vtk", ".vts"])
def test_vtk_places_a_deformed_mesh(tmp_path, suffix):
    x, z = np.random.default_rng(0).uniform(0, 9, (2, 3, 4))
    temperature = xr.DataArray(400 + x * z, {"x": (("j", "i"), x), "z": (("j", "i"), z)}, ("j", "i"))
    gs.export(gs.solubility(gs.points(T_C=temperature, P_kbar=5), "quartz"), tmp_path / f"f{suffix}")
    points, arrays = read_vtk(tmp_path / f"f{suffix}")
    np.testing.assert_array_equal(points[:, 0], x.ravel())
    np.testing.assert_array_equal(arrays["temperature (degC)"], 400 + points[:, 0] * points[:, 2])


@pytest.mark.parametrize("format", ["aspect", "perplex", "moose", "vtk"])
def test_gaps_stop_an_export_and_spare_the_earlier_file(with_gaps, tmp_path, format):
    (path := tmp_path / "table").write_text("earlier")
    with pytest.raises(gs.GridsolError, match=r"2 of 6 cells.*1 two_phase, 1 salt_saturated.*--fill"):
        gs.export(with_gaps, path, format)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_fills(with_gaps, tmp_path):
    ours = with_gaps.solubility.values[0]
    gs.export(with_gaps, path := tmp_path / "q", "aspect", fill=-1)
    np.testing.assert_array_equal(read_aspect(path)["solubility_quartz"], np.nan_to_num(ours, nan=-1))
    assert "2 cells without a value" in path.read_text()
    gs.export(with_gaps, path, "aspect", fill="nearest")
    assert read_aspect(path)["solubility_quartz"][2, 0] == ours[2, 1]
    gs.export(with_gaps, tmp_path / "q.vtk", fill=np.nan)
    np.testing.assert_array_equal(
        read_vtk(tmp_path / "q.vtk")[1]["solubility_quartz (mol kg-1)"], ours.T.ravel()
    )


@pytest.mark.parametrize(
    ("change", "format", "options", "message"),
    [
        (lambda cube: cube, None, {}, "--format"),
        (lambda cube: cube, "aspec", {}, "did you mean aspect"),
        (lambda cube: cube, "aspect", {"fill": np.nan}, "cannot take the fill"),
        (lambda cube: cube, "aspect", {"variables": "density"}, "unknown variable"),
        (lambda cube: cube, "moose", {}, "--variable solubility_quartz"),
        (lambda cube: cube, "perplex", {}, r"--select salinity=0.0 .*\.sel\(salinity=0.0\)"),
        (lambda cube: cube, "phreeqc", {}, "result of log_k"),
        (lambda cube: cube.solubility, "aspect", {}, "whole result"),
        (lambda cube: cube.isel(salinity=0, temperature=[0, 1, 3]), "perplex", {}, "even steps"),
        (lambda cube: cube.isel(temperature=[0, 0]), "aspect", {}, "distinct values of temperature"),
        (lambda cube: cube.assign_coords(mineral=["CO", "Co"]), "aspect", {}, "cannot tell"),
        (
            lambda _: gs.solubility(gs.points(T_C=[400, 500], P_kbar=[4, 5]), "quartz"),
            "aspect",
            {},
            "needs a grid",
        ),
    ],
)
def test_what_a_reader_could_not_take_is_refused(cube, tmp_path, change, format, options, message):
    with pytest.raises(gs.GridsolError, match=message):
        gs.export(change(cube), tmp_path / "table", format, **options)
    assert not list(tmp_path.iterdir())


def test_a_result_masked_to_its_calibrated_cells(tmp_path):
    cube = gs.solubility(gs.grid(T_C=[500, 1000], P_kbar=[5, 6]), "quartz")
    trusted = cube.where(cube.status == 0)
    with pytest.raises(gs.GridsolError, match="2 of 4 cells have no value"):
        gs.export(trusted, tmp_path / "quartz.tab")
    gs.export(trusted, tmp_path / "quartz.tab", fill=0)
    written = np.loadtxt(tmp_path / "quartz.tab", skiprows=13)[:, 2]
    np.testing.assert_allclose(written, trusted.solubility.fillna(0).T.values.ravel(), rtol=5e-12)
