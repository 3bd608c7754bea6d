"""A long file is read in blocks, most of them by pandas. None of that may show."""

import csv
import io
import tracemalloc
from itertools import product
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from tailnb import read_sample, read_series
from tailnb.reading import body, cutting, layout, read_file, table, text
from tailnb.reading.cutting import cut
from tailnb.reading.grid import find_grid


def test_a_late_cell_settles_the_early_ones(saved, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 3000)
    values = read_sample(saved("x\n" + "1,234\n" * 2000 + "5.5\n"))
    assert_array_equal(values, [1234] * 2000 + [5.5])


def test_rows_are_numbered_and_checked_across_blocks(saved, monkeypatch):
    monkeypatch.setattr(body, "_BLOCK_CELLS", 60)
    monkeypatch.setattr(text, "_BLOCK", 1000)
    rows = [f"a,{i % 7}.5" for i in range(1200)]
    with pytest.raises(ValueError, match="'x' in row 1202"):
        read_sample(saved("\n".join(["id,x", *rows, "a,x"])))
    with pytest.raises(ValueError, match="row 1202 is labelled"):
        read_sample(saved("\n".join(["id,x", *rows, "Average,3.5"])))
    monkeypatch.setattr(body, "_BLOCK_CELLS", 6)
    monkeypatch.setattr(text, "_BLOCK", 10)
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
def test_late_blocks_are_refused_like_the_first(saved, monkeypatch, key, usual, late, message):
    monkeypatch.setattr(text, "_BLOCK", 1000)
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
def test_late_blocks_are_read_like_the_first(saved, monkeypatch, usual, late, decimal, expected):
    monkeypatch.setattr(text, "_BLOCK", 1000)
    cells = ["x", *[usual] * 2000, *[late] * 1000]
    path = saved("\n".join(f"a\t{cell}" for cell in cells))
    assert read_file(path, "x", decimal=decimal).values[2000:].tolist() == expected * 1000


@pytest.mark.parametrize("late", ["1,2e1", "1,25", "0,125", "1234,567"])
def test_one_late_cell_proves_the_decimal_mark(saved, monkeypatch, late):
    monkeypatch.setattr(text, "_BLOCK", 1000)
    values = read_sample(saved("x\n" + "1,234\n" * 2000 + f"{late}\n" + "1,234\n" * 500))
    assert_array_equal(values, [1.234] * 2000 + [float(late.replace(",", "."))] + [1.234] * 500)


def outcome(content, **options):
    try:
        found = read_file(io.BytesIO(content.encode()), "x", **options)
    except ValueError as error:
        return str(error)
    return found.values.tolist(), found.notes


@pytest.mark.parametrize("first", ["7", "1.5", "1,5", "1.234", "1,234"])
def test_pandas_changes_neither_values_nor_messages(monkeypatch, first):
    # A block for each line, so that no cell is refused for the sake of its neighbours.
    monkeypatch.setattr(text, "_BLOCK", 1)
    monkeypatch.setattr(table, "HEAD_ROWS", 3)
    late = product(["987", "2.5", "2,5", "5.678", "5,678", "True", "NA"], repeat=2)
    files = ["\n".join(f"a\t{cell}" for cell in ["x", first, first, *cells]) for cells in late]
    parsed = [outcome(content) for content in files]
    monkeypatch.setattr(layout.Layout, "plain_mark", lambda *_: None)
    assert parsed == [outcome(content) for content in files]


def test_one_column_may_be_both_the_values_and_the_dates(saved, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK", 100)
    years = list(range(1900, 2000))
    found = read_file(saved("year,x\n" + "".join(f"{y},1.5\n" for y in years)), "year", date="year")
    assert found.values.tolist() == found.series().index.year.tolist() == years


@pytest.mark.parametrize("has_threads", [True, False])
def test_blocks_keep_their_order_and_their_dates(saved, monkeypatch, has_threads):
    days, values = pd.date_range("1990-01-01", periods=3000), np.arange(3000) / 4 + 0.125
    rows = [f"{day:%Y-%m-%d},{value}" for day, value in zip(days, values, strict=True)]
    rows[1500] = f" {rows[1500]}".replace(",", " ,")
    rows.insert(2000, "")
    path = saved("\n".join(["day,x", *rows]))
    monkeypatch.setattr(text, "_BLOCK", 1000)
    if not has_threads:
        monkeypatch.setattr(cutting, "sys", SimpleNamespace(platform="emscripten"))
        monkeypatch.delattr(cutting, "ThreadPoolExecutor")
    series = read_series(path)
    assert_array_equal(series, values)
    assert_array_equal(series.index, days)


def test_memory_follows_the_column_and_not_the_width(saved):
    row = ",".join(f"{i}.25" for i in range(1000))
    path = saved("\n".join([",".join(f"c{i}" for i in range(1000)), *[row] * 8000]))
    tracemalloc.start()
    values = read_sample(path, "c7")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_array_equal(values, [7.25] * 8000)
    assert peak < path.stat().st_size / 2


@settings(max_examples=300, derandomize=True)
@given(
    delimiter=st.sampled_from(", "),
    rows=st.lists(
        st.lists(
            st.sampled_from(["1", "2.5", "", "é", '"3"', '"a, b"', '"\n"', '""""', '"', 'a"']),
            min_size=1,
            max_size=3,
        ),
        min_size=1,
        max_size=3,
    ),
)
def test_a_block_is_cut_as_the_csv_module_splits_it_or_not_at_all(delimiter, rows):
    block = "".join(delimiter.join(row) + "\n" for row in rows)
    if grid := find_grid(block.encode(), delimiter, [0, 1], range(2, 4)):
        ((first, (second,)),) = cut([grid], None)
        lines = (
            line.strip(" \n") + "\n" if delimiter == " " else line for line in io.StringIO(block)
        )
        expected = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        found = [[cell.decode() for cell in row] for row in zip(first, second, strict=True)]
        assert found == [row[:2] for row in expected]


@pytest.mark.parametrize(
    "block",
    ["1,2\n3\n", "1\n2,3,4\n", "1,2,3\n", '"a,\n",2,3\n', '1,"2"3\n', f"1,{'2' * 65}\n"],
)
def test_a_block_that_pandas_would_pad_trim_or_mend_is_not_given_to_it(block):
    assert find_grid(block.encode(), ",", [0, 1], range(2, 3)) is None


@pytest.mark.parametrize(
    "content",
    ["x\n1.5", "day,x\n2020-01-01,1.5", 'a,x\n"b, c","1.5"', "a;x\nb;1,5;", "a x\n 7   1.5"],
)
def test_clean_rows_are_not_split_one_by_one(saved, monkeypatch, content):
    monkeypatch.delattr(body.Body, "_row_by_row")
    assert read_sample(saved(content), "x").tolist() == [1.5]
