"""The rearranged equations against the printed ones, and the facts that the choice of root rests on."""

import numpy as np
import pytest

from gridsol.models.silica.melting_curve import SIMON_CURVE
from gridsol_kernels.silica import diagram
from gridsol_kernels.silica.guide import SIMON_SATURATION, Guide, stretched
from gridsol_kernels.silica.melting import quartz_potential, simon_temperature
from gridsol_kernels.silica.mixing import HIGHEST_P, LOWEST_P, LOWEST_T, Mixture
from gridsol_kernels.silica.saturation import CLOSE_CALL, GUESS_REACH, ROUGH_CALL, branch_beside
from gridsol_kernels.simd import derivative, kernel, variables


@pytest.fixture(scope="module")
def states():
    random = np.random.default_rng(1)
    T, P = random.uniform(LOWEST_T, 2500, 2000), random.uniform(LOWEST_P, HIGHEST_P, 2000)
    return Mixture.at(T, P), random.uniform(0.001, 0.999, 2000)


def test_rearranged_equations_equal_the_printed_ones(states):
    mixture, x = states
    g, Ws, Wh, _ = mixture
    K2 = np.exp(-2 * g)
    a = 1 / 4 - 1 / K2
    OH = ((x + 1) / 2 - np.sqrt(((x + 1) / 2) ** 2 - 4 * a * (2 * x - 2 * x**2))) / (2 * a)  # A2
    root = np.sqrt((K2 * (1 - 3 * x) ** 2 - 32 * (x - 1) * x) / K2)
    dOH = (K2 * (root - 9 * x + 3) + 32 * x - 16) / ((K2 - 4) * root)  # A3
    silica = (1 - x) ** 2 * (Ws + 2 * x * (Wh - Ws)) - g * (OH + (1 - x) * dOH)  # 7
    water = x**2 * (Wh + 2 * (1 - x) * (Ws - Wh)) - g * (OH - x * dOH)  # 8
    assert x * mixture.hydration(x) == pytest.approx(OH, abs=1e-10)
    assert mixture.log_gamma_silica(x) == pytest.approx(silica, abs=1e-10)
    assert mixture.log_gamma_water(x) == pytest.approx(water, abs=1e-10)


def test_hydroxyl_is_regular_where_K1_is_2():
    x = np.linspace(0, 1, 11)
    assert x * Mixture(-np.log(2), 0, 0, 1.0).hydration(x) == pytest.approx(4 * (1 - x) * x / (1 + x))  # A5


def test_activities_and_stability_follow_from_the_excess_energy(states):
    mixture, x = states
    G = mixture.excess_energy(*variables(2, x))
    assert mixture.log_gamma_silica(x) == pytest.approx(G.value + (1 - x) * derivative(G, 1), abs=1e-12)
    assert mixture.log_gamma_water(x) == pytest.approx(G.value - x * derivative(G, 1), abs=1e-12)
    assert mixture.stability(x) == pytest.approx(1 + x * (1 - x) * derivative(G, 2), abs=1e-11)


def test_curvature_has_one_minimum_so_there_is_at_most_one_gap():
    T, x = np.linspace(LOWEST_T, 3300, 200)[:, None], np.linspace(0.001, 0.999, 500)
    for P in np.linspace(LOWEST_P, HIGHEST_P, 43):
        rising = np.diff(Mixture.at(T, P).curvature(x)) > 0
        assert (np.diff(rising).sum(axis=1) == 1).all()


@kernel
def _divider(cells, guides):
    guide = Guide(guides, *cells.read(2))
    cells.write(0, 0, {0: guide.divider, 1: guide.divider_potential()})


def test_the_interpolated_divider_lies_well_within_its_bound():
    axes = np.arange(LOWEST_T, 1740, 2.5), np.arange(LOWEST_P, HIGHEST_P + 1, 62.5)  # four to each node
    T, P = (each.ravel() for each in np.meshgrid(*axes))
    (divider, potential), _ = _divider(SIMON_CURVE.tables[0]).evaluate([T, P], 2)
    gap, mixture = diagram.gap_at(T, P), Mixture.at(T, P)
    assert not gap.failed.any()
    assert abs(mixture.potential(divider) - mixture.potential(gap.fluid))[gap.exists].max() < CLOSE_CALL / 2
    assert abs(mixture.potential(divider) - potential).max() + CLOSE_CALL < ROUGH_CALL / 2
    wide = gap.melt - gap.fluid > 0.01
    across = (divider - gap.fluid)[wide] / (gap.melt - gap.fluid)[wide]
    assert across.min() > 0.2
    assert across.max() < 0.98  # the brackets overlap the gap by 0.01 of its width


@kernel
def _saturation_guess(cells, guides):
    T, P = cells.read(2)
    cells.keep(0, SIMON_SATURATION.interpolate(guides, stretched(T), P))


def test_every_guess_of_saturation_stays_on_the_branch_that_has_only_the_stable_root():
    random = np.random.default_rng(2)
    T, P = random.uniform(1290, 1460, 200_000), random.uniform(LOWEST_P, 11_000, 200_000)
    (guess,), _ = _saturation_guess(SIMON_CURVE.tables[0]).evaluate([T, P], 1)
    gap = diagram.gap_at(T, P)
    stable = branch_beside(gap, Mixture.at(T, P), quartz_potential(T, simon_temperature(P)))
    low, high = guess * (1 - GUESS_REACH), np.minimum(guess * (1 + GUESS_REACH), 1)
    assert ((stable.low <= low) & (high <= stable.high))[gap.exists & ~np.isnan(guess)].all()
    assert 0 < np.isnan(guess).mean() < 0.05
