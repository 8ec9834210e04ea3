"""Where a published model differs tenfold from the composite, looked up in stored maps.

A map has a byte for each bin of salinity, temperature and pressure, with a bit for each `phase=`.
`python -m refit.regions` writes them.
"""

import functools
import math
from collections.abc import Iterable, Mapping, Sequence
from importlib import resources
from typing import Any

import numpy as np

from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.solubility.solvent import PHASES
from gridsol_kernels.water.coefficients import CRITICAL_T

FILE = "tenfold.npz"
BOILING = "boiling"  # in the file, ln of water's boiling pressure at the BOILING_T
BOILING_T = np.linspace(ZERO_CELSIUS, CRITICAL_T, 1500)
SHAPE = (32, 110, 184)
_T_STEP = 10.0  # K, from 0 °C
# Pressure counts from the boiling curve, so that no bin holds both liquid water and steam.
_LOG_P_STEP, _BINS_OF_STEAM, _AS_LIQUID = 0.125, 64, 1e-5
_ROOT_X_STEP = 0.75**0.25 / (SHAPE[0] - 1)  # in the fourth root; pure water has a bin of its own
_HIGHEST_T = ZERO_CELSIUS + _T_STEP * SHAPE[1] + 1e-6
_FEW_CELLS = 2000

Bins = tuple[Any, Any, Any]


def centres(log_boiling: np.ndarray) -> Bins:
    """K, bar and the mole fraction of NaCl in the middle of each bin, to be broadcast together."""
    salt, heat, level = np.ogrid[: SHAPE[0], : SHAPE[1], : SHAPE[2]]
    T = ZERO_CELSIUS + (heat + 0.5) * _T_STEP
    P = np.exp(np.interp(T, BOILING_T, log_boiling) + (level + 0.5 - _BINS_OF_STEAM) * _LOG_P_STEP)
    return T, P, (np.maximum(salt - 0.5, 0) * _ROOT_X_STEP) ** 4


def _bins(T: np.ndarray, P: np.ndarray, x: np.ndarray) -> Bins:
    """Along each axis of a map. A cell off the map, or NaN, gets the blank bin after the last."""
    with np.errstate(all="ignore"):
        level = (np.log(P) - np.interp(T, BOILING_T, _stored(BOILING)) + _AS_LIQUID) / _LOG_P_STEP
        heat = np.minimum((T - ZERO_CELSIUS) / _T_STEP, SHAPE[1] - 1)
        places = (
            np.ceil(np.sqrt(np.sqrt(x)) / _ROOT_X_STEP),
            np.where((T >= ZERO_CELSIUS) & (T <= _HIGHEST_T), heat, math.nan),
            np.maximum(level + _BINS_OF_STEAM, 0),
        )
    salt, heat, level = (
        np.fmin(each, size).astype(np.intp) for each, size in zip(places, SHAPE, strict=True)
    )
    return salt, heat, level


@functools.cache
def _names() -> frozenset[str]:
    with (resources.files("gridsol") / "data" / FILE).open("rb") as file:
        return frozenset(np.load(file).files)


@functools.lru_cache(maxsize=1)
def _stored(name: str) -> np.ndarray:
    with (resources.files("gridsol") / "data" / FILE).open("rb") as file:
        return np.load(file)[name]


def variant_of(model: str, settings: Mapping[str, Any]) -> str:
    """The name of a model with these settings. Only those that `refit.regions` sweeps have maps."""
    texts = (
        f"{name}={each.casefold()}" if isinstance(each, str) else name for name, each in settings.items()
    )
    return ",".join([model, *sorted(texts)])


def mapped(model: str, minerals: Iterable[str]) -> tuple[str, ...]:
    """Those of the minerals for which the model differs tenfold anywhere."""
    return tuple(each for each in minerals if f"{model}/{each}" in _names())


@functools.lru_cache(maxsize=16)
def _joint_map(model: str, minerals: tuple[str, ...], phase: str) -> np.ndarray:
    """A bit for each mineral, of which a model maps at most eight."""
    joint = np.zeros([size + 1 for size in SHAPE], np.uint8)
    for bit, mineral in enumerate(minerals):
        joint[:-1, :-1, :-1] |= (_stored(f"{model}/{mineral}") >> PHASES.index(phase) & 1) << bit
    return joint


def differing(
    model: str, minerals: tuple[str, ...], phase: str, tiles: Iterable[Sequence[np.ndarray]]
) -> list[str]:
    """Those of the `mapped` minerals that differ tenfold in some cell. Each tile is K, bar and x."""
    joint, found = _joint_map(model, minerals, phase), 0
    for tile in tiles:
        if max(each.size for each in tile) > _FEW_CELLS and not _any_bit(joint[_span(*tile)]) & ~found:
            continue
        salt, heat, level = _bins(*tile)
        found |= _any_bit(joint.take((salt * joint.shape[1] + heat) * joint.shape[2] + level))
        if found.bit_count() == len(minerals):
            break
    return [each for bit, each in enumerate(minerals) if found >> bit & 1]


def _any_bit(bytes_: np.ndarray) -> int:
    return int(np.bitwise_or.reduce(bytes_, axis=None))


def _span(*conditions: np.ndarray) -> tuple[slice, ...]:
    """The box of bins around the cells, which is far cheaper to find than the bin of each."""
    T, P, x = (np.array([np.fmin.reduce(each, None), np.fmax.reduce(each, None)]) for each in conditions)
    bins = _bins(T[::-1].clip(ZERO_CELSIUS, _HIGHEST_T), np.maximum(P, 0), np.maximum(x, 0))
    return tuple(slice(each.min(), each.max() + 1) for each in bins)


def thinned(values: np.ndarray, quantity: int) -> np.ndarray:
    """Of an axis of a grid, in K (0), bar (1) or x (2), the places of a few values in each bin."""
    with np.errstate(all="ignore"):
        scaled = (values / _T_STEP, np.log(values) / _LOG_P_STEP, values**0.25 / _ROOT_X_STEP)[quantity]
    return np.unique(np.ceil(2 * scaled), return_index=True)[1]
