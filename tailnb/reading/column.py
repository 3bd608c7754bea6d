"""From an open file to one column of numbers."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import BinaryIO

import numpy as np

from tailnb.reading import suspects
from tailnb.reading.cells import is_blank
from tailnb.reading.layout import Layout, find_layout, same
from tailnb.reading.numbers import Numbers
from tailnb.reading.table import HEAD_ROWS, MAX_BYTES, Row, Table, listed, quoted
from tailnb.reading.text import text_table
from tailnb.reading.workbook import workbook_tables
from tailnb.results import Floats

_BLOCK_CELLS = 30_000


@dataclass(frozen=True, eq=False)
class Column:
    """A column's numbers, with its heading and what the user should know of how it was read."""

    values: Floats
    name: str
    notes: tuple[str, ...] = ()


def read_column(
    file: BinaryIO, column: str | None, *, sheet: str | None = None, decimal: str | None = None
) -> Column:
    """The work of `read_sample`, on a file that is open or uploaded."""
    layout = _choose_sheet(open_tables(file, decimal), sheet, column)
    place = layout.choose(column)
    notes = list(layout.notes)
    by_name = column is not None and layout.named(column)
    if not by_name and (labels := suspects.resembles_labels(layout, place)):
        doubt = f"column {layout.label(place)} looks like {labels}, not measurements"
        if column is None and len(layout.names) > 1:
            raise ValueError(f"{doubt}, and no other holds numbers; set column to the one you mean")
        notes.append(f"The values may be the wrong ones: {doubt}.")

    numbers, label = Numbers(decimal), None
    skipped = layout.gap if len(layout.names) == 1 else 0
    for offset, rows, empty in _blocks(layout):
        numbers.add([row[place] for row in rows], layout.start + 1 + offset)
        skipped -= empty
        if len(layout.names) > 1 and not label and (found := suspects.find_summary_label(rows)):
            label = (offset + found[0], found[1])
    values, doubts = numbers.finish(
        likely=layout.likely_decimal(), delimiter=layout.table.delimiter
    )

    present = ~np.isnan(values)
    if not present.any():
        raise ValueError(f"column {layout.label(place)} holds no numbers")
    notes += suspects.check_first_cell(layout, place, values)
    notes += doubts + suspects.check_totals(values, layout.start + 1, label)
    sample = values[present]
    skipped += values.size - sample.size
    if skipped:
        cells = "cell" if skipped == 1 else "cells"
        notes.append(f"Skipped {skipped:,} empty or NA {cells}, and read {sample.size:,} values.")
    notes += suspects.missing_code_notes(sample)
    return Column(sample, layout.names[place] or f"column {place + 1}", tuple(notes))


def open_tables(file: BinaryIO, decimal: str | None) -> list[Table]:
    """The file's tables. Its content tells its kind, whatever its name says."""
    if (size := file.seek(0, io.SEEK_END)) > MAX_BYTES:
        raise ValueError(
            f"the file has {size / 1e6:,.0f} MB, over the limit of {MAX_BYTES / 1e6:,.0f} MB; "
            "save the one column on its own"
        )
    file.seek(0)
    start = file.read(4)
    if start == b"\xd0\xcf\x11\xe0":
        raise ValueError("the file is an old .xls or has a password; save it as plain .xlsx or CSV")
    return workbook_tables(file) if start == b"PK\x03\x04" else [text_table(file, decimal)]


def _choose_sheet(tables: list[Table], sheet: str | None, column: str | None) -> Layout:
    """The sheet of that name, or else the only one that has the column, or any numbers."""
    if sheet is not None:
        titles = listed([quoted(table.sheet) for table in tables if table.sheet])
        tables = [table for table in tables if same(table.sheet, sheet)]
        if not tables:
            known = f"the sheets are {titles}" if titles else "this is a text file"
            raise ValueError(f"there is no sheet {quoted(sheet)}; {known}")
    layouts = [layout for table in tables if (layout := find_layout(table, column))]
    if not layouts:
        filled = [row for table in tables for row in table.head if not all(map(is_blank, row))]
        if not filled:
            raise ValueError(f"there is nothing in the first {HEAD_ROWS:,} rows")
        example = quoted(" ".join(filled[len(filled) // 2]))
        raise ValueError(f"found no column of numbers; a typical row is {example}")
    layouts = [layout for layout in layouts if column and layout.named(column)] or layouts
    if len(layouts) > 1:
        titles = listed([quoted(layout.table.sheet) for layout in layouts])
        raise ValueError(f"several sheets hold numbers; set sheet to one of {titles}")
    return layouts[0]


def _blocks(layout: Layout) -> Iterator[tuple[int, list[Row], int]]:
    """The data in blocks of full rows, each after its offset and before its count of empty rows."""
    width = len(layout.names)
    # The garbage collector soon ignores tuples of text, whereas lists would double the time.
    source: Iterator[Row] = map(tuple, islice(layout.table.rows(), layout.start, None))
    offset = gap = 0
    while rows := list(islice(source, 1 + _BLOCK_CELLS // width)):
        empty = 0
        if set(map(len, rows)) != {width} or not all(map(any, rows)) or is_blank(rows[-1][0]):
            for i, row in enumerate(rows):
                blank = all(map(is_blank, row))
                empty, gap = empty + blank, gap + 1 if blank else 0
                if len(row) != width:
                    if not blank:
                        _check_width(layout, row, layout.start + 1 + offset + i)
                    rows[i] = (*row, *[""] * width)[:width]
        else:
            gap = 0
        # With one column an empty row is an empty cell, unless it is at the end of the file.
        yield offset, rows, empty if width > 1 else 0
        offset += len(rows)
    if width == 1 and gap:
        yield offset, [], gap


def _check_width(layout: Layout, row: Row, number: int) -> None:
    """Refuse a row of a text file whose cells may have slipped into other columns."""
    width = len(layout.names)
    if layout.table.sheet:
        return
    if not all(map(is_blank, row[width:])):
        raise ValueError(
            f"row {number} has {len(row)} cells, not {width}; give every column a "
            "heading, and put quotation marks round any cell that holds the delimiter"
        )
    if len(row) < width and (layout.table.delimiter == " " or not any(layout.names)):
        raise ValueError(f"row {number} has {len(row)} of {width} cells; write NA in each gap")
