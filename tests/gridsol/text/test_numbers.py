import numpy as np
import pyarrow as pa
import pytest

from gridsol.text.numbers import null_where, parse_numbers, parse_plain, parse_with_mark

PARSERS = [parse_plain, lambda cells: parse_numbers(cells, set), lambda cells: parse_with_mark(cells, ".")]


@pytest.mark.parametrize("parse", PARSERS)
@pytest.mark.parametrize("gaps", [0.0, 0.2])
def test_a_slice_of_a_column_keeps_its_numbers(parse, gaps):
    random = np.random.default_rng(0)
    numbers = np.where(random.random(150) < gaps, np.nan, random.lognormal(0, 9, 150))
    cells = pa.array(["Molality", *(repr(each).replace("nan", "") for each in numbers.tolist())])
    for first, last in np.sort(random.integers(0, 150, (40, 2))):
        np.testing.assert_array_equal(parse(cells[first + 1 : last + 2]), numbers[first : last + 1])


def test_nulls_leave_the_rest_of_a_slice_whole():
    nulled = null_where(pa.array([False, True, False]), pa.array(["unit", "1.5", "", "4.25E-05"])[1:])
    nulled.validate(full=True)
    assert nulled.to_pylist() == ["1.5", None, "4.25E-05"]
