"""Reads one column of numbers from a file as people and spreadsheets save it."""

import os
import stat
from pathlib import Path

from tailnb.arguments import check_choice
from tailnb.reading.column import Column, read_column
from tailnb.results import Floats, warn


def read_sample(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Floats:
    """Read a column of numbers from a CSV, TSV, plain text or .xlsx file.

    The encoding, the delimiter, the heading and the spelling of the numbers are found from the
    content. Empty and NA cells are skipped, and a `TailWarning` counts them. A file may have up
    to 2 GB and 50 million rows, and a workbook may unpack to 500 MB.

    Parameters
    ----------
    path : str or path
        The file.
    column : str or int, optional
        A heading, in any letter case, or the number of a column **counted from 1**. It is
        needed if several columns hold numbers.
    sheet : str, optional
        The name of a worksheet. It is needed if several could be meant.
    decimal : {".", ","}, optional
        The decimal mark. It is needed if the file does not show what 1,234 means.

    Returns
    -------
    numpy.ndarray
        The numbers as floats, in the order of the file.

    Raises
    ------
    ValueError
        If the file could be misread: it has text or a total among the numbers, or leaves one of
        the options open. The message names the row or the choice.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "claims.csv")
    ...     _ = path.write_text("Year;Loss\\n2023;1.250,50\\n2024;980,25\\n")
    ...     read_sample(path, "loss").tolist()
    [1250.5, 980.25]
    """
    found = read_file(path, column, sheet=sheet, decimal=decimal)
    for note in found.notes:
        warn(note)
    return found.values


def read_file(
    path: str | os.PathLike[str],
    column: str | int | None = None,
    *,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Column:
    """Like `read_sample`, but keep the heading, and return the notes without warning."""
    if isinstance(column, bool) or not isinstance(column, str | int | None):
        raise TypeError(f"column must be a heading, or a number counted from 1; got {column!r}")
    if not isinstance(sheet, str | None):
        raise TypeError(f"sheet must be the name of a worksheet; got {sheet!r}")
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    source = Path(path).expanduser()
    if not stat.S_ISREG(source.stat().st_mode):
        raise ValueError(f"{source} is a folder, a pipe or a device; give a file")
    with source.open("rb") as file:
        wanted = None if column is None else str(column)
        return read_column(file, wanted, sheet=sheet, decimal=decimal)
