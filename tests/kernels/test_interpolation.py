import numpy as np
import pytest

from gridsol_kernels.interpolation import Axis, Patches, from_octaves, octaves
from gridsol_kernels.simd import kernel

PATCHES = Patches(3, Axis(-1.0, 2.0, 4), Axis(2.0, 5.0, 7))


def quadratic(u, v):
    return 1 + 2 * u - 3 * v + 4 * u * u + 5 * u * v - 6 * v * v


@kernel
def read(cells, table):
    u, x = cells.read(2)
    cells.keep(0, PATCHES.interpolate(table, u, octaves(x)))
    cells.keep(1, octaves(x))


def test_patches_hold_a_quadratic_exactly_inside_and_out():
    table = np.r_[np.full(3, np.nan), PATCHES.fitted(quadratic(*PATCHES.samples()))]
    assert len(table) == PATCHES.end
    random = np.random.default_rng(0)
    u, v = np.r_[random.uniform(-2, 3, 500), -1, 2], np.r_[random.uniform(1, 6, 500), 2, 5]
    (found, places), _ = read(table).evaluate([u, from_octaves(v)], 2)
    assert places == pytest.approx(v, abs=2.0**-40)
    assert found == pytest.approx(quadratic(u, places), abs=1e-11)


def test_no_point_reads_outside_the_table():
    wild = [np.nan, np.inf, -np.inf, 0.0, -1e300, 1e300]
    u, x = (each.ravel() for each in np.meshgrid(wild, wild))

    @kernel
    def nodes(cells):
        down, across = cells.read(2)
        cells.keep(0, PATCHES.rows.locate(down)[0])
        cells.keep(1, PATCHES.columns.locate(octaves(across))[0])

    rows, columns = nodes().evaluate([u, x], 2)[0]
    assert set(rows) <= set(range(3))
    assert set(columns) <= set(range(6))
