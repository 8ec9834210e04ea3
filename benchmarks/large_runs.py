"""Measures the figures of docs/large-runs.md: memory, linearity, lazy cubes, writing and Ctrl-C.

    python benchmarks/large_runs.py              # 1e8 cells: needs 5 GB of disk and a few minutes
    python benchmarks/large_runs.py --cells 1e7

Each measurement has a process of its own, so that its peak memory is its own. Linux and macOS only.
"""

import argparse
import json
import os
import platform
import resource
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import gridsol as gs
from gridsol.engine.tiles import Runner

MINERALS = ["quartz", "calcite", "corundum", "fluorite", "fluorapatite"]
SALINITIES = 100
BYTES_PER_CELL = 9 * len(MINERALS)


def cube(cells: float) -> Any:
    side = round((cells / SALINITIES) ** 0.5)
    T, P, salt = np.linspace(400, 900, side), np.linspace(2, 15, side), np.linspace(0, 40, SALINITIES)
    return gs.solubility(gs.grid(T_C=T, P_kbar=P, NaCl_wt=salt), MINERALS, chunks="auto")


def seconds(action: Callable[[], Any]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def compute(cells: float, _: Path) -> dict[str, float]:
    """Every chunk, with one value of it kept."""
    values = cube(cells).solubility.data
    return {
        "seconds": seconds(
            values.map_blocks(lambda each: each[:1, :1, :1, :1].copy(), chunks=(1,) * 4).compute
        )
    }


def mean(cells: float, _: Path) -> dict[str, float]:
    return {"seconds": seconds(cube(cells).solubility.mean(["temperature", "pressure"]).compute)}


def save(cells: float, path: Path) -> dict[str, float]:
    def run() -> None:
        gs.save(cube(cells), path)
        os.sync()

    return {"seconds": seconds(run)}


def write_plainly(cells: float, path: Path) -> dict[str, float]:
    block = np.random.default_rng(0).bytes(2**22)

    def run() -> None:
        with path.open("wb") as file:
            for _ in range(round(cells * BYTES_PER_CELL / len(block))):
                file.write(block)
        os.sync()

    return {"seconds": seconds(run)}


def isobar(cells: float, _: Path) -> dict[str, float]:
    computed, run = [], Runner.__call__

    def counted(self: Runner, *arrays: Any) -> Any:
        computed.append(1)
        return run(self, *arrays)

    Runner.__call__ = counted  # type: ignore[assignment, method-assign]
    build, lazy = seconds(lambda: cube(cells)), cube(cells)
    select = seconds(lazy.sel(pressure=10, method="nearest").compute)
    return {
        "build": build,
        "seconds": select,
        "computed": len(computed),
        "chunks": lazy.status.data.npartitions,
    }


def measured(job: Callable[[float, Path], Any], cells: float, folder: Path, suffix: str = ".nc") -> Any:
    with tempfile.TemporaryDirectory(dir=folder) as own:
        os.sync()
        command = [
            sys.executable,
            __file__,
            "--job",
            job.__name__,
            f"{own}/cube{suffix}",
            "--cells",
            str(cells),
        ]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def interrupt(cells: float, folder: Path, suffix: str) -> float:
    """Seconds from Ctrl-C to the command's exit, once it has written a fifth of the cube."""
    side = round((cells / SALINITIES) ** 0.5)
    axes = [f"T_C=400:900:{500 / side:.6f}", f"P_kbar=2:15:{13 / side:.6f}", "NaCl_wt=0:39.6:0.4"]
    with tempfile.TemporaryDirectory(dir=folder) as own:
        command = [
            sys.executable,
            "-m",
            "gridsol",
            "solubility",
            *MINERALS,
            *axes,
            "-o",
            f"{own}/cube{suffix}",
        ]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and _size_of(Path(own)) < cells * BYTES_PER_CELL / 5:
                time.sleep(0.02)
            process.send_signal(signal.SIGINT)
            latency = seconds(process.wait)
        return latency if process.returncode == 130 else float("nan")


def _size_of(folder: Path) -> int:
    try:
        return sum(each.stat().st_size for each in folder.rglob("*"))
    except FileNotFoundError:
        return 0


def report(cells: float, folder: Path) -> None:
    def row(what: str, duration: float, peak: float | None = None) -> None:
        memory = f"{peak / 1e6:.0f} " if peak else ""
        print(f"| {what} | {duration:.3g} | {memory}|", flush=True)

    def timed(what: str, job: Callable[[float, Path], Any], size: float, suffix: str = ".nc") -> Any:
        figures = measured(job, size, folder, suffix)
        row(what.format(f"{size / 1e6:,g} million cells"), figures["seconds"], figures["peak"])
        return figures

    print(f"{platform.platform()}, {os.cpu_count()} cores; {len(MINERALS)} minerals in every cell\n")
    print("| Task | Time (s) | Peak memory (MB) |\n|---|---|---|")
    timed("Compute {} and write them to NetCDF", save, cells / 10)
    timed("Compute {} and write them to NetCDF", save, cells)
    timed("Compute {} and write them to Zarr", save, cells, ".zarr")
    timed("Compute {} and write nothing", compute, cells)
    row("Write as many bytes to the disk without gridsol", measured(write_plainly, cells, folder)["seconds"])
    timed("Take the mean of {}", mean, cells * 10)
    lazy = timed("Compute one isobar of a lazy cube of {}", isobar, 1e10)
    row("Set up that cube", lazy["build"])
    for name, suffix in {"NetCDF": ".nc", "Zarr": ".zarr"}.items():
        row(f"Stop after Ctrl-C while writing {name}", interrupt(cells, folder, suffix))
    print(f"\nThe isobar needs {lazy['computed']:,} of the cube's {lazy['chunks']:,} chunks.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cells", type=float, default=1e8)
    parser.add_argument("--folder", type=Path, default=Path(), help="on the disk to measure")
    parser.add_argument("--job", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    warnings.simplefilter("ignore", gs.GridsolWarning)  # advice on which model to use
    if not options.job:
        report(options.cells, options.folder)
        return
    name, path = options.job[0], Path(options.job[1])
    gs.save(cube(1e4), path.with_stem("warm"))  # imports and compilation are not what is measured
    figures = globals()[name](options.cells, path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps(figures | {"peak": peak}))


if __name__ == "__main__":
    main()
