"""The kernels behind the density models: water or brine is solved once, for all minerals."""

import math
from typing import NamedTuple

from gridsol_kernels.brine.state import in_domain, is_near_critical_water, salt_molality
from gridsol_kernels.composite.sigma import Place
from gridsol_kernels.constants import GAS_CONSTANT, ZERO_CELSIUS
from gridsol_kernels.simd import (
    Cells,
    Flags,
    Index,
    Mask,
    Real,
    Table,
    flag,
    has,
    kernel,
    kernel_of_parts,
    log,
    quick_exp,
    repeat,
    reusing,
    value_of,
    variables,
    where,
    where_needed,
    within,
)
from gridsol_kernels.solubility.equations import (
    Coefficients,
    Predictors,
    SaltEffect,
    SaltTerms,
    manning_log_k,
    solvent_density,
)
from gridsol_kernels.solubility.fit_error import fit_sigma
from gridsol_kernels.solubility.limits import Limits
from gridsol_kernels.solubility.output import HIGHEST_MOLALITY, first_sigma_row, phase_row, write_solubility
from gridsol_kernels.solubility.records import plain, read_record
from gridsol_kernels.solubility.solvent import Fluid, Solvent, read_conditions, solve_solvent
from gridsol_kernels.status import NO_VALUE, Status
from gridsol_kernels.thermodynamics import enthalpy, entropy, heat_capacity, volume
from gridsol_kernels.water import iapws95


class Mineral(NamedTuple):
    """A row of the `minerals` table, once flattened."""

    k1: Coefficients
    salt: SaltEffect  # a NaN `hydration` means that there is no model for brine
    limits: Limits


def _in_pure_water_domain(T: Real, P: Real) -> Mask:
    return ~has(iapws95.limits(T, P), Status.undefined) & within(T, 0, 1200 + ZERO_CELSIUS)


def _pure_water(T: Real, P: Real, defined: Mask, table: Table) -> tuple[Real, Flags]:
    density, failed = iapws95.density(T, P, table, defined)
    return density, flag(~defined, Status.undefined) | flag(failed, Status.not_converged)


@kernel_of_parts(lambda order, phase="single", **_: 4 if phase == "single" and not order else 2)
def solubility(
    cells: Cells,
    table: Table,
    minerals: Table,
    expressions: Table,
    *errors: Table,
    solvent: str,
    manning: bool,
    order: int,
    phase: str = "single",
    solved: bool = False,
) -> None:
    """`solvent` is "pure_water", which gives salty cells no value, or a definition for `solvent_density`.

    Given a table of `errors`, it also stores each mineral's σ.
    """
    T, P, x, mixture = read_conditions(cells, order, solved)
    salty: Mask = x != 0
    in_brine = solvent != "pure_water"
    defined = where_needed(~salty, lambda: _in_pure_water_domain(T, P), in_domain(T, P, x) & in_brine)
    if in_brine or phase != "single":
        medium = solve_solvent(T, P, x, mixture, defined, table, phase)
    else:
        density, status = _pure_water(T, P, defined, table)
        medium = Solvent([Fluid(0.0, density, salty)], [1.0], False, math.nan, status)
    status = medium.status | flag(is_near_critical_water(T, P, x), Status.extrapolated)
    salt = medium.salt_molality

    def terms_of(fluid: Fluid) -> SaltTerms:
        at = Predictors.of(T, solvent_density(solvent, fluid.density, fluid.x))
        logs = (
            reusing(fluid.x, lambda: (log(1 - fluid.x), log(salt_molality(fluid.x))))
            if in_brine
            else (0.0, 0.0)
        )
        return SaltTerms(at, fluid.x, *logs)

    terms = medium.each(terms_of)

    def dissolve(row: Index) -> None:
        mineral = read_record(Mineral, minerals, row)

        def in_fluid(fluid: Fluid, own: SaltTerms) -> tuple[Real, Flags]:
            log_k1 = manning_log_k(own.at) if manning else mineral.k1.log_k(own.at)
            molality = mineral.salt.molality(log_k1, own) if in_brine else quick_exp(log_k1)
            limits = mineral.limits.status(T, P, fluid, salty, phase)
            return molality, limits | flag(molality > HIGHEST_MOLALITY, Status.undefined)

        molalities, limits = zip(*medium.each(in_fluid, terms), strict=True)
        own_status = where(has(status, NO_VALUE), status, status | limits[0] | limits[-1])
        has_no_model = salty & (mineral.salt.hydration != mineral.salt.hydration)
        own_status = where(has_no_model, int(Status.undefined), own_status)
        write_solubility(cells, expressions, row, medium.weigh(molalities), salt, own_status)

        def sigma_in(fluid: Fluid, own: SaltTerms) -> Real:
            own = plain(own)
            place = Place.of(own.at.log_T, log(value_of(fluid.density)), value_of(P), own.x)
            return fit_sigma(
                errors[0], row, mineral.k1, mineral.salt if in_brine else SaltEffect(), own, place
            )

        if errors:
            sigma = medium.mean_by_solute(medium.each(sigma_in, terms), molalities)
            first = first_sigma_row(minerals.rows, order, phase)
            cells.keep(first + row, where(has(own_status, NO_VALUE), math.nan, sigma))

    repeat(minerals.rows, dissolve)
    if phase != "single":
        cells.keep(phase_row(minerals.rows, order), medium.phase)


@kernel
def dissolution_properties(cells: Cells, table: Table, minerals: Table) -> None:
    """log K, ΔG, ΔH, ΔS, ΔCp and ΔV in pure water."""
    T, P = variables(2, *cells.read(2))
    density, status = _pure_water(T, P, _in_pure_water_domain(T, P), table)
    at = Predictors.of(T, density)

    def dissolve(row: Index) -> None:
        mineral = read_record(Mineral, minerals, row)
        log_k = mineral.k1.log_k(at)
        G = -GAS_CONSTANT * T * log_k
        results = [log_k * math.log10(math.e), G, enthalpy(G, T), entropy(G), heat_capacity(G, T), volume(G)]
        own_status = status | flag(~mineral.limits.water_data.hold_state(T, P, density), Status.extrapolated)
        cells.write(row, own_status, {minerals.rows * k + row: each for k, each in enumerate(results)})

    repeat(minerals.rows, dissolve)
