"""The kernel behind the composite model: the fluids are solved once, for all minerals."""

import math
from typing import NamedTuple

from gridsol_kernels.brine.mixture import mixture_of
from gridsol_kernels.brine.state import in_domain
from gridsol_kernels.composite.equations import Equation, FluidTerms
from gridsol_kernels.composite.sigma import EXTRAPOLATED_SIGMA, Box, Place, with_structure
from gridsol_kernels.constants import ZERO_CELSIUS
from gridsol_kernels.simd import (
    Cells,
    Flags,
    Index,
    Mask,
    Real,
    Table,
    count_of,
    exp,
    flag,
    fold,
    has,
    kernel_of_parts,
    minimum,
    repeat,
    sqrt,
    value_of,
    where,
    where_needed,
    where_seldom,
)
from gridsol_kernels.solubility.equations import SaltEffect
from gridsol_kernels.solubility.output import first_sigma_row, phase_row, write_solubility
from gridsol_kernels.solubility.records import plain, read_record, width_of
from gridsol_kernels.solubility.solvent import Solvent, read_conditions, solve_solvent
from gridsol_kernels.status import NO_VALUE, Status
from gridsol_kernels.water import iapws95

EASED_P, _EASING = 16e3, 4e3  # bar; together they make the brine model's limit
_MELTING_T, _MELTING_P = 1067 + ZERO_CELSIUS, 9330.0  # the critical end point of SiO2-H2O


class Mineral(NamedTuple):
    """The start of a row of the `minerals` table, which goes on with the number of boxes, and the boxes."""

    equation: Equation
    rival: SaltEffect
    highest_T: Real
    highest_x: Real
    highest_molality: Real


@kernel_of_parts(lambda order, solved, **_: 2 if order or solved else 4)
def solubility(
    cells: Cells,
    table: Table,
    minerals: Table,
    expressions: Table,
    *,
    order: int,
    phase: str,
    solved: bool,
    uncertainty: bool,
) -> None:
    """Each mineral's solubility, with its derivatives; the phase, unless it is single; then each σ."""
    T, P, medium = _solve_fluids(cells, table, order, phase, solved)
    salt = medium.salt_molality
    fluids = medium.each(lambda fluid: FluidTerms.of(T, fluid.density, fluid.x))
    places = medium.each(lambda _, fluid: Place.of_fluid(plain(fluid), value_of(P)), fluids)
    # For the status of one fluid, any variance past the limit is as good as another.
    exact = medium.has_second | uncertainty
    enough = where(exact, math.inf, 1.01 * EXTRAPOLATED_SIGMA**2)
    is_molten = (T > _MELTING_T) & (P < _MELTING_P)

    def dissolve(row: Index) -> None:
        mineral = read_record(Mineral, minerals, row)

        def in_fluid(_: object, fluid: FluidTerms, place: Place) -> tuple[Real, Real, Mask]:
            terms = mineral.equation.terms(fluid)
            variance = _nearest_box(minerals, row, place, enough)
            variance = where_needed(
                variance < enough,
                lambda: with_structure(
                    variance, mineral.equation, mineral.rival, plain(fluid), plain(terms), exact
                ),
                variance,
            )
            beyond = (fluid.x > mineral.highest_x) | (terms.molality > mineral.highest_molality)
            return terms.molality, sqrt(variance), beyond

        molalities, sigmas, beyond = zip(*medium.each(in_fluid, fluids, places), strict=True)
        molality, sigma = medium.weigh(molalities), medium.mean_by_solute(sigmas, molalities)
        own: Flags = (
            flag(sigma > EXTRAPOLATED_SIGMA, Status.extrapolated)
            | flag(is_molten & mineral.equation.is_silica, Status.metastable)
            | flag(beyond[0] | beyond[-1] | (T > mineral.highest_T), Status.undefined)
        )
        status = where(has(medium.status, NO_VALUE), medium.status, own)
        more = {first_sigma_row(minerals.rows, order, phase) + row: sigma} if uncertainty else {}
        write_solubility(cells, expressions, row, molality, salt, status, more)

    repeat(minerals.rows, dissolve)
    if phase != "single":
        cells.keep(phase_row(minerals.rows, order), medium.phase)


def _nearest_box(minerals: Table, row: Index, place: Place, farthest: Real) -> Real:
    def nearer(index: Index, least: Real) -> Real:
        box = read_record(Box, minerals, row, index * width_of(Box) + (width_of(Mineral) + 1))
        may_be_nearer = box.variance_in_T(place) < least
        return where_needed(may_be_nearer, lambda: minimum(box.variance(place), least), least)

    return fold(minerals.index(row, width_of(Mineral)), nearer, farthest)


def _solve_fluids(
    cells: Cells, table: Table, order: int, phase: str, solved: bool
) -> tuple[Real, Real, Solvent]:
    """Past the brine model's limit, brine keeps the phases, and the density over water's, of a lower P."""
    T, P, x, mixture = read_conditions(cells, order, solved)
    salty: Mask = x != 0
    is_deep = salty & (P > EASED_P)
    eased = where_needed(is_deep, lambda: eased_pressure(P), P)
    if mixture is not None:  # it was solved for at the true pressure
        mixture = where_seldom(is_deep, lambda: mixture_of(value_of(T), value_of(eased), x, table), mixture)
    defined = ~has(iapws95.limits(T, P), Status.undefined) & (~salty | in_domain(T, eased, x))
    medium = solve_solvent(T, eased, x, mixture, defined, table, phase)
    is_deep = is_deep & ~has(medium.status, NO_VALUE)

    def with_ratio() -> tuple[Real, Flags]:
        def step(index: Index, state: tuple[Real, Flags]) -> tuple[Real, Flags]:
            density, failed = iapws95.density(T, where(index.as_lanes() < 1, eased, P), table, is_deep)
            return density / state[0], state[1] | flag(failed, Status.not_converged)

        ratio, status = fold(count_of(x, 2), step, (0 * T * P + 1, medium.status))
        return first.density * ratio, status

    first, *others = medium.fluids  # no vapour is this deep
    density, status = where_seldom(is_deep, with_ratio, (first.density, medium.status))
    return T, P, medium._replace(fluids=[first._replace(density=density), *others], status=status)


def eased_pressure(P: Real) -> Real:
    """P up to 16 kbar, and then 16 + 4 tanh((P - 16)/4), which leaves it without a kink."""
    tanh = 2 / (1 + exp((EASED_P - P) * (2 / _EASING))) - 1
    return where(P > EASED_P, EASED_P + _EASING * tanh, P)
