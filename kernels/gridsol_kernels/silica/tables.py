"""Building the table of rough values that start the solvers. `guide` reads it."""

import functools

import numpy as np

from gridsol_kernels.silica.gap import Gap, solve_gap
from gridsol_kernels.silica.guide import P_AXIS, SIMON_SATURATION, T_AXIS, Node, unstretched
from gridsol_kernels.silica.melting import quartz_potential, simon_temperature
from gridsol_kernels.silica.mixing import Mixture
from gridsol_kernels.silica.saturation import ROUGH_CALL, branch_beside, solve
from gridsol_kernels.simd import Real, exp, maximum, minimum, where
from gridsol_kernels.simd.cache import stored

_T, _P = np.linspace(*T_AXIS)[:, None], np.linspace(*P_AXIS)


@functools.lru_cache(maxsize=16)
@np.errstate(all="ignore")
def guide_table(melting_temperatures: tuple[float, ...]) -> np.ndarray:
    """What a `Guide` reads, given the melting temperature at each node of `P_AXIS`."""
    mixture, gap, divider = _gap_at_nodes()
    x = _saturated(mixture, gap, quartz_potential(_T, np.array(melting_temperatures)))
    fluid, melt = where(gap.exists, (minimum(x, gap.fluid), maximum(x, gap.melt)), (x, x))
    node = Node(divider, fluid, melt, gap.fluid, gap.melt, mixture.potential(divider))
    return np.stack([*map(np.asarray, node)]).reshape(1, -1)


@functools.cache
@stored
@np.errstate(all="ignore")
def simon_guide_table() -> np.ndarray:
    """The same for the built-in curve, followed by `SIMON_SATURATION`.

    A user's curve has no such patches, since it may bend in any way between two nodes.
    """
    down, P = SIMON_SATURATION.samples()

    def saturated_at(T: np.ndarray) -> np.ndarray:
        mixture = Mixture.at(T, P)
        return np.asarray(_saturated(mixture, _gap(mixture), quartz_potential(T, simon_temperature(P))))

    # In bands, so that the slow cells near the critical curve hold up few others.
    x = np.vstack([saturated_at(T) for T in np.array_split(unstretched(down), 24)])
    doubtful = _may_jump(unstretched(np.linspace(*SIMON_SATURATION.rows))[:, None])
    patches = SIMON_SATURATION.fitted(x).reshape(*doubtful.shape, -1)
    patches[doubtful] = np.nan
    melting = tuple(np.asarray(simon_temperature(_P)).tolist())
    return np.concatenate([guide_table(melting).ravel(), patches.ravel()])


def _may_jump(T: np.ndarray) -> np.ndarray:
    """The patches in which the stable root may change from fluid to melt, or lie near another."""
    mixture, gap, divider = _divided_gap(T)
    surplus = np.asarray(mixture.potential(divider) - quartz_potential(T, simon_temperature(_P)))
    is_one_side = _at_corners(surplus > ROUGH_CALL).all(0) | _at_corners(surplus < -ROUGH_CALL).all(0)
    # A gap begins where the least stability, which is at the divider, falls to zero.
    is_clear_of_gap = _at_corners(np.asarray(~gap.exists & (mixture.stability(divider) > 0.005))).all(0)
    return np.asarray(~(is_one_side | is_clear_of_gap))


def _at_corners(nodes: np.ndarray) -> np.ndarray:
    return np.array([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]])


def _gap(mixture: Mixture) -> Gap:
    return solve_gap(mixture, np.ones_like(mixture.q, bool))


def _saturated(mixture: Mixture, gap: Gap, potential: Real) -> Real:
    x, _ = solve(mixture, potential, branch_beside(gap, mixture, potential), potential < 0)
    return where(potential < 0, x, exp(potential))  # past melting, Raoult's law carries x on smoothly


@functools.cache
def _gap_at_nodes() -> tuple[Mixture, Gap, Real]:
    return _divided_gap(_T)


def _divided_gap(T: np.ndarray) -> tuple[Mixture, Gap, Real]:
    mixture = Mixture.at(T, _P)
    gap = _gap(mixture)
    low, high, coexistence = gap.fluid, gap.melt, mixture.potential(gap.fluid)
    for _ in range(24):
        middle = 0.5 * (low + high)
        low, high = where(mixture.potential(middle) > coexistence, (middle, high), (low, middle))
    return mixture, gap, low
