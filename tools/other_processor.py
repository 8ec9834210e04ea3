"""Whether another Python, such as one for ARM under an emulator, gives this one's results.

    python tools/other_processor.py OTHER/python

Each family of kernels makes one small call in both. Status must be the same, and values equal to 1e-12.
A whole rock amplifies rounding, so it must agree as well as it does with itself at neighbouring temperatures.
"""

import platform
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import gridsol as gs
from gridsol.bench.waters import seeded_analyses

TOLERANCE = 1e-12
THERMOCALC = Path(__file__).parent.parent / "tests" / "data" / "invented-thermocalc.txt"
BOILING = gs.grid(T_C=[150, 320, 450, 700], P_bar=[3, 90, 350, 2000], NaCl_wt=[0, 10, 60])
DEEP = gs.grid(T_C=[400, 600, 800], P_kbar=[5, 12, 30])


def rock(last_digits: int = 0) -> xr.Dataset:
    temperature = DEEP.temperature.values
    nudged = gs.grid(T_C=temperature + last_digits * np.spacing(temperature), P_kbar=DEEP.pressure.values)
    return gs.equilibrate(nudged, rock_mol={"forsterite": 5})


CALLS: dict[str, Callable[[], xr.Dataset]] = {
    "solubility": lambda: gs.solubility(BOILING, ["quartz", "calcite"]),
    "phases": lambda: gs.brine_phases(BOILING),
    "from enthalpy": lambda: gs.brine_phases(
        gs.grid(h_kJ_kg=[500, 1500, 2500], P_bar=[20, 100, 600], NaCl_wt=[0, 5, 50]), ["phase", "density"]
    ),
    "bulk solubility": lambda: gs.solubility(BOILING, ["quartz", "calcite"], phase="bulk"),
    "composite with sigma": lambda: gs.solubility(
        BOILING, ["quartz", "calcite", "barite"], "composite", uncertainty=True
    ),
    "hunt2012": lambda: gs.solubility(
        gs.grid(T_C=[600, 1060, 1100, 1400], P_kbar=[5, 9.4, 20]), "quartz", "hunt2012"
    ),
    "Holland-Powell": lambda: gs.species_properties(
        DEEP, [each.name for each in gs.read_database(THERMOCALC) if each.state == "mineral"], THERMOCALC
    ),
    "redox speciation": lambda: gs.speciate(
        DEEP, ["quartz", "magnetite"], {"NaCl": 0.5}, database="dew2019", redox="QFM"
    ),
    "water analyses": lambda: gs.speciate_waters(
        seeded_analyses(5)[["T_C", "pH", "Ca_mg_L", "ANC_mg_L_CaCO3"]]
    ),
    "equilibrate": rock,
}


def difference(ours: np.ndarray, theirs: np.ndarray) -> float:
    """The largest relative difference; infinite if flags or gaps differ."""
    if ours.dtype.kind != "f" or not np.array_equal(np.isfinite(ours), np.isfinite(theirs)):
        return 0.0 if np.array_equal(ours, theirs) else np.inf
    differs = np.isfinite(ours) & (ours != theirs)
    larger = np.maximum(abs(ours), abs(theirs))[differs]
    return float(np.max(abs(ours[differs] - theirs[differs]) / larger, initial=0))


def rounding_in_rock() -> float:
    """What the last digit of the temperature does here. Ions are a small difference of a rock's amounts."""
    molality = rock().molality.values
    return max(difference(molality, rock(last_digits).molality.values) for last_digits in range(1, 10))


def write(folder: Path) -> None:
    for name, call in CALLS.items():
        result = call()
        arrays: dict[str, Any] = {str(key): each.values for key, each in result.items()}
        np.savez(folder / name, **arrays)
        print(f"{platform.machine()}: computed {name}", file=sys.stderr)


def compare(python: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([python, __file__, "--write", folder], check=True)
        limits, agree = dict.fromkeys(CALLS, TOLERANCE) | {"equilibrate": rounding_in_rock()}, True
        for name, call in CALLS.items():
            with np.load(Path(folder, f"{name}.npz")) as theirs:
                found = {key: difference(each.values, theirs[key]) for key, each in call().items()}
            worst = max(found, key=found.__getitem__)
            print(
                f"{name:22} {found[worst]:.1e} of {limits[name]:.0e} allowed"
                + f", in {worst}" * bool(found[worst])
            )
            agree &= found[worst] <= limits[name]
    return agree


if __name__ == "__main__":
    warnings.simplefilter("ignore", gs.GridsolWarning)
    match sys.argv[1:]:
        case ["--write", folder]:
            write(Path(folder))
        case [python]:
            sys.exit(not compare(python))
        case _:
            sys.exit(__doc__)
