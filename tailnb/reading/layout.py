"""Finds a table's heading, its first row of data, and the column that the user means."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from tailnb.reading.cells import Kind, decimal_marks, is_blank, kind_of, tidy
from tailnb.reading.table import Row, Table, listed, quoted
from tailnb.reading.workbook import UNCOMPUTED

YEAR = re.compile(r"(?:1[89]|20)\d\d")
# A faulty value, which must not pass for a heading.
_SPOILT_NUMBER = re.compile(
    r"""\W*\d[\W\d]*(?:[^\W\d]{1,3}[\W\d]*)?  # >1000, 12.5*, 3 m
    |(?:about|approx\.?|ca?\.?|over|under)\s\d+|[^\W\d]+\.?\s\d+[.,]\d+|\d+[.,]\d+\s\S+
    |[-+]?inf(?:inity)?|\#\w+[/!?].*""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True)
class Layout:
    """Where the data of a table are. Rows and columns count from 0."""

    table: Table
    names: list[str]  # one for each column, and empty where it has no heading
    start: int
    gap: int  # empty rows between the heading and the start
    numeric: list[int]
    notes: list[str]

    def label(self, place: int) -> str:
        return quoted(self.names[place]) if self.names[place] else str(place + 1)

    def cells(self, place: int) -> list[str]:
        """The first cells of a column that are not missing."""
        rows = self.table.head[self.start :]
        return [row[place] for row in rows if place < len(row) and kind_of(row[place]) != "missing"]

    def named(self, column: str) -> list[int]:
        """The columns with this heading, in any letter case unless one has it exactly."""
        exact = [place for place, name in enumerate(self.names) if name == column]
        return exact or [place for place, name in enumerate(self.names) if same(name, column)]

    def choose(self, column: str | None) -> int:
        """The column with that heading or number, or else the only one that holds numbers."""
        choices = listed([self.label(place) for place in self.numeric])
        if column is None:
            if len(self.numeric) > 1:
                raise ValueError(f"several columns hold numbers; set column to one of {choices}")
            return self.numeric[0]
        places = self.named(column)
        if len(places) > 1:
            raise ValueError(
                f"{len(places)} columns are headed {quoted(column)}; set column to the number "
                f"of one: {listed([str(place + 1) for place in places])}"
            )
        if places:
            return places[0]
        if column.strip().isdecimal() and 1 <= int(column) <= len(self.names):
            return int(column) - 1
        raise ValueError(
            f"there is no column {quoted(column)}; set column to a heading, or to a number "
            f"counted from 1. The columns of numbers are {choices}"
        )

    def likely_decimal(self) -> str | None:
        """The decimal mark that the first rows prove, in any column of numbers, if they agree."""
        marks = {decimal_marks(cell) for place in self.numeric for cell in self.cells(place)}
        proven = marks & {".", ","}
        return proven.pop() if len(proven) == 1 else None


def same(name: str, other: str) -> bool:
    """Whether two names differ only in letter case, padding or Unicode form."""
    a, b = (unicodedata.normalize("NFKC", tidy(text)).casefold() for text in (name, other))
    return a == b != ""


def find_layout(table: Table, column: str | None) -> Layout | None:
    """The layout of a table, or None if no column of it holds numbers."""
    rows = table.head
    kinds = [[_kind(cell) for cell in row] for row in rows]
    usual = [_usual_kind(cells) for cells in zip_longest(*kinds, fillvalue="missing")]
    if "number" not in usual:
        return None
    typed = [[(k, u) for k, u in zip(row, usual, strict=False) if u != "text"] for row in kinds]
    fits = [any(kind == wanted for kind, wanted in row) for row in typed]
    clashes = [any(kind == "text" for kind, _ in row) for row in typed]
    with_data = [i for i, fit in enumerate(fits) if fit]
    first = next((i for i in with_data if not clashes[i]), with_data[0])

    heading = _heading(rows[: first + 1], column)
    notes = []
    if heading is None:
        start = next(i for i in range(first + 1) if fits[i] or _holds_a_place(rows[i]))
        width = Counter(len(rows[i]) for i in with_data).most_common(1)[0][0]
        names = [""] * width
    else:
        start, names = heading + 1, [tidy(cell) for cell in rows[heading]]
        if start < first and _is_units(rows[start]):
            notes.append(f"Skipped row {start + 1}, under the heading: {_words(rows[start])}.")
            start += 1
        elif column is None and heading and _are_alike(rows[heading - 1], rows[heading]):
            notes.append(f"Took {_words(names)} in row {start} for the heading, under a title.")
    if table.sheet:
        names += [""] * (len(usual) - len(names))
    gap = sum(1 for _ in takewhile(lambda row: all(map(is_blank, row)), rows[start:]))
    numeric = [place for place, kind in enumerate(usual[: len(names)]) if kind == "number"]
    layout = Layout(table, names, start + gap, gap, numeric or [len(names) - 1], notes)
    if len(numeric) > 1 and heading is not None and _is_index(layout):
        numeric.remove(0)
    return layout


def _kind(cell: str) -> Kind:
    return "number" if cell == UNCOMPUTED else kind_of(cell)


def _usual_kind(cells: tuple[Kind, ...]) -> Kind:
    """What a column mostly holds, from its first number or date down."""
    first = next((i for i, kind in enumerate(cells) if kind in ("number", "date")), len(cells))
    counts = Counter(cells[first:])
    kinds: tuple[Kind, ...] = ("number", "date", "text")
    return max(kinds, key=counts.__getitem__) if counts else "text"


def _heading(rows: list[Row], column: str | None) -> int | None:
    """Which row is the heading, among those down to the first that looks like data."""
    *above, last = rows
    worded = [i for i, row in enumerate(above) if _could_be_heading(row)]
    if column is not None:
        naming = [i for i, row in enumerate(above) if any(same(cell, column) for cell in row)]
        if naming := [i for i in naming if i in worded or not worded]:
            return naming[-1]
        # A heading may be a number, such as a year, if it cannot be taken for a column's number.
        is_place = column.strip().isdecimal() and 1 <= int(column) <= len(last)
        named = any(same(cell, column) and kind_of(cell) == "number" for cell in last)
        if named and not is_place and all(_filled(above[i]) < max(2, len(last)) for i in worded):
            return len(above)
    if not worded:
        return None
    heading = max(reversed(worded), key=lambda i: _filled(above[i]))
    # A lone cell over several columns, with a gap under it, is a title.
    is_title = _filled(above[heading]) == 1 < _filled(last) and not _filled(above[-1])
    return None if is_title else heading


def _could_be_heading(row: Row) -> bool:
    cells = [cell for cell in row if kind_of(cell) != "missing" and not YEAR.fullmatch(tidy(cell))]
    if cells and YEAR.fullmatch(tidy(row[0])):
        return False
    words = [cell for cell in cells if _kind(cell) == "text"]
    return len(words) == len(cells) and not all(map(_is_spoilt, words))


def _is_spoilt(cell: str) -> bool:
    return kind_of(cell) == "text" and bool(_SPOILT_NUMBER.fullmatch(tidy(cell)))


def _holds_a_place(row: Row) -> bool:
    """Whether a row without numbers is still data: a faulty value, or a mark for a missing one."""
    return any(map(_is_spoilt, row)) or (not _filled(row) and not all(map(is_blank, row)))


def _is_units(row: Row) -> bool:
    """Whether a row under the heading gives units or draws a rule, and so holds no value."""
    text = " ".join(row)
    bracketed = all(tidy(cell)[:1] in "([" for cell in row)
    return _filled(row) > 0 and _could_be_heading(row) and (bracketed or not re.search(r"\w", text))


def _are_alike(title: Row, heading: Row) -> bool:
    """Whether the title could as well be the heading, and the heading text among the numbers."""
    return _filled(title) == _filled(heading) and (len(title) > 1 or " " not in tidy(title[0]))


def _is_index(layout: Layout) -> bool:
    """Whether the first column is the unnamed one of row labels that R and pandas write."""
    cells = layout.cells(0)
    whole = all(cell.strip().isdecimal() for cell in cells)
    return 0 in layout.numeric and not layout.names[0] and whole and len(set(cells)) == len(cells)


def _filled(row: Row) -> int:
    return sum(kind_of(cell) != "missing" for cell in row)


def _words(row: Row) -> str:
    return quoted(" ".join(row))
