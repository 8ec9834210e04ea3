import numpy as np
import pytest

import gridsol as gs
from gridsol.engine import evaluate
from gridsol.models.speciation.analyses import declare_analyses

COUNT = 2000
RNG = np.random.default_rng(0)
CONDITIONS = gs.points(T_C=RNG.uniform(1, 300, COUNT), P_bar="saturation")
PH = RNG.uniform(3, 11, COUNT)
TOTALS = {
    element: 10 ** RNG.uniform(-7, -1.5, COUNT) * (RNG.random(COUNT) > 0.1)
    for element in ("Al", "Ca", "Cl", "S", "Si")
} | {"C": 10 ** RNG.uniform(-5, -1.5, COUNT)}
BY_CARBON = {"alkalinity": np.full(COUNT, np.nan)}


def speciate_analyses(conditions, *arguments, **options):
    return evaluate(conditions, declare_analyses(*arguments, **options), None, None)


def test_totals_and_ph_are_met_and_zero_removes_an_element():
    fluid = speciate_analyses(CONDITIONS, PH, TOTALS, **BY_CARBON)
    assert not (fluid.status & ~np.uint8(gs.Status.extrapolated)).any()
    np.testing.assert_allclose(fluid.pH, PH, atol=1e-12)
    for element, total in TOTALS.items():
        np.testing.assert_allclose(fluid.total_molality.sel(element=element), total, rtol=1e-10)
    np.testing.assert_array_equal(
        np.isneginf(fluid.saturation_index.sel(mineral="calcite")), TOTALS["Ca"] == 0
    )


def test_saturation_indices_follow_from_the_activities():
    fluid = speciate_analyses(CONDITIONS, PH, TOTALS, **BY_CARBON, minerals=["calcite", "CO2(g)"])
    log_k = gs.log_k(CONDITIONS, ["calcite = Ca+2 + CO3-2", "CO2(g) = CO2(aq)"], "crustal").log_k.values
    activity = fluid.log_activity.loc
    expected = np.array([activity["Ca+2"] + activity["CO3-2"], activity["CO2(aq)"]]) - log_k
    np.testing.assert_allclose(fluid.saturation_index, expected, atol=1e-10)


def test_alkalinity_gives_back_the_carbon_that_made_it():
    fluid = speciate_analyses(CONDITIONS, PH, TOTALS, **BY_CARBON)
    database = gs.read_database("crustal")
    charges = np.array([database[name].charge for name in fluid.species.values])
    # The charge of the titrated water, less the charge that it has.
    titrated = 3 * TOTALS["Al"] + 2 * TOTALS["Ca"] - TOTALS["Cl"] - 2 * TOTALS["S"]
    alkalinity = titrated - charges @ fluid.molality.values
    alkalinity[::3] = np.nan
    carbon = np.where(np.isnan(alkalinity), TOTALS["C"], np.nan)
    found = speciate_analyses(CONDITIONS, PH, TOTALS | {"C": carbon}, alkalinity)
    np.testing.assert_allclose(found.total_molality.sel(element="C"), TOTALS["C"], rtol=1e-6)


def test_an_alkalinity_that_other_species_exceed_is_undefined():
    totals = dict.fromkeys(("Al", "Ca", "Cl", "S", "Si"), 1e-4)
    fluid = speciate_analyses(gs.points(T_C=[25, 25], P_bar=1), [10.5, 8], totals, [1e-4, 1e-3])
    assert fluid.status.values[0].tolist() == [gs.Status.undefined, 0]


@pytest.mark.parametrize(("mineral", "message"), [("albite", "Na among the totals"), ("graphite", "redox")])
def test_an_index_that_cannot_be_known_is_refused(mineral, message):
    with pytest.raises(gs.GridsolError, match=message):
        speciate_analyses(CONDITIONS, PH, TOTALS, minerals=mineral)
