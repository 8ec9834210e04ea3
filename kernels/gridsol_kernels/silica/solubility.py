"""Quartz saturation in a pack of cells, and the kernels for solubility and for the miscibility gap."""

from typing import NamedTuple

from gridsol_kernels.constants import WATER_MOLALITY
from gridsol_kernels.silica.gap import solve_gap
from gridsol_kernels.silica.guide import SIMON_SATURATION, Guide, stretched
from gridsol_kernels.silica.melting import quartz_potential, simon_temperature, spline_temperature
from gridsol_kernels.silica.mixing import Mixture, limits
from gridsol_kernels.silica.saturation import saturate, saturate_from
from gridsol_kernels.simd import (
    Cells,
    Flags,
    Mask,
    Real,
    Table,
    flag,
    has,
    implicit,
    kernel,
    kernel_of_parts,
    value_of,
    variables,
)
from gridsol_kernels.simd.functions import LIMIT_TOLERANCE
from gridsol_kernels.solubility.output import write_solubility
from gridsol_kernels.status import Status


class System(NamedTuple):
    """SiO2-H2O at the cells' T and P, with the derivatives that those carry."""

    mixture: Mixture
    melting_T: Real
    quartz_potential: Real
    status: Flags

    @classmethod
    def at(cls, T: Real, P: Real, salt: Real, spline: Table, simon: bool) -> "System":
        melting_T = simon_temperature(P) if simon else spline_temperature(P, spline)
        possible = (salt == 0) & (value_of(T) < value_of(melting_T) * (1 - LIMIT_TOLERANCE))
        status = limits(T, P) | flag(~possible, Status.undefined)
        return cls(Mixture.at(T, P), melting_T, quartz_potential(T, melting_T), status)

    @property
    def defined(self) -> Mask:
        return ~has(self.status, Status.undefined)

    @property
    def plain_mixture(self) -> Mixture:
        return Mixture(*map(value_of, self.mixture))


@kernel_of_parts(lambda order, **_: 2 if order else 4)
def solubility(
    cells: Cells, guides: Table, spline: Table, expressions: Table, *, simon: bool, order: int
) -> None:
    T, P, salt = cells.read(3)
    varied_T, varied_P = variables(order, T, P)
    system = System.at(varied_T, varied_P, salt, spline, simon)
    mixture, potential = system.plain_mixture, value_of(system.quartz_potential)
    if simon:
        guess = SIMON_SATURATION.interpolate(guides, stretched(T), P)
        x, failed = saturate_from(guess, mixture, potential, lambda: Guide(guides, T, P), system.defined)
    else:
        x, failed = saturate(mixture, potential, Guide(guides, T, P), system.defined)
    slope = mixture.stability(x) / x
    x = implicit(lambda root: system.mixture.potential(root) - system.quartz_potential, x, slope, order)
    status = system.status | flag(failed, Status.not_converged)
    write_solubility(cells, expressions, 0, WATER_MOLALITY * x / (1 - x), 0.0, status)


@kernel
def miscibility_gap(cells: Cells, guides: Table, spline: Table, *, simon: bool) -> None:
    T, P, salt = cells.read(3)
    system = System.at(T, P, salt, spline, simon)
    gap = solve_gap(system.mixture, system.defined, Guide(guides, T, P).gap())
    status = (
        system.status
        | flag(~gap.exists, Status.undefined)
        | flag(system.mixture.potential(gap.fluid) > system.quartz_potential, Status.metastable)
        | flag(gap.failed, Status.not_converged)
    )
    cells.write(0, status, {0: gap.fluid, 1: gap.melt})
