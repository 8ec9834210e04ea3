"""The other columns of a table: their text, their headers, and how many there may be."""

import io
import os
import threading

import numpy as np
import openpyxl
import pytest
import xarray as xr

import gridsol as gs
from gridsol.cli import main
from gridsol.reading.table import read_table
from gridsol.saving.csv_writer import write_csv
from gridsol.text.limits import LONGEST_LINE, MOST_COLUMNS
from support import ROOT

CONTENT = (
    "id,grade,big,gaps,T_C,P_bar\n"
    "1.1,2.50,1234567.25,NA,500,2000\n"
    "1.10,1E-05,+3,n.d.,600,2000\n"
    "2,2.50,-4.0,7,700,2000\n"
    "3,,5,-,800,2000\n"
)


def as_csv(dataset):
    write_csv(dataset, stream := io.StringIO())
    return stream.getvalue()


def test_numbers_stay_numbers_unless_two_texts_would_merge(read):
    conditions = read(CONTENT)
    assert conditions.id.values.tolist() == ["1.1", "1.10", "2", "3"]
    np.testing.assert_array_equal(conditions.grade, [2.5, 1e-5, 2.5, np.nan])
    np.testing.assert_array_equal(conditions.gaps, [np.nan, np.nan, 7, np.nan])


def test_the_text_comes_back_in_csv_even_from_a_part(read):
    conditions, lines = read(CONTENT), CONTENT.splitlines()
    assert as_csv(conditions) == as_csv(conditions.chunk(2)) == CONTENT
    assert as_csv(conditions.isel(point=[3, 1]).copy(deep=True)).splitlines()[1:] == [lines[4], lines[2]]


def test_changed_numbers_are_not_given_the_old_text(read):
    conditions = read(CONTENT)
    conditions.grade.values[0] = 9
    assert as_csv(conditions).splitlines()[1].startswith("1.1,9,")


def test_the_text_is_printed_and_binary_files_hold_the_numbers(tmp_path, capsys):
    (path := tmp_path / "in.csv").write_text(CONTENT)
    main(["solubility", "quartz", "--from", str(path)])
    printed = [line.split()[:4] for line in capsys.readouterr().out.splitlines()]
    assert printed[:4] == [line.split(",")[:4] for line in CONTENT.splitlines()[:4]]
    result = gs.solubility(gs.read_conditions(path), "quartz")
    gs.save(result, tmp_path / "ours.nc")
    gs.save(result, tmp_path / "ours.zarr")
    result.to_netcdf(tmp_path / "plain.nc")
    for name in ("ours.nc", "ours.zarr", "plain.nc"):
        with xr.open_dataset(tmp_path / name) as saved:
            np.testing.assert_array_equal(saved.gaps, result.gaps)


def test_a_workbooks_numbers_come_back_as_they_are_shown(tmp_path):
    book = openpyxl.Workbook()
    for row in [["x", "T_C", "P_bar"], [7.125, 500, 1.125]]:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert as_csv(gs.read_conditions(tmp_path / "book.xlsx")) == "x,T_C,P_bar\n7.125,500,1.125\n"


def test_a_column_set_aside_as_input_density_is_still_written():
    conditions = gs.points(T_C=[500], P_bar=2000).assign_coords(input_density=("point", [2.7]))
    assert as_csv(conditions) == "input_density,T_C,P_bar\n2.7,500,2000\n"


def test_each_column_gives_its_title_unit_and_text(tmp_path):
    (path := tmp_path / "lab.csv").write_text("site,Fe(II),SiO2(aq),Ca\n,ug/L,,mg/L\nA,<5,1.50,3\nB,7,2,4\n")
    table = read_table(path)
    assert [(table.title(name), table.unit(name)) for name in table.columns] == [
        ("site", ""),
        ("Fe(II)", "ug/L"),
        ("SiO2(aq)", ""),
        ("Ca", "mg/L"),
    ]
    iron = "Fe(II) (ug/L)"
    assert table.text(iron).to_pylist() == ["<5", "7"]
    assert table.matching(iron, "^<").tolist() == [True, False]
    assert table.without(iron, "^<").numbers(iron).tolist() == [5, 7]


@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_too_many_columns_are_refused_unless_they_are_rows(read, separator):
    content = "\n".join(separator.join([value] * (MOST_COLUMNS + 1)) for value in ("500", "9"))
    with pytest.raises(gs.GridsolError, match="line 1 has over 20,000 columns"):
        read(content)
    assert read(content, rows=["T_C", "P_kbar"]).sizes == {"point": MOST_COLUMNS + 1}


@pytest.mark.skipif(os.name != "posix", reason="needs a named pipe")
def test_a_line_without_end_is_refused_before_much_of_it_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    sent = []

    def send():
        with open(pipe, "wb", buffering=0) as file, pytest.raises(BrokenPipeError):
            file.write(b"T_C,P_bar\r\n")
            for _ in range(200):
                sent.append(file.write(b"1" * 10**6))

    (sender := threading.Thread(target=send)).start()
    with pytest.raises(gs.GridsolError, match="line 2 is over 10 MB long"):
        gs.read_conditions(pipe)
    sender.join()
    assert sum(sent) < 1.5 * LONGEST_LINE


def test_one_wide_row_does_not_multiply_many_short_ones(read):
    wide = ",".join(["T_C", "P_bar", *(f"c{index}" for index in range(5000))])
    with pytest.raises(gs.GridsolError, match="most rows hold only 2 cells"):
        read(f"{wide}\n{'1,' * 5001}1\n" + "1,2\n" * 5000)


def test_columns_with_one_name_stay_apart(read):
    long = "a" * 70
    conditions = read(f"T_C,P_bar,x,x,x,{long}1,{long}2,{long}3\n1,2,3,4,5,6,7,8")
    assert sorted(each.item() for each in conditions.coords.values()) == list(range(1, 9))


def test_identifiers_of_a_real_case():
    conditions = gs.read_conditions(ROOT / "tests" / "data" / "tables" / "ids.csv")
    assert conditions["sample"].values.tolist() == ["1.1", "1.10"]
