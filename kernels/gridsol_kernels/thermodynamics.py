"""Properties from a Gibbs energy that carries its derivatives by T and P, in that order."""

from gridsol_kernels.constants import CM3_PER_J_PER_BAR, REFERENCE_T
from gridsol_kernels.simd import Real, derivative, value_of


def entropy(G: Real) -> Real:
    return -derivative(G, 1, 0)


def heat_capacity(G: Real, T: Real) -> Real:
    return -value_of(T) * derivative(G, 2, 0)


def volume(G: Real) -> Real:
    """In cm³/mol."""
    return CM3_PER_J_PER_BAR * derivative(G, 0, 1)


def enthalpy(
    G: Real, T: Real, formation_G: Real = 0.0, formation_H: Real = 0.0, reference_S: Real = 0.0
) -> Real:
    """G + TS for a reaction; given a species' values at the reference state, its apparent enthalpy."""
    return value_of(G) + value_of(T) * entropy(G) + (formation_H - formation_G - REFERENCE_T * reference_S)
