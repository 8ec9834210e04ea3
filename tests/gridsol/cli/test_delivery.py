import io
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import numba
import numpy as np
import pytest
import xarray as xr

import gridsol as gs
from gridsol.cli import main
from gridsol.cli.progress import Progress, announcing_compilation

MIXED = "solubility quartz calcite T_C=300:900:10 P_bar=100:9000:400 NaCl_wt=0,30"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    def printed(line):
        main(shlex.split(line))
        return capsys.readouterr()

    return printed


@pytest.fixture
def error_of(run, capsys):
    def only_line(line):
        with pytest.raises(SystemExit) as stop:
            run(line)
        out, err = capsys.readouterr()
        (message,) = (each for each in err.splitlines() if not each.startswith("compiling"))
        assert stop.value.code and not out and message.startswith("error: ")
        return message

    return only_line


@pytest.mark.parametrize("output", ["-o a.nc", "-o a.zarr --compress", "-o a.csv --float32", ""])
def test_the_summary_counts_each_status(run, kernel_calls, monkeypatch, output):
    monkeypatch.setattr("gridsol.engine.lazy._CHUNK_BYTES", 20_000)
    summary = run(f"{MIXED} {output}").err.splitlines()[-1]
    assert not output or sum(kernel_calls) == 2806
    conditions = gs.grid(T_C=range(300, 901, 10), P_bar=range(100, 9000, 400), NaCl_wt=[0, 30])
    status = gs.solubility(conditions, ["quartz", "calcite"]).status.values
    counts = {"ok": (status == 0).sum()} | {bit.name: (status & bit > 0).sum() for bit in gs.Status}
    assert "2,806 cells × 2 minerals in " in summary
    assert summary.split(" s: ")[1] == ", ".join(f"{n:,} {name}" for name, n in counts.items() if n)
    assert counts["two_phase"] and counts["salt_saturated"]


def test_a_small_result_is_printed_whole(run):
    header, *rows = run("brine T_C=400,500 P_bar=300,2000 NaCl_wt=10").out.splitlines()
    density = gs.brine_properties(gs.grid(T_C=400, P_bar=2000, NaCl_wt=10)).density.item()
    assert header.split()[:4] == ["T_C", "P_bar", "NaCl_wt", "density"]
    assert rows[1].split()[:4] == ["400", "2000", "10", f"{density:.6g}"]
    assert rows[2].split()[:5] == ["500", "300", "10", "-", "-"]
    assert {len(row) for row in rows} == {len(header)}


def test_a_wide_row_is_turned_to_fit_a_terminal(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    lines = run("water T_C=25 P_bar=1").out.splitlines()
    assert lines[2].split() == ["density", "(kg", "m-3)", "997.047"]


def test_of_a_huge_grid_only_the_ends_are_computed(run, kernel_calls):
    out, err = run("solubility quartz T_C=400:900:0.01 P_kbar=2:15:0.001 NaCl_wt=0:40:0.1")
    rows = [line.split()[:3] for line in out.splitlines()]
    assert (len(rows), rows[1], rows[-1]) == (22, ["400", "2", "0"], ["900", "15", "40"])
    assert f"20 of {50001 * 13001 * 401:,} rows shown" in err
    assert len(kernel_calls) <= 4


@pytest.mark.parametrize("name", ["a.nc", "a.zarr", "a.csv"])
def test_a_run_without_values_fails_and_replaces_nothing(run, error_of, name):
    def contents():
        return {each: each.is_file() and each.read_bytes() for each in Path().rglob("*")}

    run(f"solubility quartz T_C=500 P_kbar=2 -o {name}")
    before = contents()
    for output in (f"-o {name} --overwrite", ""):
        assert "no cell has a value" in error_of(f"solubility quartz T_C=500 P_GPa=2000,3000 {output}")
    assert contents() == before


@pytest.mark.parametrize("name", ["a.nc", "a.zarr"])
def test_an_output_is_replaced_only_when_told(run, error_of, name):
    run(f"water T_C=25 P_bar=1 -o {name}")
    assert "add --overwrite" in error_of(f"water T_C=50 P_bar=1 -o {name}")
    assert xr.load_dataset(name).temperature == 25
    run(f"water T_C=50 P_bar=1 -o {name} --overwrite")
    assert xr.load_dataset(name).temperature == 50


@pytest.mark.parametrize(
    ("source", "output"),
    [
        ("in.csv", "in.csv"),
        ("in.csv", "in.zarr/../in.csv"),
        ("in.csv", "soft.csv"),
        ("soft.csv", "in.csv"),
        ("in.csv", "hard.csv"),
        ("T_C=in.csv", "in.csv"),
        ("in.zarr", "in.zarr"),
        ("in.zarr", "in.zarr/new.nc"),
        ("in.zarr", "soft.zarr/pressure/new.csv"),
        ("in.zarr/kept.csv", "soft.zarr"),
    ],
)
def test_an_input_is_never_replaced(error_of, source, output):
    gs.save(gs.grid(T_C=[500], P_kbar=[2]), "in.zarr")
    for name in ("in.csv", "in.zarr/kept.csv"):
        Path(name).write_text("T_C,P_kbar\n500,2\n")
    os.symlink("in.csv", "soft.csv")
    os.symlink("in.zarr", "soft.zarr")
    os.link("in.csv", "hard.csv")
    assert "is also the input" in error_of(f"water --from {source} -o {output} --overwrite")


def test_a_folder_named_like_a_mineral_is_no_input(run):
    Path("quartz").mkdir()
    run("solubility quartz T_C=500 P_kbar=2 -o quartz/a.csv")
    assert Path("quartz/a.csv").read_text().startswith("T_C,")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("T_C=500 P_kbar=2 -o a.xlsx", "end its name with"),
        ("T_C=500 P_kbar=2 -o ''", "end its name with"),
        ("T_C=500 P_kbar=2 -o missing/a.nc", "does not exist"),
        (f"T_C=500 P_kbar=2 -o {'a' * 300}.nc", "too long"),
        ("T_C=500 P_kbar=2 --float32", "add -o FILE"),
        ("T_C=500 P_kbar=2 -o a.nc --resume", "only a Zarr run"),
        ("T_C=500 P_kbar=2 --threads 0", "--threads"),
        ("T_C=500 P_kbar=2 --processes 2 --scheduler nonsense://", "its own workers"),
        ("T_C=500 P_kbar=2 --scheduler nonsense://", "cannot reach"),
        ("T_C=0:1000:1e-12 P_kbar=2", "take a larger step"),
        ("T_C=0:1000:1e-3 P_kbar=1:10:1e-5 NaCl_wt=0:40:1e-4 -o a.nc", "its disk has"),
    ],
)
def test_a_mistake_gets_one_line_and_no_work(error_of, kernel_calls, words, message):
    assert message in error_of(f"solubility quartz {words}")
    assert not kernel_calls and not os.listdir()


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_bar(monkeypatch, is_terminal):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    monkeypatch.setattr(screen, "isatty", lambda: is_terminal)
    with Progress(
        gs.solubility(gs.grid(T_C=np.arange(400, 500), P_kbar=2), ["quartz", "calcite"])
    ) as progress:
        time.sleep(0.6)  # a short run shows none
        progress.add({"all": 50})
    assert ("25%" in screen.getvalue()) == is_terminal


def test_compilation_is_announced_once(capsys):
    with announcing_compilation():
        assert capsys.readouterr().err == ""
        numba.njit(lambda: 1)()
        numba.njit(lambda: 2)()
    assert capsys.readouterr().err.count("compiling") == 1


def test_help_loads_no_numerical_library():
    program = "import sys; from gridsol.cli import main; main(['--help']); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).endswith("False\n")
