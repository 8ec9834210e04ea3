"""The density at which an equation of state gives the pressure asked for."""

from collections.abc import Callable
from typing import Any

from gridsol_kernels.simd import Real, iterate, where

_TOLERANCE = 2e-13  # on the relative error left after the last step
_ROUNDING = 4e-15  # of a compressibility factor


def solve_density(
    compressibility_factor: Callable[[Real], tuple[Real, Real, Real]],
    target: Real,
    guess: Real,
    bracket: tuple[Real, Real],
    active: Any,
) -> tuple[Real, Any]:
    """Solve δ Z(δ) = target by Halley's method, bisecting whenever a step leaves the bracket.

    `compressibility_factor` gives Z and its first two derivatives by ln δ. Returns δ and where it failed.
    """

    def step(state: tuple[Real, Real, Real]) -> tuple[tuple[Real, Real, Real], Any]:
        delta, low, high = state
        Z, Z1, Z2 = compressibility_factor(delta)
        excess, slope, bend = Z - target / delta, Z + Z1, 0.5 * (Z1 + Z2)
        low, high = where(excess < 0, (delta, high), (low, delta))
        change = excess * slope / (slope * slope - excess * bend)
        moved = delta - delta * change
        usable = (slope > 0) & (moved >= low) & (moved <= high)
        # Halley's error is cubic in the step, by a factor that grows as the isotherm flattens.
        error = abs(change**3) * (slope * (10 * slope + 1) + bend * bend)
        accurate = usable & (error < _TOLERANCE * slope * slope) & (abs(excess) < 1e-3 * slope)
        exact = ~accurate & (abs(excess) < _ROUNDING)  # at the critical point the root is triple
        return (where(exact, delta, where(usable, moved, 0.5 * (low + high))), low, high), accurate | exact

    (delta, _, _), failed = iterate(step, (guess, *bracket), active, limit=100)
    return delta, failed
