"""Solving for the species of one fluid.

At fixed ionic strength the balances are the gradient of a convex function of the log activities of the basis
species: there is one solution, and the Jacobian is positive definite. Sweeps that balance one basis species
at a time find the orders of magnitude. Newton's method then finishes, with ln I as one more unknown.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from gridsol_kernels.constants import GAS_CONSTANT
from gridsol_kernels.hkf.reactions import Reactions
from gridsol_kernels.simd import (
    Cells,
    Index,
    Jet,
    Real,
    Table,
    clip,
    flag,
    fold,
    has,
    iterate,
    log,
    maximum,
    minimum,
    repeat,
    value_of,
    where,
    where_needed,
)
from gridsol_kernels.solubility.output import HIGHEST_MOLALITY
from gridsol_kernels.speciation.activity import Screening, screening
from gridsol_kernels.speciation.balances import Mixture
from gridsol_kernels.speciation.layout import FluidColumn, Shape, SpeciesColumn
from gridsol_kernels.speciation.linear import Factors, Vector, add_products, largest, moved
from gridsol_kernels.status import NO_VALUE, Status
from gridsol_kernels.water.dielectric import debye_huckel

_LEAST_AMOUNT = 1e-200  # mol/kg; less counts as none
_ABSENT = -1e5  # a log activity that makes every species of that basis species exactly zero
_FIRST_LOG_ACTIVITY = -10.0
_HIGHEST_LOG_STRENGTH = math.log(100 * HIGHEST_MOLALITY)
_MOST_SWEEPS, _MOST_STEPS = 8, 400
_SWEEP_TOLERANCE = 2.0
_STEP_TOLERANCE = 3e-7  # the error left is about its square
_LEAST_MARGIN = 1e-4  # by which the feedback of ionic strength on itself stays below one

_CALIBRATED_STRENGTH, _CALIBRATED_MOLALITY = 1.0, 2.0  # mol/kg


class Trial(NamedTuple):
    log_activities: Vector
    log_strength: Real
    steps: Real


class Fluid:
    """A row of the table of fluids, solved in one pack of cells for the given amounts of solutes."""

    def __init__(
        self,
        cells: Cells,
        reactions: Reactions,
        density: Real,
        fluids: Table,
        species: Table,
        row: Index | int,
        solutes: Sequence[Real],
        shape: Shape,
    ) -> None:
        first, count = (
            fluids.index(row, each) for each in (FluidColumn.FIRST_SPECIES, FluidColumn.SPECIES_COUNT)
        )
        self.mixture = Mixture(cells, species, first, count, shape)
        self._reactions, self._species = reactions, species
        self._A, self._B = debye_huckel(reactions.T, density, reactions.dielectric_constant)
        self._minus_inverse_RT = -1 / (GAS_CONSTANT * reactions.T)
        repeat(count, self._store_log_k)

        width = 1 + len(solutes)
        supplies = [fluids.row(row, width, FluidColumn.BASIS + k * width) for k in range(shape.basis)]
        self._amounts = [add_products(0 * each[0], each[1:], solutes) for each in supplies]
        start = tuple(map(_first_log_activity, (each[0] for each in supplies), self._amounts))

        status = reactions.status(fluids.index(row, FluidColumn.STATUS_REACTION))
        for each in solutes:
            status = status | flag(~((each >= 0) & (each < math.inf)), Status.undefined)
        self.status = status | self._solve(start, ~has(status, NO_VALUE))

    def total_with_derivatives(self, weight: Callable[[Index], Real]) -> Real:
        """The sum of the molalities times their weights, with the first derivatives that T and P carry.

        One solve of the transposed Newton equations tells how the sum answers a change of each species' K.
        """
        mixture, total = self.mixture, self.mixture.total(weight)
        if not isinstance(self._minus_inverse_RT, Jet):
            return total
        terms = screening(self._A, self._B, self.solution.log_strength)[0]
        slopes = self._screening(self.solution)[1]

        def responses(at: Index) -> list[Real]:
            return [
                weight(at) * each
                for each in (*mixture.weights(at)[:-1], mixture.plus_screening(0.0, at, slopes))
            ]

        *by_activity, by_strength = mixture.sums(responses, (0.0,) * (len(self._amounts) + 1))
        sums = mixture.linearised(slopes)
        factors = Factors(sums.amounts_by_activity)
        direct, indirect = factors.solve(by_activity), factors.solve(sums.strength_by_activity)
        margin = add_products(sums.strength - sums.strength_by_strength, indirect, sums.amounts_by_strength)
        of_strength = (by_strength - add_products(0.0, direct, sums.amounts_by_strength)) / margin
        of_weights = [*(-each for each in moved(direct, indirect, of_strength)), of_strength]

        def respond(at: Index, change: Real) -> Real:
            effect = mixture.molalities[at] * add_products(weight(at), of_weights, mixture.weights(at))
            return change + mixture.plus_screening(self._log_k(at), at, terms) * effect

        return fold(mixture.count, respond, 0 * self._minus_inverse_RT).with_value(total)

    def _solve(self, start: Vector, active: Any) -> Any:
        mixture = self.mixture
        swept, _ = iterate(self._sweep, start, active, _MOST_SWEEPS)
        mixture.place(swept, None)
        first = Trial(swept, minimum(log(mixture.ionic_strength()), 0.0), 0.0)
        self.solution, unfinished = iterate(self._newton, first, active, _MOST_STEPS)
        mixture.place(self.solution.log_activities, self._screening(self.solution)[0])
        dissolved, self.ionic_strength = mixture.total(lambda _: 1.0), mixture.ionic_strength()

        runaway = unfinished & ~(dissolved < HIGHEST_MOLALITY)
        runaway = runaway | (self.solution.log_strength > _HIGHEST_LOG_STRENGTH - 1)
        concentrated = (self.ionic_strength > _CALIBRATED_STRENGTH) | (dissolved > _CALIBRATED_MOLALITY)
        return (
            flag(concentrated, Status.extrapolated)
            | flag(runaway, Status.undefined)
            | flag(unfinished & ~runaway, Status.not_converged)
        )

    def _sweep(self, start: Vector) -> tuple[Vector, Any]:
        """Balance each basis species in turn, by Newton's method on the logarithm of gains over losses."""
        activities, steps = list(start), []
        for k, amount in enumerate(self._amounts):

            def step(k: int = k, amount: Real = amount) -> Real:
                gains, losses, gains_slope, losses_slope = self.mixture.gains_and_losses(
                    activities, k, amount
                )
                change = log(losses / gains) / (gains_slope / gains + losses_slope / losses)
                return where(abs(change) < math.inf, change, 0.0)

            steps.append(where_needed(activities[k] > _ABSENT, step, 0.0))
            activities[k] = activities[k] + steps[-1]
        return tuple(activities), largest(steps) < _SWEEP_TOLERANCE

    def _newton(self, trial: Trial) -> tuple[Trial, Any]:
        terms, slopes = self._screening(trial)
        self.mixture.place(trial.log_activities, terms)
        sums = self.mixture.linearised(slopes)
        factors = Factors(sums.amounts_by_activity)
        balancing = factors.solve(moved(self._amounts, sums.amounts, -1.0))
        following = [-each for each in factors.solve(sums.amounts_by_strength)]

        # Shrinking the longest step breaks any cycle, and so slowly that every solution stays within reach.
        longest, inverse = 24 / (6 + trial.steps), 1 / sums.strength
        shift = clip(add_products(0.0, sums.strength_by_activity, balancing) * inverse, -longest, longest)
        feedback = add_products(sums.strength_by_strength, sums.strength_by_activity, following) * inverse
        rise = (log(sums.strength) + shift - trial.log_strength) / maximum(1 - feedback, _LEAST_MARGIN)
        rise = clip(rise, -longest, minimum(longest, _HIGHEST_LOG_STRENGTH - trial.log_strength))

        change = moved(balancing, following, rise)
        length = largest([*change, rise])
        share = minimum(longest / length, 1.0)
        activities = moved(trial.log_activities, change, share)
        return Trial(activities, trial.log_strength + rise * share, trial.steps + 1), length < _STEP_TOLERANCE

    def _log_k(self, at: Index) -> Real:
        """The natural logarithm of a species' K, with the derivatives that T and P carry."""
        row = self.mixture.first + at
        return (
            self._reactions.gibbs_energy(row) * self._minus_inverse_RT
            + self._species[row, SpeciesColumn.LOG_K]
        )

    def _store_log_k(self, at: Index) -> None:
        self.mixture.log_k[at] = value_of(self._log_k(at))

    def _screening(self, trial: Trial) -> tuple[Screening, Screening]:
        return screening(value_of(self._A), value_of(self._B), trial.log_strength)


def _first_log_activity(in_excess: Real, amount: Real) -> Real:
    added = where(amount > _LEAST_AMOUNT, log(amount), _ABSENT)
    return where(in_excess > 0, _FIRST_LOG_ACTIVITY, added)
