import pytest
import xarray as xr

from gridsol.cli import main
from support import ROOT

INVENTED = ROOT / "tests" / "data" / "invented-obigt.csv"


def test_logk_shows_the_reaction_that_a_name_means(capsys):
    main(["logk", "quartz", "T_C=700", "P_kbar=4"])
    printed = capsys.readouterr()
    assert "-0.762" in printed.out  # CHNOSZ 2.2.0 gives -0.7626
    assert "quartz: quartz = SiO2(aq)" in printed.err


def test_logk_saves_properties_and_the_equation(tmp_path):
    main(
        [
            "logk",
            "H2O=H++OH-",
            "T_C=25",
            "P_bar=1",
            "--water",
            "iapws95",
            "--properties",
            "all",
            "-o",
            str(tmp_path / "k.nc"),
        ]
    )
    with xr.open_dataset(tmp_path / "k.nc") as saved:
        result = saved.sel(reaction="H2O=H++OH-")
        assert result.log_k.item() == pytest.approx(-13.995, abs=0.002)
        assert result.equation.item() == "H2O = H+ + OH-"
        assert result.volume < 0


def test_properties_from_an_added_file(capsys):
    main(
        [
            "properties",
            "saltite",
            "T_C=25",
            "P_bar=1",
            "--database",
            "stefansson2001",
            "--database",
            str(INVENTED),
        ]
    )
    assert str(round(-91000 * 4.184)) in capsys.readouterr().out


def test_species_lists_and_searches(capsys):
    main(["species", "co3", "--elements", "Mg,C"])
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert names == ["name", "H2CO3(aq)", "HCO3-", "CO3-2", "magnesite"]


def test_species_lists_problems(capsys, tmp_path):
    (tmp_path / "mine.csv").write_text(INVENTED.read_text().replace("-60000", "x"))
    main(["species", "--problems", "--database", str(tmp_path / "mine.csv")])
    assert capsys.readouterr() == ("mine.csv, line 3: Na+ is left out: its G is 'x', not a number\n", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["logk", "quartz", "=", "coesite", "T_C=500", "P_kbar=5"], "in quotes"),
        (["logk", "quartz = Si2O4", "T_C=500", "P_kbar=5"], "not balanced"),
        (["species", "quarts"], "did you mean quartz"),
    ],
)
def test_a_mistake_gets_one_line(capsys, arguments, message):
    with pytest.raises(SystemExit):
        main(arguments)
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
