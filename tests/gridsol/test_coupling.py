import numba
import numpy as np
import pytest

import gridsol as gs

MINERALS = ["quartz", "calcite"]
T = np.linspace(500, 1500, 37)


def test_a_compiled_loop_gets_the_values_of_the_public_call():
    dissolve = gs.solubility_kernel(MINERALS)

    @numba.njit
    def cell_by_cell(T):
        return np.array([dissolve(each, 8000.0, 0.05)[0][1, 0] for each in T])

    expected = gs.solubility(gs.points(T_K=T, P_bar=8000, NaCl_x=0.05), MINERALS)
    np.testing.assert_array_equal(cell_by_cell(T), expected.solubility[1])


def test_arrays_and_derivatives():
    dissolve = gs.solubility_kernel(MINERALS, units="ppm", derivatives=True)
    expected = gs.solubility(
        gs.points(T_K=T, P_bar=10 * T, NaCl_x=0.05), MINERALS, units="ppm", derivatives=True
    )
    np.testing.assert_array_equal(dissolve(T, 10 * T, 0.05), expected.to_dataarray())
    assert dissolve(T[:0], T[:0], 0.05)[0].shape == (2, 0)
    with pytest.raises(ValueError, match="one length"):
        dissolve(T, T[:3], 0.05)
    with pytest.raises(ValueError, match="one-dimensional"):
        dissolve(T[:, None], T[None, :], 0.05)
