"""Density and Gibbs energy of water from IAPWS-95."""

import functools
import math
from typing import NamedTuple

from gridsol_kernels.constants import (
    CM3_PER_J_PER_BAR,
    REFERENCE_P,
    REFERENCE_T,
    WATER_ENTROPY,
    WATER_GIBBS_ENERGY,
    WATER_MOLAR_MASS,
    ZERO_CELSIUS,
)
from gridsol_kernels.simd import (
    Flags,
    Mask,
    Real,
    Table,
    derivative,
    exp,
    flag,
    implicit,
    in_parts,
    iterate,
    log,
    maximum,
    minimum,
    order_of,
    unfused,
    value_of,
    variables,
    where,
    where_needed,
    where_seldom,
    within,
)
from gridsol_kernels.simd.functions import LIMIT_TOLERANCE
from gridsol_kernels.simd.jet import up_to
from gridsol_kernels.status import Status
from gridsol_kernels.water import layout
from gridsol_kernels.water.coefficients import (
    CRITICAL_DENSITY,
    CRITICAL_P,
    CRITICAL_T,
    IDEAL_TAU,
    SPECIFIC_GAS_CONSTANT,
)
from gridsol_kernels.water.helmholtz import Isotherm, ideal_energy, series_space
from gridsol_kernels.water.ice import is_ice
from gridsol_kernels.water.roots import solve_density

DENSEST = 6.0  # δ, above any root
_LAST_BOILING_T = CRITICAL_T - 1e-10  # the table's slope is 0/0 at the critical point itself
_SOLVER_SPACE = frozenset((i, 0) for i in range(4))
CLEAR_OF_BOILING = 300.0  # bar
STABLE = 1 - LIMIT_TOLERANCE  # of the boiling pressure: the boiling curve itself belongs to the liquid


def limits(T: Real, P: Real) -> Flags:
    """The status that the range of the equation gives a cell."""
    defined = within(T, ZERO_CELSIUS, 2000 + ZERO_CELSIUS) & within(P, 1e-100, 60000) & ~is_ice(T, P)
    calibrated = within(T, 0, 1000 + ZERO_CELSIUS) & within(P, 0, 10000)
    return flag(~defined, Status.undefined) | flag(~calibrated, Status.extrapolated)


def reduced_pressure(tau: Real, P: Real) -> Real:
    """P/(ρc R T), which equals δ Z."""
    return P * tau / (CRITICAL_DENSITY * SPECIFIC_GAS_CONSTANT * CM3_PER_J_PER_BAR * CRITICAL_T)


def boiling_pressure(T: Real, table: Table) -> Real:
    """Above the critical temperature, the critical pressure."""
    return exp(layout.boiling_curve(table, minimum(T, _LAST_BOILING_T))[0])


def boiling_temperature(P: Real, table: Table, active: Mask) -> Real:
    """For P up to the critical pressure, with the derivatives that it carries."""
    log_P = log(P)

    def log_boiling(T: Real) -> Real:
        return layout.boiling_curve(table, T)[0]

    def slope_at(T: Real) -> Real:
        return derivative(log_boiling(*variables(1, T)), 1)

    def step(T: Real) -> tuple[Real, Mask]:
        change = (value_of(log_P) - log_boiling(T)) / slope_at(T)
        return minimum(T + change, _LAST_BOILING_T), abs(change) < 1e-6

    guess = CRITICAL_T / (1 - (value_of(log_P) - math.log(CRITICAL_P)) / 7.3)  # ln P is nearly linear in 1/T
    T, _ = iterate(step, minimum(guess, _LAST_BOILING_T), active, limit=20)
    return implicit(lambda root: log_boiling(root) - log_P, T, slope_at(T), order_of(P))


def is_below(P: Real, boiling: Real) -> Mask:
    """Whether P is on the vapour's side."""
    return P < boiling * STABLE


def density(T: Real, P: Real, table: Table, active: Mask, gas_below: Real = STABLE) -> tuple[Real, Mask]:
    """The density in the active cells, and where the solver failed. Derivatives of T and P are passed on.

    It is the vapour's below the fraction `gas_below` of the boiling pressure, and otherwise the liquid's,
    even if superheated.
    """
    tau = CRITICAL_T / T
    guess, bracket = _starting_point(value_of(T), value_of(P), table, active, gas_below)
    delta, failed = in_parts(active, lambda: solve(value_of(tau), value_of(P), guess, bracket, active))
    return CRITICAL_DENSITY * in_parts(active, lambda: with_derivatives(delta, tau, P)), failed


class Side(NamedTuple):
    """Where a cell lies with respect to the boiling curve, and the δ that bracket its root there."""

    is_gas: Mask
    boiling_P: Real
    saturated: Real
    low: Real
    high: Real


def choose_side(T: Real, P: Real, table: Table, gas_below: Real) -> Side:
    """For cells below the critical temperature."""
    log_boiling, liquid, vapour = layout.boiling_curve(table, T)
    boiling = exp(log_boiling)
    is_gas = P < boiling * gas_below
    # Reach a tenth of the way into the two-phase region: short of the spinodal, and past the table's error.
    # In the last 5 mK the whole loop of the isotherm is within the tolerance of the boiling pressure.
    distinct = T < CRITICAL_T - 5e-3
    low = where(distinct & ~is_gas, liquid - 0.1 * (liquid - 1), 0.0)
    high = where(distinct & is_gas, vapour + 0.1 * vapour * (1 - vapour), DENSEST)
    return Side(is_gas, boiling, where(is_gas, vapour, liquid), low, high)


def _starting_point(
    T: Real, P: Real, table: Table, active: Mask, gas_below: Real
) -> tuple[Real, tuple[Real, Real]]:
    """The guess of δ, and its bracket."""
    supercritical, is_shallow = T >= CRITICAL_T, active & (P < layout.ABOVE_CRITICAL_REGION)

    def bracketed(guess: Real) -> tuple[Real, tuple[Real, Real]]:
        return guess, (where(supercritical, 0.0, 0.97 * guess), DENSEST)  # clear of spurious roots

    def shallow() -> tuple[Real, tuple[Real, Real]]:
        may_boil = is_shallow & ~supercritical & (P < CLEAR_OF_BOILING)
        thin = Side(supercritical & (P < CLEAR_OF_BOILING), 0.0, 0.0, 0.0, DENSEST)
        side = where_seldom(may_boil, lambda: choose_side(T, P, table, gas_below), thin)
        excess = P - where(may_boil, side.boiling_P, layout.extended_boiling_pressure(T))
        guess = where_seldom(
            (may_boil | (is_shallow & supercritical)) & layout.is_near_critical(T, excess),
            lambda: layout.near_critical_density(table, T, excess, where(may_boil, side.is_gas, excess < 0)),
            layout.shallow_density(table, T, P, side.is_gas),
        )
        guess = where(may_boil & side.is_gas, minimum(guess, side.saturated), maximum(guess, side.saturated))
        return where(may_boil, (guess, (side.low, side.high)), bracketed(guess))

    deep = where_needed(~is_shallow, lambda: layout.deep_density(table, T, P), 1.0)
    return where_needed(is_shallow, shallow, bracketed(deep))


def solve(tau: Real, P: Real, guess: Real, bracket: tuple[Real, Real], active: Mask) -> tuple[Real, Mask]:
    """δ inside the bracket, and where it was not found."""

    def compressibility_factor(delta: Real) -> tuple[Real, Real, Real]:
        # One round is usual. Moved out of the loop, the terms in τ would only overflow the registers.
        energy = Isotherm(unfused(tau) + 0 * delta, _SOLVER_SPACE).energy(delta)
        return 1 + derivative(energy, 1, 0), derivative(energy, 2, 0), derivative(energy, 3, 0)

    return solve_density(compressibility_factor, reduced_pressure(tau, P), guess, bracket, active)


def with_derivatives(delta: Real, tau: Real, P: Real) -> Real:
    """The root δ, given the derivatives that follow from those of τ and P."""
    if not (order := order_of(tau, P)):
        return delta
    Z = 1 + Isotherm(value_of(tau), series_space(order)).energy(delta).partial(0)
    target, log_tau = reduced_pressure(tau, P), log(tau)
    slope = value_of(Z) + derivative(Z, 1, 0)
    return implicit(lambda root: root * Z.at(log(root), log_tau) - target, delta, slope, order)


def specific_enthalpy(T: Real, density: Real, P: Real | None = None) -> tuple[Real, Real]:
    """h in kJ/kg, on the scale of steam tables, and the isobaric heat capacity in kJ/(kg K).

    Given P, the density may be a close guess: h is corrected to first order.
    """
    delta, tau = density / CRITICAL_DENSITY, CRITICAL_T / T
    residual = Isotherm(tau, up_to(2, 2)).energy(delta)
    (moving,) = variables(2, tau)
    ideal = ideal_energy(1.0, moving)
    Z, by_tau = 1 + derivative(residual, 1, 0), derivative(residual, 0, 1)
    h = Z + by_tau + tau * (IDEAL_TAU + derivative(ideal, 1))
    isochoric = by_tau - derivative(residual, 0, 2) - tau * tau * derivative(ideal, 2)
    by_delta, by_both = derivative(residual, 2, 0), derivative(residual, 1, 1)
    heat_capacity = isochoric + (Z - by_both) ** 2 / (Z + by_delta)
    if P is not None:
        h = h + (by_delta + by_both) * (reduced_pressure(tau, P) / delta - Z) / (Z + by_delta)
    return SPECIFIC_GAS_CONSTANT * T * h, SPECIFIC_GAS_CONSTANT * heat_capacity


def log_fugacity(T: Real, gibbs_energy: Real) -> Real:
    """ln f in bar, of water that has this Gibbs energy."""
    thermal = SPECIFIC_GAS_CONSTANT * T
    ideal_delta = reduced_pressure(CRITICAL_T / T, REFERENCE_P)
    ideal_gas = WATER_MOLAR_MASS * thermal * (1 + ideal_energy(ideal_delta, CRITICAL_T / T))
    return (gibbs_energy - _shifted(ideal_gas, T)) / (WATER_MOLAR_MASS * thermal)


def gibbs_energy(T: Real, P: Real, density: Real) -> Real:
    """The molar Gibbs energy, in the convention of the HKF databases."""
    return _shifted(_unshifted_gibbs_energy(T, P, density), T)


def _shifted(energy: Real, T: Real) -> Real:
    energy_shift, entropy_shift = _shifts()
    return energy + energy_shift - entropy_shift * (T - REFERENCE_T)


def _unshifted_gibbs_energy(T: Real, P: Real, density: Real) -> Real:
    # As A + PV it is stationary in density, so the solver's last digits do not matter.
    delta, tau = density / CRITICAL_DENSITY, CRITICAL_T / T
    series = Isotherm(value_of(tau), series_space(order_of(T, P))).energy(value_of(delta))
    energy = ideal_energy(delta, tau) + series.at(log(delta), log(tau))
    return WATER_MOLAR_MASS * (SPECIFIC_GAS_CONSTANT * T * energy + P / density / CM3_PER_J_PER_BAR)


def reference_density(T: Real) -> Real:
    """The density at the reference pressure, for T at the reference temperature, outside any kernel."""
    tau = CRITICAL_T / T
    delta, _ = solve(value_of(tau), REFERENCE_P, 3.1, (3.0, 3.2), active=True)
    return CRITICAL_DENSITY * with_derivatives(delta, tau, REFERENCE_P)


@functools.cache
def _shifts() -> tuple[float, float]:
    (T,) = variables(1, REFERENCE_T)
    energy = _unshifted_gibbs_energy(T, REFERENCE_P, reference_density(T))
    return float(WATER_GIBBS_ENERGY - value_of(energy)), float(WATER_ENTROPY + derivative(energy, 1))
