"""A table's values come back in their own columns, or the file is refused."""

import random

import numpy as np
import pytest

import gridsol as gs
from support import ROOT, sample

TABLES = ROOT / "tests" / "data" / "tables"


def state(conditions):
    return conditions.temperature.values.tolist(), conditions.pressure.values.tolist()


@pytest.mark.parametrize(
    ("name", "expected", "units"),
    [
        ("hash-tab.txt", ([500, 600], [9, 12]), ("degC", "kbar")),
        ("hash-tab-indented.txt", ([500, 600], [9, 12]), ("degC", "kbar")),
        ("aspect-profile.txt", ([600, 800], [3e8, 6e8]), ("K", "Pa")),
        ("aspect-two-headers.txt", ([600, 800], [3e8, 6e8]), ("K", "Pa")),
        ("statistics", ([700, 710], [5e8, 5.1e8]), ("K", "Pa")),
        ("liquid-pressure.csv", ([250], [20]), ("degC", "MPa")),
    ],
)
@pytest.mark.filterwarnings("error")
def test_headers_that_are_written_unlike_their_rows(name, expected, units):
    conditions = gs.read_conditions(TABLES / name)
    assert state(conditions) == expected
    assert (conditions.temperature.units, conditions.pressure.units) == units


@pytest.mark.parametrize(
    "content",
    [
        "%\tT_C\tP_kbar\terr\n500\t9\t1\n600\t12\t1",
        "!\tT_C\tP_kbar\terr\n500\t9\t1\n600\t12\t1",
        "// T_C P_kbar\n500 9\n// a note\n600 12",
        "#\tT_C\tP_kbar\n\t500\t9\n#bad\t550\t10\n\t600\t12",
        "##\tT_C\tP_kbar\n\t500\t9\n\t600\t12",
        "#\tT_C\tP_kbar\n1\t500\t9\n2\t600\t12",
        "#,T_C,P_kbar\n17,500,9\n4,600,12",
        "\tT_C\tP_kbar\tsample name\n7\t500\t9\ta\n3\t600\t12\tb",
        "#\tT\tP\terr\n#\tC\tkbar\tkbar\n500\t9\t1\n600\t12\t1",
        "#\tT\tP\terr\nC\tkbar\tkbar\n500\t9\t1\n600\t12\t1",
        "T_C\t\tP_kbar\terr\n500\t9\t1\n600\t12\t1",
        "# T (C), P (kbar), rock type\n500 9 a\n600 12 b",
        "# T_C P_kbar\n500,9\n600,12",
        "T_C;P_kbar\n500,9\n600,12",
        "Sample name  Fluid temperature (C)  P (kbar)\na 500 9\nb 600 12",
        "id\tT C\tP kbar\nRun 1\t500\t9\nRun 2\t600\t12",
        "id T P\n C kbar\na 500 9\nb 600 12",
        "# POINTS: 2 1\n# Columns: x y temperature [C] pressure [kbar]\n0 0 500 9\n1 0 600 12",
        "# Columns: T_C,P_kbar\n500,9\n600,12",
        "distance km Peak T (C) P (kbar)\n1 500 9\n2 600 12",
        "T_C x P_kbar\n500 1 9\n600 1 12",
        "file,T_C,P_kbar\n//lab/a,500,9\nb,600,12",
        "id,T_C,P_kbar\n#12,500,9\nb,600,12",
        "id,T_C,P_kbar\na,500,9\n// b,550,10\nc,600,12",
        "U  Th  K  T_C  P_kbar  time s\n2 5 20 500 9 7\n2 5 20 600 12 7",
        "# U Th K T_C P_kbar\n2 5 20 500 9\n2 5 20 600 12",
        "# Ti K T_C P_kbar\n5 20 500 9\n5 20 600 12",
        "Th C T_C P_kbar\n200 500 9\n210 600 12",
        "T_C,P_kbar,note\n500,9\n600,12",
        "id,T_C,P_kbar,note\na,500,9\nb,600,12",
        "# Column 1: T (C)\n# Column 2: P (kbar)\n500,9\n600,12",
        "# 1: from the first run\n# 2: from the second\nT_C P_kbar\n500 9\n600 12",
        "# Pressure in kbar, temperature in C\nT_C P_kbar\n500 9\n600 12",
        "T C dT K P kbar\n500 2 9\n600 2 12",
        "T_C\t\tP_kbar\tPerr bar\n500\t7\t9\t1\n600\t7\t12\t1",
        "#\tsample\tT_C\tP_kbar\n17\tA1\t500\t9\n4\tA2\t600\t12",
        "\trock\tT_C\tP_kbar\n0.5\tgranite\t500\t9\n0.7\tbasalt\t600\t12",
        "pH,date,T_C,P_kbar,Ca\n5.5,2020-01-01,500,9\n6,2020-01-02,600,12",
        "T_C,P_kbar,\n500,9,,\n600,12,leaked,",
        "Temperature (C),Pressure (kbar)\nTEMP,PRES\n500,9\n600,12",
    ],
)
@pytest.mark.filterwarnings("error")
def test_layouts_with_one_reading(read, content):
    assert state(read(content)) == ([500, 600], [9, 12])


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("id,T_C,P_kbar,err\n500,9,1\n600,12,1", "T_C,P_kbar"),
        ("T_C,P_kbar\n1,500,9\n2,600,12", ",T_C,P_kbar"),
        ("T_C P_kbar\n1 500 9\n2 600 12", ",T_C,P_kbar"),
        ("# T_C P_kbar\n1 500 9\n2 600 12", ",T_C,P_kbar"),
        ("# columns: T_C P_kbar\n500 9 1\n600 12 1", "T_C,P_kbar"),
        ("T (C) P (kbar)\n500 9 1 1\n600 12 1 1", "T_C,P_kbar"),
        ("#\tT_C\tP_kbar\terr\n1\t500\t9\n2\t600\t12", ",T_C,P_kbar"),
        ("#\tT_C\tP_kbar\n500\t9\t1\n600\t12\t1", "T_C,P_kbar"),
        ("#\tT_C\tP_kbar\terr\n500\t9\t1\t\n600\t12\t1\t", "T_C,P_kbar"),
        ("#,T_C,P_kbar,err\n500,9,1\n600,12,1", "T_C,P_kbar"),
        ("\tT_C\tP_kbar\terr\n500\t9\t1\n600\t12\t1", "T_C,P_kbar"),
        ("Sample name\tT_C\tP_kbar\n7\t500\t9\t1\n8\t600\t12\t1", ",T_C,P_kbar"),
        ("age\tT_C\tP_kbar\tSample ID\n1\t191.5\t500\t9\tS-0\n2\t80.1\t600\t12\tS-1", ",,T_C,P_kbar"),
        ("Ti K T_C P_kbar time s\n5 20 500 9 7\n5 20 600 12 7", ",,T_C,P_kbar"),
        ("T_C\t\tP_kbar\tx y\n500\t9\t1\t1\n600\t12\t1\t1", "T_C,P_kbar"),
        ("# T_C P_kbar dT K\n17 500 9 2\n4 600 12 2", ",T_C,P_kbar"),
        ("#  T_C  P_kbar  x m\n17  500  9  2\n4  600  12  2", ",T_C,P_kbar"),
        ("# T_C P_kbar x m\n1 500 9 2\n2 600 12 2", ",T_C,P_kbar"),
        ("rock,pH,T_C,P_kbar,Ca\ngranite,500,9,1\nbasalt,600,12,1", ",T_C,P_kbar"),
        ("T_C,pH,P_kbar,Ca\n500,Psat,9\n600,Psat,12", "T_C,,P_kbar"),
        ("# 1: T (C)\n# 2: P (kbar)\n7 500 9\n8 600 12", ",T_C,P_kbar"),
    ],
)
def test_a_header_that_does_not_line_up_is_refused_until_the_columns_are_named(read, content, columns):
    with pytest.raises(gs.GridsolError, match=r"lines? up.*--columns"):
        read(content)
    assert state(read(content, columns=columns.split(","))) == ([500, 600], [9, 12])


@pytest.mark.parametrize("sign", ["#", "!", "//"])
def test_a_row_that_may_be_struck_out_is_named(read, sign):
    with pytest.warns(gs.GridsolWarning, match=f"line 3: '{sign}A2' is read as the name of a row"):
        assert state(read(f"id,T_C,P_kbar\nA1,500,9\n{sign}A2,600,12")) == ([500, 600], [9, 12])


def test_a_comment_lends_no_units_to_a_header_in_another_order(read):
    content = "# pressure (kbar), temperature (C)\ntemperature pressure\n500 9"
    with pytest.raises(gs.GridsolError, match="no unit"):
        read(content)
    assert state(read(content, T_C="temperature", P_kbar="pressure")) == ([500], [9])


def test_a_first_row_on_the_boiling_curve_is_no_title(read):
    assert state(read("25 Psat\n600 12", columns=["T_C", "P_bar"])) == ([25, 600], [1, 12])


@pytest.mark.parametrize("second", ["P_kbar T_C", "T_K P_kbar"])
def test_a_second_header_in_a_comment_must_repeat_the_first(read, second):
    assert state(read("# T_C P_kbar\n500 9\n# T (°C) P (kbar)\n600 12")) == ([500, 600], [9, 12])
    assert state(read("T P\n# T (C) P (kbar)\n500 9", T_C="T", P_kbar="P")) == ([500], [9])
    with pytest.raises(gs.GridsolError, match="line 3 is a second header"):
        read(f"# T_C P_kbar\n500 9\n# {second}\n600 12")


def test_a_spaced_thousand_is_not_cut_in_two(read):
    with pytest.raises(gs.GridsolError, match="line 3"):
        read("T_C\tP_kbar\terr\n500\t9\t1\n1 100\t12\n")


EXTRAS = ["id", "err", "rho", "Perr", "x", "rock type", "Vp (km/s)", "K", "run no"]


def random_table(rng, fault):
    """Text in a random layout, and its T and P. A `fault` makes the header wrong for the rows.

    A fault is not combined with what would hide it and leave a sound table of other values: spare tabs, a
    separator that ends only the rows, row numbers that a lone # could head, or names of two words.
    """
    count = rng.randint(1, 4)
    T, P = (
        [round(rng.uniform(*span), rng.randint(0, 2)) for _ in range(count)] for span in ((300, 900), (3, 20))
    )
    separator = rng.choice([",", ";", "\t", "\t", "\t", " ", "   ", ", ", "|"])
    above = rng.choice([separator] * 4 + ["\t", " ", "  ", ", "])
    columns = [
        (rng.choice(["T_C", "T(C)", "T (°C)", "Temperature [degC]"]), T),
        (rng.choice(["P_kbar", "P(kbar)", "P (kbar)", "Pressure [kbar]"]), P),
    ]
    is_one_word = above == " " or fault == "a name too few"
    extras = [each for each in EXTRAS if not is_one_word or "(" in each or " " not in each]
    for name in rng.sample(extras, rng.randint(0, 3)):
        kinds = [[round(rng.uniform(30, 90), 1) for _ in T]]
        kinds += [range(1, count + 1), "abcd"[:count]] * (fault != "a name too few")
        columns.append((name, rng.choice(kinds)))
    rng.shuffle(columns)
    names = [name for name, _ in columns]
    if fault == "a name too many":
        names.insert(rng.randint(0, len(names)), "spare")
    if fault == "a name too few":
        columns.insert(rng.randint(0, len(columns)), ("", [round(rng.uniform(30, 90), 1) for _ in T]))
    mark = rng.choice(["", "", "#", "#", "%", "!", "//"])
    blank = separator if separator.isspace() else " "
    lead = mark + rng.choice(["", " ", above if above.isspace() else " "])
    indent, ending = rng.choice(["", "", " ", " " if fault else blank]), rng.choice(["", "", separator])
    gap = separator * rng.choice([1, 1, 1, 2] if separator == "\t" and not fault else [1])
    rows = [indent + gap.join(f"{values[row]}" for _, values in columns) + ending for row in range(count)]
    if mark:
        rows.insert(rng.randint(0, count), rng.choice(["", f"{mark} second series", f"{mark} {rows[0]}"]))
    title = rng.choice(
        ["", "", "# Run 7, T and P\n", "Slab path\n\n", "#\tSmith et al. 1989\t\t\n", "# POINTS: 4\n"]
    )
    header = (
        lead
        + above.join(names)
        + ending * (above.strip(" ") == separator.strip(" ") and (bool(fault) or rng.random() < 0.5))
    )
    return title + "\n".join([header, *rows]) + "\n", (T, P)


@pytest.mark.parametrize(
    ("fault", "least_read"), [(None, 0.95), ("a name too many", 0), ("a name too few", 0)]
)
def test_random_layouts_come_back_or_are_refused_but_never_shift(read, fault, least_read):
    rng, outcomes = random.Random(14), []
    for _ in range(500):
        content, expected = random_table(rng, fault)
        try:
            found = state(read(content))
        except gs.GridsolError:
            found = None
        assert found in (expected, None), content
        outcomes.append(found is not None)
    assert np.mean(outcomes) >= least_read


def test_a_real_header_after_a_hash_and_a_tab():
    path = sample("tables/periclase.dat")
    conditions, expected = gs.read_conditions(path), np.loadtxt(path)
    assert state(conditions) == (expected[:, 0].tolist(), expected[:, 1].tolist())
    np.testing.assert_array_equal(conditions.C44Serr, expected[:, -1])


@pytest.mark.parametrize(("name", "skipped"), [("1600K_adiabat.txt", 6), ("example_isentrope.txt", 8)])
def test_real_profiles_of_aspect(name, skipped):
    path = sample(f"models/aspect/{name}")
    conditions, expected = gs.read_conditions(path), np.loadtxt(path, skiprows=skipped)
    assert state(conditions) == (expected[:, 2].tolist(), expected[:, 1].tolist())
    assert (conditions.temperature.units, conditions.pressure.units) == ("K", "Pa")


def test_real_statistics_of_aspect():
    path = sample("models/aspect/statistics")
    with pytest.raises(gs.GridsolError, match="no column is called pressure"):
        gs.read_conditions(path)
    conditions = gs.read_conditions(path, P_GPa=1)
    assert (conditions.temperature.item(), conditions["Number of mesh cells"].item()) == (1613, 3072)
