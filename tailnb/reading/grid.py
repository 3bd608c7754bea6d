"""Has pandas split a block of text at once, if every row of it is regular.

pandas would pad a short row, or read on past a stray quotation mark, without a word. Such a block
is left for the csv module, row by row.
"""

import codecs
import csv
import io
from math import ceil

import numpy as np

from tailnb.reading.cells import Cells

_NEWLINE, _QUOTE = b'\n"'
_LONGEST = 64  # bytes in a cell that is wanted


def cut(text: bytes, delimiter: str, places: list[int], widths: range) -> list[Cells] | None:
    """The columns at these places, or None if the rows must be looked at one by one.

    They must all be as wide, with a width in `widths` once empty cells at the end are ignored.
    """
    import pandas as pd

    sizes = _cell_sizes(text, delimiter, places, widths)
    # pandas would drop a byte-order mark, even where it is a whole cell.
    if not sizes or max(sizes.values()) > _LONGEST or text.startswith(codecs.BOM_UTF8):
        return None
    # Whole words of eight bytes, as `by_shape` takes them.
    kinds = {place: f"S{8 * ceil(max(size, 1) / 8)}" for place, size in sizes.items()}
    frame = pd.read_csv(
        io.BytesIO(text),
        sep=r"\s+" if delimiter == " " else delimiter,
        header=None,
        usecols=places,
        dtype=kinds,
        na_filter=False,
        skip_blank_lines=False,
        low_memory=False,
    )
    return [frame[place].to_numpy(kinds[place]) for place in places]


def _cell_sizes(text: bytes, delimiter: str, places: list[int], widths: range) -> dict[int, int]:
    """For each place, a number of bytes that no cell passes; nothing if the rows are irregular."""
    chars = np.frombuffer(b"\n" + text, np.uint8)
    breaks = chars == _NEWLINE
    between = breaks | (chars == ord(delimiter))
    if delimiter == " ":
        between |= chars == ord("\t")
    if b'"' in text:
        quotes = chars == _QUOTE
        marks, edge = np.flatnonzero(quotes), between | quotes
        if marks.size % 2 or not (edge[marks[::2] - 1].all() and edge[marks[1::2] + 1].all()):
            return {}
        outside = ~np.logical_xor.accumulate(quotes)
        breaks &= outside
        between &= outside
    lines = np.flatnonzero(breaks)
    # The place just before each cell. A run of spaces is one delimiter.
    cuts = np.flatnonzero(between[:-1] & ~between[1:] if delimiter == " " else between[:-1])
    width, extra = divmod(cuts.size, lines.size - 1)
    if extra or width <= max(places) or width < widths.start:
        return {}
    before, lengths, spare = cuts.reshape(-1, width), np.diff(lines), width - widths[-1]
    limit = csv.field_size_limit()
    irregular = (
        (before[:, 0] < lines[:-1]).any()
        or (before[:, -1] >= lines[1:]).any()
        or lengths.min() <= width  # an empty row
        or (lengths.max() > limit and np.diff(cuts, append=lines[-1]).max() > limit)
        or (spare > 0 and (before[:, -spare] + spare != lines[1:]).any())
    )
    if irregular:
        return {}
    ends = {place: before[:, place + 1] if place + 1 < width else lines[1:] for place in places}
    return {place: int((end - before[:, place]).max()) - 1 for place, end in ends.items()}
