import locale
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import gridsol as gs
from mesh_files import (
    X,
    Y,
    Z,
    add_array,
    arrays_in,
    box,
    kelvin_at,
    pascals_at,
    places,
    read_vtk,
    unstructured,
    write_collection,
    write_lamem,
    write_vtk,
)
from support import sample

ENCODINGS = [
    (),
    ("SetDataModeToAscii",),
    ("SetDataModeToBinary",),
    ("SetDataModeToBinary", "SetCompressorTypeToNone", "SetHeaderTypeToUInt64"),
    ("EncodeAppendedDataOff", "SetCompressorTypeToNone", "SetByteOrderToBigEndian"),
    ("EncodeAppendedDataOff", "SetCompressorTypeToLZ4", "SetHeaderTypeToUInt64"),
    ("SetCompressorTypeToLZMA",),
]


def assert_fields(conditions):
    place = [conditions[axis].astype(float) for axis in "xyz"]
    assert (conditions.temperature.units, conditions.pressure.units) == ("K", "Pa")
    assert abs(conditions.temperature - kelvin_at(*place)).max() < 1e-10
    assert abs(conditions.pressure - pascals_at(*place)).max() < 1e-5


@pytest.mark.parametrize("settings", ENCODINGS)
def test_every_encoding_is_read(settings):
    grid = unstructured(box())
    conditions = gs.read_conditions(write_vtk(grid, "box.vtu", *settings))
    assert_fields(conditions)
    assert_array_equal(conditions.x, places(grid, "point")[:, 0])


@pytest.mark.parametrize("form", [box, lambda *where: unstructured(box(*where))])
def test_cell_data_lie_at_the_centres(form):
    conditions = gs.read_conditions(write_vtk(form("cell", "cell"), "box.xml"))
    assert conditions.temperature.size == 12
    assert_fields(conditions)


@pytest.mark.parametrize("form", [box, lambda *where: unstructured(box(*where))])
def test_point_data_are_brought_to_the_cells_of_the_others(form):
    with pytest.warns(gs.GridsolWarning, match="temperature at the points is brought to the cells"):
        conditions = gs.read_conditions(write_vtk(form("point", "cell"), "box.xml"))
    assert conditions.temperature.size == 12
    assert_fields(conditions)


def test_of_two_arrays_with_one_name_either_can_be_read():
    grid = box()
    add_array(grid.GetCellData(), "T [K]", np.full(12, 700.0))
    write_vtk(grid, "box.vtr")
    assert_fields(gs.read_conditions("box.vtr"))
    assert gs.read_conditions("box.vtr", T_K="cell_T", P_bar=1).temperature.values.flat[0] == 700


def test_lamem_pieces_make_one_grid_in_the_units_of_their_names():
    write_lamem("run")
    write_collection("run.pvd", [("1.500000e+00", "run.pvtr")])
    conditions = gs.read_conditions("run.pvd")
    z, y, x = np.meshgrid(Z, Y, X, indexing="ij")
    assert conditions.temperature.dims == ("z", "y", "x")
    assert (conditions.temperature.units, conditions.pressure.units) == ("degC", "MPa")
    assert_allclose(conditions.temperature + 273.15, kelvin_at(x, y, z), rtol=1e-7)
    assert_allclose(conditions.pressure * 1e6, pascals_at(x, y, z), rtol=1e-7)
    assert conditions.time == 1.5


def test_dimensionless_lamem_output_is_refused():
    write_lamem("run", ("temperature [ ]", "pressure [ ]"))
    with pytest.raises(gs.GridsolError, match="dimensionless"):
        gs.read_conditions("run.pvtr")


def test_the_fluid_pressure_of_melt_transport_is_offered():
    grid = unstructured(box())
    grid.GetPointData().GetArray("p [Pa]").SetName("p")
    add_array(grid.GetPointData(), "p_f", np.full(36, 2e8))
    path = write_vtk(grid, "melt.vtu")
    path.write_text(path.read_text().replace('"p"', '"p" units="Pa"').replace('"p_f"', '"p_f" units="Pa"'))
    with pytest.warns(gs.GridsolWarning, match='add P_Pa="p_f"'):
        assert_fields(gs.read_conditions(path))
    assert (gs.read_conditions(path, P_Pa="p_f").pressure == 2e8).all()


@pytest.fixture
def series():
    for step in range(3):
        write_vtk(unstructured(box(axes=(X[: step + 2], Y, Z))), f"step{step + 8}.vtu")
    write_collection(
        "run.pvd", [(0, "step9.vtu"), (0, "step8.vtu"), (2.5e5, "step9.vtu"), (1e6, "step10.vtu")]
    )


@pytest.mark.parametrize(
    ("choice", "points", "time"),
    [({"step": 0}, 18, 0), ({"step": -1}, 36, 1e6), ({"time": 250000.1}, 27, 2.5e5)],
)
def test_a_step_is_chosen_by_number_or_time(series, choice, points, time):
    conditions = gs.read_conditions("run.pvd", **choice)
    assert (conditions.sizes["point"], conditions.time) == (points, time)


def test_without_a_choice_the_last_step_is_read_and_said_to_be(series):
    with pytest.warns(gs.GridsolWarning, match="steps 0 to 2.*the last is read.*--step 0"):
        assert gs.read_conditions("run.pvd").time == 1e6


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"step": 3}, "no step 3.*steps 0 to 2"),
        ({"step": 0.5}, "whole number"),
        ({"step": [0, 1]}, "read_steps"),
        ({"time": 3e5}, "nearest is --time 250000"),
        ({"time": "last"}, "a time is a number"),
        ({"time": 0, "step": 0}, "not by both"),
    ],
)
def test_a_wrong_choice_of_step(series, choice, message):
    with pytest.raises(gs.GridsolError, match=message):
        gs.read_conditions("run.pvd", **choice)


def test_steps_come_from_a_collection_or_a_pattern(series):
    for path in ("run.pvd", "step*.vtu"):
        assert [each.sizes["point"] for each in gs.read_steps(path)] == [18, 27, 36]
    assert [each.time for each in gs.read_steps("run.pvd", step=[2, 0])] == [1e6, 0]


def test_a_table_has_no_steps():
    Path("table.csv").write_text("T_C,P_bar\n500,1000\n")
    with pytest.raises(gs.GridsolError, match="not a mesh"):
        gs.read_conditions("table.csv", step=0)


def test_the_parts_of_a_step_are_joined(series):
    write_collection("parts.pvd", [(0, "step8.vtu", 0), (0, "step9.vtu", 1)])
    conditions = gs.read_conditions("parts.pvd")
    assert conditions.sizes["point"] == 45
    assert_fields(conditions)


def test_a_processor_without_cells_writes_an_empty_piece():
    write_vtk(unstructured(box()), "0.vtu")
    names = ['type="Float64" Name="T [K]"', 'type="Float64" Name="p [Pa]"']
    Path("1.vtu").write_text(
        '<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="0" NumberOfCells="0">'
        '<Cells><DataArray type="UInt8" Name="types"></DataArray></Cells>'
        f"<PointData><DataArray {names[0]}></DataArray><DataArray {names[1]}></DataArray></PointData>"
        "</Piece></UnstructuredGrid></VTKFile>"
    )
    Path("all.pvtu").write_text(
        '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid GhostLevel="0">'
        f"<PPointData><PDataArray {names[0]}/><PDataArray {names[1]}/></PPointData>"
        '<PPoints><PDataArray type="Float32" NumberOfComponents="3"/></PPoints>'
        '<Piece Source="1.vtu"/><Piece Source="0.vtu"/></PUnstructuredGrid></VTKFile>'
    )
    assert_fields(gs.read_conditions("all.pvtu"))


def test_an_exported_table_over_salinity_reads_back():
    gs.export(gs.solubility(gs.grid(T_K=[700, 800], P_bar=3000, NaCl_wt=[0, 5, 10]), "quartz"), "grid.tab")
    conditions = gs.read_conditions("grid.tab", P_bar=3000)
    assert (conditions.salinity.values.tolist(), conditions.salinity.units) == ([0, 5, 10], "percent")


@pytest.mark.parametrize("suffix", [".vtk", ".vtr", ".vts", ".tab"])
def test_exported_grids_read_back(suffix):
    result = gs.solubility(gs.grid(T_K=[700, 800, 900], P_bar=[3000, 5000]), "quartz")
    gs.export(result, f"grid{suffix}")
    again = gs.solubility(gs.read_conditions(f"grid{suffix}"), "quartz")
    assert_allclose(np.sort(again.solubility, axis=None), np.sort(result.solubility, axis=None), rtol=1e-14)


def test_reading_leaves_the_encoding_of_text_files_alone():
    gs.export(gs.solubility(gs.grid(T_K=[700, 800], P_bar=[3000, 5000]), "quartz"), "grid.vtk")
    before = locale.getencoding()
    gs.read_conditions("grid.vtk")
    assert locale.getencoding() == before


def test_without_vtk_the_extra_is_named(monkeypatch):
    write_vtk(box(), "box.vtr")
    for module in ("vtk", "vtkmodules.vtkIOXML"):
        monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(gs.GridsolError, match=r"pip install vtk'.*\[mesh\]"):
        gs.read_conditions("box.vtr")


@pytest.mark.parametrize("step", [0, 1])
def test_aspect_sample(step):
    conditions = gs.read_conditions(sample("models/aspect/solution.pvd"), step=step)
    arrays = arrays_in(read_vtk(sample(f"models/aspect/solution/solution-0000{step}.pvtu")))
    assert (conditions.temperature.units, conditions.pressure.units) == ("K", "Pa")
    assert_array_equal(conditions.temperature, arrays["T"])
    assert_array_equal(conditions.pressure, arrays["p"])
    assert conditions.velocity_x.units == "m/year"


def test_world_builder_sample_needs_units_and_a_density():
    path = sample("models/worldbuilder_slab.vtu")
    with pytest.raises(gs.GridsolError, match=r'"Temperature".*"Depth wrt surface".*--rock-density'):
        gs.read_conditions(path)
    slab = gs.read_conditions(path, T_K="Temperature", depth_m="Depth wrt surface", rock_density=3300)
    assert slab.temperature[0] == 1764.74
    assert slab.pressure[0] == pytest.approx(3300 * 9.81 * 350000 / 1e5)


def test_legacy_text_that_is_cut_short_gives_no_made_up_values(tmp_path):
    pytest.importorskip("vtkmodules")
    text = (
        "# vtk DataFile Version 3.0\nrun\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 1 1\nORIGIN 0 0 0\n"
        "SPACING 1 1 1\nPOINT_DATA 3\nSCALARS T_C double 1\nLOOKUP_TABLE default\n250 260 270\n"
    )
    (path := tmp_path / "run.vtk").write_text(text)
    assert gs.read_conditions(path, P_bar=200).temperature.values.tolist() == [250, 260, 270]
    path.write_text(text[:-4])
    with pytest.raises(gs.GridsolError, match="cut short"):
        gs.read_conditions(path, P_bar=200)
    path.write_text(text[:-2])
    with pytest.warns(gs.GridsolWarning, match="cut short"):
        gs.read_conditions(path, P_bar=200)
