"""Checks that every row of a block of text is regular, so that pandas can split it.

pandas would pad a short row, or read on past a stray quotation mark, without a word. Such a block
is left for the csv module, row by row.
"""

import codecs
import csv
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tailnb.results import Ints

_NEWLINE, _QUOTE = b'\n"'
_LONGEST = 64  # bytes in a cell that is wanted


@dataclass(frozen=True)
class Grid:
    """A regular block, and the columns that are wanted from it. The first holds the values."""

    text: bytes
    delimiter: str
    places: list[int]
    sizes: dict[int, int]  # for each place, a number of bytes that no cell passes
    ends: Ints  # where in the text each value ends

    def has_three_decimals(self, mark: str) -> NDArray[np.bool_]:
        """Which values end in this mark and three digits."""
        chars = np.frombuffer(self.text, np.uint8)
        first, *digits = (chars.take(self.ends - back, mode="wrap") for back in (4, 3, 2, 1))
        return (first == ord(mark)) & (np.array(digits) - ord("0") < 10).all(axis=0)


def find_grid(text: bytes, delimiter: str, places: list[int], widths: range) -> Grid | None:
    """The block as a grid, or None if its rows must be looked at one by one.

    They must all be as wide, with a width in `widths` once empty cells at the end are ignored.
    """
    chars = np.frombuffer(b"\n" + text, np.uint8)
    breaks, between = chars == _NEWLINE, chars == ord(delimiter)
    between |= breaks
    if delimiter == " ":
        between |= chars == ord("\t")
    if b'"' in text:
        quotes = chars == _QUOTE
        marks, edge = np.flatnonzero(quotes), between | quotes
        if marks.size % 2 or not (edge[marks[::2] - 1].all() and edge[marks[1::2] + 1].all()):
            return None
        spans = np.diff(marks, prepend=0, append=chars.size)
        outside = np.repeat(np.arange(spans.size) % 2 == 0, spans)
        breaks &= outside
        between &= outside
    # The place just before each cell. A run of spaces is one delimiter.
    cuts = np.flatnonzero(between[:-1] & ~between[1:] if delimiter == " " else between[:-1])
    width, extra = divmod(cuts.size, int(np.count_nonzero(breaks)) - 1)
    if extra or width <= max(places) or width < widths.start:
        return None
    # Unless spaces can begin a row, the cuts say where the breaks must be, which saves a search.
    lines = np.flatnonzero(breaks) if delimiter == " " else np.append(cuts[::width], len(text))
    before, lengths, spare = cuts.reshape(-1, width), np.diff(lines), width - widths[-1]
    ends = {place: before[:, place + 1] if place + 1 < width else lines[1:] for place in places}
    sizes = {place: int((end - before[:, place]).max()) - 1 for place, end in ends.items()}
    limit = csv.field_size_limit()
    irregular = (
        not breaks[lines].all()
        or (before[:, 0] < lines[:-1]).any()
        or (before[:, -1] >= lines[1:]).any()
        or lengths.min() <= width  # an empty row
        or (lengths.max() > limit and np.diff(cuts, append=lines[-1]).max() > limit)
        or (spare > 0 and (before[:, -spare] + spare != lines[1:]).any())
        or max(sizes.values()) > _LONGEST
        or text.startswith(codecs.BOM_UTF8)  # pandas would drop it, even where it is a whole cell
    )
    return None if irregular else Grid(text, delimiter, places, sizes, ends[places[0]] - 1)
