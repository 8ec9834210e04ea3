"""Building water's table with the exact solvers, which is then kept beside the kernels. `layout` reads it."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from gridsol_kernels.constants import CM3_PER_J_PER_BAR, ZERO_CELSIUS
from gridsol_kernels.interpolation import from_octaves
from gridsol_kernels.simd import (
    BoundKernel,
    Cells,
    Table,
    clip,
    derivative,
    kernel,
    log,
    minimum,
    sqrt,
    value_of,
    variables,
    where,
)
from gridsol_kernels.simd.cache import stored
from gridsol_kernels.water import iapws95, layout, zhang2005
from gridsol_kernels.water.coefficients import CRITICAL_DENSITY, CRITICAL_P, CRITICAL_T, SPECIFIC_GAS_CONSTANT
from gridsol_kernels.water.helmholtz import Isotherm

# Auxiliary equations of Wagner & Pruß (2002), Eqs. 2.6 and 2.7, as (coefficient, sixths of the exponent).
_LIQUID = (
    (1.99274064, 2),
    (1.09965342, 4),
    (-0.510839303, 10),
    (-1.75493479, 32),
    (-45.5170352, 86),
    (-674694.45, 220),
)
_VAPOUR = (
    (-2.0315024, 2),
    (-2.6830294, 4),
    (-5.38626492, 8),
    (-17.2991605, 18),
    (-44.7586581, 37),
    (-63.9201063, 71),
)


def water_table(model: str = "iapws95") -> Callable[[], np.ndarray]:
    """The parameter that a kernel passes on to `solve_water`."""
    return _zhang2005_table if model == "zhang2005" else _iapws95_table


@kernel
def _evaluate_phase(cells: Cells) -> None:
    """For the boiling curve: δZ, its slope, G/RT and H/RT, the last two less functions of T."""
    tau, delta = cells.read(2)
    energy = Isotherm(tau, frozenset({(0, 0), (1, 0), (2, 0), (0, 1)})).energy(delta)
    Z = 1 + derivative(energy, 1, 0)
    results = (
        delta * Z,
        Z + derivative(energy, 2, 0),
        log(delta) + value_of(energy) + Z,
        Z + derivative(energy, 0, 1),
    )
    cells.write(0, 0, dict(enumerate(results)))


def _boiling_rows() -> np.ndarray:
    """Maxwell's construction at each node, by Newton's method on both densities."""
    root = np.linspace(*layout.BOILING_AXIS)[1:]
    T = CRITICAL_T * (1 - root**2)
    tau, sixth = CRITICAL_T / T, np.cbrt(root)
    liquid = 1 + sum(n * sixth**k for n, k in _LIQUID)
    vapour = np.exp(sum(n * sixth**k for n, k in _VAPOUR))
    for _ in range(12):
        (p1, s1, g1, h1), (p2, s2, g2, h2) = (
            _evaluate_phase().evaluate([tau, each], 4)[0] for each in (liquid, vapour)
        )
        expansion = 1 / vapour - 1 / liquid
        reduced = (g1 - g2 - p1 / liquid + p2 / vapour) / expansion  # stationary in both densities
        liquid, vapour = liquid + (reduced - p1) / s1, vapour + (reduced - p2) / s2
    scale = CRITICAL_DENSITY * SPECIFIC_GAS_CONSTANT * CM3_PER_J_PER_BAR
    log_P = np.log(np.r_[CRITICAL_P, reduced * scale * T])
    clapeyron = (h2 - h1) / (expansion * reduced * T)
    slope = np.r_[0.0, clapeyron * -2 * CRITICAL_T * root] * layout.BOILING_AXIS.step
    return np.hstack([_hermite([log_P, slope]), _hermite([np.r_[1, liquid]]), _hermite([np.r_[1, vapour]])])


def _hermite(derivatives: list[np.ndarray]) -> np.ndarray:
    """For each unit interval, the polynomial that has these derivatives at both ends."""
    count = len(derivatives)
    at_end = np.array([[math.perm(power, order) for power in range(2 * count)] for order in range(count)])
    low = np.array([each[:-1] / math.factorial(order) for order, each in enumerate(derivatives)])
    remainder = np.array(derivatives)[:, 1:] - at_end[:, :count] @ low
    return np.vstack([low, np.linalg.inv(at_end[:, count:]) @ remainder]).T


@kernel
def _solve_node(cells: Cells, table: Table) -> None:
    """δ from a rough start. Liquid that is too superheated to exist is held at its boiling value."""
    T, P, may_be_gas = cells.read(3)
    tau, subcritical = CRITICAL_T / T, T < CRITICAL_T
    side = iapws95.choose_side(T, P, table, may_be_gas * iapws95.STABLE)
    low, high = where(subcritical, (side.low, side.high), (0.0, iapws95.DENSEST))
    ideal = iapws95.reduced_pressure(tau, P)
    gas_like = clip(ideal, 0.0, 1.3 * sqrt(sqrt(ideal)))
    guess = where(subcritical & ~side.is_gas, side.saturated * (1 + 5e-6 * P), gas_like)
    # Deep on the gas side the liquid's sheet is never read.
    is_read = (may_be_gas > 0) | (P > where(subcritical, side.boiling_P, CRITICAL_P) - 30)
    delta, failed = iapws95.solve(tau, P, clip(guess, low, high), (low, high), is_read)
    cells.keep(0, where(failed, side.saturated, delta))


@functools.cache
@stored
def _iapws95_table() -> np.ndarray:
    table = np.concatenate([np.zeros(layout.CRITICAL.end), _boiling_rows().ravel()])

    def at_nodes(bound: BoundKernel, *inputs: Any) -> np.ndarray:
        arrays = np.broadcast_arrays(*inputs)
        return bound.evaluate([each.ravel() for each in arrays], 1)[0].reshape(arrays[0].shape)

    def sheets(pair: layout.SheetPair) -> np.ndarray:
        return table[pair.start : pair.end].reshape(2, pair.rows.nodes, pair.columns.nodes)

    deep = at_nodes(_solve_node(table), *map(from_octaves, layout.DEEP.samples()), False)
    table[layout.DEEP.start : layout.DEEP.end] = layout.DEEP.fitted(deep)

    liquid, gas = sheets(layout.SHALLOW)
    tau, root = layout.SHALLOW.nodes()
    T, P = CRITICAL_T / tau[:, :1], np.maximum(root**4, 1e-9)
    liquid[:] = at_nodes(_solve_node(table), T, P, False)
    # Gas that would have condensed is held at the Z that it had on the boiling curve.
    low = slice(int(iapws95.CLEAR_OF_BOILING**0.25 / layout.SHALLOW.columns.step) + 3)
    P = np.fmin(P[:, low], at_nodes(_boiling_pressure(table), T) * (1 - 1e-8))
    gas[:, low] = at_nodes(_solve_node(table), T, P, True) / layout.gas_scale(P)

    liquid, gas = sheets(layout.CRITICAL)
    warmth, root = layout.CRITICAL.nodes()
    T = CRITICAL_T + (warmth * abs(warmth))[:, :1]
    boiling = np.where(
        T < CRITICAL_T, at_nodes(_boiling_pressure(table), T), np.asarray(layout.extended_boiling_pressure(T))
    )
    liquid[:] = at_nodes(_solve_node(table), T, boiling + root**4, False)
    gas[:] = at_nodes(_solve_node(table), T, boiling * (1 - 1e-8) - root**4, True)
    return table


@kernel
def _boiling_pressure(cells: Cells, table: Table) -> None:
    (T,) = cells.read(1)
    cells.keep(
        0,
        where(
            T <= CRITICAL_T * (1 + 1e-12),
            iapws95.boiling_pressure(clip(T, ZERO_CELSIUS, CRITICAL_T), table),
            math.nan,
        ),
    )


def boiling_pressure(T: np.ndarray) -> np.ndarray:
    """The boiling pressure from 0 °C to the critical point; NaN above it."""
    return _boiling_pressure(_iapws95_table).evaluate([np.ravel(T)], 1)[0].reshape(np.shape(T))


@kernel
def _zhang2005_node(cells: Cells, table: Table) -> None:
    """Its density; and, to two derivatives by T, what its Gibbs energy lacks of that of IAPWS-95."""
    plain_T, P = cells.read(2)
    (T,) = variables(2, plain_T)
    usual = iapws95.density(T, P, table, T > 0)[0]
    density = zhang2005.density_near(minimum(value_of(usual), 1.7), T, P, T > 0)[0]
    correction = iapws95.gibbs_energy(T, P, usual) - zhang2005.pressure_integral(T, P, density)
    cells.write(0, 0, dict(enumerate([density, *(derivative(correction, order) for order in range(3))])))


@functools.cache
@stored
def _zhang2005_table() -> np.ndarray:
    def at_nodes(*inputs: Any) -> np.ndarray:
        return _zhang2005_node(_iapws95_table).evaluate(
            [each.ravel() for each in np.broadcast_arrays(*inputs)], 4
        )[0]

    derivatives = at_nodes(np.linspace(*layout.ISOBAR_AXIS), zhang2005.ANCHOR_P)[1:]
    quintics = _hermite([each * layout.ISOBAR_AXIS.step**order for order, each in enumerate(derivatives)])
    densities = at_nodes(*map(from_octaves, layout.ZHANG.samples()))[0]
    return np.concatenate([_iapws95_table(), quintics.ravel(), layout.ZHANG.fitted(densities)])
