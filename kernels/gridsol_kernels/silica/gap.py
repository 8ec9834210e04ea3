"""The miscibility gap between fluid and melt. It does not depend on the melting curve of quartz.

Over the model's whole range the curvature of G has one minimum in x, so there is at most one gap.
"""

from typing import Any, NamedTuple

from gridsol_kernels.silica.mixing import Mixture
from gridsol_kernels.simd import (
    Real,
    clip,
    derivative,
    exp,
    iterate,
    log,
    maximum,
    sqrt,
    variables,
    where,
)

_NARROW = 1e-3  # a half-width below which the series about the critical point beats Newton's rounding


class Gap(NamedTuple):
    """Where there is no gap, both edges are the least stable composition."""

    fluid: Real
    melt: Real
    curvature: Real  # the least; negative where there is a gap
    failed: Any


def least_stable(mixture: Mixture, start: Real, active: Any) -> tuple[Real, Any]:
    """The composition of least curvature, and where it was not found."""

    def step(x: Real) -> tuple[Real, Any]:
        curvature = mixture.curvature(*variables(2, x))
        change = derivative(curvature, 1) / abs(derivative(curvature, 2))
        return x - clip(change, -0.05, 0.05), abs(change) < 1e-5

    return iterate(step, start, active, limit=40)


def solve_gap(mixture: Mixture, start: Real, active: Any) -> Gap:
    """The compositions that coexist (Eqs. A7 and A8). `start` is any composition from 0.2 to 0.9."""
    centre, lost = least_stable(mixture, start, active)
    curvature = mixture.curvature(*variables(3, centre))
    least, per_bend = derivative(curvature, 0), 1 / derivative(curvature, 2)
    # The gap of G's Taylor series about the centre, wrong only by the cube of its width.
    square = maximum(-6 * least * per_bend, 0.0)
    half = sqrt(square)
    middle = centre - clip(0.1 * square * derivative(curvature, 3) * per_bend, -0.05, 0.05)
    # A wide gap is approached from outside, clear of the spinodal.
    edges = where(middle + half < 0.99, (maximum(middle - half, 0.01), middle + half), (0.01, 0.9995))

    def step(edges: tuple[Real, Real]) -> tuple[tuple[Real, Real], Any]:
        fluid, melt = edges
        silica = log(melt / fluid) + mixture.log_gamma_silica(melt) - mixture.log_gamma_silica(fluid)
        water = log((1 - melt) / (1 - fluid)) + mixture.log_gamma_water(melt) - mixture.log_gamma_water(fluid)
        # Newton's steps in ln(x/(1 − x)), which the Gibbs-Duhem relation uncouples.
        first, second = (
            (other * silica + (1 - other) * water) / ((melt - fluid) * mixture.stability(own))
            for own, other in (edges, edges[::-1])
        )
        return (_shifted(fluid, first), _shifted(melt, second)), abs(first) + abs(second) < 2e-6

    (fluid, melt), failed = iterate(step, edges, active & (half > _NARROW), limit=40)
    return Gap(fluid, melt, least, lost | failed)


def _shifted(x: Real, change: Real) -> Real:
    raised = x * exp(clip(change, -1.0, 1.0))
    return raised / (1 - x + raised)
