"""Water at 100-1200 °C and 1-60 kbar: Zhang & Duan (2005), Phys. Earth Planet. Inter. 149, 335."""

from gridsol_kernels.constants import CM3_PER_J_PER_BAR, ZERO_CELSIUS
from gridsol_kernels.interpolation import octaves
from gridsol_kernels.simd import (
    Flags,
    Mask,
    Real,
    Table,
    decay,
    derivative,
    flag,
    implicit,
    log,
    order_of,
    sum_of,
    value_of,
    variables,
    within,
)
from gridsol_kernels.status import Status
from gridsol_kernels.water.ice import is_ice
from gridsol_kernels.water.layout import ZHANG, isobar_correction
from gridsol_kernels.water.roots import solve_density

ANCHOR_P = 1000.0  # bar, where the Gibbs energy is that of IAPWS-95

_R = 83.144  # cm³ bar/(mol K)
_MOLAR_MASS = 18.01528
_CRITICAL_VOLUME = 55.9480373  # cm³/mol
_CRITICAL_T = 647.25
_GAMMA = 0.0105999998
# By the power of 1/v, its coefficient's terms in 1, τ^-2 and τ^-3.
_VIRIAL = {
    1: (0.349824207, -2.91046273, 2.00914688),
    2: (0.112819964, 0.748997714, -0.87320704),
    4: (0.0170609505, -0.0146355822, 0.0579768283),
    5: (-0.000841246372, 0.00495186474, -0.00916248538),
}
_PER_DENSITY = _CRITICAL_VOLUME / _MOLAR_MASS  # 1/v over ρ
_DENSEST = 1.9  # g/cm³; the isotherm of 100 °C turns over just above


def in_range(T: Real, P: Real) -> Mask:
    return within(T, 100 + ZERO_CELSIUS, 1200 + ZERO_CELSIUS) & within(P, 1000, 60000)


def limits(T: Real, P: Real) -> Flags:
    """The status that the range of the equation gives a cell."""
    return flag(~in_range(T, P), Status.undefined) | flag(is_ice(T, P), Status.metastable)


def _coefficients(T: Real) -> tuple[dict[int, Real], Real, Real]:
    inverse = _CRITICAL_T / T
    virial = {k: a + inverse**2 * (b + c * inverse) for k, (a, b, c) in _VIRIAL.items()}
    return virial, -0.100358152 * inverse, T * (-0.00182674744 / _CRITICAL_T)


def _compressibility_factor(y: Real, coefficients: tuple[dict[int, Real], Real, Real]) -> Real:
    """Z at y = 1/v."""
    virial, F, G = coefficients
    square = y * y
    polynomial = 1 + y * virial[1] + square * (virial[2] + square * (virial[4] + y * virial[5]))
    return polynomial + square * (F + G * square) * decay(_GAMMA * square)


def density(T: Real, P: Real, table: Table, active: Mask) -> tuple[Real, Mask]:
    """The density in the active cells, with the derivatives of T and P, and where the solver failed."""
    return density_near(ZHANG.interpolate(table, octaves(value_of(T)), octaves(value_of(P))), T, P, active)


def density_near(rough: Real, T: Real, P: Real, active: Mask) -> tuple[Real, Mask]:
    """The same from a guess, such as the density of IAPWS-95."""
    coefficients = _coefficients(value_of(T))
    target = P * (_CRITICAL_VOLUME / _R) / T

    def in_logarithm(y: Real) -> tuple[Real, Real, Real]:
        Z = _compressibility_factor(variables(2, y)[0], coefficients)
        first = y * derivative(Z, 1)
        return value_of(Z), first, first + y * y * derivative(Z, 2)

    guess = _PER_DENSITY * rough
    bracket = 0.8 * guess, _PER_DENSITY * _DENSEST
    y, failed = solve_density(in_logarithm, value_of(target), guess, bracket, active)
    if order := order_of(T, P):
        Z, Z1, _ = in_logarithm(y)
        moving = _coefficients(T)
        y = implicit(lambda root: root * _compressibility_factor(root, moving) - target, y, Z + Z1, order)
    return y / _PER_DENSITY, failed


def pressure_integral(T: Real, P: Real, density: Real) -> Real:
    """∫V dP at constant T, less a function of T."""
    y = density * _PER_DENSITY
    virial, F, G = _coefficients(T)
    square = y * y
    damped = (F + G * (square + 1 / _GAMMA)) * decay(_GAMMA * square) / (2 * _GAMMA)
    helmholtz = log(y) + sum_of(coefficient * y**k / k for k, coefficient in virial.items()) - damped
    return (_R * T * helmholtz + P * _MOLAR_MASS / density) / CM3_PER_J_PER_BAR


def gibbs_energy(T: Real, P: Real, density: Real, table: Table) -> Real:
    """That of IAPWS-95 at 1 kbar, plus ∫V dP from there."""
    return pressure_integral(T, P, density) + isobar_correction(table, T)
