"""Turns a column of cells into numbers, under one decimal mark and one unit."""

import io
import re
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from tailnb.reading.cells import (
    Cells,
    Spelling,
    bare,
    by_shape,
    characters,
    flag_of,
    kind_of,
    spelling_of,
    unit_of,
)
from tailnb.reading.codes import Missing
from tailnb.reading.cutting import Parsed, exact_options
from tailnb.reading.headings import is_spoilt, same
from tailnb.reading.layout import Layout
from tailnb.reading.table import listed, quoted
from tailnb.reading.workbook import UNCOMPUTED
from tailnb.results import Floats, Ints

_FINE_DECIMAL = re.compile(r"(?<![\d.])\d+\.\d{4,}(?![\d.])")
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "a decimal point", ",": "a decimal comma"}


@dataclass
class Numbers:
    """Collects a column block by block. What 1,234 means may only show in a later block."""

    layout: Layout
    place: int
    decimal: str | None
    missing: Missing
    _blocks: list[Floats] = field(default_factory=list)
    _count: int = 0
    # Each of these maps a mark or a unit to the first cell that showed it.
    _proven: dict[str, str] = field(default_factory=dict)
    _doubted: dict[str, str] = field(default_factory=dict)
    _units: dict[str, str] = field(default_factory=dict)
    _doubtful: list[tuple[str, float, Ints]] = field(default_factory=list)
    _has_hundreds: bool = False
    _words: dict[str, int] = field(default_factory=dict)  # with the first row of each

    @property
    def unit(self) -> str:
        return self.layout.units.get(self.place, "")

    def add(self, cells: Cells | Parsed, first_row: int) -> None:
        """Read the cells of consecutive rows. A missing one becomes NaN."""
        if isinstance(cells, Parsed) and self._takes(cells):
            values = cells.values
        else:
            cells = cells.cells() if isinstance(cells, Parsed) else cells
            values = self._by_shape(self.missing.blank(cells), first_row)
        self._blocks.append(values)
        self._count += len(values)

    def _takes(self, parsed: Parsed) -> bool:
        """Take pandas' values, if their cells can add nothing to what the earlier ones showed."""
        values, mark = parsed.values, parsed.mark
        if set(self._units) != {""} or np.isinf(values).any():
            return False
        if self._proven:
            return not mark or mark in self._proven
        sizes = np.abs(values)
        if not mark:
            self._has_hundreds |= bool(((sizes >= 100) & (sizes < 1000)).any())
            return True
        doubtful = parsed.grid.has_three_decimals(mark) & (sizes >= 1) & (sizes < 1000)
        if set(self._doubted) != {mark} or not (doubtful | np.isnan(values)).all():
            return False
        self._doubtful.append((mark, 1, self._count + np.flatnonzero(doubtful)))
        return True

    def _by_shape(self, cells: Cells, first_row: int) -> Floats:
        groups = []
        for shape, places in by_shape(cells):
            cell, row = cells[places[0]].decode(), first_row + int(places[0])
            if spelling := self._spelling(shape):
                groups.append((spelling, places, _plain(cells[places], shape, spelling)))
                self._has_hundreds |= shape[spelling.span] == "999"
            elif kind_of(cell) != "missing" and cell not in self.missing:
                self._refuse(bare(cell), row)
        values = np.full(len(cells), np.nan)
        lines = b"".join(text for *_, text in groups)
        try:
            unsigned = _floats(lines)
        except ValueError:
            # Older versions of pandas refuse a number that overflows, and do not say which.
            unsigned = np.array(list(map(float, lines.split())))
        for spelling, places, _ in groups:
            group, unsigned = unsigned[: len(places)], unsigned[len(places) :]
            if np.isinf(group).any():
                row = first_row + places[np.isinf(group).argmax()]
                raise ValueError(f"the number in row {row} is too large to represent")
            # Of cells like 1.234, the one to quote is one like 0.123, which proves its mark.
            place = places[(group < 1).argmax() if spelling.ambiguous else 0]
            where = f"{quoted(cells[place].decode())} in row {first_row + place}"
            self._weigh(spelling, where, group, self._count + places)
            values[places] = group * spelling.factor
        return values

    def finish(self) -> tuple[Floats, list[str]]:
        """All the values, and notes on them."""
        if self._words:
            raise ValueError(_unknown_words(self._words))
        values, notes = np.concatenate([np.empty(0), *self._blocks]), []
        decimal = self.decimal or next(iter(self._proven), None)
        if self._doubted and not decimal:
            decimal = self.layout.likely_decimal()
        if self._doubted and not decimal:
            decimal, notes = ".", self._assume_point()
        for mark, factor, places in self._doubtful:
            if mark != decimal:
                values[places] = np.rint(values[places] / factor * 1000) * factor
        if self.unit in self._units and self.unit:
            notes.append(f"Left out the unit after each value, as in {self._units[self.unit]}.")
        return values, notes

    def _spelling(self, shape: str) -> Spelling | None:
        if self.unit and unit_of(shape) == self.unit:
            spelling = spelling_of(shape[: shape.rindex(self.unit)])
            return spelling and replace(spelling, unit=self.unit)
        return spelling_of(shape)

    def _refuse(self, cell: str, row: int) -> None:
        """Refuse a cell. A word may be a code for a gap, so those wait to be named together."""
        if same(cell, self.layout.names[self.place]):
            raise ValueError(
                f"{quoted(cell)} in row {row} repeats the heading; keep one table in the file"
            )
        if len(cell) > 20 or is_spoilt(cell) or any(map(str.isdigit, cell)):
            raise ValueError(_unknown_words(self._words) if self._words else _no_number(cell, row))
        self._words.setdefault(cell, row)
        if len(self._words) > 5:
            raise ValueError(_no_number(*next(iter(self._words.items()))))

    def _weigh(self, spelling: Spelling, where: str, group: Floats, places: Ints) -> None:
        """Record what cells of one shape say of the decimal mark and the unit."""
        mark = _mark_to_try(spelling)
        # No one writes 0,123 for a hundred and twenty-three.
        if len(spelling.marks) == 1 or (spelling.ambiguous and group.min() < 1):
            self._proven.setdefault(mark, where)
            if self.decimal == _OTHER[mark]:
                raise ValueError(f"{where} is not a number with {_NAMES[_OTHER[mark]]}")
            if len(self._proven) == 2:
                raise ValueError(
                    f"{self._proven['.']} needs a decimal point but {self._proven[',']} needs a "
                    "decimal comma; write the whole column one way"
                )
        elif spelling.ambiguous:
            self._doubted.setdefault(mark, where)
            self._doubtful.append((mark, spelling.factor, places))
        if group.any():
            self._units.setdefault(spelling.unit, where)
        # A ledger may give its currency only once, but a bare 5 among percentages is unsafe.
        units = [at for unit, at in self._units.items() if unit or self.unit or "%" in self._units]
        if len(units) > 1:
            raise ValueError(f"{units[0]} and {units[1]} are in different units; convert to one")

    def _assume_point(self) -> list[str]:
        """With only cells like 1.234 to go on, take a decimal point where that is usual."""
        table = self.layout.table
        if "," not in self._doubted and table.delimiter == ",":
            return []
        # Semicolons suggest decimal commas, unless the preamble has a number such as 48.1372.
        preamble = " ".join(map(" ".join, table.head[: self.layout.start]))
        expects_commas = table.delimiter == ";" and not _FINE_DECIMAL.search(preamble)
        if "," in self._doubted or expects_commas or self._has_hundreds:
            mark = "," if "," in self._doubted else "."
            raise ValueError(
                f"{self._doubted[mark]} is ambiguous: set decimal to '{mark}' if that is "
                f"{_NAMES[mark]}, or to '{_OTHER[mark]}' if it separates thousands"
            )
        return [
            f"Read {self._doubted['.']} and the cells like it with a decimal point. "
            "If the point separates thousands, set decimal to ','."
        ]


def _mark_to_try(spelling: Spelling) -> str:
    """The decimal mark of a spelling. One that could be either is first taken for a decimal."""
    return "," if spelling.ambiguous and "," in spelling.separators else spelling.marks[0]


def _plain(cells: Cells, shape: str, spelling: Spelling) -> bytes:
    """Cells of one shape as lines of unsigned numbers, with a decimal point and no separators."""
    start, stop = (len(shape[:end].encode()) for end in (spelling.span.start, spelling.span.stop))
    text = _as_lines(characters(cells)[:, start:stop])
    for separator in spelling.separators - {_mark_to_try(spelling)}:
        text = text.replace(separator.encode(), b"")
    return text.replace(b",", b".")


def _as_lines(chars: NDArray[np.uint8]) -> bytes:
    lines = np.full((len(chars), chars.shape[1] + 1), ord("\n"), np.uint8)
    row = f"V{chars.shape[1]}"  # copied as one item, and not byte by byte
    lines[:, :-1].view(row)[:] = chars.view(row)
    return lines.tobytes().translate(None, b"\0")


def _floats(lines: bytes) -> Floats:
    import pandas as pd

    if not lines:
        return np.empty(0)
    frame = pd.read_csv(io.BytesIO(lines), names=["x"], dtype=float, **exact_options())
    return frame["x"].to_numpy()


def _unknown_words(words: dict[str, int]) -> str:
    cell, row = next(iter(words.items()))
    return (
        f"{quoted(cell)} in row {row} is not a number; correct it, or if it means that there is "
        f"no value set missing (--missing) to {listed([quoted(word) for word in words])}"
    )


def _no_number(cell: str, row: int) -> str:
    if cell == UNCOMPUTED:
        return (
            f"row {row} holds a formula with no stored result; open the file in a spreadsheet "
            "program, recalculate it and save it"
        )
    if flag := flag_of(cell):
        return (
            f"{quoted(cell)} in row {row} is not a number; correct it, or if {flag!r} flags values "
            f"to leave out set missing (--missing) to {flag!r}"
        )
    what = "a date or a time" if kind_of(cell) == "date" else "not a number"
    return f"{quoted(cell)} in row {row} is {what}; correct it, empty the cell or delete the row"
