"""Turns a column of cells into numbers, under one decimal mark and one unit."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from tailnb.reading.cells import TO_SHAPE, Spelling, kind_of, spelling_of
from tailnb.reading.table import quoted
from tailnb.reading.workbook import UNCOMPUTED
from tailnb.results import Floats, Ints

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "a decimal point", ",": "a decimal comma"}


@dataclass
class Numbers:
    """Collects a column block by block. What 1,234 means may only show in a later block."""

    decimal: str | None
    _blocks: list[Floats] = field(default_factory=list)
    _count: int = 0
    # Each of these maps a mark or a unit to the first cell that showed it.
    _proven: dict[str, str] = field(default_factory=dict)
    _doubted: dict[str, str] = field(default_factory=dict)
    _units: dict[str, str] = field(default_factory=dict)
    _doubtful: list[tuple[str, float, Ints]] = field(default_factory=list)
    _has_hundreds: bool = False

    def add(self, cells: list[str], first_row: int) -> None:
        """Read the cells of consecutive rows; a missing one becomes NaN."""
        if not cells:
            return
        values = np.full(len(cells), np.nan)
        texts = np.array(cells, dtype=object)
        for shape, places in _by_shape(cells):
            cell, row = cells[places[0]], first_row + places[0]
            if spelling := spelling_of(shape):
                where = f"{quoted(cell)} in row {row}"
                group = _convert(texts[places].tolist(), spelling)
                if np.isinf(group).any():
                    row = first_row + places[np.isinf(group).argmax()]
                    raise ValueError(f"the number in row {row} is too large to represent")
                self._weigh(spelling, where, group, self._count + places)
                self._has_hundreds |= shape[spelling.span] == "999"
                values[places] = group * spelling.factor
            elif kind_of(cell) != "missing":
                raise ValueError(_not_a_number(cell, row))
        self._blocks.append(values)
        self._count += len(cells)

    def finish(self, *, likely: str | None, delimiter: str) -> tuple[Floats, list[str]]:
        """All the values, and notes on them. `likely` is the mark of the file's other columns."""
        values, notes = np.concatenate(self._blocks), []
        decimal = self.decimal or next(iter(self._proven), likely)
        if self._doubted and not decimal:
            decimal, notes = ".", self._assume_point(delimiter)
        for mark, factor, places in self._doubtful:
            if mark != decimal:
                values[places] = np.rint(values[places] / factor * 1000) * factor
        return values, notes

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
        units = [at for unit, at in self._units.items() if unit or "%" in self._units]
        if len(units) > 1:
            raise ValueError(f"{units[0]} and {units[1]} are in different units; convert to one")

    def _assume_point(self, delimiter: str) -> list[str]:
        """With only cells like 1.234 to go on, take a decimal point where that is usual."""
        if "," not in self._doubted and delimiter == ",":
            return []
        if "," in self._doubted or delimiter == ";" or self._has_hundreds:
            mark = "," if "," in self._doubted else "."
            raise ValueError(
                f"{self._doubted[mark]} is ambiguous: set decimal to '{mark}' if that is "
                f"{_NAMES[mark]}, or to '{_OTHER[mark]}' if it separates thousands"
            )
        return [
            f"Read {self._doubted['.']} and the cells like it with a decimal point. "
            "If the point separates thousands, set decimal to ','."
        ]


def _by_shape(cells: list[str]) -> Iterator[tuple[str, Ints]]:
    """Each distinct shape with the places that have it, in order of first appearance."""
    import pandas as pd

    shapes = "\0".join(cells).encode().translate(TO_SHAPE).split(b"\0")
    codes, distinct = pd.factorize(np.array(shapes, dtype=object))
    order = np.argsort(codes.astype(np.min_scalar_type(len(distinct))), kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    return zip((shape.decode() for shape in distinct), groups, strict=True)


def _mark_to_try(spelling: Spelling) -> str:
    """The decimal mark of a spelling. One that could be either is first taken for a decimal."""
    return "," if spelling.ambiguous and "," in spelling.separators else spelling.marks[0]


def _convert(cells: list[str], spelling: Spelling) -> Floats:
    """The unsigned values of cells of one shape."""
    if cells[0][spelling.span] != cells[0]:
        cells = [cell[spelling.span] for cell in cells]
    mark = _mark_to_try(spelling)
    if mark == "," or spelling.separators - {"."}:
        text = "\0".join(cells)
        for separator in spelling.separators - {mark}:
            text = text.replace(separator, "")
        cells = text.replace(",", ".").split("\0")
    return np.fromiter(map(float, cells), float, len(cells))


def _not_a_number(cell: str, row: int) -> str:
    if cell == UNCOMPUTED:
        return (
            f"row {row} holds a formula with no stored result; open the file in a spreadsheet "
            "program, recalculate it and save it"
        )
    what = "a date or a time" if kind_of(cell) == "date" else "not a number"
    return f"{quoted(cell)} in row {row} is {what}; correct it, empty the cell or delete the row"
