import numpy as np
import pytest

import gridsol as gs


def test_a_geotherm_is_linear_and_lithostatic():
    conditions = gs.geotherm([0, 15, 30], 20, rock_density=3000, surface_T_C=10)
    assert list(conditions.temperature) == [10, 310, 610]
    np.testing.assert_allclose(conditions.pressure, [0, 4.4145, 8.829])
    assert conditions.depth.attrs == {"units": "km", "long_name": "depth", "positive": "down"}


def test_lists_of_gradients_and_salinities_add_dimensions():
    conditions = gs.geotherm([10, 20, 30], [20, 30], NaCl_molal=[0, 1, 2, 3])
    result = gs.solubility(conditions, "quartz").solubility
    assert dict(result.sizes) == {"mineral": 1, "salinity": 4, "geothermal_gradient": 2, "depth": 3}
    alone = gs.solubility(gs.points(T_C=600, P_bar=2800 * 9.81 * 0.2, NaCl_molal=2), "quartz").solubility
    assert result.sel(salinity=2, geothermal_gradient=30, depth=20).item() == pytest.approx(alone.item())


def test_a_path_is_filled_in_between_its_corners():
    path = gs.flow_path(
        depth_km=[30, 10, 10],
        distance_m=[0, 2e4, 3e4],
        T_C=[600, 400, 200],
        NaCl_wt=5,
        rock_density=2800,
        steps=2,
    )
    assert list(path.temperature) == [600, 500, 400, 300, 200]
    assert list(path.distance) == [0, 1e4, 2e4, 2.5e4, 3e4]
    np.testing.assert_allclose(path.pressure, path.depth * 0.27468)
    assert path.salinity == 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gs.geotherm([-1, 5], 20), "measured downward"),
        (lambda: gs.geotherm(5, 20, rock_density=2.8), "kg/m³"),
        (lambda: gs.geotherm(5, 20, P_bar=3), "takes no 'P_bar'"),
        (lambda: gs.geotherm([[5]], 20), "list of numbers"),
        (lambda: gs.flow_path(T_C=[1, 2], P_bar=[1, 2]), "needs depth_km or distance_km"),
        (lambda: gs.flow_path(depth_km=5, T_C=1, P_bar=1), "two or more points"),
        (lambda: gs.flow_path(depth_km=[1, 2], T_C=[1, 2, 3], P_bar=1), "do not pair up"),
        (lambda: gs.flow_path(depth_km=[1, 2], T_C=1, P_bar=1, rock_density=2800), "no pressure"),
        (lambda: gs.flow_path(depth_km=[1, 2], T_C=1, P_bar=1, steps=0), "positive whole number"),
    ],
)
def test_bad_requests_say_what_to_write(call, message):
    with pytest.raises(gs.GridsolError, match=message):
        call()
