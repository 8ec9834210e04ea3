"""What varies the cost of a call: the region, derivatives, few cells, and starting up."""

import functools
import math
import os
import subprocess
import sys
import tempfile
import time
import warnings

import gridsol as gs
from gridsol.bench.measure import best_times
from gridsol.bench.workloads import CUBE_MINERALS, WORKLOADS, scattered

CALLS = {workload.name: workload for workload in WORKLOADS}
MAIN_JOB = f"solubility {' '.join(CUBE_MINERALS)} T_C=400:900:2 P_kbar=2:15:0.1 NaCl_wt=0:40:2 -o cube.nc"


def case(name, label, call=None, **ranges):
    """A variation on a workload, and the workload that it is compared with."""
    base = CALLS[name]
    return label, name, call or base.call, scattered(**ranges) if ranges else base.conditions


def solubility(minerals, model, **options):
    return functools.partial(gs.solubility, minerals=minerals, model=model, **options)


CASES = [
    case("water", "liquid, 0-330 °C, 150-250 bar", T_C=(0, 330), P_bar=(150, 250)),
    case("water", "vapour, 130-1000 °C, to 2 bar", T_C=(130, 1000), P_bar=(0.01, 2)),
    case("water", "across the boiling curve, to 220 bar", T_C=(100, 400), P_bar=(1, 220)),
    case("water", "10 K and 20 bar around the critical point", T_C=(364, 384), P_bar=(200, 240)),
    case("water", "0.5 K and 2 bar around it", T_C=(373.45, 374.45), P_bar=(218.6, 222.6)),
    case("cube", "scattered in the same box", T_C=(400, 900), P_kbar=(2, 15), NaCl_wt=(0, 40)),
    case("cube", "low-pressure brine, to 1 kbar", T_C=(25, 1000), P_bar=(1, 1000), NaCl_wt=(0, 60)),
    case("cube", "hot, salt-rich liquid below 390 bar", T_C=(680, 720), P_bar=(330, 380), NaCl_x=(0.68, 0.7)),
    case("cube", "with derivatives", solubility(CUBE_MINERALS, "brooks2018", derivatives=True)),
    case("hunt2012", "three roots, 1030-1135 °C, 5-9.5 kbar", T_C=(1030, 1135), P_kbar=(5, 9.5)),
    case("hunt2012", "2 K and 100 bar around the end point", T_C=(1064.7, 1068.7), P_bar=(9230, 9430)),
    case("hunt2012", "with derivatives", solubility("quartz", "hunt2012", derivatives=True)),
    case(
        "logk-dew",
        "a reaction with H2O",
        functools.partial(gs.log_k, reactions="corundum + H2O = 2 HAlO2(aq)"),
    ),
]


def relative_cost(*cases):
    """Of the first over the second, per cell. Each is a call and its conditions."""
    times = best_times([functools.partial(*each, threads=1) for each in cases], 1.5)
    first, second = (
        time / math.prod(each[1].sizes.values()) for time, each in zip(times, cases, strict=True)
    )
    return first / second


def relative_costs():
    print("| Variation | Against | Cost |\n|---|---|---|")
    for label, name, call, conditions in CASES:
        ratio = relative_cost((call, conditions()), (CALLS[name].call, CALLS[name].conditions()))
        print(f"| {label} | {name} | {ratio:.1f} |")
    box = CALLS["water"].conditions()
    ratio = relative_cost(
        *((solubility("quartz", "dolejs2010", derivatives=each), box) for each in (True, False))
    )
    print(f"| with derivatives | quartz alone, by dolejs2010 | {ratio:.1f} |")
    deep = scattered(T_C=(200, 1000), P_kbar=(2, 60))()
    reactions = ["quartz", "2 quartz = Si2O4(aq)", "quartz + H2O = HSiO3- + H+", "H2O = H+ + OH-"]
    log_k = functools.partial(gs.log_k, reactions=reactions)
    ratio = relative_cost((solubility("quartz", "sverjensky2014"), deep), (log_k, deep))
    print(f"| quartz in water by sverjensky2014 | its four log K | {ratio:.1f} |")


def small_calls():
    print("\n| 100 points | ms |\n|---|---|")
    conditions = scattered(100, T_C=(500, 900), P_kbar=(5, 10), NaCl_wt=(0, 0))
    jobs = {"`points`": conditions} | {
        name: functools.partial(each.call, conditions()) for name, each in CALLS.items()
    }
    for name, seconds in zip(jobs, best_times(list(jobs.values()), 0.5), strict=True):
        print(f"| {name} | {1e3 * seconds:.2f} |")


def start_up():
    print("\n| Command | Seconds |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:

        def run(arguments):
            started = time.perf_counter()
            command = [sys.executable, "-m", "gridsol", *arguments.split()]
            subprocess.run(
                command,
                cwd=folder,
                env=os.environ | {"NUMBA_CACHE_DIR": folder},
                check=True,
                capture_output=True,
            )
            return time.perf_counter() - started

        print(f"| the main job, first run, compiling | {run(MAIN_JOB):.1f} |")
        for label, arguments in [
            ("the main job again", f"{MAIN_JOB} --overwrite"),
            ("one point", "solubility quartz T_C=800 P_GPa=1 NaCl_molal=3"),
            ("`--help`", "--help"),
        ]:
            print(f"| {label} | {min(run(arguments) for _ in range(3)):.2f} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", gs.GridsolWarning)  # advice on which model to use
    relative_costs()
    small_calls()
    start_up()
