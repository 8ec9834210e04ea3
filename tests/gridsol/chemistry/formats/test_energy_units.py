import pytest

import gridsol as gs
from support import ROOT, sample

DATA = ROOT / "tests" / "data"
SUPCRT, OBIGT, KILOJOULE = (
    DATA / name for name in ("invented-supcrt.dat", "invented-obigt.csv", "kilojoule.dat")
)
HYDROXIDE = "-157.3   -230.0   -10.7"


def test_a_file_in_kilojoules():
    result = gs.log_k(gs.points(T_C=25, P_bar=1), "H2O = H+ + OH-", KILOJOULE)
    assert result.log_k.item() == pytest.approx(-14.0, abs=0.01)


@pytest.mark.parametrize(
    ("numbers", "reason"),
    [
        ("-157300. -230000. -10.7", "agree in joules"),
        ("-37.595 -54.977 -2.56", "agree in kilocalories"),
        ("-37595. -230.0 -10.7", "do not agree"),
        ("-15.73 -230.0 -10.7", "do not agree"),
        ("-1573000. 999999. -10.7", "too large"),
    ],
)
def test_a_record_that_fits_neither_unit_is_refused(edited, numbers, reason):
    with pytest.raises(gs.GridsolError, match=reason):
        edited(KILOJOULE, HYDROXIDE, numbers)


def test_an_entropy_of_the_wrong_sign_holds_only_at_25_degrees(edited):
    database = edited(KILOJOULE, HYDROXIDE, "-157.3 -272.2 152.3")
    assert "other sign" in database.problems[0].reason
    result = gs.log_k(gs.points(T_C=[25, 50], P_bar=1), "H2O = H+ + OH-", database)
    assert result.status.values.ravel().tolist() == [0, gs.Status.extrapolated]


def test_a_unit_that_fits_by_chance_is_not_taken(edited):
    """Its S in calories happens to be that of its elements, and its H is 9 kJ off in kilojoules."""
    assert edited(KILOJOULE, HYDROXIDE, "-157.3 -201.3 55.6")["OH-"].gibbs_energy == -157300


def test_one_record_in_the_other_unit_is_read_so_and_reported(tmp_path):
    record = "\n".join(KILOJOULE.read_text().splitlines()[3:])
    (tmp_path / "both.dat").write_text((DATA / "twin-species.dat").read_text() + record)
    with pytest.warns(gs.GridsolWarning):
        database = gs.read_database(tmp_path / "both.dat")
    assert database["OH-"] == gs.read_database(KILOJOULE)["OH-"]
    assert "in kilojoules" in database.problems[-1].reason


def test_a_table_that_states_the_wrong_unit(edited):
    (problem,) = edited(OBIGT, ",HKF,cal", ",HKF,J").problems
    assert (problem.name, problem.loaded) == ("Na+", False)
    assert "agree in calories, not in joules" in problem.reason


def test_a_doubtful_enthalpy_is_a_remark(edited):
    (problem,) = edited(OBIGT, "-55000", "-45000").problems
    assert (problem.loaded, "41 kJ/mol" in problem.reason) == (True, True)


@pytest.mark.filterwarnings("ignore::gridsol.GridsolWarning")
def test_the_real_file_in_kilojoules_agrees_with_its_ancestor_in_calories():
    joules, calories = (
        gs.read_database(sample(f"databases/{name}")) for name in ("spronsbl.dat", "slop98.dat")
    )
    ratios = [
        each.gibbs_energy / calories[each.name].gibbs_energy
        for each in joules
        if each.charge and abs(each.gibbs_energy) > 0 and each.name in calories
    ]
    assert len(ratios) > 700
    assert 0.3 < min(ratios) <= max(ratios) < 3
    assert not [each for each in joules.problems if "is read so" in each.reason]


@pytest.mark.parametrize("enthalpy", ["230.0", "-2300.0", "-23.0", "-54.97"])
def test_one_slip_in_the_enthalpy_leaves_the_record_usable(edited, enthalpy):
    hydroxide = edited(KILOJOULE, HYDROXIDE, f"-157.3 {enthalpy} -10.7")["OH-"]
    assert (hydroxide.gibbs_energy, hydroxide.enthalpy) == pytest.approx((-157300, -230000), abs=100)


@pytest.mark.filterwarnings("ignore::gridsol.GridsolWarning")
def test_a_real_file_loses_only_the_records_whose_gibbs_energy_is_in_doubt():
    problems = gs.read_database(sample("databases/slop98.dat")).problems
    assert [each.name for each in problems if "do not agree" in each.reason] == ["ScOH+2", "TlCl+2", "AuCl4-"]


@pytest.mark.filterwarnings("ignore::gridsol.GridsolWarning")
def test_a_record_that_lacks_a_digit_is_refused_by_name_and_loads_once_corrected(tmp_path):
    path = sample("databases/slop98.dat")
    with pytest.raises(gs.GridsolError, match=r"line 4521: ScOH\+2 is left out: its G, H and S"):
        gs.read_database(path)["ScOH+2"]
    (corrected := tmp_path / "slop.dat").write_bytes(path.read_bytes().replace(b" -19100. ", b"-191000. "))
    published = gs.read_database(sample("databases/inorganic_aq.csv"))["ScOH+2"]
    assert gs.read_database(corrected)["ScOH+2"].gibbs_energy == published.gibbs_energy
