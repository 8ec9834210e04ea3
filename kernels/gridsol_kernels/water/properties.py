"""The kernel behind `water_properties`."""

import functools
import math
import operator
from collections.abc import Callable
from typing import NamedTuple

from gridsol_kernels.constants import WATER_ENTHALPY, WATER_ENTROPY, WATER_GIBBS_ENERGY, WATER_MOLAR_MASS
from gridsol_kernels.simd import (
    Cells,
    Real,
    Table,
    derivative,
    exp,
    has,
    kernel_of_parts,
    log,
    variables,
)
from gridsol_kernels.status import NO_VALUE
from gridsol_kernels.thermodynamics import enthalpy, entropy, heat_capacity
from gridsol_kernels.water import iapws95, viscosity
from gridsol_kernels.water.dielectric import debye_huckel
from gridsol_kernels.water.state import solve_water


class State(NamedTuple):
    T: Real
    density: Real
    G: Real
    epsilon: Real


class Formula(NamedTuple):
    order: int  # of the derivatives by T and P that it takes
    needs: str  # the member of State, beyond density
    evaluate: Callable[[State], Real]


FORMULAS = {
    "density": Formula(0, "density", lambda s: 1000 * s.density),
    "molar_volume": Formula(0, "density", lambda s: WATER_MOLAR_MASS / s.density),
    "expansivity": Formula(1, "density", lambda s: -derivative(log(s.density), 1, 0)),
    "compressibility": Formula(1, "density", lambda s: derivative(log(s.density), 0, 1)),
    "dexpansivity_dT": Formula(2, "density", lambda s: -derivative(log(s.density), 2, 0)),
    "gibbs_energy": Formula(0, "G", lambda s: s.G),
    "enthalpy": Formula(
        1, "G", lambda s: enthalpy(s.G, s.T, WATER_GIBBS_ENERGY, WATER_ENTHALPY, WATER_ENTROPY)
    ),
    "entropy": Formula(1, "G", lambda s: entropy(s.G)),
    "heat_capacity": Formula(2, "G", lambda s: heat_capacity(s.G, s.T)),
    "fugacity": Formula(0, "G", lambda s: exp(iapws95.log_fugacity(s.T, s.G))),
    "viscosity": Formula(0, "density", lambda s: viscosity.water_viscosity(s.T, s.density)),
    "dielectric_constant": Formula(0, "epsilon", lambda s: s.epsilon),
    "born_Z": Formula(0, "epsilon", lambda s: -1 / s.epsilon),
    "born_Q": Formula(1, "epsilon", lambda s: derivative(-1 / s.epsilon, 0, 1)),
    "born_Y": Formula(1, "epsilon", lambda s: derivative(-1 / s.epsilon, 1, 0)),
    "born_X": Formula(2, "epsilon", lambda s: derivative(-1 / s.epsilon, 2, 0)),
    "debye_huckel_A": Formula(0, "epsilon", lambda s: debye_huckel(s.T, s.density, s.epsilon)[0]),
    "debye_huckel_B": Formula(0, "epsilon", lambda s: debye_huckel(s.T, s.density, s.epsilon)[1]),
}


@kernel_of_parts(lambda names, **_: 2 if any(FORMULAS[name].order for name in names) else 4)
def water_properties(
    cells: Cells, table: Table, *, names: tuple[str, ...], model: str, dielectric: str
) -> None:
    formulas = [FORMULAS[name] for name in names]
    needs = {formula.needs for formula in formulas}
    T, P = variables(max(formula.order for formula in formulas), *cells.read(2))
    water = solve_water(T, P, table, model)
    epsilon, dielectric_status = (
        water.dielectric_constant(dielectric) if "epsilon" in needs else (math.nan, 0)
    )
    state = State(T, water.density, water.gibbs_energy() if "G" in needs else math.nan, epsilon)
    values = {row: formula.evaluate(state) for row, formula in enumerate(formulas)}
    own_limits = {
        row: dielectric_status for row, formula in enumerate(formulas) if formula.needs == "epsilon"
    }
    if "viscosity" in names:
        own_limits[names.index("viscosity")] = viscosity.limits(T, P)
    cells.write(0, functools.reduce(operator.or_, own_limits.values(), water.status), values)
    for row in values if own_limits else ():  # each property outlasts the ranges of the others
        cells.restore(row, ~has(water.status | own_limits.get(row, 0), NO_VALUE), values[row])
