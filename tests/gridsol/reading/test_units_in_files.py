"""Units that people use are converted, and salt is never overlooked."""

import io

import numpy as np
import pytest
import xarray as xr

import gridsol as gs
from gridsol.saving.csv_writer import write_csv
from support import ROOT, sample

TABLES = ROOT / "tests" / "data" / "tables"
PSI = 0.06894757293168  # bar
pytestmark = pytest.mark.filterwarnings("error::gridsol.GridsolWarning")


def bar(conditions):
    return (
        conditions.pressure.values * {"bar": 1, "Pa": 1e-5, "MPa": 10, "GPa": 1e4}[conditions.pressure.units]
    )


@pytest.mark.parametrize(
    "header", ["T (°F)", "T_F", "TEMP_F", "temp_f", "Temperature [F]", "T/℉", "Temp degF", "Fahrenheit temp"]
)
def test_fahrenheit(read, header):
    hint = {"T_C": header} if header.startswith("F") else {}
    conditions = read(f"{header},P_bar\n392,100", **hint)
    assert (conditions.temperature.item(), conditions.temperature.units) == (200, "degC")


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("pres_barg", 11.01325),
        ("P (bar g)", 11.01325),
        ("P [bar(g)]", 11.01325),
        ("Gauge pressure (bar)", 11.01325),
        ("Pressure (bar, gauge)", 11.01325),
        ("P (MPaG)", 101.01325),
        ("P (kPag)", 1.11325),
        ("P_psig", 10 * PSI + 1.01325),
        ("P (dbar)", 2.01325),
        ("Gauge pressure (psia)", 10 * PSI),
        ("P_bara", 10),
        ("Absolute pressure (bar)", 10),
        ("P (mbar)", 0.01),
        ("P (Mbar)", 1e7),
        ("P (kgf/cm²)", 9.80665),
    ],
)
def test_pressures_become_absolute(read, header, expected):
    assert bar(read(f"T_C;{header}\n20;10")) == pytest.approx([expected], rel=1e-14)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        *((f"Salinity ({unit})", 35) for unit in ("PSU", "g/kg", "‰", "ppt", "per mille", "g kg⁻¹")),
        ("sal_psu", 35),
        ("Salinity (‰)", "35‰"),
        ("NaCl (ppm)", 35000),
        ("NaCl mass fraction", 0.035),
        ("Brine salinity (wt%)", 3.5),
    ],
)
def test_salinities_by_mass(read, header, value):
    conditions = read(f"T_C,P_bar,{header}\n20,10,{value}")
    assert (conditions.salinity.item(), conditions.salinity.units) == (pytest.approx(3.5), "percent")


def test_depth_in_feet(read):
    conditions = read("Depth (ft),T_F\n1000,212", rock_density=1000)
    assert (conditions.depth.item(), conditions.pressure.item()) == pytest.approx((304.8, 29.90088))


def test_a_named_column_is_converted_into_the_unit_of_its_keyword(read):
    content = "Moho (°F),whp_barg,S (PSU)\n392,9,35"
    conditions = read(content, T_K="Moho", P_MPa="whp_barg", NaCl_wt="S")
    found = [conditions[name].item() for name in ("temperature", "pressure", "salinity")]
    assert found == pytest.approx([473.15, 1.001325, 3.5], rel=1e-14)
    conditions = read("T (°F),P (barg)\n392,9", columns=["T_C", "P_bar"])
    assert (conditions.temperature.item(), conditions.pressure.item()) == (200, 10.01325)
    assert read("392 9", columns=["T_F", "P_barg"]).pressure.item() == 10.01325
    with pytest.raises(gs.GridsolError, match="not in the unit of P_bar"):
        read("T_C,whp_barg\n20,9", columns=["T_C", "P_bar"])


@pytest.mark.parametrize(
    ("content", "offered", "withheld"),
    [
        ("T_f (K),P_bar", 'T_K="T_f (K)"', "T_C="),
        ("Moho (K),P_bar", 'T_K="Moho (K)"', "T_C="),
        ("T_C,Pg (Pa)", 'P_Pa="Pg (Pa)"', "P_GPa="),
        ("T_C,P (10^5 Pa)", "cannot be converted", "P_Pa="),
        ("T_C,P (m H2O)", "cannot be converted", "P_bar="),
        ("T_C,P_bar,NaCl (m)", 'NaCl_molal="NaCl (m)"', 'NaCl_wt="'),
        ("T_logger,P_bar", 'T_C="T_logger"', "cannot"),
        ("T_C,P_bar,Cl(mol/kgw),m_NaCl", 'NaCl_molal="Cl(mol/kgw)"', "NaCl_wt"),
        ("T_C,P_bar,NaCl_M", "cannot be converted", '="'),
        ("T_C,P_bar,NaCl (M)", "cannot be converted", '="'),
        ("T_C,P_bar,NaCl_mg_L", "cannot be converted", '="'),
        ("T_C,P_bar,Salinity (vol %)", "cannot be converted", '="'),
        ("T_C,P_bar,Salinity (mS/cm)", "cannot be converted", '="'),
    ],
)
def test_no_hint_offers_another_unit_than_the_header_states(read, content, offered, withheld):
    with pytest.raises(gs.GridsolError) as error:
        read(content + "\n" + ",".join("1234"[: content.count(",") + 1]))
    assert offered in str(error.value) and withheld not in str(error.value)


def test_a_units_row_that_contradicts_the_name_is_not_passed_over(read):
    with pytest.raises(gs.GridsolError, match="T_K="):
        read("T_C,P_bar\nK,bar\n500,10")
    assert read("T_C,P_bar\ndegC,gauge\n500,10").pressure.item() == 11.01325


def test_a_plain_name_outranks_a_qualified_one(read):
    assert read("Mean T (C),T (C),P_bar\n1,2,3").temperature.item() == 2
    assert read("T_C,Gas pressure (bar),Liquid pressure (bar)\n1,2,3").pressure.item() == 3
    assert read(
        "T_C,depth_km,Water pressure (bar)\n1,1,3", rock_density=1000
    ).pressure.item() == pytest.approx(98.1)


def test_the_units_of_a_field_are_converted_lazily(tmp_path):
    given = {"temp": (392, "degF"), "pres": (9, "barg"), "salt": (35, "1e-3")}
    field = xr.Dataset({name: ("x", [value], {"units": units}) for name, (value, units) in given.items()})
    field.to_netcdf(tmp_path / "field.nc")
    conditions = gs.read_conditions(tmp_path / "field.nc")
    assert conditions.temperature.chunks
    assert [conditions[name].values[0] for name in ("temperature", "pressure", "salinity")] == [
        200,
        10.01325,
        3.5,
    ]


@pytest.mark.parametrize(
    "header",
    [
        *("brine wt%", "Cl", "Cl- (mol/kg)", "Cl_mg_L", "Chloride (ppm)", "chlorinity", "Na+", "TDS (mg/L)"),
        *("Total dissolved solids", "KCl (wt%)", "CaCl2_molal", "S (PSU)", "S (‰)", "total salt", "mCl"),
        *("PSAL", "SaltConc", "Xsalt", "ChlorideConc", "[Cl]", "EC (uS/cm)"),
    ],
)
def test_what_looks_like_salt_draws_a_warning_that_names_it(read, header):
    content = f"T_C,P_bar,{header}\n500,2000,3"
    with pytest.warns(gs.GridsolWarning, match="pure water is assumed") as caught:
        assert "salinity" not in read(content)
    assert repr(header) in str(caught[0].message)
    assert read(content, NaCl_wt=0).salinity == 0
    with pytest.warns(gs.GridsolWarning, match="the salinity is 'NaCl_wt' alone"):
        read(f"NaCl_wt,T_C,P_bar,{header}\n1,500,2000,3")


@pytest.mark.parametrize(
    "header", ["basalt", "Na2O (wt%)", "Br/Cl", "brine density", "class", "S (ppm)", "name"]
)
def test_other_columns_draw_none(read, header):
    assert "salinity" not in read(f"T_C,P_bar,{header}\n500,2000,3")


def test_the_results_of_an_earlier_run_are_not_taken_for_salt(read):
    results = "part_NaCl_x_liquid (mol mol-1),molality_Cl- (mol kg-1),ionic_strength (mol kg-1),status"
    assert "salinity" not in read(f"T_C,P_bar,{results}\n500,2000,0,0,0,ok")
    with pytest.warns(gs.GridsolWarning, match="'Cl'"):
        read("T_C,P_bar,Cl,status\n500,2000,1,ok")


def test_practical_salinity_is_in_psu_without_saying_so(read):
    assert read("T_C,P_bar,PSAL\n2,200,35", NaCl_wt="PSAL").salinity.item() == 3.5


def test_a_mass_of_chloride_stands_for_its_salt(read):
    conditions = read("T_C,P_bar,Cl (mg/kg)\n20,1,35453", NaCl_wt="Cl")
    assert conditions.salinity.item() == pytest.approx(5.8443, rel=1e-4)


def test_the_ion_pair_of_a_speciation_report_is_not_the_salinity():
    with pytest.raises(gs.GridsolError, match=r'ion pair.*add NaCl_molal="Cl-_total'):
        gs.read_conditions(TABLES / "ion-pair.csv")
    assert gs.read_conditions(TABLES / "ion-pair.csv", NaCl_molal="Cl-_total").salinity.item() == 0.7


def test_a_row_may_be_on_the_boiling_curve(read):
    conditions = gs.read_conditions(TABLES / "psat.csv", T_C="T", P_MPa="P")
    assert conditions.pressure.values == pytest.approx([3.9762, 500], abs=1e-4)  # IAPWS-95 at 250 °C
    assert read("T_C,P_bar\n25,SAT\n30,\n40,2").pressure.values == pytest.approx([1, np.nan, 2], nan_ok=True)
    swept = read("P_bar\tx\nPsat\t1\n500\t2", T_C=[25, 250]).pressure.transpose("point", ...)
    np.testing.assert_allclose(swept, [[1, 39.762], [500, 500]], atol=1e-3)
    with pytest.warns(gs.GridsolWarning, match="line 3: water has no boiling pressure"):
        assert np.isnan(read("T_C,P_bar\n25,1\n400,Psat").pressure[1])


def test_enthalpy_and_density_are_conditions_only_where_nothing_else_is(read):
    assert set(read("h_kJ_kg,P_bar\n1500,100").coords) == {"input_enthalpy", "pressure"}
    assert set(read("T_C,density_kg_m3\n400,700").coords) == {"temperature", "input_density"}
    whole = "T_C,P_bar,h_kJ_kg,density_kg_m3\n300,100,1500,700"
    assert set(read(whole).coords) == {"temperature", "pressure", "h_kJ_kg", "density_kg_m3"}
    assert set(read(whole, h_kJ_kg="h_kJ_kg").coords) == {
        "input_enthalpy",
        "pressure",
        "input_T_C",
        "density_kg_m3",
    }
    assert "input_density" not in read("T_C,depth_km,density_kg_m3\n400,1,2800", rock_density=2800)
    assert read("enthalpy (J/kg),P_bar\n1.5e6,100", h_kJ_kg="enthalpy").input_enthalpy.item() == 1500
    assert read("T_C,rho (g/cm³)\n400,0.75", density_kg_m3="rho").input_density.item() == 750
    with pytest.raises(gs.GridsolError, match="no column is called temperature"):
        read("enthalpy (kJ/kg),P_bar\n1500,100")


@pytest.mark.parametrize(
    "given", [{"h_kJ_kg": [1500, 1600], "P_bar": 100}, {"T_C": 400, "density_kg_m3": [6, 7]}]
)
def test_enthalpy_and_density_read_back_from_our_table(read, given):
    write_csv(gs.points(**given), stream := io.StringIO())
    back = read(stream.getvalue())
    assert set(back.coords) == set(gs.points(**given).coords)
    for name, values in gs.points(**given).coords.items():
        assert (back[name] == values).all()


@pytest.mark.parametrize("suffix", [".nc", ".zarr"])
def test_enthalpy_in_a_field(tmp_path, suffix):
    field = xr.Dataset(
        {"h_kJ_kg": ("x", [1500.0]), "P_bar": ("x", [100]), "h": ("x", [2e6], {"units": "J kg-1"})}
    )
    path = tmp_path / f"field{suffix}"
    field.to_zarr(path, consolidated=False) if suffix == ".zarr" else field.to_netcdf(path)
    assert gs.read_conditions(path).input_enthalpy.values == [1500]
    assert gs.read_conditions(path, h_kJ_kg="h").input_enthalpy.values == [2000]
    assert "input_enthalpy" not in gs.read_conditions(path, T_C=300)


@pytest.mark.parametrize("encoding", ["gbk", "cp949", "cp932", "big5", "mac_roman", "cp850"])
def test_a_degree_sign_gives_the_encoding_away(read, encoding):
    for unit in ("°C", "℃")[: 1 + (encoding not in ("mac_roman", "cp850"))]:
        content = f"T ({unit}),P_bar\n500,2000".encode(encoding)
        with pytest.raises(gs.GridsolError, match=f"--encoding {encoding} "):
            read(content)
        assert read(content, encoding=encoding).temperature.item() == 500


@pytest.mark.parametrize(
    ("encoding", "header"), [("gbk", "温度(K),压力(MPa)"), ("cp949", "온도(K),압력(MPa)")]
)
def test_each_possible_encoding_is_shown_with_its_reading(read, encoding, header):
    content = f"{header}\n500,20".encode(encoding)
    with pytest.raises(gs.GridsolError, match=f"encoding='{encoding}'. if it reads '{header[:2]}'"):
        read(content)
    assert read(content, encoding=encoding).pressure.item() == 20


def test_real_well_in_gauge_pressure():
    path = sample("tables/well-heating.csv")
    expected = np.loadtxt(path, delimiter=",", skiprows=1)
    np.testing.assert_array_equal(gs.read_conditions(path).pressure, expected[:, 2] + 1.01325)


def test_real_vents_and_speciation_report():
    with pytest.warns(gs.GridsolWarning, match='NaCl_molal="Cl- '):
        gs.read_conditions(sample("tables/vents.csv"))
    assert gs.read_conditions(sample("tables/vents.csv"), NaCl_molal="Cl-").salinity[1] == 0.75
    with pytest.raises(gs.GridsolError, match="ion pair"):
        gs.read_conditions(report := sample("tables/aqequil-report.csv"))
    first = gs.read_conditions(report, NaCl_molal="Cl-_total").isel(point=0)
    assert (first.temperature, first.pressure, first.salinity) == (73.3, 1, pytest.approx(0.041407, rel=1e-4))


@pytest.mark.filterwarnings("error")
def test_a_column_in_a_converted_unit_passes_through_unless_it_is_needed(read):
    conditions = read("T_F,T_C,P_bar,depth (ft)\n572,300,500,1000")
    assert [conditions[name].item() for name in ("temperature", "T_F", "depth (ft)")] == [300, 572, 1000]
    with pytest.warns(gs.GridsolWarning, match=r"'P \(barg\)' is not used"):
        conditions = read("T_C,depth_km,P (barg)\n300,1,7", rock_density=1000)
    assert (conditions.pressure.item(), conditions["P (barg)"].item()) == (pytest.approx(98.1), 7)


def test_a_gauge_pressure_that_differs_from_the_one_read_is_named(read):
    content = "T_C,P (barg),P_bar\n300,7,500"
    with pytest.warns(gs.GridsolWarning, match=r"'P_bar' is read as the pressure.* add P_bar=.P \(barg\)"):
        assert read(content).pressure.item() == 500
    assert read(content, P_bar="P (barg)").pressure.item() == 8.01325


@pytest.mark.filterwarnings("error")
def test_text_in_a_column_that_gives_way_hides_no_contradiction(read):
    read("T_F,T_C,P_bar\n572,300,500\nn.m.,310,500")
    with pytest.warns(gs.GridsolWarning, match="'T_F' differs"):
        read("T_F,T_C,P_bar\n77,300,500\nn.m.,310,500")


@pytest.mark.filterwarnings("error")
def test_a_variable_that_differs_from_the_one_read_is_named(tmp_path):
    def read(fahrenheit):
        field = {
            "T_C": ("x", [300.0]),
            "P_bar": ("x", [90.0]),
            "temp": ("x", [fahrenheit], {"units": "degF"}),
        }
        xr.Dataset(field).to_netcdf(tmp_path / f"{fahrenheit}.nc")
        return gs.read_conditions(tmp_path / f"{fahrenheit}.nc").temperature.values.item()

    assert read(572) == 300
    with pytest.warns(gs.GridsolWarning, match="'T_C' is read as the temperature, though 'temp' differs"):
        assert read(77) == 300


@pytest.mark.parametrize(
    "content",
    [
        "Reservoir temperature (°F),Water temperature (°C),P_bar\n500,25,200",
        "T_C,Reservoir pressure (barg),Mean pressure (bar)\n300,200,50",
    ],
)
def test_between_qualified_names_the_unit_decides_nothing(read, content):
    with pytest.raises(gs.GridsolError, match="more than once"):
        read(content)


def test_a_field_keeps_its_axis_of_depth_in_feet(tmp_path):
    field = xr.Dataset({"T_C": ("depth", [50.0]), "P_bar": ("depth", [90.0])})
    field.assign_coords(depth=("depth", [3000], {"units": "ft"})).to_netcdf(tmp_path / "well.nc")
    depth = gs.read_conditions(tmp_path / "well.nc").depth
    assert (depth.item(), depth.units) == (3000, "ft")
