"""Numbers that are not observations: totals, numeric headings and labels."""

import re

import numpy as np

from tailnb.reading.cells import tidy
from tailnb.reading.headings import NUMERIC_DATE, YEAR
from tailnb.reading.layout import Layout
from tailnb.reading.table import Row, quoted
from tailnb.results import Floats

_SUMMARY_WORDS = ("total", "sum", "somme", "gesamt", "i alt", "mean", "average", "median")
_NOT_LETTERS = bytes(code for code in range(256) if not chr(code).isalpha() or code > 127)
_LABEL_NAME = re.compile(r"(?:.*[\W_])?(?:id|no|nr|code|year|month|date)\.?|row(?:names?)?", re.I)
_FOOT = 5  # rows


class SummaryWords:
    """Finds cells such as "Total" or "Mean", but not a word that describes most of the rows."""

    def __init__(self, layout: Layout) -> None:
        rows = [" ".join(row).lower() for row in layout.rows]
        self._words = [
            word for word in _SUMMARY_WORDS if sum(word in row for row in rows) <= len(rows) / 2 + 1
        ]
        words = "|".join(self._words)
        self._pattern = re.compile(rf"\b(?:sub|ins)?(?:{words})(?:s|e|t|me|ma)?\b", re.I)

    def occur_in(self, text: bytes) -> bool:
        # Every one of the words has an a or an m, and a search for one byte is very quick.
        if not any(letter in text for letter in b"aAmM"):
            return False
        letters = text.translate(None, _NOT_LETTERS).lower()
        likely = any(word.replace(" ", "").encode() in letters for word in self._words)
        return likely and bool(self._pattern.search(text.decode()))

    def first_in(self, rows: list[Row]) -> tuple[int, str] | None:
        """The first of the rows with such a cell, and that cell."""
        if not self.occur_in("\n".join(map("\n".join, rows)).encode()):
            return None
        cells = ((i, cell) for i, row in enumerate(rows) for cell in row if len(cell.split()) <= 4)
        return next(((i, cell) for i, cell in cells if self._pattern.search(cell)), None)


def check_totals(values: Floats, first_row: int, label: tuple[int, str] | None) -> list[str]:
    """Refuse a total among the values, which would pass for the largest observation."""
    places = np.flatnonzero(~np.isnan(values))
    has_value = label and not np.isnan(values[label[0]])
    values, notes = values if places.size == values.size else np.nan_to_num(values), []
    if label and has_value:
        place, text = label
        what = f"row {first_row + place} is labelled {quoted(text)}"
        above, below = values[:place], values[place + 1 :]
        if place in places[-_FOOT:] or any(_is_sum(values[place], v, 2) for v in (above, below)):
            raise ValueError(f"{what}, so it is no observation; delete it and any others like it")
        notes.append(f"Read every row as an observation, although {what}.")
    for place in (places[0], *places[-_FOOT:]):
        others = values[:place] if place > places[0] else values[place + 1 :]
        if _is_sum(values[place], others, 5):
            raise ValueError(
                f"{values[place]:.10g} in row {first_row + place} is the total of the other rows; "
                "delete it, or if it is an observation move it to the middle"
            )
    return notes


def check_first_cell(layout: Layout, place: int, values: Floats) -> list[str]:
    """Refuse to guess whether a lone year, or the 0 that pandas writes, heads a column."""
    row = [tidy(cell) for cell in layout.table.head[layout.start]]
    cell = row[place] if place < len(row) else ""
    if cell != "0" and not YEAR.fullmatch(cell):
        return []
    rest = values[1:][~np.isnan(values[1:])]
    if rest.size < 5:
        return []
    fractional = np.mean(rest > np.floor(rest)) > 0.9
    outside = not rest.min() <= values[0] <= rest.max()
    years = set(filter(YEAR.fullmatch, row))
    is_year = cell in years and (fractional or outside or len(years) > 1)
    doubt = f"{quoted(cell)} in row {layout.start + 1}"
    if layout.names[place]:
        # What was taken for the heading of a lone column may have been a title.
        if is_year and fractional and len(layout.names) == 1:
            return [f"Read {doubt} as a value. If it is a heading, set column to {cell}."]
    elif is_year or (cell == "0" and fractional and outside):
        raise ValueError(
            f"{doubt} may be a heading: if so set column to {cell}, and if it is an observation "
            "put a heading above it"
        )
    return []


def resembles_labels(layout: Layout, place: int) -> str | None:
    """What the column looks like, if that is not measurements."""
    cells = [cell.strip() for cell in layout.cells(place)]
    if not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return None
    if len(cells) >= 20 and all(map(NUMERIC_DATE.fullmatch, cells)):
        return "years or dates"
    if len(cells) >= 20 and (np.diff([int(cell) for cell in cells]) == 1).all():
        return "row numbers"
    return "labels" if _LABEL_NAME.fullmatch(layout.names[place]) else None


def _is_sum(value: float, others: Floats, fewest: int) -> bool:
    # A spreadsheet adds before it rounds, so a saved total is close to the sum and not equal.
    with np.errstate(over="ignore", invalid="ignore"):
        close = abs(others.sum() - value) < 1e-3 * abs(value)
    return bool(close and np.count_nonzero(others) >= fewest)
