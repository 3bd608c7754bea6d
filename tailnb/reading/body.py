"""Walks the rows of data, and leaves out comments and whatever follows the table."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np

from tailnb.reading.cells import Cells, Kind, as_cells, bare, is_blank, kind_of
from tailnb.reading.head import OUTWEIGHS, VALUES, undated_note
from tailnb.reading.headings import is_faulty, is_label, names_a_fact
from tailnb.reading.layout import Layout
from tailnb.reading.suspects import SummaryWords
from tailnb.reading.table import Row, listed, quoted, section_title

_BATCH = 2000  # cells that are held before the unwanted columns are dropped


class Body:
    """One pass over a table. Each row from the start has a place, even if it is not data."""

    def __init__(self, layout: Layout, place: int) -> None:
        self.layout, self.place = layout, place  # of the values
        self.width = len(layout.names)
        self.not_data = 0
        self.label: tuple[int, str] | None = None  # the first cell such as "Total"
        self._next_row = layout.start + 1
        self._summary = SummaryWords(layout)
        self._undated = ""  # a note, if the latest row has a word for its date
        self._comments: list[int] = []
        self._flag = ""  # the first word beyond the last column
        self._held: list[Row] = []  # the foot of the table, unless more data follow
        self._in_sections: int | None = None  # rows like the data, once a section has begun

    def read(self, places: list[int]) -> dict[int, Cells]:
        """The cells of these columns. No others are kept."""
        columns = {place: [as_cells([])] for place in places}
        source, count = islice(self.layout.table.rows(), self.layout.start, None), 0
        while batch := list(islice(source, 1 + _BATCH // self.width)):
            rows = batch if self._pass(batch) else list(self._sift(batch))
            if self.width > 1 and not self.label and (found := self._summary.first_in(rows)):
                self.label = (count + found[0], found[1])
            for place, parts in columns.items():
                parts.append(as_cells([row[place] for row in rows]))
            count += len(rows)
        return {place: np.concatenate(parts) for place, parts in columns.items()}

    def asides(self) -> list[Row]:
        """The rows above and below the data."""
        return self.layout.table.head[: self.layout.start] + self._held

    def notes(self) -> list[str]:
        table, notes = self.layout.table, [self._undated] if self._undated else []
        if self._flag:
            notes.append(f"Ignored any words after the last column, such as {self._flag}.")
        comments = self._comments + [
            number
            for number, row in enumerate(self._held, self._next_row)
            if table.is_comment(row) and kind_of(_cell(row, self.place)) == "number"
        ]
        if comments:
            notes.append(
                f"Skipped comments among the data, in row {listed(list(map(str, comments)))}."
            )
        foot = [
            (number, row)
            for number, row in enumerate(self._held, self._next_row)
            if not (all(map(is_blank, row)) or table.is_comment(row))
        ]
        above = [title for row in table.head[: self.layout.start] if (title := section_title(row))]
        titles = above[:-1] + [title for _, row in foot if (title := section_title(row))]
        if others := [quoted(title) for title in titles if title.lower() != "[end]"]:
            notes.append(
                f"Skipped the other sections of the file: {listed(others)}. Any values that they "
                "reject are still among those read."
            )
        foot = [(number, row) for number, row in foot if not section_title(row)]
        if foot and (self._in_sections is None or not others):
            words = quoted(" ".join(foot[0][1]))
            notes.append(f"Skipped the text under the data, from {words} in row {foot[0][0]}.")
        return notes

    @cached_property
    def _ends_in_number(self) -> bool:
        return all(_loose_kind(cell) == "number" for cell in self.layout.cells(self.width - 1))

    def _is_named(self, row: Row) -> bool:
        """Whether a row has a word where the data have a date."""
        return self.layout.is_dated and self.place > 0 and is_label(row[0])

    def _is_remark(self, row: Row, value: str) -> bool:
        """Whether a row is like "Maximum,16.8", or follows one. A total is left to be refused."""
        if not self._is_named(row) or self._summary.first_in([row]):
            return False
        return len(self._held) > 1 or names_a_fact(row[0]) or _loose_kind(value) != "number"

    def _is_labelled_freely(self, row: Row) -> bool:
        """Whether a row is whole, and its first cell is in a column that may hold any text."""
        return self.layout.kinds[0] == "text" and len(row) == self.width > 1

    def _is_comment(self, row: Row) -> bool:
        """Whether a row is a comment, and not a value with a label such as #17."""
        if not self.layout.table.is_comment(row):
            return False
        may_be_data = self._is_labelled_freely(row) and not bare(row[0]).startswith(("# ", "% "))
        return not (may_be_data and kind_of(row[self.place]) == "number")

    def _pass(self, rows: list[Row]) -> bool:
        """Count these rows as data if all are whole and begin as the data do, as most will."""
        if self._held or set(map(len, rows)) != {self.width}:
            return False
        starts = {row[0].lstrip(" -")[:1] for row in rows}
        if not all(map(str.isdigit if self.layout.is_dated else str.isalnum, starts)):
            return False
        self._undated, self._next_row = "", self._next_row + len(rows)
        return True

    def _sift(self, rows: list[Row]) -> Iterator[Row]:
        """The rows as far as the foot, at their full width. A comment is an empty row."""
        for row in rows:
            if self._pass([row]):
                yield row
                continue
            self._held.append(row)
            if self._is_data(row):
                number = self._next_row + len(self._held) - 1
                self._undated = undated_note(row, number) if self._is_named(row) else ""
                yield from map(self._take, self._held)
                self._held.clear()

    def _take(self, row: Row) -> Row:
        """A row that was held, now that data have followed it."""
        if self._is_comment(row):
            self._comments.append(self._next_row)
            self.not_data += 1
            row = ()
        elif all(map(is_blank, row)):
            # With one column, an empty row is an empty cell.
            self.not_data += self.width > 1
        elif len(row) != self.width and not self.layout.table.sheet:
            self._check_width(row, self._next_row)
        self._next_row += 1
        return [*row, *[""] * (self.width - len(row))]

    def _is_data(self, row: Row) -> bool:
        """Whether this row, the last of those held, shows that the table goes on."""
        if self._is_comment(row) or all(map(is_blank, row)):
            return False
        if self._in_sections is None and section_title(row) and not self._is_labelled_freely(row):
            self._in_sections = 0
        value = _cell(row, self.place)
        if self._in_sections is not None:
            is_alike = kind_of(value) == "number" and kind_of(row[0]) == self.layout.kinds[0]
            self._in_sections += is_alike
            if OUTWEIGHS * self._in_sections > self._next_row - self.layout.start:
                raise ValueError(
                    f"the data end before row {self._next_row}, but a later section holds more "
                    "like them; keep one in the file"
                )
            return False
        if self._is_remark(row, value):
            return False
        if (len(self._held) == 1 and len(row) == self.width) or kind_of(value) == "number":
            return True
        others = [
            kind_of(cell)
            for place, (cell, usual) in enumerate(zip(row, self.layout.kinds, strict=False))
            if usual in VALUES and place != self.place
        ]
        if is_faulty(value) or "number" in others or "date" in others:
            return True
        return 0 < len(value.split()) < 3 and "text" not in others

    def _check_width(self, row: Row, number: int) -> None:
        """Refuse a row whose cells may have slipped into other columns. Flags may come and go."""
        usual = self.layout.kinds
        in_place = all(
            kind_of(cell) in (kind, "missing") or _loose_kind(cell) == kind
            for cell, kind in zip(row, usual, strict=False)
        )
        if extra := [cell for cell in row[self.width :] if not is_blank(cell)]:
            # Had the cells slipped, the last number would be among these.
            are_flags = all(kind_of(cell) == "text" and not is_faulty(cell) for cell in extra)
            if not (are_flags and in_place and self._ends_in_number):
                raise ValueError(
                    f"row {number} has {len(row)} cells, not {self.width}; give every column a "
                    "heading, and put quotation marks round any cell that holds the delimiter"
                )
            self._flag = self._flag or f"{quoted(extra[0])} in row {number}"
        lacks_flags = in_place and set(usual[len(row) :]) == {"text"}
        may_be_short = self.layout.table.delimiter != " " and any(self.layout.names)
        if len(row) < self.width and not (lacks_flags or may_be_short):
            raise ValueError(
                f"row {number} has {len(row)} of {self.width} cells; write NA in each gap"
            )


def _loose_kind(cell: str) -> Kind:
    """What a cell holds, if one such as 12.5* counts as a number."""
    return "number" if is_faulty(cell) else kind_of(cell)


def _cell(row: Row, place: int) -> str:
    return row[place] if place < len(row) else ""
