"""A solved fluid: its status, and the results that `speciate` and `equilibrate` share."""

import math
from collections.abc import Callable

from gridsol_kernels.constants import LN10
from gridsol_kernels.simd import (
    Cells,
    Flags,
    Index,
    Mask,
    Real,
    Table,
    exp,
    flag,
    fold,
    has,
    repeat,
    where,
    within,
)
from gridsol_kernels.solubility.output import HIGHEST_MOLALITY
from gridsol_kernels.speciation.balances import Mixture
from gridsol_kernels.speciation.layout import FluidColumn, ResultColumn, SpeciesColumn
from gridsol_kernels.speciation.linear import Vector, add_products
from gridsol_kernels.speciation.newton import HIGHEST_LOG_STRENGTH, LOWEST_LOG_FRACTION, MOST_DISSOLVED, Trial
from gridsol_kernels.speciation.sweeps import ABSENT
from gridsol_kernels.status import NO_VALUE, Status

_CALIBRATED_STRENGTH, _CALIBRATED_MOLALITY = 1.0, 2.0  # mol/kg
_SUPERSATURATED = 1e-6  # ln(Q/K); a buffer may hold a rival at exactly zero


class Solution:
    """The mixture, placed at `trial`, after one last step.

    Taken as if linear, that step leaves nothing but rounding in the balances.
    """

    def __init__(self, mixture: Mixture, trial: Trial, step: Trial, slopes: Vector) -> None:
        self.mixture, self.trial = mixture, trial.moved(step, 1.0)
        shape = mixture.shape
        self.dissolved = mixture.nudge(step.changes(slopes, shape))
        self.strength = mixture.sparse(FluidColumn.SPECIES_LISTS, shape.charge_weight).total(
            mixture.molalities
        )

    def log_activity(self, at: Index) -> Real:
        """The natural logarithm of a species' activity, a mineral's Q/K or a gas's fugacity."""
        mixture, shape = self.mixture, self.mixture.shape
        total = add_products(
            mixture.log_k[at], mixture.weights(at)[shape.first_basis_weight :], self.trial.basis
        )
        if shape.solvent:
            total = total + mixture.constant(at, SpeciesColumn.WATER) * self.trial.log_fraction
        return total

    def total(self, k: Index) -> Real:
        return self.mixture.sparse(FluidColumn.TOTAL_LISTS, k).total(self.mixture.molalities)

    def status(self, unfinished: Mask) -> Flags:
        runaway = (
            ~(self.dissolved <= MOST_DISSOLVED)
            | (self.trial.log_strength > HIGHEST_LOG_STRENGTH - 1)
            | (self.trial.log_fraction < LOWEST_LOG_FRACTION + 0.01)
        )
        concentrated = (self.strength > _CALIBRATED_STRENGTH) | (self.dissolved > _CALIBRATED_MOLALITY)
        return (
            flag(concentrated, Status.extrapolated)
            | flag(runaway, Status.undefined)
            | flag(unfinished & ~runaway, Status.not_converged)
        )

    def rivals_status(self, T: Real, first: Index | int = 0) -> Flags:
        """Metastable where one of the rivals, from `first` on, could precipitate."""
        mixture = self.mixture

        def add(k: Index, status: Flags) -> Flags:
            at = mixture.count + first + k
            known = within(T, 0, mixture.constant(at, SpeciesColumn.HIGHEST_T))
            return status | flag(known & (self.log_activity(at) > _SUPERSATURATED), Status.metastable)

        return fold(mixture.index(FluidColumn.RIVALS) - first, add, flag(T < 0, Status.undefined))

    def write(self, cells: Cells, results: Table, status: Flags) -> Flags:
        """Store the molalities, the totals, pH, I and then what `results` asks for. Returns the status."""
        mixture, totals = self.mixture, self.mixture.index(FluidColumn.TOTALS)
        molalities, last = mixture.molalities, mixture.count + totals

        def capped(k: Index, status: Flags) -> Flags:
            return status | flag(
                ~(self.total(k) <= HIGHEST_MOLALITY) & ~has(status, NO_VALUE), Status.undefined
            )

        status = fold(totals, capped, status)
        # The molalities are finite if their sum is, as it must be for the status to allow a value.
        status = cells.write(0, status, {last + 1: self.strength})
        void = has(status, NO_VALUE)

        def keep(row: Index, value: Real) -> None:
            cells.keep(row, where(void, math.nan, value))

        def optional(column: ResultColumn, value: Callable[[Index], Real]) -> None:
            first = results.index(0, column)
            repeat(results.index(1, column), lambda k: keep(first + k, value(k)))

        def imbalance(_: Index) -> Real:
            charges = mixture.sparse(FluidColumn.CHARGE_LIST)
            cations, anions = charges.total(molalities, 1), charges.total(molalities, -1)
            return 100 * (cations + anions) / (cations - anions)

        def decimal(at: Index) -> Real:
            logarithm = self.log_activity(at)
            return where(logarithm < ABSENT / 100, -math.inf, logarithm / LN10)

        def keep_species(at: Index) -> None:
            keep(at, molalities[at])
            cells.keep_status(at, status)

        mixture.each_species(keep_species)
        repeat(totals, lambda k: keep(mixture.count + k, self.total(k)))
        keep(last, -decimal(mixture.index(FluidColumn.PROTON)))
        optional(ResultColumn.WATER_ACTIVITY, lambda _: exp(self.trial.log_fraction + 0 * self.strength))
        optional(ResultColumn.IMBALANCE, imbalance)
        optional(
            ResultColumn.REPORTED, lambda k: decimal(mixture.count + mixture.index(FluidColumn.RIVALS) + k)
        )
        optional(ResultColumn.ACTIVITIES, decimal)
        return status
