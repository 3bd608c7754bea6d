"""Opens a text file: its encoding, and the character between its columns."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from typing import BinaryIO

from tailnb.reading.cells import decimal_marks, is_blank, kind_of
from tailnb.reading.table import HEAD_ROWS, MAX_LINE, MAX_ROWS, Row, Table, quoted

# The delimiter of a file with one column: a character that no file is allowed to hold.
_NONE = "\0"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def text_table(file: BinaryIO, decimal: str | None) -> Table:
    """The rows of a file of delimited or plain columns."""
    encoding = _encoding(file)
    with _decoded(file, encoding) as text:
        delimiter = _delimiter(list(islice(text, HEAD_ROWS)), decimal)

    def rows() -> Iterator[Row]:
        with _decoded(file, encoding) as text:
            # Strict, or a stray quotation mark would swallow the rows after it without a word.
            reader = _split(text, delimiter, strict=True)
            done = 0
            try:
                for done, row in enumerate(reader, start=1):  # noqa: B007
                    yield row
            except csv.Error as error:
                raise ValueError(
                    f"row {done + 1} has a stray quotation mark or an overlong cell ({error})"
                ) from None

    return Table(rows, delimiter=delimiter)


@contextmanager
def _decoded(file: BinaryIO, encoding: str) -> Iterator[io.TextIOWrapper]:
    """The file from its start, with any line ending read as a newline. It stays open."""
    file.seek(0)
    # Five bytes mean nothing in Windows-1252, and none of them is part of a number.
    text = io.TextIOWrapper(file, encoding, "replace" if encoding == "cp1252" else "strict")
    try:
        yield text
    finally:
        if not file.closed:
            text.detach()


def _encoding(file: BinaryIO) -> str:
    """The first likely encoding in which the whole file is text within the limits."""
    file.seek(0)
    start = file.read(4096)
    candidates = [name for mark, name in _MARKS.items() if start.startswith(mark)][:1]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if not candidates and start.count(0) >= high_bytes.count(0) > 0.9 * len(high_bytes):
            candidates = [name]
    for encoding in candidates or ["utf-8-sig", "cp1252"]:
        try:
            with _decoded(file, encoding) as text:
                _check_size(text)
        except UnicodeError:
            continue
        return encoding
    raise ValueError(f"the file begins as {candidates[0].upper()} text but is damaged")


def _check_size(text: io.TextIOWrapper) -> None:
    rows = unfinished = 0
    while block := text.read(MAX_LINE):
        if _NONE in block:
            raise ValueError("the file is neither text nor .xlsx; unpack it, or save it as CSV")
        if unfinished + len(block.partition("\n")[0]) > MAX_LINE:
            raise ValueError(f"a line is over the limit of {MAX_LINE:,} characters")
        unfinished = len(block.rpartition("\n")[2]) + (0 if "\n" in block else unfinished)
        rows += block.count("\n")
        if rows + bool(unfinished) > MAX_ROWS:
            raise ValueError(f"the file is over the limit of {MAX_ROWS:,} rows")


def _split(lines: Iterable[str], delimiter: str, *, strict: bool = False) -> Iterator[Row]:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip().removeprefix("# ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(lines: list[str], decimal: str | None) -> str:
    """The delimiter that leaves a number in the most rows."""
    lines = [line[:10_000] for line in lines if not is_blank(line)]
    splits = {d: [next(_split([line], d)) for line in lines] for d in ("\t", ";", "|", ",", " ")}
    scores = {d: sum(len(row) > 1 and _has_number(row) for row in splits[d]) for d in splits}
    cells = [next(_split([line], _NONE))[0].strip() for line in lines]
    whole = [i for i, cell in enumerate(cells) if kind_of(cell) == "number"]
    # A cell such as 1,5 or 1 234 splits as well, so near-ties go to the safer delimiter.
    best = next(d for d, score in scores.items() if score >= 0.9 * max(scores.values()))
    if not scores[best]:
        return _NONE
    if best == " ":
        return " " if _are_plain_columns(splits[" "], len(whole)) else _NONE
    if best == "," and len(whole) >= 0.9 * scores[","]:
        return _comma_or_none(splits[","], cells, whole, decimal)
    return best


def _has_number(row: Row) -> bool:
    return any(kind_of(cell) == "number" for cell in row)


def _are_plain_columns(rows: list[Row], whole: int) -> bool:
    """Whether spaces part columns, and not thousands (1 234) or a number and a word (2 million)."""
    body = [row for row in rows if _has_number(row)]
    if 2 * whole <= len(body):
        return len(body[-1]) > 2 or kind_of(body[-1][-1]) != "text"
    starts = [row[0] for row in body]
    return len(body) > 2 and all(
        a.isdecimal() and b.isdecimal() and int(b) == int(a) + 1 for a, b in pairwise(starts)
    )


def _comma_or_none(rows: list[Row], cells: list[str], whole: list[int], decimal: str | None) -> str:
    """Tell one column of numbers like 1,5 from two columns of numbers like 1 and 5."""
    above = [
        row for row in rows[: whole[0]] if not _has_number(row) and kind_of(row[0]) != "missing"
    ]
    heading = above[-1] if above else []
    widths = {len(rows[i]) for i in whole}
    if len(heading) == 1 or widths == {1}:
        return _NONE
    # "Loss, EUR" may be one heading, where "year,loss" is two.
    if widths == {len(heading)} and not any(", " in cell for cell in cells[: whole[0]]):
        return ","
    numbers = [cells[i] for i in whole]
    if decimal:
        return _NONE if all(decimal in decimal_marks(cell) for cell in numbers) else ","
    padded = any(re.search(r",0\d", cell) for cell in numbers)
    if padded or (len(widths) > 1 and not heading):
        return _NONE
    example = next(cell for cell in numbers if "," in cell)
    raise ValueError(
        f"a row such as {quoted(example)} is ambiguous: set decimal to ',' if that is a decimal "
        "comma, or to '.' if it separates thousands or columns"
    )
