"""Opens an .xlsx workbook, and gives each sheet's cells as text."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cache, partial
from itertools import islice
from typing import Any, BinaryIO

from tailnb.reading.table import MAX_SHEET_CELLS, MAX_SHEET_ROWS, MAX_UNPACKED_BYTES, Row, Table

UNCOMPUTED = "=(a formula with no stored result)"


def workbook_tables(file: BinaryIO) -> list[Table]:
    """One table for each worksheet."""
    import openpyxl

    with _plain_errors(), zipfile.ZipFile(file) as archive:
        # zipfile never yields more than a member declares, so a false size gains nothing.
        unpacked = sum(member.file_size for member in archive.infolist())
        # Programs that cannot calculate store 0 for each formula, and ask for a recalculation.
        stale = unpacked <= MAX_UNPACKED_BYTES and any(
            b'fullCalcOnLoad="1"' in archive.read(name)
            for name in archive.namelist()
            if name.endswith("workbook.xml")
        )
    if unpacked > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"the workbook unpacks to {unpacked / 1e6:,.0f} MB, over the limit of "
            f"{MAX_UNPACKED_BYTES / 1e6:,.0f} MB; save the sheet as CSV"
        )

    @cache
    def book(results: bool) -> Any:
        return openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)

    def cells(title: str, *, results: bool) -> Iterator[Any]:
        sheet = book(results)[title]
        # The size that a sheet declares may be wrong, and would cut the data short.
        sheet.reset_dimensions()
        return sheet.iter_rows()

    def rows(title: str) -> Iterator[Row]:
        # openpyxl gives formulas or their results, never both: the second pass starts on demand.
        results, done = None, 0
        for number, row in enumerate(_guarded(cells(title, results=False)), start=1):
            if any(cell.data_type == "f" for cell in row):
                results = results or _guarded(cells(title, results=True))
                stored, done = next(islice(results, number - done - 1, None)), number
                yield [_result(*pair, stale=stale) for pair in zip(row, stored, strict=True)]
            else:
                yield [_as_text(cell.value) for cell in row]

    with _plain_errors():
        titles = [sheet.title for sheet in book(False).worksheets]
    return [Table(partial(rows, title), sheet=title) for title in titles]


def _guarded(rows: Iterator[Any]) -> Iterator[Any]:
    """The rows of a sheet, as far as they are sound and within the limits."""
    count = size = 0
    while True:
        with _plain_errors():
            block = list(islice(rows, 200))
        if not block:
            return
        count, size = count + len(block), size + sum(map(len, block))
        if count > MAX_SHEET_ROWS or size > MAX_SHEET_CELLS:
            raise ValueError(
                f"the sheet is over the limit of {MAX_SHEET_ROWS:,} rows or {MAX_SHEET_CELLS:,} "
                "cells; save the column as CSV"
            )
        yield from block


@contextmanager
def _plain_errors() -> Iterator[None]:
    """Hide openpyxl's remarks on styles, and give its many kinds of failure one message."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except Exception as error:
        raise ValueError(
            "the file is a damaged .xlsx workbook or another kind of archive; "
            "save the data as .xlsx or CSV"
        ) from error


def _result(cell: Any, stored: Any, *, stale: bool) -> str:
    if cell.data_type != "f":
        return _as_text(cell.value)
    absent = stored.value is None and stored.data_type != "str"
    return UNCOMPUTED if absent or (stale and stored.value == 0) else _as_text(stored.value)


def _as_text(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    # 1.234 becomes 1234e-3, which is exact, and the same under either decimal mark.
    sign, digits, exponent = Decimal(repr(value)).normalize().as_tuple()
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
