"""Walks the rows of data, and leaves out comments and whatever follows the table."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby, islice

from tailnb.reading.cells import Cells, Kind, as_cells, bare, is_blank, kind_of
from tailnb.reading.cutting import Columns, Parsed, cut
from tailnb.reading.grid import Grid, find_grid
from tailnb.reading.head import OUTWEIGHS, VALUES, undated_note
from tailnb.reading.headings import is_label, is_spoilt, names_a_fact
from tailnb.reading.layout import Layout
from tailnb.reading.suspects import SummaryWords
from tailnb.reading.table import (
    Row,
    listed,
    numbered,
    quoted,
    section_title,
)

_BLOCK_CELLS = 30_000
_ASIDE = re.compile(rb'\n[ \t"]*(?:#(?!N/A)|%|//|\[)')


class Body:
    """One pass over a table. Each row from the start has a place, even if it is not data."""

    def __init__(self, layout: Layout, places: list[int]) -> None:
        self.layout, self.places = layout, places  # the values are in the first
        self.width = len(layout.names)
        self.count = 0
        self.not_data = 0
        self.label: tuple[int, str] | None = None  # the first cell such as "Total"
        self._summary = SummaryWords(layout)
        self._undated = ""  # a note, if the latest row has a word for its date
        self._comments: list[int] = []
        self._flag = ""  # the first word beyond the last column
        self._held: list[Row] = []  # the foot of the table, unless more data follow
        self._in_sections: int | None = None  # rows like the data, once a section has begun

    def __iter__(self) -> Iterator[tuple[int, Cells | Parsed, list[Cells]]]:
        """Block by block: the number of the first row, the values, and the other columns."""
        mark = self.layout.plain_mark(self.places[0])
        blocks = ((self._grid(b.text), b.rows) for b in self.layout.table.blocks(self.layout.start))
        # Regular blocks leave nothing open, so `cut` may work ahead within a run of them.
        for is_regular, run in groupby(blocks, lambda block: block[0] is not None):
            if is_regular:
                parts = cut((grid for grid, _ in run if grid), mark)
            else:
                parts = (part for _, rows in run for part in self._row_by_row(rows))
            for values, others in parts:
                yield self._next_row, values, others
                self.count += len(values)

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
            if table.is_comment(row) and kind_of(_cell(row, self.places[0])) == "number"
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

    @property
    def _next_row(self) -> int:
        return self.layout.start + self.count + 1

    @cached_property
    def _ends_in_number(self) -> bool:
        return all(_loose_kind(cell) == "number" for cell in self.layout.cells(self.width - 1))

    def _grid(self, text: bytes) -> Grid | None:
        if not text or self._held:
            return None
        if any(sign in text for sign in b"#%/[") and _ASIDE.search(b"\n" + text):
            return None
        if self.width > 1 and not self.label and self._summary.occur_in(text):
            return None
        last_line = text[text.rfind(b"\n", 0, -1) + 1 :].decode()
        if self._undated or self._is_named(
            re.split('[\t;|, "]', last_line.lstrip('\t "'), maxsplit=1)
        ):
            return None
        widths = range(1 if self._may_be_short() else self.width, self.width + 1)
        return find_grid(text, self.layout.table.delimiter, self.places, widths)

    def _is_named(self, row: Row) -> bool:
        """Whether a row has a word where the data have a date."""
        return self.layout.is_dated and self.places[0] > 0 and is_label(row[0])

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
        return not (may_be_data and kind_of(row[self.places[0]]) == "number")

    def _may_be_short(self) -> bool:
        return self.layout.table.delimiter != " " and any(self.layout.names)

    def _row_by_row(self, source: Iterable[Row]) -> Iterator[Columns]:
        data = self._data(numbered(source, self._next_row + len(self._held)))
        while rows := list(islice(data, 1 + _BLOCK_CELLS // self.width)):
            for i, row in enumerate(rows):
                if row and len(row) != self.width and not self.layout.table.sheet:
                    self._check_width(row, self._next_row + i)
            if self.width > 1 and not self.label and (found := self._summary.first_in(rows)):
                self.label = (self.count + found[0], found[1])
            values, *others = (as_cells(_cell(row, place) for row in rows) for place in self.places)
            yield values, others

    def _data(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The rows as far as the foot, with an empty one for each comment."""
        number = self._next_row
        for row in rows:
            self._held.append(row)
            if not self._is_data(row, number):
                continue
            is_undated = self._is_named(row)
            self._undated = undated_note(row, number + len(self._held) - 1) if is_undated else ""
            for held in self._held:
                is_comment = self._is_comment(held)
                is_empty = is_comment or all(map(is_blank, held))
                if is_comment:
                    self._comments.append(number)
                # With one column, an empty row is an empty cell.
                self.not_data += is_comment or (is_empty and self.width > 1)
                number += 1
                yield () if is_empty else held
            self._held.clear()

    def _is_data(self, row: Row, number: int) -> bool:
        """Whether this row, the last of those held, shows that the table goes on."""
        if self._is_comment(row) or all(map(is_blank, row)):
            return False
        if self._in_sections is None and section_title(row) and not self._is_labelled_freely(row):
            self._in_sections = 0
        value = _cell(row, self.places[0])
        if self._in_sections is not None:
            is_alike = kind_of(value) == "number" and kind_of(row[0]) == self.layout.kinds[0]
            self._in_sections += is_alike
            if OUTWEIGHS * self._in_sections > number - self.layout.start:
                raise ValueError(
                    f"the data end before row {number}, but a later section holds more like them; "
                    "keep one in the file"
                )
            return False
        if self._is_remark(row, value):
            return False
        if (len(self._held) == 1 and len(row) == self.width) or kind_of(value) == "number":
            return True
        others = [
            kind_of(cell)
            for place, (cell, usual) in enumerate(zip(row, self.layout.kinds, strict=False))
            if usual in VALUES and place != self.places[0]
        ]
        if is_spoilt(value) or "number" in others or "date" in others:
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
            are_flags = all(kind_of(cell) == "text" and not is_spoilt(cell) for cell in extra)
            if not (are_flags and in_place and self._ends_in_number):
                raise ValueError(
                    f"row {number} has {len(row)} cells, not {self.width}; give every column a "
                    "heading, and put quotation marks round any cell that holds the delimiter"
                )
            self._flag = self._flag or f"{quoted(extra[0])} in row {number}"
        lacks_flags = in_place and set(usual[len(row) :]) == {"text"}
        if len(row) < self.width and not (lacks_flags or self._may_be_short()):
            raise ValueError(
                f"row {number} has {len(row)} of {self.width} cells; write NA in each gap"
            )


def _loose_kind(cell: str) -> Kind:
    """What a cell holds, if one such as 12.5* counts as a number."""
    return "number" if is_spoilt(cell) else kind_of(cell)


def _cell(row: Row, place: int) -> str:
    return row[place] if place < len(row) else ""
