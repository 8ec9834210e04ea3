"""The stable composition that has a given activity of SiO2.

The activity rises with x, except for a loop inside the miscibility gap. Below the activity at which fluid and
melt coexist, the stable root (that of least H2O activity) is on the fluid's side; above it, on the melt's. So
the side is settled first, and the solver gets a bracket with only one root in it.
"""

from collections.abc import Callable
from typing import NamedTuple

from gridsol_kernels.halley import Residual, find_root
from gridsol_kernels.silica.gap import Gap, solve_gap
from gridsol_kernels.silica.guide import Guide
from gridsol_kernels.silica.mixing import Mixture
from gridsol_kernels.simd import (
    Mask,
    Real,
    clip,
    derivative,
    minimum,
    power,
    value_of,
    variables,
    where,
    where_needed,
    where_seldom,
)
from gridsol_kernels.simd.functions import LIMIT_TOLERANCE

CLOSE_CALL = 1e-4  # a bound on how far ln a at an interpolated divider is from that of coexistence
ROUGH_CALL = 2e-3  # a bound on how far it is from ln a interpolated between the dividers, plus that
GUESS_REACH = 5e-3  # how far, relative to it, the root may lie from a guess of `saturate_from`

_TOLERANCE = 1e-13  # on the relative error left in molality after the last step
_ROUNDING = 2e-15  # of ln a


class Branch(NamedTuple):
    """A range of x with just one root, the stable one."""

    low: Real
    high: Real
    guess: Real
    failed: Mask


def saturate(mixture: Mixture, potential: Real, guide: Guide, active: Mask) -> tuple[Real, Mask]:
    """The stable x at which ln a of SiO2 is `potential`, and where it was not found."""
    rough = guide.divider_potential() - potential
    surplus = where_seldom(
        active & (abs(rough) < ROUGH_CALL), lambda: mixture.potential(guide.divider) - potential, rough
    )
    close = active & (abs(surplus) < CLOSE_CALL)
    low, high = where(surplus > 0, (0.0, guide.divider), (guide.divider, 1.0))
    branch = where_seldom(
        close,
        lambda: branch_beside(solve_gap(mixture, close, guide.gap()), mixture, potential),
        Branch(low, high, guide.saturated(surplus > 0), close),
    )
    x, failed = solve(mixture, potential, branch, active)
    return x, branch.failed | failed


def saturate_from(
    guess: Real, mixture: Mixture, potential: Real, guide: Callable[[], Guide], active: Mask
) -> tuple[Real, Mask]:
    """`saturate`, given a guess that is NaN wherever it might lead to another root than the stable one."""
    trusted = active & (guess > 0)
    branch = Branch(guess * (1 - GUESS_REACH), minimum(guess * (1 + GUESS_REACH), 1.0), guess, trusted)
    x, missed = solve(mixture, potential, branch, trusted, limit=3)
    rest = missed | (active & ~trusted)
    return where_seldom(rest, lambda: saturate(mixture, potential, guide(), rest), (x, rest))


def inside_gap(mixture: Mixture, x: Real, guide: Guide, active: Mask) -> tuple[Mask, Mask]:
    """Where x would split into fluid and melt, and where that could not be settled."""
    surplus = mixture.potential(guide.divider) - mixture.potential(x)
    close = active & (abs(surplus) < CLOSE_CALL)

    def by_exact_gap() -> tuple[Mask, Mask]:
        fluid, melt, failed = solve_gap(mixture, close, guide.gap())
        return (x > fluid + LIMIT_TOLERANCE) & (x < melt - LIMIT_TOLERANCE), failed

    # Inside the gap, the stable composition of the same activity is across the divider.
    return where_needed(close, by_exact_gap, (surplus * (x - guide.divider) > 0, close))


def branch_beside(gap: Gap, mixture: Mixture, potential: Real) -> Branch:
    fluid, melt, failed = gap
    shortfall = potential - mixture.potential(fluid)
    overlap = 0.01 * (melt - fluid)  # past the rounding of the edges, and short of any other root
    low, high, edge = where(shortfall < 0, (0.0, fluid + overlap, fluid), (melt - overlap, 1.0, melt))
    # From the edge ln a rises linearly or, at the critical point, as about 4 times the cube.
    slope = abs(mixture.stability(edge)) / edge + power(4 * shortfall**2 + 1e-60, 1 / 3)
    return Branch(low, high, edge + shortfall / slope, failed)


def solve(
    mixture: Mixture, potential: Real, branch: Branch, active: Mask, limit: int = 100
) -> tuple[Real, Mask]:
    """The root on this branch, and where `limit` steps did not find it."""

    def residual_at(x: Real) -> Residual:
        excess, stability = mixture.potential(x) - potential, mixture.stability(*variables(1, x))
        return Residual(
            excess, value_of(stability), 0.5 * (x * derivative(stability, 1) - value_of(stability))
        )

    def is_last_step(x: Real, cube: Real, residual: Residual) -> Mask:
        _, slope, bend = residual
        return cube * (bend * bend + 3 * slope) < _TOLERANCE * (1 - x) * slope * slope

    low, high, guess, _ = branch
    start = clip(guess, low + 1e-6, high)
    return find_root(residual_at, is_last_step, start, (low, high), active, rounding=_ROUNDING, limit=limit)
