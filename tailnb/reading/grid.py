"""Has pandas split a block of text at once, if every row of it is regular.

pandas would pad a short row, or read on past a stray quotation mark, without a word. Such a block
is left for the csv module, row by row.
"""

import codecs
import csv
import io

import numpy as np

from tailnb.reading.cells import Cells, characters

_NEWLINE, _QUOTE = b'\n"'
_LONGEST = 64  # bytes in a cell that is wanted


def cut(text: bytes, delimiter: str, places: list[int], widths: range) -> list[Cells] | None:
    """The columns at these places, or None if the rows must be looked at one by one.

    They must all be as wide, with a width in `widths` once empty cells at the end are ignored.
    """
    import pandas as pd

    longest = _longest_regular_row(text, delimiter, widths, max(places))
    # pandas would drop a byte-order mark, even where it is a whole cell.
    if not 0 < longest <= csv.field_size_limit() or text.startswith(codecs.BOM_UTF8):
        return None
    kind = f"S{8 * (1 + min(longest, _LONGEST) // 8)}"
    frame = pd.read_csv(
        io.BytesIO(text),
        sep=r"\s+" if delimiter == " " else delimiter,
        header=None,
        usecols=places,
        dtype=kind,
        na_filter=False,
        skip_blank_lines=False,
        low_memory=False,
    )
    columns = [_narrowed(frame[place].to_numpy(kind)) for place in places]
    return columns if all(cells.itemsize <= _LONGEST for cells in columns) else None


def _longest_regular_row(text: bytes, delimiter: str, widths: range, last_place: int) -> int:
    """The length of the longest row in bytes, or 0 if the rows are not regular."""
    chars = np.frombuffer(b"\n" + text, np.uint8)
    breaks = chars == _NEWLINE
    between = breaks | (chars == ord(delimiter))
    if delimiter == " ":
        between |= chars == ord("\t")
    if b'"' in text:
        quotes = chars == _QUOTE
        marks, edge = np.flatnonzero(quotes), between | quotes
        if marks.size % 2 or not (edge[marks[::2] - 1].all() and edge[marks[1::2] + 1].all()):
            return 0
        outside = ~np.logical_xor.accumulate(quotes)
        breaks &= outside
        between &= outside
    lines = np.flatnonzero(breaks)
    # The place just before each cell. A run of spaces is one delimiter.
    cuts = np.flatnonzero(between[:-1] & ~between[1:] if delimiter == " " else between[:-1])
    width, extra = divmod(cuts.size, lines.size - 1)
    if extra or width <= last_place or width < widths.start:
        return 0
    before, lengths, spare = cuts.reshape(-1, width), np.diff(lines), width - widths[-1]
    irregular = (
        (before[:, 0] < lines[:-1]).any()
        or (before[:, -1] >= lines[1:]).any()
        or lengths.min() <= width  # an empty row
        or (spare > 0 and (before[:, -spare] + spare != lines[1:]).any())
    )
    return 0 if irregular else int(lengths.max())


def _narrowed(cells: Cells) -> Cells:
    """The same cells in as few whole words of eight bytes as hold the longest."""
    used = sum(bool(first.max()) for first in characters(cells).T[::8])
    return cells.astype(f"S{8 * max(used, 1)}")
