"""Tells headings, units and notes from rows of data."""

import re
import unicodedata

from tailnb.reading.cells import kind_of, tidy
from tailnb.reading.table import Row
from tailnb.reading.workbook import UNCOMPUTED

YEAR = re.compile(r"(?:1[89]|20)\d\d")
NUMERIC_DATE = re.compile(rf"{YEAR.pattern}(?:(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])?)?")
DATE_NAME = re.compile(r"dat[eu]|time|zeit|fecha|day|period|yyyy|aaaa|year|month|(\b|_)dt\b", re.I)
# The name of a statistic, or of a fact about the whole record.
_FACT = re.compile(
    r""".*[:=]$|(?:max|min)(?:im\w+)?\b|(?:n|sd|lat|lon|id)$|[qp]\d\d$|(?:\w+\ )?(?:
    count|number|records|highest|lowest|largest|smallest|range|st\w*\.?\ ?dev\w*|variance
    |station|site|gauge|area|latitude|longitude|altitude|elevation|height|threshold|version)\b""",
    re.IGNORECASE | re.VERBOSE,
)
_PERIOD = re.compile(rf"(?:[^\W\d]+[- ])?{YEAR.pattern}(?:[- ]?Q\d)?")
_FAULTY_NUMBER = re.compile(
    r"""\W*\d[\W\d]*(?:[^\W\d]{1,3}[\W\d]*)?  # >1000, 12.5*, 3 m
    |(?:about|approx\.?|ca?\.?|over|under)\s\d+|[^\W\d]+\.?\s\d+[.,]\d+|\d+[.,]\d+\s\S+
    |[-+]?inf(?:inity)?|\#\w+[/!?].*""",
    re.IGNORECASE | re.VERBOSE,
)
_UNIT = re.compile(
    r"""[(\[].*|\W+|.*[°²³].*|(?:[a-zA-Z]{1,3}[\^*]*\d?[/\ ])+[a-z]{1,3}-?\d?|deg.{0,8}
    |[mck]?m|[mµn]?s|in|ft|cfs|cumecs?|kts?|mph|[hk]?Pa|mb|[kMG]Wh?|kg|EUR|USD|GBP
    |yr|mo|dy|hr|mn|sec|days|hours|met(?:er|re)s|inches|feet|percent|UTC""",
    re.VERBOSE,
)
_FORMAT = re.compile(r"\d*[sdnSDN]|%[\d.]*[a-z]|[AIF]\d+(?:\.\d)?")


def same(name: str, other: str) -> bool:
    """Whether two names differ only in letter case, padding, Unicode form or a comment sign."""
    a, b = (unicodedata.normalize("NFKC", tidy(text)).casefold() for text in (name, other))
    return a != "" and (a == b or a == f"#{b}" or b == f"#{a}")


def holds(row: Row, name: str | None) -> bool:
    return name is not None and any(same(cell, name) for cell in row)


def filled(row: Row) -> list[str]:
    return [tidy(cell) for cell in row if kind_of(cell) != "missing"]


def is_faulty(cell: str) -> bool:
    """Whether a cell is a value gone wrong, which must not pass for a heading."""
    return kind_of(cell) == "text" and bool(_FAULTY_NUMBER.fullmatch(tidy(cell)))


def is_label(cell: str) -> bool:
    """Whether a cell is a name such as "Area (km2)", which no faulty date or number would be."""
    return kind_of(cell) == "text" and tidy(cell)[:1].isalpha() and not YEAR.search(cell)


def names_a_fact(cell: str) -> bool:
    """Whether a cell is like "Maximum" or "Latitude", and not like "unknown"."""
    return bool(_FACT.match(tidy(cell)))


def could_be_heading(row: Row) -> bool:
    """Whether a row has only words, or words and then periods such as 2020 or May 2020."""
    cells = [cell for cell in filled(row) if kind_of(cell) == "text" or not _PERIOD.fullmatch(cell)]
    if cells and kind_of(row[0]) in ("number", "date"):
        return False
    words = [cell for cell in cells if kind_of(cell) == "text" and cell != UNCOMPUTED]
    return len(words) == len(cells) and not all(map(is_faulty, words))


def gives_units(row: Row) -> bool:
    """Whether a row gives units or formats, or draws a rule."""
    cells = filled(row)
    if len(cells) > 1 and all(map(_FORMAT.fullmatch, cells)):
        return True
    return could_be_heading(row) and 2 * sum(bool(_UNIT.fullmatch(c)) for c in cells) >= len(cells)


def uncommented(row: Row, delimiter: str) -> Row:
    """A comment's cells without its sign, for it may be the heading."""
    if row and (first := row[0].lstrip("#%/ \t")):
        return [first, *row[1:]]
    return row[1:] if delimiter == " " else row
