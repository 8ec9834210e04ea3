"""Timing a workload and its peers in the same run."""

import functools
import importlib.metadata
import importlib.util
import math
import platform
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import llvmlite.binding
import numpy as np

import gridsol as gs
from gridsol.bench.peers import COOLPROP_AS_YARDSTICK, Peer
from gridsol.bench.workloads import WORKLOADS, Workload
from gridsol.conditions import in_kernel_units
from gridsol.engine.limits import thread_count
from gridsol_kernels.constants import ZERO_CELSIUS


def best_time(job: Callable[[], Any], seconds: float) -> float:
    """The shortest of at least two runs that go on for `seconds`. Noise only ever adds time."""
    times: list[float] = []
    while len(times) < 2 or sum(times) < seconds:
        started = time.perf_counter()
        job()
        times.append(time.perf_counter() - started)
    return min(times)


def thread_counts(most: int) -> list[int]:
    """1, 2, 4, ... and `most`."""
    return sorted({*(2**power for power in range(most.bit_length())), most})


def measure(
    workload: Workload, threads: Sequence[int], seconds: float, with_peers: bool = True
) -> dict[str, Any]:
    conditions, check = workload.conditions(), workload.check
    cells = math.prod(conditions.sizes.values())
    ours = float(workload.call(gs.grid(**check.conditions)).values.flat[0])  # which also compiles
    rates = {
        count: cells / best_time(functools.partial(workload.call, conditions, threads=count), seconds)
        for count in threads
    }
    installed = [peer for peer in workload.peers if with_peers and importlib.util.find_spec(peer.package)]
    return {
        "name": workload.name,
        "description": workload.description,
        "cells": cells,
        "cells_per_second": rates,
        "check": {"ours": ours, "expected": check.value, "source": check.source},
        "peers": [_measure_peer(peer, workload, conditions, rates[1], seconds) for peer in installed],
    }


def _measure_peer(
    peer: Peer, workload: Workload, conditions: Any, our_rate: float, seconds: float
) -> dict[str, Any]:
    if peer is COOLPROP_AS_YARDSTICK:  # always on the points of the water workload
        conditions = WORKLOADS[0].conditions()
    record: dict[str, Any] = {"package": peer.package, "task": peer.task}
    T_C, P_bar = _first_points(conditions, peer.points)
    job = peer.prepare(T_C, P_bar)
    rate = peer.points / best_time(job, seconds)
    record |= {
        "version": importlib.metadata.version(peer.package),
        "cells_per_second": rate,
        "ratio": our_rate / rate,
    }
    if peer.comparable:
        ours = workload.call(gs.points(T_C=T_C, P_bar=P_bar)).values.ravel()
        record["median_difference"] = float(np.nanmedian(np.abs(np.asarray(job(), float) / ours - 1)))
    return record


def _first_points(conditions: Any, count: int) -> tuple[np.ndarray, np.ndarray]:
    T, P = (in_kernel_units(conditions, name).values[:count] for name in ("temperature", "pressure"))
    return T - ZERO_CELSIUS, P


def machine() -> dict[str, Any]:
    features = llvmlite.binding.get_host_cpu_features()
    versions = {name: importlib.metadata.version(name) for name in ("numba", "numpy", "xarray")}
    return {
        "processor": _processor_name(),
        "architecture": llvmlite.binding.get_host_cpu_name(),
        "vectors": next(
            (name for name in ("avx512f", "avx2", "avx", "sse2", "neon") if features.get(name)), "unknown"
        ),
        "cores": thread_count(None),
        "system": platform.system(),
        "versions": {"gridsol": gs.__version__, "python": platform.python_version(), **versions},
    }


def _processor_name() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())
