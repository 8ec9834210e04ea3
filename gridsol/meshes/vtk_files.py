"""VTK's files, as ASPECT, LaMEM and ParaView write them, read by VTK itself."""

import contextlib
import functools
import importlib
import locale
import math
import re
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from gridsol.errors import GridsolError, GridsolWarning, import_extra
from gridsol.meshes.cells import Cells
from gridsol.meshes.mesh import CELL, POINT, Array, Mesh, damaged, joined, lattice
from gridsol.meshes.steps import Step
from gridsol.meshes.vtk_outline import outline
from gridsol.names import printable

_SERIAL = ("UnstructuredGrid", "RectilinearGrid", "StructuredGrid", "ImageData")
_SECTIONS = {POINT: "PointData", CELL: "CellData"}
_TIMES = ("TimeValue", "TIME")  # VTK's name, and that of deal.II and so of ASPECT
_ONE_READER = threading.Lock()  # VTK has one channel for the messages of all its objects


def xml_steps(path: Path) -> list[Step]:
    """The steps that a .pvd file lists, or the one of any other XML file."""
    root = outline(path)
    if root.get("type") != "Collection":
        return [Step(functools.partial(_xml_mesh, path, root))]
    parts: dict[float | None, dict[Any, Path]] = {}
    for number, entry in enumerate(root.iter("DataSet")):
        try:
            time = float(entry.attrib["timestep"]) if entry.get("timestep") else None
            # A restart or an initial refinement lists a part again, and the later entry holds.
            part = number if time is None else (entry.get("group"), entry.get("part"), entry.get("name"))
            parts.setdefault(time, {})[part] = _named_file(path, entry.attrib["file"])
        except (KeyError, ValueError):
            raise damaged(path, f"its entry {number + 1} lacks a file or a time") from None
    if not parts:
        raise GridsolError(f"{path} lists no time steps")
    return [
        Step(functools.partial(_collected, path, [*files.values()]), time) for time, files in parts.items()
    ]


def legacy_steps(path: Path) -> list[Step]:
    def load() -> Mesh:
        reader = _vtk("vtkIOLegacy").vtkDataSetReader()
        for kind in ("Scalars", "Vectors", "Normals", "Tensors", "Fields"):
            getattr(reader, f"ReadAll{kind}On")()
        _give_closed_text(reader, path)
        return _as_mesh(_output(reader, path), path, {})

    return [Step(load)]


def _give_closed_text(reader: Any, path: Path) -> None:
    """VTK makes up the values that are lacking at the end of a text file, but not those before a keyword."""
    with path.open("rb") as file:
        start = file.read(1000)
        if not re.match(rb"(?i)(?:.*\n){2}\s*ASCII", start):
            return
        text = start + file.read()
    if text[-1:].strip():
        message = f"{path} has no line end after its last number: check that it is not cut short"
        warnings.warn(message, GridsolWarning, stacklevel=2)
    characters = np.frombuffer(text + b"\nFIELD closing 0\n", np.int8)
    array = _vtk("util.numpy_support").numpy_to_vtk(characters, array_type=_vtk("vtkCommonCore").VTK_CHAR)
    reader.SetInputArray(array)
    reader.ReadFromInputStringOn()


def _collected(collection: Path, files: list[Path]) -> Mesh:
    mesh = joined([_xml_mesh(file, _outline_of_part(file, collection)) for file in files], str(collection))
    mesh.source, mesh.files = str(collection), [*mesh.files, collection]
    return mesh


def _named_file(parent: Path, name: str) -> Path:
    return parent.parent / name.replace("\\", "/")


def _outline_of_part(file: Path, parent: Path) -> Element:
    if not file.is_file():
        raise GridsolError(f"{parent} names the file {file}, which is missing: copy it there")
    return outline(file)


def _xml_mesh(path: Path, root: Element) -> Mesh:
    kind = root.get("type", "")
    if kind.removeprefix("P") not in _SERIAL:
        raise GridsolError(
            f"{path} is a VTK file of the type {kind!r}, which gridsol does not read: "
            "in ParaView, apply Merge Blocks or Append Datasets, and save the result as .vtu"
        )
    files = [_named_file(path, piece.attrib["Source"]) for piece in root.iterfind("*/Piece[@Source]")]
    outlines = {path: root} | {file: _outline_of_part(file, path) for file in files}
    units = _units(outlines, path)
    reader = getattr(_vtk("vtkIOXML"), f"vtkXML{kind}Reader")()
    mesh = _as_mesh(_output(reader, path), path, units)
    mesh.files += files
    if files and mesh.shape:
        _require_covered(mesh, root)
    return mesh


def _units(outlines: dict[Path, Element], path: Path) -> dict[tuple[str, str], str]:
    """Those of each array, by location and name. VTK would leave an array unset where a piece lacks it."""
    units: dict[tuple[str, str], str] = {}
    for location, section in (*_SECTIONS.items(), ("", "Points")):
        declared = {each.get("Name", "") for each in outlines[path].iterfind(f"*/P{section}/PDataArray")}
        for file, root in outlines.items():
            arrays = [*root.iterfind(f"*/P{section}/*"), *root.iterfind(f"*/Piece/{section}/*")]
            for each in filter(lambda each: each.get("units"), arrays):
                name, stated = each.get("Name", "") if location else "", each.attrib["units"]
                if units.setdefault((location, name), stated) != stated:
                    raise GridsolError(f"the pieces of {path} differ in the unit of {name!r}")
            is_empty = root.find("*/Piece[@NumberOfPoints='0']") is not None
            if location and not is_empty and (lacking := declared - {each.get("Name") for each in arrays}):
                raise damaged(file, f"it lacks the array {min(lacking)!r}, which {path.name} lists")
    return units


def _require_covered(mesh: Mesh, root: Element) -> None:
    """VTK would leave the values unset where no piece lies."""
    first = np.array(root[0].attrib["WholeExtent"].split(), int)[4::-2]
    covered = np.zeros(mesh.shape, bool)
    for piece in root.iterfind("*/Piece"):
        ends = np.array(piece.attrib["Extent"].split(), int).reshape(3, 2)[::-1] - first[:, None]
        covered[tuple(slice(low, high + 1) for low, high in ends)] = True
    if not covered.all():
        raise damaged(mesh.source, "its pieces do not fill its extent")


def _vtk(module: str) -> Any:
    """One of VTK's modules. The package `vtk` would load them all, which takes seconds."""
    try:
        return importlib.import_module(f"vtkmodules.{module}")
    except ImportError:
        return import_extra(f"vtk.{module}", "mesh")


def _output(reader: Any, path: Path) -> Any:
    with _complaints() as log, _locale_kept():
        reader.SetFileName(str(path))
        reader.Update()
    if text := log.GetOutput().strip():
        text = text.decode(errors="replace") if isinstance(text, bytes) else text
        # Its first line names a C++ file, and the second starts with an object's address.
        detail = re.sub(r"^vtk\w+ \(\w+\): ", "", [*text.splitlines(), text][1])
        raise damaged(path, f"VTK reports: {printable(detail[:200])}")
    output = reader.GetOutputDataObject(0)
    if output is None or not output.GetNumberOfPoints():
        raise GridsolError(f"{path} holds no points")
    return output


@contextlib.contextmanager
def _complaints() -> Iterator[Any]:
    """Gather VTK's errors, which it would only print before going on with what it has."""
    core = _vtk("vtkCommonCore")
    with _ONE_READER:
        log, window = core.vtkStringOutputWindow(), core.vtkOutputWindow.GetInstance()
        verbosity, shown = (
            core.vtkLogger.GetCurrentVerbosityCutoff(),
            core.vtkObject.GetGlobalWarningDisplay(),
        )
        core.vtkOutputWindow.SetInstance(log)
        core.vtkLogger.SetStderrVerbosity(core.vtkLogger.VERBOSITY_OFF)
        core.vtkObject.SetGlobalWarningDisplay(1)
        try:
            yield log
        finally:
            core.vtkObject.SetGlobalWarningDisplay(shown)
            core.vtkLogger.SetStderrVerbosity(verbosity)
            core.vtkOutputWindow.SetInstance(window)


@contextlib.contextmanager
def _locale_kept() -> Iterator[None]:
    """VTK 9.4's legacy reader leaves the locale "C", in which Python opens every text file as ASCII."""
    before = locale.setlocale(locale.LC_ALL)
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, before)


def _as_mesh(data: Any, path: Path, units: dict[tuple[str, str], str]) -> Mesh:
    arrays: dict[str, dict[str, Array]] = {}
    for location, count in ((POINT, data.GetNumberOfPoints()), (CELL, data.GetNumberOfCells())):
        found = _numeric_arrays(getattr(data, f"Get{_SECTIONS[location]}")())
        if short := [name for name, values in found.items() if len(values) != count]:
            raise damaged(path, f"the array {short[0]!r} does not have a value for each {location}")
        arrays[location] = {
            name: Array(each, units.get((location, name), "")) for name, each in found.items()
        }
    mesh = _with_geometry(data, str(path), arrays)
    notes = _numeric_arrays(data.GetFieldData())
    mesh.time = next(
        (float(str(notes[name].flat[0])) for name in _TIMES if np.size(notes.get(name, []))), None
    )
    mesh.length_unit, mesh.files = units.get(("", ""), ""), [path]
    return mesh


def _with_geometry(data: Any, source: str, arrays: dict[str, dict[str, Array]]) -> Mesh:
    if data.IsA("vtkUnstructuredGrid"):
        return Mesh(source, arrays, _values(data.GetPoints().GetData()), _cells(data))
    if data.IsA("vtkPolyData"):
        raise GridsolError(f"{source} is VTK polygon data, which gridsol does not read: save it as .vtu")
    x0, x1, y0, y1, z0, z1 = data.GetExtent()
    shape = z1 - z0 + 1, y1 - y0 + 1, x1 - x0 + 1
    if data.IsA("vtkRectilinearGrid"):
        axes = [_values(getattr(data, f"Get{letter}Coordinates")()) for letter in "XYZ"]
        if tuple(map(len, axes[::-1])) != shape:
            raise damaged(source, "its axes do not fit its extent")
        return Mesh(source, arrays, shape=shape, axes=axes)
    points = _values(data.GetPoints().GetData())
    if len(points) != math.prod(shape):
        raise damaged(source, "its points do not fit its extent")
    return lattice(source, arrays, points, shape)


def _cells(grid: Any) -> Cells | None:
    if not grid.GetNumberOfCells():
        return None
    try:
        types = grid.GetCellTypes()
    except TypeError:  # before VTK 9.6
        types = grid.GetCellTypesArray()
    return Cells(*_lists(grid.GetCells()), _values(types), _polyhedra(grid))


def _polyhedra(grid: Any) -> dict[str, np.ndarray]:
    """For each polyhedron: the number of its faces, and for each face the number of its points, and those."""
    if not (grid.GetPolyhedronFaces() and grid.GetPolyhedronFaces().GetNumberOfCells()):
        return {}
    points, face_starts = _lists(grid.GetPolyhedronFaces())
    faces, cell_starts = _lists(grid.GetPolyhedronFaceLocations())
    sizes, counts = np.diff(face_starts)[faces], np.diff(cell_starts)
    starts = np.cumsum([0, *sizes])
    listed = points[np.repeat(face_starts[faces] - starts[:-1], sizes) + np.arange(starts[-1])]
    edges = (starts + np.arange(len(starts)))[cell_starts]
    stream = np.insert(np.insert(listed, starts[:-1], sizes), edges[:-1][counts > 0], counts[counts > 0])
    return {"faces": stream, "faceoffsets": np.where(counts > 0, edges[1:] + np.cumsum(counts > 0), -1)}


def _lists(cell_array: Any) -> tuple[np.ndarray, np.ndarray]:
    return _values(cell_array.GetConnectivityArray()), _values(cell_array.GetOffsetsArray())


def _numeric_arrays(section: Any) -> dict[str, np.ndarray]:
    arrays = [each for each in map(section.GetArray, range(section.GetNumberOfArrays())) if each is not None]
    return {str(each.GetName()): _values(each) for each in arrays if not each.IsA("vtkBitArray")}


def _values(array: Any) -> np.ndarray:
    """Without a copy: the result keeps VTK's array alive."""
    return np.asarray(_vtk("util.numpy_support").vtk_to_numpy(array))
