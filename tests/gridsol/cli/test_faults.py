"""A run that is stopped, killed or out of disk loses nothing, and a Zarr run can be finished."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import locket
import numpy as np
import pytest
import xarray as xr

import gridsol as gs
from gridsol import netcdf_files
from gridsol.cli import main
from gridsol.engine import lazy
from gridsol.saving import zarr_writer

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

CHUNK_BYTES = 50_000
JOB = ["solubility", "quartz", "calcite", "T_C=400:900:5", "P_kbar=2:15:0.1", "--threads", "1"]
EARLIER = gs.grid(T_C=[1, 2], P_bar=3)

# The real command, which suffers `fault` as it begins its fourth chunk.
PROGRAM = """
import itertools, os, resource, signal, threading, time
from gridsol.cli import main
from gridsol.engine import lazy, tiles

lazy._CHUNK_BYTES, run, count = {chunk_bytes}, tiles.Runner.__call__, itertools.count(1)
signal.signal(signal.SIGINT, signal.default_int_handler)

def faulty(*arguments):
    if next(count) == 4:
        {fault}
    return run(*arguments)

tiles.Runner.__call__ = faulty
main()
"""
FAULTS = {
    # The sleep stands for a long chunk or a compilation, which the command must not wait for.
    # A signal that reaches the working thread does not wake the waiting one.
    "Ctrl-C": "time.sleep(0.1); signal.pthread_kill(threading.get_ident(), signal.SIGINT); time.sleep(3600)",
    "time limit": "os.kill(os.getpid(), signal.SIGTERM); time.sleep(3600)",
    "kill": "os.kill(os.getpid(), signal.SIGKILL)",
    "full disk": "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))",
}


@pytest.fixture(autouse=True)
def small_chunks_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(lazy, "_CHUNK_BYTES", CHUNK_BYTES)


def suffer(fault, *arguments):
    program = PROGRAM.format(chunk_bytes=CHUNK_BYTES, fault=FAULTS[fault])
    return subprocess.run(
        [sys.executable, "-c", program, *arguments], capture_output=True, text=True, timeout=300
    )


def write_field(hottest):
    temperature = ("x", np.linspace(400, hottest, 30_000), {"units": "degC"})
    gs.save(xr.Dataset({"temperature": temperature}), "in.nc")


def error_of(arguments, capsys):
    with pytest.raises(SystemExit, match="1"):
        main(arguments)
    return capsys.readouterr().err.splitlines()[-1]


def fill_the_disk(monkeypatch, *arguments):
    """Run the command until it has written eight Zarr chunks."""
    write, room = zarr_writer.write_chunks, iter(range(8))

    def limited(*place):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        write(*place)

    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="1"):
        patch.setattr(zarr_writer, "write_chunks", limited)
        main(arguments)


@pytest.mark.parametrize(
    ("fault", "name", "code", "message"),
    [
        ("Ctrl-C", "a.nc", 130, "error: interrupted"),
        ("Ctrl-C", "a.csv", 130, "error: interrupted"),
        ("time limit", "a.csv", 130, "error: interrupted"),
        (
            "full disk",
            "a.nc",
            1,
            "error: a.nc: NetCDF: HDF error (a full disk, a quota or a limit on file size?)",
        ),
    ],
)
def test_a_stopped_run_leaves_only_the_earlier_file(fault, name, code, message):
    Path(name).write_text("earlier")
    run = suffer(fault, *JOB, "-o", name, "--overwrite")
    assert (run.returncode, run.stderr.splitlines()[-1]) == (code, message)
    assert "Traceback" not in run.stderr
    assert os.listdir() == [name]
    assert Path(name).read_text() == "earlier"


@pytest.mark.skipif(sys.platform != "linux", reason="looks in /proc")
def test_python_gets_its_room_back_and_carries_on_after_a_full_disk():
    program = """
import glob, os, resource, numpy as np, pytest, xarray as xr, gridsol as gs

data, usual = xr.Dataset({"a": ("x", np.arange(30_000.0))}), resource.getrlimit(resource.RLIMIT_FSIZE)
for room in (10, 1000, 100_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, usual[1]))
    with pytest.raises(OSError, match="a full disk"):
        gs.save(data, "a.nc")
    resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    held = [each for each in glob.glob("/proc/self/fd/*") if ".partial" in os.path.realpath(each)]
    assert not any(map(os.path.getsize, held))
    gs.save(data, "a.nc")
    assert xr.load_dataset("a.nc").equals(data)
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=300)
    assert (run.returncode, os.listdir()) == (0, ["a.nc"]), run.stderr


def test_a_lack_of_permission_is_not_taken_for_a_full_disk(monkeypatch):
    def refuse(name, *_, **__):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(name))

    # Imitated, since no mode of a file stops the superuser.
    monkeypatch.setattr(netcdf_files.netCDF4, "Dataset", refuse)
    monkeypatch.setattr(netcdf_files, "open", refuse, raising=False)
    with pytest.raises(PermissionError):
        gs.save(EARLIER, "a.nc")
    assert not os.listdir()


def test_what_a_killed_run_leaves_does_not_open_and_the_next_run_clears_it():
    Path("a.nc").write_text("earlier")
    assert suffer("kill", *JOB, "-o", "a.nc", "--overwrite").returncode == -signal.SIGKILL
    assert Path("a.nc").read_text() == "earlier"
    (partial,) = Path().glob("*.partial")
    assert partial.read_bytes()[:4] == bytes(4)
    with pytest.raises(OSError, match="NetCDF"):
        xr.open_dataset(partial, engine="netcdf4")
    main([*JOB, "-o", "a.nc", "--overwrite"])
    assert os.listdir() == ["a.nc"]


@pytest.mark.parametrize("from_a_file", [False, True])
def test_another_process_finishes_a_killed_zarr_run(from_a_file, kernel_calls, capsys):
    write_field(900)
    job = [*JOB[:3], "--from", "in.nc", "P_kbar=5", *JOB[5:]] if from_a_file else JOB
    gs.save(EARLIER, "a.zarr")
    assert suffer("kill", *job, "-o", "a.zarr", "--overwrite").returncode == -signal.SIGKILL
    xr.testing.assert_equal(xr.load_dataset("a.zarr"), EARLIER)
    for folder in (Path("a.zarr.partial"), *Path("a.zarr.partial").glob("*/")):
        with pytest.raises(FileNotFoundError):
            xr.open_zarr(folder, consolidated=False)

    main([*job, "-o", "whole.zarr"])
    chunks, whole_summary = len(kernel_calls), capsys.readouterr().err.splitlines()[-1]
    main([*job, "-o", "a.zarr", "--overwrite", "--resume"])
    assert len(kernel_calls) - chunks == chunks - 3
    assert capsys.readouterr().err.split(" s: ")[-1].strip() == whole_summary.split(" s: ")[-1]
    xr.testing.assert_identical(xr.load_dataset("a.zarr"), xr.load_dataset("whole.zarr"))
    assert sorted(os.listdir()) == ["a.zarr", "in.nc", "whole.zarr"]


def test_only_the_same_request_resumes(monkeypatch, capsys):
    fill_the_disk(monkeypatch, *JOB, "-o", "a.zarr")
    assert capsys.readouterr().err.endswith("error: a.zarr: No space left on device\n")
    assert "add --resume" in error_of([*JOB, "-o", "a.zarr"], capsys)
    resume = ["-o", "a.zarr", "--resume"]
    others = [
        [word.replace("calcite", "corundum") for word in JOB],
        [word.replace("400:900", "401:901") for word in JOB],
        [word.replace("T_C", "T_K") for word in JOB],
        *([*JOB, *extra.split()] for extra in ("--float32", "--compress", "--units ppm", "NaCl_wt=1")),
        *([*JOB, *extra.split()] for extra in ("--model dolejs2010", "--set quartz_hydration=2")),
    ]
    for other in others:
        assert "different request" in error_of([*other, *resume], capsys)
    with monkeypatch.context() as patch:
        patch.setattr(zarr_writer, "__version__", "99")
        assert "different request" in error_of([*JOB, *resume], capsys)

    with Path("a.zarr.partial/journal").open("a") as journal:
        journal.write('[5, {"all": 1')  # as a kill might leave it
    main([*JOB[:-1], "2", *resume])
    main([*JOB, "-o", "whole.nc"])
    xr.testing.assert_equal(xr.load_dataset("a.zarr"), xr.load_dataset("whole.nc"))


def test_a_resumed_run_keeps_its_types_and_compression(monkeypatch):
    job = ["brine", *JOB[3:], "NaCl_wt=0,30", "--float32", "--compress"]
    fill_the_disk(monkeypatch, *job, "-o", "a.zarr")
    main([*job, "-o", "a.zarr", "--resume"])
    main([*job, "-o", "whole.zarr"])
    resumed, whole = (
        {path.relative_to(store): path.read_bytes() for path in store.glob("*/*")}
        for store in map(Path, ("a.zarr", "whole.zarr"))
    )
    assert resumed == whole


def test_a_changed_input_file_is_a_different_request(monkeypatch, capsys):
    job = ["solubility", "quartz", "--from", "in.nc", "P_kbar=5", "-o", "a.zarr"]
    write_field(900)
    fill_the_disk(monkeypatch, *job)
    write_field(901)
    assert "different request" in error_of([*job, "--resume"], capsys)
    main([*job, "--overwrite"])
    assert xr.load_dataset("a.zarr").temperature.max() == 901


def test_two_runs_cannot_write_one_store(capsys):
    Path("a.zarr.partial").mkdir()
    with locket.lock_file(Path("a.zarr.partial/lock").resolve()):
        assert "another run is writing" in error_of([*JOB, "-o", "a.zarr", "--overwrite"], capsys)
