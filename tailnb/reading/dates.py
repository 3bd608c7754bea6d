"""Turns a column of cells into dates, under one order of day and month."""

import re
from collections import defaultdict
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tailnb.reading.cells import Cells, bare, by_shape, characters, shape_of
from tailnb.reading.date_forms import COMPACT, MONTHS, SUMMER_TIME, date_form
from tailnb.reading.table import quoted
from tailnb.results import Floats

Times = NDArray[np.datetime64]
Mask = NDArray[np.bool_]
_Parts = NDArray[Any]
_Fields = dict[str, _Parts]

_SECOND = 1_000_000  # the unit is a microsecond
_DAY = 86_400 * _SECOND
_FIELDS: dict[str, type] = {
    **dict.fromkeys(("year", "month", "day", "zone"), np.int16),
    "clock": np.int64,
    "read": bool,
    "either": bool,  # the month and the day may be the other way round
    "short": bool,  # the year has no century
    "counted": bool,  # the day is counted from 1 January
}
# Dates that are one number, by their shape, and what each is called.
_COUNTS = {
    r"9999\.9+": "years with a fraction",
    r"9{5}(?:\.9+)?": "a spreadsheet's days since 1900",
    r"9{9,10}": "seconds since 1970",
    r"9{12,13}": "milliseconds since 1970",
}


class Dates:
    """Collects dates block by block. Which part is the day may only show in a later block."""

    def __init__(self, dayfirst: bool | None, first_row: int) -> None:
        self.dayfirst, self.first_row = dayfirst, first_row
        self._blocks: list[_Fields] = []
        self._cells: list[Cells] = []
        self._count: str | None = None

    def add(self, cells: Cells) -> None:
        groups = list(by_shape(cells))
        if any(shape != shape.strip() for shape, _ in groups):
            cells = np.strings.strip(cells)
            groups = list(by_shape(cells))
        if self._count is None and (given := cells[cells != b""][:50]).size:
            self._count = _kind_of_count([cell.decode() for cell in given])
        fields: _Fields = {name: np.zeros(len(cells), kind) for name, kind in _FIELDS.items()}
        for shape, rows in groups:
            # Most blocks have one shape, and a slice copies nothing.
            places = slice(None) if len(rows) == len(cells) else rows
            if self._count and any(re.fullmatch(form, shape) for form in _COUNTS):
                found = _from_count(cells[places].astype(float), self._count)
            elif form := date_form(shape):
                found = _from_text(cells[places], form)
            else:
                continue
            for name, values in found.items():
                fields[name][places] = values
        self._blocks.append(fields)
        self._cells.append(cells)

    def finish(self, present: Mask) -> tuple[Times, list[str]]:
        """The dates of the rows that have a value, and notes on them."""
        fields = {name: np.concatenate([block[name] for block in self._blocks]) for name in _FIELDS}
        notes = [f"Read the dates as {self._count}."] if self._count else []
        self._require(fields["read"] | ~present, "is not a date; correct it, or set date")
        year, month, day = fields["year"].astype(np.int32), fields["month"], fields["day"]
        short, either = fields["short"], fields["either"]
        if either.any() and self.dayfirst is None:
            self.dayfirst = self._is_day_first(month, day, either)
        if self.dayfirst:
            month, day = np.where(either, day, month), np.where(either, month, day)
        if short.any():
            self._check_year_is_last(fields, (year * 100 + month) * 100 + day)
            year[short] = _full_years(year[short])
            span = f"{year[short].min()} to {year[short].max()}"
            notes.append(f"Read the years of two digits as {span}.")
        if (month > 12).any() and (month == (year + 1) % 100)[present].all():
            month = np.ones_like(month)
            notes.append(f"Read a season such as {self._where(present)} as its first year.")
        if (unknown := ((month == 0) | (day == 0)) & present).any():
            notes.append(
                f"Took the first month or day where it is unknown, in {unknown.sum():,} of the "
                f"dates, such as {self._where(unknown)}."
            )
        months = (year - 1970) * 12 + (np.maximum(month, 1) - 1)
        # A table of the months is far quicker than a calendar for each row.
        calendar = np.arange(months.min(), months.max() + 13).astype("M8[M]").astype("M8[D]")
        first_days, months = calendar.view(np.int64).astype(np.int32), months - months.min()
        days = first_days[months] + (np.maximum(day, 1) - 1)
        lengths = np.where(fields["counted"], np.int8(12), np.int8(1))
        exists = (month <= 12) & (days < first_days[months + lengths])
        advice = "correct it, or check dayfirst" if either.any() else "correct it"
        self._require((exists & (year > 0)) | ~present, f"is not in the calendar; {advice}")

        clock, zone = fields["clock"][present], fields["zone"][present]
        # Daily values stay on their days when summer time begins.
        if np.ptp(zone) and np.ptp(clock):
            clock -= (zone - zone[0]).astype(np.int64) * 60 * _SECOND
        return (days[present] * np.int64(_DAY) + clock).view("M8[us]"), notes

    def _is_day_first(self, first: _Parts, second: _Parts, either: Mask) -> bool:
        day_first, month_first = either & (first > 12), either & (second > 12)
        if day_first.any() and month_first.any():
            raise ValueError(
                f"{self._where(day_first)} needs the day first but {self._where(month_first)} "
                "needs the month first; write all the dates one way"
            )
        if not (day_first.any() or month_first.any()):
            self._require(
                ~either | (first == second),
                "is ambiguous: set dayfirst to True if the day comes before the month, or to False",
            )
        return bool(day_first.any())

    def _check_year_is_last(self, fields: _Fields, as_read: _Parts) -> None:
        """Refuse dates like 20-01-31 if they are in order only when the year comes first."""
        doubtful = fields["short"] & fields["either"]
        a, b, c = (fields[name][doubtful].astype(np.int64) for name in ("month", "day", "year"))
        if _turns((a * 100 + b) * 100 + c) < _turns(as_read[doubtful]) - 1:
            raise ValueError(
                f"{self._where(doubtful)} may begin with its year; write years in full"
            )

    def _require(self, sound: Mask, fault: str) -> None:
        if not sound.all():
            raise ValueError(f"{self._where(~sound)} {fault}")

    def _where(self, rows: Mask) -> str:
        place = int(rows.argmax())
        cell = np.concatenate(self._cells)[place].decode()
        return f"{quoted(cell) if bare(cell) else 'the empty cell'} in row {self.first_row + place}"


def _from_text(cells: Cells, form: re.Match[str]) -> dict[str, object]:
    """The fields of dates of one shape."""
    digits, text = (characters(cells) - ord("0")).T, defaultdict(str, form.groupdict(""))

    def number(part: str, default: int = 0) -> _Parts:
        start = len(form.string[: form.start(part)].encode()) if text[part] else 0
        total = np.array(0 if text[part] else default, np.int32)
        for place in range(start, start + len(text[part])):
            total = total * np.int32(10) + digits[place]
        return total

    month = number("either" if text["either"] else "month", MONTHS.get(text["name"].casefold(), 1))
    hour, minute, second = number("hour"), number("minute"), number("second")
    valid = (hour <= (12 if text["half"] else 24)) & (minute < 60) & (second <= 60)
    if text["half"]:
        hour = hour % 12 + 12 * (text["half"].lower() == "p")
    fraction = number("fraction") * 10 ** (6 - len(text["fraction"]))
    # Only the changes of offset matter, so a zone's name need only tell summer from winter.
    is_summer = bool(SUMMER_TIME.fullmatch(text["zone"]))
    zone = number("zone_hour", is_summer) * 60 + number("zone_minute")
    return {
        "year": number("year"),
        "month": 3 * number("quarter") - 2 if text["quarter"] else month,
        "day": number("day_of_year" if text["day_of_year"] else "day", 1),
        "clock": ((hour * 60 + minute) * 60 + second).astype(np.int64) * _SECOND + fraction,
        "zone": -zone if text["sign"] == "-" else zone,
        "read": valid,
        "either": bool(text["either"]),
        "short": len(text["year"]) <= 2,
        "counted": bool(text["day_of_year"]),
    }


def _kind_of_count(cells: list[str]) -> str:
    """What the dates count, if they are numbers but not like 20200131."""
    if all(map(COMPACT.fullmatch, cells)):
        return ""
    return next(
        (name for form, name in _COUNTS.items() if re.fullmatch(form, shape_of(cells[0]))), ""
    )


def _from_count(counts: Floats, kind: str) -> dict[str, object]:
    if kind.startswith("years"):
        start, end = ((counts // 1 - 1970 + n).astype("M8[Y]").astype("M8[s]") for n in (0, 1))
        seconds = start.view(np.int64) + counts % 1 * (end - start).view(np.int64)
    elif kind.startswith("a spreadsheet"):
        seconds = np.rint((counts - 25_569) * 86_400)
    else:
        seconds = counts / (1000 if kind.startswith("milli") else 1)
    times = (np.rint(seconds * 1000).astype(np.int64) * 1000).view("M8[us]")
    years = times.astype("M8[Y]")
    days, clock = np.divmod((times - years).view(np.int64), _DAY)
    year = years.view(np.int64) + 1970
    return {
        "year": year,
        "month": 1,
        "day": days + 1,
        "clock": clock,
        "read": True,
        "counted": True,
    }


def _full_years(years: _Parts) -> _Parts:
    """Years of two digits as the shortest record that does not end in the future."""
    now = date.today().year
    seen = np.unique(now - (now - years) % 100)
    gaps = np.diff(seen, append=seen[0] + 100)
    last = seen[len(seen) - 1 - gaps[::-1].argmax()]
    return last - (last - years) % 100


def _turns(keys: _Parts) -> int:
    """How many steps go against the usual direction."""
    steps = np.diff(keys)
    return int(min((steps < 0).sum(), (steps > 0).sum()))
