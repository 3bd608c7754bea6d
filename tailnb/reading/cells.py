"""What one cell holds: nothing, a date, text, or a number in one of its many spellings."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tailnb.reading.date_forms import date_form, is_time
from tailnb.results import Ints

Kind = Literal["missing", "number", "date", "text"]
Cells = NDArray[np.bytes_]  # part of a column, in UTF-8

# A spelling does not depend on which digits it has, so a column has only a few distinct shapes.
_TO_SHAPE = bytes.maketrans(b"012345678", b"999999999")

_PADDING = " \t\r\n\xa0\u2009\u202f\u200b\ufeff\x1a"
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "missing"}
_MISSING |= {"-", "--", "---", "–", "—", ".", "..", "?", "\\n"}
_CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪]|[Kk]r\.?|Fr\.|zł|Kč"
    r"|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|DKK|NOK|SEK|PLN|CZK|BRL|MXN|ZAR)"
)
_NUMBER = re.compile(
    rf"""'?(?P<before>(?:[-−–+(\s]|{_CURRENCY})*)
    (?P<digits>[.,]?9(?:[9.,'’\s]*9)?\.?)(?P<exponent>[eE][-+]?9+)?
    (?P<after>(?:[-−)%\s]|{_CURRENCY})*)""",
    re.VERBOSE,
)
_NEGATIVE = {"": False, "+": False, "-": True, "−": True, "–": True, "()": True}
# Thousands come in threes, or in India in twos before the last three.
_WITH_DECIMAL = {
    mark: re.compile(rf"(?:9*|9{{1,3}}([{other}'’ \xa0\u2009\u202f])(?:999?\1)*999)(?:[{mark}]9*)?")
    for mark, other in (".,", ",.")
}
_WORD = r"(?:[ckd]?m9|ft9|[^\W\d_]{1,12})"
_MEASURE = re.compile(rf"(?P<number>.*9\.?)\s?(?P<unit>°|°?{_WORD}(?:[/·]{_WORD})?)")
_FLAGGED = re.compile(r"(?P<number>.*\d) ?(?P<flag>[*#†]+|[A-Z])")


@dataclass(frozen=True)
class Spelling:
    """How to read all the cells of one shape."""

    span: slice  # of the digits and the exponent
    marks: str  # the decimal marks with which it is a number
    separators: frozenset[str]
    factor: float
    unit: str

    @property
    def ambiguous(self) -> bool:
        """Whether it is like 1,234 or 1.234, whose value depends on the decimal mark."""
        return len(self.marks) == 2 and not self.separators.isdisjoint(".,")


def shape_of(cell: str) -> str:
    return cell.encode().translate(_TO_SHAPE).decode()


def is_blank(cell: str) -> bool:
    return not bare(cell)


def bare(cell: str) -> str:
    return cell.strip(_PADDING)


def kind_of(cell: str) -> Kind:
    return _kind_of_shape(shape_of(cell))


def kinds_of(row: Sequence[str]) -> list[Kind]:
    # No cell holds a NUL, and one long shape is far quicker to find than many short ones.
    return list(map(_kind_of_shape, shape_of("\0".join(row)).split("\0"))) if row else []


@lru_cache(maxsize=4096)
def _kind_of_shape(shape: str) -> Kind:
    shape = bare(shape)
    if shape.casefold() in _MISSING:
        return "missing"
    if spelling_of(shape):
        return "number"
    return "date" if date_form(shape) or is_time(shape) else "text"


@lru_cache(maxsize=4096)
def unit_of(shape: str) -> str:
    """The word after the number in a cell such as 12.5 ms, or nothing if it is not like that."""
    match = _MEASURE.fullmatch(bare(shape)) if len(shape) < 60 else None
    return match["unit"] if match and spelling_of(match["number"]) else ""


def flag_of(cell: str) -> str:
    """The sign or letter after the number in a cell such as 12.5* or 12.5E, or nothing."""
    match = _FLAGGED.fullmatch(bare(cell))
    return match["flag"] if match and kind_of(match["number"]) == "number" else ""


def tidy(name: str) -> str:
    """A heading without its padding, line breaks or comment sign."""
    return " ".join(bare(name).removeprefix("# ").split())


@lru_cache(maxsize=4096)
def spelling_of(shape: str) -> Spelling | None:
    """How a cell of this shape reads as a number, or None if it is not one."""
    core = bare(shape)
    if len(core) > 400 or not (match := _NUMBER.fullmatch(core)):
        return None
    digits, trimmings = match["digits"], match["before"] + " " + match["after"]
    marks = "".join(mark for mark, form in _WITH_DECIMAL.items() if form.fullmatch(digits))
    units = re.findall(f"{_CURRENCY}|%", trimmings)
    sign = re.sub(rf"{_CURRENCY}|[%\s]", "", trimmings)
    if not marks or len(units) > 1 or sign not in _NEGATIVE:
        return None
    if match["exponent"] and len(marks) == 2:
        # Nobody groups thousands before an exponent.
        marks = "".join(mark for mark in marks if mark in digits) or marks
    start = shape.index(core) + match.start("digits")
    return Spelling(
        span=slice(start, start + len(digits) + len(match["exponent"] or "")),
        marks=marks,
        separators=frozenset(digits) - {"9"},
        factor=(-1 if _NEGATIVE[sign] else 1) * (0.01 if "%" in units else 1),
        unit="".join(units),
    )


def decimal_marks(cell: str) -> str:
    """The decimal marks with which the cell is a number: none, one or both."""
    spelling = spelling_of(shape_of(cell))
    return spelling.marks if spelling else ""


def as_cells(texts: Iterable[str]) -> Cells:
    # Every cell of an array takes the room of the longest, and no number is this long.
    return np.array([bare(text)[:500].encode() for text in texts], dtype=np.bytes_)


def characters(cells: Cells) -> NDArray[np.uint8]:
    """The bytes of the cells, a row for each."""
    return cells.view(np.uint8).reshape(len(cells), -1)


def by_shape(cells: Cells) -> Iterator[tuple[str, Ints]]:
    """Each distinct shape with the places that have it, in order of first appearance."""
    import pandas as pd

    # Integers are far quicker to group than text, so take the shapes eight bytes at a time.
    padded = cells.astype(f"S{-(-cells.itemsize // 8) * 8}", copy=False)
    chars = characters(np.ascontiguousarray(padded))
    # As `shape_of`, on all the cells at once.
    shapes = np.maximum(chars, (chars - ord("0") < 10) * np.uint8(ord("9"))).view(np.uint64)
    groups = np.zeros(len(cells), np.intp)
    for word in shapes.T:
        if (word != word[0]).any():
            kinds, distinct = pd.factorize(word)
            groups = pd.factorize(groups.astype(np.int64) * len(distinct) + kinds)[0]
    counts = np.bincount(groups)
    order = np.argsort(groups.astype(np.min_scalar_type(len(counts))), kind="stable")
    for places in np.split(order, np.cumsum(counts)[:-1]):
        yield shape_of(cells[places[0]].decode()), places
