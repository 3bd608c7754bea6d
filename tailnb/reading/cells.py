"""What one cell holds: nothing, a date, text, or a number in one of its many spellings."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Kind = Literal["missing", "number", "date", "text"]

# A spelling does not depend on which digits it has, so a column has only a few distinct shapes.
TO_SHAPE = bytes.maketrans(b"012345678", b"999999999")

_PADDING = " \t\r\n\xa0\u2009\u202f\u200b\ufeff\x1a"
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "missing"}
_MISSING |= {"-", "--", "–", "—", ".", "..", "?", "\\n"}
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
_DATE = re.compile(r"(?:9{1,4}([-/.])9{1,2}\1(?:9{4}|9{1,2})|9{1,2}:99|9999-99)(?:[T\s:].*)?")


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
    return cell.encode().translate(TO_SHAPE).decode()


def is_blank(cell: str) -> bool:
    return not cell.strip(_PADDING)


@lru_cache(maxsize=256)
def kind_of(cell: str) -> Kind:
    if cell.strip(_PADDING).casefold() in _MISSING:
        return "missing"
    shape = shape_of(cell)
    if spelling_of(shape):
        return "number"
    return "date" if _DATE.fullmatch(shape.strip(_PADDING)) else "text"


def tidy(name: str) -> str:
    """A heading without its padding, line breaks or comment sign."""
    return " ".join(name.strip(_PADDING).removeprefix("# ").split())


@lru_cache(maxsize=4096)
def spelling_of(shape: str) -> Spelling | None:
    """How a cell of this shape reads as a number, or None if it is not one."""
    bare = shape.strip(_PADDING)
    if len(bare) > 400 or not (match := _NUMBER.fullmatch(bare)):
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
    start = shape.index(bare) + match.start("digits")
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
