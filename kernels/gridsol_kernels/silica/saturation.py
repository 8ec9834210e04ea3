"""The stable composition that has a given activity of SiO2.

The activity rises with x, except for a loop inside the miscibility gap. Below the activity at which fluid and
melt coexist, the stable root (that of least H2O activity) is on the fluid's side; above it, on the melt's. So
the side is settled first, and the solver gets a bracket with only one root in it.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gridsol_kernels.silica.gap import Gap, solve_gap
from gridsol_kernels.silica.melting import quartz_activity
from gridsol_kernels.silica.mixing import HIGHEST_P, LOWEST_P, LOWEST_T, Mixture
from gridsol_kernels.simd import (
    Real,
    Table,
    clip,
    derivative,
    exp,
    maximum,
    minimum,
    power,
    variables,
    where,
    where_needed,
)
from gridsol_kernels.simd.functions import LIMIT_TOLERANCE
from gridsol_kernels.water.layout import Axis
from gridsol_kernels.water.roots import solve_density

T_AXIS = Axis(LOWEST_T, LOWEST_T + 1900, 191)
P_AXIS = Axis(LOWEST_P, HIGHEST_P, 85)
_SHEETS = 3  # at each node: the divider, and guesses for fluid and melt

# A bound on how far the activity at an interpolated divider is from that of coexistence.
CLOSE_CALL = 1e-4


class Guide(NamedTuple):
    """Rough values, from a table. The answer depends on none of them."""

    divider: Real  # the x in mid-gap that has the activity of coexistence; with no gap, any x serves
    guess: Callable[[Any], Real]  # of x at quartz saturation, given where it lies below the divider


def read_guide(table: Table, T: Real, P: Real) -> Guide:
    row, down = T_AXIS.locate(minimum(T, T_AXIS.last))
    column, across = P_AXIS.locate(P)
    corner = _SHEETS * (row * P_AXIS.nodes + column)

    def interpolate(first: Real) -> Real:
        a, b, c, d = (table.gather(first, _SHEETS * each) for each in (0, 1, P_AXIS.nodes, P_AXIS.nodes + 1))
        cool, hot = a + across * (b - a), c + across * (d - c)
        return cool + down * (hot - cool)

    return Guide(interpolate(corner), lambda is_fluid: interpolate(corner + where(is_fluid, 1.0, 2.0)))


class Branch(NamedTuple):
    """A range of x with just one root, the stable one."""

    low: Real
    high: Real
    guess: Real
    failed: Any


def stable_branch(mixture: Mixture, activity: Real, guide: Guide, active: Any) -> Branch:
    surplus = mixture.silica_activity(guide.divider) - activity
    close = active & (abs(surplus) < CLOSE_CALL)

    def by_exact_gap() -> Branch:
        fluid, melt, _, failed = solve_gap(mixture, guide.divider, close)
        shortfall = activity - mixture.silica_activity(fluid)
        overlap = 0.01 * (melt - fluid)  # past the rounding of the edges, and short of any other root
        low, high, edge = where(shortfall < 0, (0.0, fluid + overlap, fluid), (melt - overlap, 1.0, melt))
        # From the edge the activity rises linearly or, at the critical point, as about 3 times the cube.
        slope = activity * abs(mixture.stability(edge)) / edge + power(3 * shortfall**2 + 1e-60, 1 / 3)
        return Branch(low, high, edge + shortfall / slope, failed)

    bracket = where(surplus > 0, (0.0, guide.divider), (guide.divider, 1.0))
    return where_needed(close, by_exact_gap, Branch(*bracket, guide.guess(surplus > 0), close))


def stable_root(mixture: Mixture, activity: Real, guide: Guide, active: Any) -> tuple[Real, Any]:
    """x in the active cells, and where it was not found."""

    def coefficient(x: Real) -> tuple[Real, Real, Real]:
        gamma, stability = exp(mixture.log_gamma_silica(x)), mixture.stability(*variables(1, x))
        slope = stability.value - 1
        return gamma, gamma * slope, gamma * (slope * slope + x * derivative(stability, 1))

    low, high, guess, lost = stable_branch(mixture, activity, guide, active)
    # x γ(x) = a has the form of an equation of state, δ Z(δ) = P/RT.
    x, failed = solve_density(coefficient, activity, clip(guess, low + 1e-6, high), (low, high), active)
    return x, lost | failed


def inside_gap(mixture: Mixture, x: Real, divider: Real, active: Any) -> tuple[Any, Any]:
    """Where x would split into fluid and melt, and where that could not be settled."""
    surplus = mixture.silica_activity(divider) - mixture.silica_activity(x)
    close = active & (abs(surplus) < CLOSE_CALL)

    def by_exact_gap() -> tuple[Any, Any]:
        fluid, melt, _, failed = solve_gap(mixture, divider, close)
        return (x > fluid + LIMIT_TOLERANCE) & (x < melt - LIMIT_TOLERANCE), failed

    # Inside the gap, the stable composition of the same activity is across the divider.
    return where_needed(close, by_exact_gap, (surplus * (x - divider) > 0, close))


@functools.cache
@np.errstate(all="ignore")
def _gap_at_nodes() -> tuple[Mixture, Gap, np.ndarray]:
    mixture = Mixture.at(np.linspace(*T_AXIS)[:, None], np.linspace(*P_AXIS))
    gap = solve_gap(mixture, 0.4, np.ones((T_AXIS.nodes, P_AXIS.nodes), bool))
    low, high, coexistence = gap.fluid, gap.melt, mixture.silica_activity(gap.fluid)
    for _ in range(24):
        middle = 0.5 * (low + high)
        low, high = where(mixture.silica_activity(middle) > coexistence, (middle, high), (low, middle))
    return mixture, gap, low


@functools.lru_cache(maxsize=16)
@np.errstate(all="ignore")
def guide_table(melting_temperatures: tuple[float, ...]) -> np.ndarray:
    """What `read_guide` reads, given the melting temperature at each node of `P_AXIS`."""
    mixture, gap, divider = _gap_at_nodes()
    activity = quartz_activity(np.linspace(*T_AXIS)[:, None], np.array(melting_temperatures))
    x, _ = stable_root(mixture, activity, Guide(divider, lambda is_fluid: 1.0 - is_fluid), activity < 1)
    x = where(activity < 1, x, activity)  # past melting, Raoult's law carries x on smoothly
    # Fluid and melt have a sheet each, so that no guess is an average across the jump.
    guesses = where(gap.curvature < 0, (minimum(x, gap.fluid), maximum(x, gap.melt)), (x, x))
    return np.stack([divider, *guesses], axis=-1).reshape(1, -1)
