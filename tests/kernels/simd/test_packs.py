"""Wide packs, their parts, and values kept from pack to pack change no result."""

import numpy as np
import pytest

from gridsol_kernels.simd import (
    LANES,
    derivative,
    flag,
    in_parts,
    iterate,
    kernel,
    reusing,
    variables,
    where_seldom,
)

TABLE = np.arange(100.0)[None] ** 2


@kernel
def mixed(cells, table):
    x, y = cells.read(2)
    (moving,) = variables(1, x)
    cubed = reusing(moving, lambda: moving**3)
    inverse = reusing(y, lambda: 1 / y)
    odd, is_large = where_seldom(x > 90, lambda: (cubed * y, y > 0), (0 * moving, x > 1000))
    halved, _ = in_parts(x > 0, lambda: iterate(lambda each: (each / 2, each < 2), x, x >= 1, limit=9))
    results = [derivative(cubed, 1), derivative(odd, 1), halved, *table.gather_run(x, 3, 1)]
    cells.write(0, flag(is_large, 1), dict(enumerate(results)))
    cells.keep(len(results), inverse)


@pytest.mark.parametrize("parts", [1, 2, 4])
def test_each_cell_gets_its_own_result(parts):
    random = np.random.default_rng(parts)
    x = np.r_[np.zeros(40), np.repeat(random.integers(0, 96, 150), random.choice([1, 50], 150)), 95]
    y = np.resize(np.repeat([0.0, -0.0, 2.0, -4.0], 48), len(x))  # the two zeros are equal, but not alike
    values, status = np.empty((7, len(x))), np.empty((1, len(x)), np.uint8)
    mixed(TABLE).compiled(parts * LANES)(np.array([x, y]), values, status, 0, len(x), (TABLE,))
    with np.errstate(divide="ignore"):
        gathered = [(x + offset) ** 2 for offset in (1, 2, 3)]
        expected = [3 * x**2, 3 * x**2 * y * (x > 90), np.frexp(x)[0], *gathered, 1 / y]
    np.testing.assert_array_equal(values, expected)
    np.testing.assert_array_equal(status[0], (x > 90) & (y > 0))
