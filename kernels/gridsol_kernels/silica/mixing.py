"""Mixing of liquid SiO2 with H2O. Equation numbers are the paper's; x is the mole fraction of SiO2."""

from typing import NamedTuple

from gridsol_kernels.constants import GAS_CONSTANT, ZERO_CELSIUS
from gridsol_kernels.simd import Flags, Real, flag, log, quick_exp, sqrt, within
from gridsol_kernels.status import Status

LOWEST_T, LOWEST_P, HIGHEST_P = 400 + ZERO_CELSIUS, 4000.0, 25000.0


def limits(T: Real, P: Real) -> Flags:
    """The status that the range of the fit gives a cell. Its upper end in T is the melting curve's."""
    defined = within(T, LOWEST_T, 1e4) & within(P, LOWEST_P, HIGHEST_P)
    calibrated = within(T, 500 + ZERO_CELSIUS, 1e4) & within(P, 5000, 20000)
    return flag(~defined, Status.undefined) | flag(~calibrated, Status.extrapolated)


class Mixture(NamedTuple):
    """The solution at one T and P. Energies are in units of RT.

    The terms in X_OH and its derivatives are rearranged so that nothing cancels, at either end or at K1 = 2.
    """

    hydroxylation: Real  # ΔG1
    silica_interchange: Real  # Ws
    water_interchange: Real  # Wh
    q: Real  # 4/K1²

    @classmethod
    def at(cls, T: Real, P: Real) -> "Mixture":
        """Eqs. 10-12. The paper prints the last two exponents of Eq. 10 swapped."""
        per_RT = 1 / (GAS_CONSTANT * T)
        G1 = 22070 + T * (5.4464e-3 * T - 19.08) + P * (2.2987e-5 * P + 18.990e-5 * T - 1.3168)
        Ws = 92631 - 24.585 * T + P * (9.1719e-5 * P - 4.9086)
        Wh = 110740 - 65.569 * T - 1.1141 * P
        hydroxylation = G1 * per_RT
        return cls(hydroxylation, Ws * per_RT, Wh * per_RT, 4 * quick_exp(2 * hydroxylation))

    def _discriminant(self, x: Real) -> tuple[Real, Real]:
        """Half the moles of oxygen, and the discriminant of Eq. 2 as a quadratic in X_OH."""
        half = 0.5 + 0.5 * x
        return half, half * half + x * (1 - x) * (2 * self.q - 2)

    def hydration(self, x: Real) -> Real:
        """X_OH/x, from Eq. A2."""
        half, discriminant = self._discriminant(x)
        return 4 * (1 - x) / (half + sqrt(discriminant))

    def excess_energy(self, x: Real) -> Real:
        """Eq. 4."""
        interchange = self.silica_interchange * (1 - x) + self.water_interchange * x
        return x * ((1 - x) * interchange - self.hydration(x) * self.hydroxylation)

    def log_gamma_silica(self, x: Real) -> Real:
        """Eq. 7 less its ideal term."""
        g, Ws, Wh, q = self
        half, discriminant = self._discriminant(x)
        hydroxyl = 2 * q * g / (discriminant + sqrt(discriminant) * (half + (q - 1) * (1 - x)))
        return (1 - x) ** 2 * (Ws + x * (2 * (Wh - Ws)) - hydroxyl)

    def log_gamma_water(self, x: Real) -> Real:
        """Eq. 8 less its ideal term."""
        g, Ws, Wh, q = self
        half, discriminant = self._discriminant(x)
        hydroxyl = 4 * q * g / (discriminant + sqrt(discriminant) * (half + (2 * q - 2) * x))
        return x**2 * (Wh + (1 - x) * (2 * (Ws - Wh)) - hydroxyl)

    def potential(self, x: Real) -> Real:
        """The chemical potential of SiO2, which is ln a."""
        return log(x) + self.log_gamma_silica(x)

    def stability(self, x: Real) -> Real:
        """d ln a/d ln x of either component. It is negative inside the spinodal."""
        g, Ws, Wh, q = self
        _, discriminant = self._discriminant(x)
        hydroxyl = sqrt(discriminant) * discriminant**-2 * (2 * q * g)
        return 1 + x * (1 - x) * (hydroxyl + x * (6 * (Ws - Wh)) + (2 * Wh - 4 * Ws))

    def curvature(self, x: Real) -> Real:
        """The second derivative of the Gibbs energy by x."""
        return self.stability(x) / (x * (1 - x))
