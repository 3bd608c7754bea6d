"""A long file: its layout is judged from the first rows, but every row is checked."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tailnb import read_sample
from tailnb.reading import read_file


def test_a_late_cell_settles_the_early_ones(saved):
    values = read_sample(saved("x\n" + "1,234\n" * 2000 + "5.5\n"))
    assert_array_equal(values, [1234] * 2000 + [5.5])


def test_rows_are_numbered_and_checked_to_the_end(saved):
    rows = [f"a,{i % 7}.5" for i in range(1200)]
    with pytest.raises(ValueError, match="'x' in row 1202"):
        read_sample(saved("\n".join(["id,x", *rows, "a,x"])))
    with pytest.raises(ValueError, match="row 1202 is labelled"):
        read_sample(saved("\n".join(["id,x", *rows, "Average,3.5"])))
    found = read_file(saved("x\n1.5\n" + "\n" * 20 + "2.5\n" + "\n" * 20))
    assert found.notes == ("Skipped 20 empty or NA cells, and read 2 values.",)


@pytest.mark.parametrize(
    ("usual", "late", "message"),
    [
        ("1.5", "2,5", "needs a decimal comma"),
        ("1,5", "2.5", "needs a decimal point"),
        ("1.5", "1e999", "row 5002 is too large"),
        ("1.5", "1-2", "'1-2' in row 5002"),
        ("1.5", "Nana", "'Nana' in row 5002"),
        ("1.5", "True", "'True' in row 5002"),
        ("1.5", "inf", "'inf' in row 5002"),
        ("1.5", "-nan", "'-nan' in row 5002"),
        ("1.5", "1e 5", "'1e 5' in row 5002"),
        ("5%", "7", "different units"),
        ("1.234", "987", "ambiguous"),
        ("1,234", "5,678", "ambiguous"),
    ],
)
@pytest.mark.parametrize("key", ["", "a\t"])
def test_late_rows_are_refused_like_the_first(saved, key, usual, late, message):
    cells = ["x", *[usual] * 5000, *[late] * 1000]
    with pytest.raises(ValueError, match=message):
        read_sample(saved("\n".join(key + cell for cell in cells)))


@pytest.mark.parametrize(
    ("usual", "late", "decimal", "expected"),
    [
        ("1.5", "NAN", None, []),
        ("1.5", " 2.5 ", None, [2.5]),
        ("1.5", "1" + "0" * 25, None, [1e25]),
        ("7", "2,5", None, [2.5]),
        ("1,5", "2.500", None, [2500]),
        ("1.234", "5.678", ",", [5678]),
        ("1,234", "5,678", ".", [5678]),
        ("1,234", "987", ".", [987]),
    ],
)
def test_late_rows_are_read_like_the_first(saved, usual, late, decimal, expected):
    cells = ["x", *[usual] * 2000, *[late] * 1000]
    path = saved("\n".join(f"a\t{cell}" for cell in cells))
    assert read_file(path, "x", decimal=decimal).values[2000:].tolist() == expected * 1000


@pytest.mark.parametrize("late", ["1,2e1", "1,25", "0,125", "1234,567"])
def test_one_late_cell_proves_the_decimal_mark(saved, late):
    values = read_sample(saved("x\n" + "1,234\n" * 2000 + f"{late}\n" + "1,234\n" * 500))
    assert_array_equal(values, [1.234] * 2000 + [float(late.replace(",", "."))] + [1.234] * 500)


@pytest.mark.parametrize("label", ["a", '"a"', '"a\nb"', '"a\n""b"",\nc"'])
def test_quoted_cells_are_read_wherever_they_fall(saved, label):
    text = "id,x\n" + "".join(f"{label},{i}.5\n" for i in range(5000))
    assert_array_equal(read_sample(saved(text)), np.arange(5000) + 0.5)
    with pytest.raises(ValueError, match="row 5002 has a stray quotation mark"):
        read_sample(saved(text + '"a,1.5\n' + "a,2.5\n" * 10))


def test_a_long_run_of_comments_does_not_end_the_data(saved):
    rows = "".join(f"a,{i}.5\n" for i in range(1500))
    found = read_file(saved("id,x\n" + rows + "# checked\n" * 2500 + rows))
    assert_array_equal(found.values, np.tile(np.arange(1500) + 0.5, 2))
    assert [note.partition(", 1503")[0] for note in found.notes] == [
        "Skipped comments among the data, in row 1502"
    ]


def test_one_column_may_be_both_the_values_and_the_dates(saved):
    years = list(range(1900, 2000))
    found = read_file(saved("year,x\n" + "".join(f"{y},1.5\n" for y in years)), "year", date="year")
    assert found.values.tolist() == found.series().index.year.tolist() == years


def test_memory_follows_the_column_and_not_the_width(saved):
    row = ",".join(f"{i}.25" for i in range(1000))
    path = saved("\n".join([",".join(f"c{i}" for i in range(1000)), *[row] * 2000]))
    tracemalloc.start()
    values = read_sample(path, "c7")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_array_equal(values, [7.25] * 2000)
    assert peak < path.stat().st_size / 2
