"""The Gibbs energy and status of each reaction of a table, and the kernel behind `log_k`."""

import math
from collections.abc import Callable, Sequence

from gridsol_kernels import thermodynamics
from gridsol_kernels.constants import GAS_CONSTANT, REFERENCE_P, ZERO_CELSIUS
from gridsol_kernels.hkf import aqueous, berman, transitions
from gridsol_kernels.hkf import holland_powell as hp
from gridsol_kernels.hkf.layout import Column
from gridsol_kernels.simd import (
    Cells,
    Flags,
    Index,
    Real,
    Table,
    flag,
    fold,
    kernel_of_parts,
    maximum,
    minimum,
    order_of,
    repeat,
    value_of,
    variables,
    where,
    where_needed,
    within,
)
from gridsol_kernels.status import Status
from gridsol_kernels.water import iapws95
from gridsol_kernels.water.state import Water, solve_water

_OF_SOLUTES = (0, 1, 2, berman.THERMAL_TERMS)  # the linear terms of a constant heat capacity and volume
_NEAR_BOILING = 1.02  # times the boiling pressure, so that 1 atm counts as 1 bar
_HIGHEST_BOILING_T = 373 + ZERO_CELSIUS

# The order of the derivatives of G that each property takes.
ORDERS = {"log_k": 0, "gibbs_energy": 0, "enthalpy": 1, "entropy": 1, "volume": 1, "heat_capacity": 2}

_Energy = Callable[[Real, Real, Sequence[Real]], Real]  # of T, P and parameters


class Reactions:
    """The reactions of a table (see `layout`) in one pack of cells.

    What they share is computed here, once; make it outside any loop. Each row then costs a weighted sum.
    The equations of Holland & Powell are compiled only on request; without them, their tables are undefined.
    """

    def __init__(self, table: Table, water: Water, dielectric: str, holland_powell: bool = False) -> None:
        self.table = table
        self._holland_powell = holland_powell
        self.count = table.index(0, Column.REACTION_COUNT)
        self.T, self.P = T, P = water.T, water.P
        self.dielectric_constant, dielectric_status = water.dielectric_constant(dielectric)
        self._phase_terms = berman.linear_terms(T, P)
        self._solute_terms = aqueous.solute_terms(T, P)
        self._solvation = 1 / self.dielectric_constant - 1
        self._water_energy = where_needed(table[0, Column.ANY_WATER] > 0, water.gibbs_energy, 0.0)
        swollen = (table[0, Column.ANY_IONS] > 0) & (water.density < 1)
        self._g = where_needed(swollen, lambda: aqueous.g_function(T, P, water.density), 0.0)
        self._omega_per_charge = aqueous.omega_per_charge(self._g)

        self._status = _database_limits(value_of(T), value_of(P), table, water.table)
        if not holland_powell:
            self._status = self._status | flag(table[0, Column.ANY_HOLLAND_POWELL] > 0, Status.undefined)
        self._water_status = water.status
        self._solute_status = water.status | dielectric_status | aqueous.solute_limits(water.density)

    def gibbs_energy(self, row: Index | int) -> Real:
        """In J/mol, with the derivatives that T and P carry."""
        table = self.table
        moles = table[row, Column.WATER]
        # A reaction of minerals has a value even where water has none.
        water = where(moles != 0, self._water_energy * moles, 0.0)
        solutes = where(table[row, Column.HAS_SOLUTES] > 0, self._solutes(row), 0.0)
        terms = self._phase_terms
        linear = berman.weighted_sum(
            [table[row, at] for at in _OF_SOLUTES], [terms[at] for at in _OF_SOLUTES]
        )
        has_phases = table[row, Column.HAS_PHASES] > 0
        return (
            where_needed(has_phases, lambda: self._phases(row, self.T, self.P, terms), linear)
            + water
            + solutes
        )

    def status(self, row: Index | int) -> Flags:
        """Everything that the database, the water and the species of this reaction say of a cell."""
        table, T, P = self.table, value_of(self.T), value_of(self.P)
        plain_terms = [value_of(term) for term in self._phase_terms]

        def with_polymorph(at: Index, least: Real) -> Real:
            holds = within(T, 0, table[at, Column.CALIBRATED_T])
            return where(holds, minimum(least, self._phases(at, T, P, plain_terms)), least)

        least = self._fold(row, Column.POLYMORPHS, with_polymorph, 0.0)
        calibrated = within(T, table[row, Column.LOWEST_CALIBRATED_T], table[row, Column.CALIBRATED_T])
        calibrated = calibrated & within(P, 0, table[row, Column.CALIBRATED_P])
        return (
            self._status
            | where(table[row, Column.WATER] != 0, self._water_status, 0)
            | where(table[row, Column.HAS_SOLUTES] > 0, self._solute_status, 0)
            | where(table[row, Column.ION_COUNT] > 0, aqueous.ion_limits(T, P, order_of(self.T) > 0), 0)
            | flag(~calibrated, Status.extrapolated)
            | flag(least < 0, Status.metastable)
        )

    def _fold(
        self, row: Index | int, column: Column, step: Callable[[Index, Real], Real], start: Real
    ) -> Real:
        """Go through the rows that one of a reaction's lists names."""
        first, count = self.table.index(row, column), self.table.index(row, column + 1)
        return fold(count, lambda offset, state: step(first + offset, state), start)

    def _solutes(self, row: Index | int) -> Real:
        table = self.table
        omega = self._omega_per_charge * table[row, Column.CHARGE] + table[row, Column.OMEGA]
        omega = self._fold(
            row, Column.IONS, lambda at, total: total + table[at, 0] / (1 + self._g * table[at, 1]), omega
        )
        coefficients = table.row(row, aqueous.SOLUTE_TERMS, Column.SOLUTE)
        return berman.weighted_sum(coefficients, self._solute_terms) + omega * self._solvation

    def _phases(self, row: Index | int, T: Real, P: Real, terms: list[Real]) -> Real:
        table = self.table

        def transition(T: Real, P: Real, parameters: Sequence[Real]) -> Real:
            return transitions.transition_gibbs_energy(T, P, terms[: berman.THERMAL_TERMS], parameters)

        def add(total: Real, column: Column, energy: _Energy, count: int) -> Real:
            return self._fold(
                row,
                column,
                lambda at, so_far: so_far + energy(T, P, table.row(at, count, 1)) * table[at, 0],
                total,
            )

        total = berman.weighted_sum(table.row(row, berman.LINEAR_TERMS), terms)
        total = add(total, Column.LAMBDAS, berman.lambda_gibbs_energy, berman.LAMBDA_PARAMETERS)
        total = add(total, Column.DISORDERS, berman.disorder_gibbs_energy, berman.DISORDER_PARAMETERS)
        total = add(total, Column.TRANSITIONS, transition, transitions.TRANSITION_PARAMETERS)
        if self._holland_powell:
            total = add(total, Column.TAITS, hp.tait_gibbs_energy, hp.TAIT_PARAMETERS)
            total = add(total, Column.LANDAUS, hp.landau_gibbs_energy, hp.LANDAU_PARAMETERS)
            total = add(
                total, Column.BRAGG_WILLIAMS, hp.bragg_williams_gibbs_energy, hp.BRAGG_WILLIAMS_PARAMETERS
            )
        moles = table[row, Column.QUARTZ_VOLUME]
        return total + where_needed(
            moles != 0, lambda: transitions.quartz_volume_gibbs_energy(T, P) * moles, 0.0
        )


def _database_limits(T: Real, P: Real, table: Table, water_table: Table) -> Flags:
    defined = within(T, ZERO_CELSIUS, table[0, Column.HIGHEST_T]) & within(P, 0, table[0, Column.HIGHEST_P])
    restricted = table[0, Column.BOILING_CURVE_ONLY] > 0
    boiling = where_needed(
        restricted & defined & (T < _HIGHEST_BOILING_T), lambda: iapws95.boiling_pressure(T, water_table), 0.0
    )
    off_curve = restricted & (P > _NEAR_BOILING * maximum(boiling, REFERENCE_P))
    return flag(~defined, Status.undefined) | flag(off_curve, Status.extrapolated)


@kernel_of_parts(lambda names, **_: 2 if any(ORDERS[name] for name in names) else 4)
def reaction_properties(
    cells: Cells,
    water_table: Table,
    table: Table,
    *,
    names: tuple[str, ...],
    model: str,
    dielectric: str,
    holland_powell: bool = False,
) -> None:
    """Each of `names` for each reaction, the reaction varying fastest."""
    T, P = variables(max(ORDERS[name] for name in names), *cells.read(2))
    reactions = Reactions(table, solve_water(T, P, water_table, model), dielectric, holland_powell)

    def evaluate(row: Index) -> None:
        G = reactions.gibbs_energy(row)
        formulas = {
            "log_k": lambda: -value_of(G) / (value_of(T) * (GAS_CONSTANT * math.log(10))),
            "gibbs_energy": lambda: G,
            "enthalpy": lambda: thermodynamics.enthalpy(G, T) + table[row, Column.ENTHALPY],
            "entropy": lambda: thermodynamics.entropy(G),
            "volume": lambda: thermodynamics.volume(G),
            "heat_capacity": lambda: thermodynamics.heat_capacity(G, T),
        }
        values = {reactions.count * place + row: formulas[name]() for place, name in enumerate(names)}
        cells.write(row, reactions.status(row), values)

    repeat(reactions.count, evaluate)
