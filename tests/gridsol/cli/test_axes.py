import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridsol import GridsolError
from gridsol.cli.axes import parse_axis, split_words


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("500", 500),
        ("0,10,2.5e1", [0, 10, 25]),
        ("2:2.3:0.1", [2, 2.1, 2.2, 2.3]),
        ("10:0:-4", [10, 6, 2]),
        ("5:5:1", [5]),
        ("1,10:30:10", [1, 10, 20, 30]),
    ],
)
def test_axes(text, expected):
    assert np.asarray(parse_axis("T_C", text)).tolist() == expected


@pytest.mark.parametrize("text", ["", "hot", "1:2", "1:2:0", "2:1:1", "1,,2", "nan", "1e999", "0:1000:1e-12"])
def test_bad_axes_name_the_keyword(text):
    with pytest.raises(GridsolError, match="T_C="):
        parse_axis("T_C", text)


@given(st.one_of(st.text(), st.text("0123456789.:,-+e_ ", max_size=14)))
def test_any_text_gives_finite_numbers_or_our_error(text):
    try:
        axis = parse_axis("T_C", text)
    except GridsolError:
        return
    assert np.isfinite(axis).all()


@given(st.integers(-5000, 5000), st.integers(1, 300), st.integers(0, 50), st.integers(0, 4))
def test_a_range_holds_the_numbers_that_one_would_type(start, step, steps, decimals):
    typed = [f"{start + step * each}e-{decimals}" for each in range(steps + 1)]
    assert parse_axis("P_kbar", f"{typed[0]}:{typed[-1]}:{step}e-{decimals}").tolist() == list(
        map(float, typed)
    )


def test_reactions_are_not_assignments():
    words = ["quartz=SiO2(aq)", "NaCl=Na+ + Cl-", "T_C=1:2:1", "P=5"]
    assert split_words(words) == (words[:2], {"T_C": "1:2:1", "P": "5"})


def test_an_absurd_axis_is_refused_before_the_libraries_load():
    line = [sys.executable, "-X", "importtime", "-m", "gridsol", "water", "T_C=0:1000:1e-12", "P_bar=1"]
    errors = subprocess.run(line, capture_output=True, text=True).stderr
    assert "take a larger step" in errors
    assert "xarray" not in errors
