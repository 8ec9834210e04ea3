"""First-order transitions and the volume of quartz, as SUPCRT92 has them (Helgeson et al. 1978).

A mineral is heated at 1 bar, then compressed through whichever phases lie on the way.
"""

from collections.abc import Sequence

from gridsol_kernels.constants import CM3_PER_J_PER_BAR, REFERENCE_P, REFERENCE_T
from gridsol_kernels.hkf.berman import THERMAL_TERMS, weighted_sum
from gridsol_kernels.simd import Real, log, maximum, minimum, where

TRANSITION_PARAMETERS = 3 + THERMAL_TERMS

# Quartz, in cm³/mol, K and bar.
_ALPHA_VOLUME = 22.688
_ALPHA_VOLUME_AT_TRANSITION = 23.348
_BETA_VOLUME = 23.72
_ALPHA_DV_DP = -0.4973e-4
_TRANSITION_T = 848.0
_TRANSITION_DP_DT = 38.5


def transition_gibbs_energy(
    T: Real, P: Real, thermal_terms: Sequence[Real], parameters: Sequence[Real]
) -> Real:
    """What a transition adds. The parameters are its T, dP/dT and ΔV, then the thermal coefficients of ΔG."""
    start, slope, volume, *coefficients = parameters
    passed = T > start
    p, boundary = P - REFERENCE_P, (T - start) * slope
    # The stretch of the compression that is spent in the upper phase.
    stretch = where(
        passed, where(slope > 0, minimum(p, boundary), p), where(slope < 0, maximum(p - boundary, 0.0), 0.0)
    )
    return where(passed, weighted_sum(coefficients, thermal_terms), 0.0) + stretch * (
        volume / CM3_PER_J_PER_BAR
    )


def quartz_volume_gibbs_energy(T: Real, P: Real) -> Real:
    """∫V dP of quartz beyond that of a constant volume. Coesite borrows it."""
    k, c, span = _TRANSITION_DP_DT, _ALPHA_DV_DP, _TRANSITION_T - REFERENCE_T
    p = P - REFERENCE_P
    beta = where(T > _TRANSITION_T, minimum(p, k * (T - _TRANSITION_T)), 0.0)
    # In α-quartz, V − V° = c p + (V at the transition − V° − c p)(T − Tr)/(span + p/k).
    swelling = (_ALPHA_VOLUME_AT_TRANSITION - _ALPHA_VOLUME + c * k * span) * log(
        (k * span + p) / (k * span + beta)
    )
    alpha = c / 2 * (p * p - beta * beta) + k * (T - REFERENCE_T) * (swelling - c * (p - beta))
    return (alpha + (_BETA_VOLUME - _ALPHA_VOLUME) * beta) / CM3_PER_J_PER_BAR
