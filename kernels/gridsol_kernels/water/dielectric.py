"""The static dielectric constant of water, as functions of T and density, and what follows from it."""

import functools
import math
from collections.abc import Callable

from gridsol_kernels.constants import REFERENCE_T, WATER_MOLAR_MASS, ZERO_CELSIUS
from gridsol_kernels.simd import (
    Flags,
    Mask,
    Real,
    derivative,
    flag,
    log,
    polynomial,
    power,
    quick_exp,
    sqrt,
    value_of,
    variables,
    within,
)
from gridsol_kernels.status import Status
from gridsol_kernels.water import iapws95, zhang2005
from gridsol_kernels.water.coefficients import CRITICAL_DENSITY, CRITICAL_T


def _johnson1991(T: Real, density: Real) -> Real:
    """Johnson & Norton (1991), as in SUPCRT92."""
    u, inverse = T / REFERENCE_T, REFERENCE_T / T
    coefficients = [
        1.0,
        14.70333593 * inverse,
        212.8462733 * inverse - 115.4445173 + 19.55210915 * u,
        -83.3034798 * inverse + u * (32.13240048 - 6.694098645 * u),
        polynomial(inverse, [-27.29401652, 68.87359646, -37.86202045]),
    ]
    return polynomial(density, coefficients)


# Harris and Alder's g factor, as (power of δ, power of τ, coefficient).
_FERNANDEZ_TERMS = (
    (1, 0.25, 0.978224486826),
    (1, 1, -0.957771379375),
    (1, 2.5, 0.237511794148),
    (2, 1.5, 0.714692244396),
    (3, 1.5, -0.298217036956),
    (3, 2.5, -0.108863472196),
    (4, 2, 0.0949327488264),
    (5, 2, -0.00980469816509),
    (6, 5, 1.6516763497e-5),
    (7, 0.5, 9.37359795772e-5),
    (10, 10, -1.2317921872e-10),
)


def _fernandez1997(T: Real, density: Real) -> Real:
    """IAPWS R8-97, in SI with the constants of that release."""
    boltzmann, avogadro, vacuum = 1.380658e-23, 6.0221367e23, 8.854187817e-12
    dipole, polarizability = 6.138e-30, 1.636e-40
    delta, fourth_root = density / CRITICAL_DENSITY, sqrt(sqrt(CRITICAL_T / T))
    g = 1 + 0.00196096504426 * delta * power(T / 228 - 1, -1.2)
    for i, j, n in _FERNANDEZ_TERMS:
        g = g + n * fourth_root ** round(4 * j) * delta**i
    molecules = density * (1e6 * avogadro / WATER_MOLAR_MASS)
    A = molecules * (dipole**2 / (vacuum * boltzmann)) * g / T
    B = molecules * (polarizability / (3 * vacuum))
    return (1 + A + 5 * B + sqrt(9 + 2 * A + 18 * B + A * A + 10 * A * B + 9 * B * B)) / (4 - 4 * B)


def _franck1990(T: Real, density: Real) -> Real:
    """Franck et al. (1990) as recalibrated by Sverjensky et al. (2014), Eqs. 1-7, in Gaussian units."""
    boltzmann, avogadro, dipole, diameter = 1.380649e-16, 6.02214076e23, 2.39e-18, 2.34e-8
    packing = density * (diameter**3 * avogadro / WATER_MOLAR_MASS)
    y = packing * (4 * math.pi / 9 * dipole**2 / (boltzmann * diameter**3)) / T
    a1 = 0.4341 * packing**2
    a2 = -0.05 - 0.75 * packing**3
    a3 = -0.026 * packing**2 + 0.173 * packing**4
    return 1 + 3 * y / (1 - a1 * y) * polynomial(y, [1.0, 1 - a1, a2, a3])


def _sverjensky2014(T: Real, density: Real) -> Real:
    """Sverjensky et al. (2014), Eq. 8 and Table 1."""
    root = sqrt(T - ZERO_CELSIUS)
    slope = polynomial(root, [0.7548755, 6.810288e-2, -1.576377e-3])
    return quick_exp(polynomial(root, [4.747973, -6.871618e-2, -8.016651e-5]) + slope * log(density))


DIELECTRIC_MODELS: dict[str, Callable[[Real, Real], Real]] = {
    "johnson1991": _johnson1991,
    "fernandez1997": _fernandez1997,
    "franck1990": _franck1990,
    "sverjensky2014": _sverjensky2014,
}


def limits(model: str, T: Real, P: Real, density: Real) -> Flags:
    """The status that the range of a dielectric model gives a cell."""

    def up_to(highest_T: float, highest_P: float) -> Mask:
        return within(T, 0, highest_T) & within(P, 0, highest_P)

    if model == "johnson1991":
        defined, calibrated = up_to(1200 + ZERO_CELSIUS, 10000), up_to(1000 + ZERO_CELSIUS, 5000)
    elif model == "fernandez1997":  # fitted to 600 °C and 12 kbar; said to extrapolate smoothly beyond
        defined, calibrated = up_to(1200 + ZERO_CELSIUS, 60000), up_to(600 + ZERO_CELSIUS, 12000)
    elif model == "franck1990":
        defined = calibrated = within(T, 400 + ZERO_CELSIUS, 2000 + ZERO_CELSIUS) & within(density, 0, 1.1)
    else:
        defined = calibrated = zhang2005.in_range(T, P)
    return flag(~defined, Status.undefined) | flag(~calibrated, Status.extrapolated)


@functools.cache
def reference_state(model: str) -> tuple[float, float]:
    """The dielectric constant and the Born function Y at 25 °C and 1 bar, as HKF pairs them with a model."""
    if model in ("sverjensky2014", "franck1990"):  # neither reaches 25 °C
        return 78.47, -5.799e-5
    (T,) = variables(1, REFERENCE_T)
    constant = DIELECTRIC_MODELS[model](T, iapws95.reference_density(T))
    return float(value_of(constant)), float(derivative(-1 / constant, 1))


def debye_huckel(T: Real, density: Real, dielectric_constant: Real) -> tuple[Real, Real]:
    """A, in (kg/mol)^½ for base-10 logarithms, and B, in (kg/mol)^½ per Å."""
    inverse = 1 / (dielectric_constant * T)
    root = sqrt(density * inverse)
    return 1.8246e6 * root * inverse, 50.29 * root
