import json

import pytest

import gridsol as gs
from gridsol.bench.measure import thread_counts
from gridsol.bench.workloads import WORKLOADS
from gridsol.cli import main


@pytest.mark.parametrize("workload", WORKLOADS, ids=lambda workload: workload.name)
def test_each_workload_meets_its_check_value(workload):
    ours = workload.call(gs.grid(**workload.check.conditions)).values.flat[0]
    assert ours == pytest.approx(workload.check.value, rel=4e-3)  # the shortest has three digits


def test_json_has_rates_peers_and_the_machine(capsys):
    main(["bench", "water", "hunt2012", "--threads", "2", "--seconds", "0", "--json"])
    output = json.loads(capsys.readouterr().out)
    water, hunt = output["workloads"]
    assert output["machine"]["cores"] >= 1
    assert list(water["cells_per_second"]) == ["1", "2"]
    assert [peer["package"] for peer in water["peers"]] == ["CoolProp", "iapws"]
    assert max(peer["median_difference"] for peer in (*water["peers"], hunt["peers"][1])) < 1e-9


def test_the_table_names_each_peer(capsys):
    main(["bench", "zhang2005", "calcite-nacl", "--threads", "1", "--seconds", "0"])
    table = capsys.readouterr().out
    assert "times pychnosz" in table
    assert "times phreeqc" in table


def test_thread_counts():
    assert [thread_counts(most) for most in (1, 2, 6, 8)] == [[1], [1, 2], [1, 2, 4, 6], [1, 2, 4, 8]]
