"""Halley's method inside a bracket, for an unknown that is positive."""

from collections.abc import Callable
from typing import NamedTuple

from gridsol_kernels.simd import Mask, Real, iterate, where


class Residual(NamedTuple):
    """A rising function near x, as a quadratic in the relative change of x."""

    excess: Real
    slope: Real
    bend: Real

    @property
    def overshoot(self) -> Real:
        """Halley's estimate of how far x lies past the root, relative to x."""
        return self.excess * self.slope / (self.slope * self.slope - self.excess * self.bend)


def find_root(
    residual_at: Callable[[Real], Residual],
    is_last_step: Callable[[Real, Real, Residual], Mask],
    guess: Real,
    bracket: tuple[Real, Real],
    active: Mask,
    *,
    rounding: float,
    limit: int = 100,
) -> tuple[Real, Mask]:
    """The root, and where it was not found. A step that would leave the bracket bisects it instead.

    The error after a step is cubic in its relative size, so `is_last_step(x, that cube, residual)` can spare
    an evaluation. At a critical point the root is triple, and the search ends on an excess below `rounding`.
    """

    def step(state: tuple[Real, Real, Real]) -> tuple[tuple[Real, Real, Real], Mask]:
        x, low, high = state
        excess, slope, _ = residual = residual_at(x)
        low, high = where(excess < 0, (x, high), (low, x))
        change = residual.overshoot
        moved = x - x * change
        usable = (slope > 0) & (moved >= low) & (moved <= high)
        accurate = usable & is_last_step(x, abs(change**3), residual) & (abs(excess) < 1e-3 * slope)
        exact = ~accurate & (abs(excess) < rounding)
        return (where(exact, x, where(usable, moved, 0.5 * (low + high))), low, high), accurate | exact

    (root, _, _), failed = iterate(step, (guess, *bracket), active, limit)
    return root, failed
