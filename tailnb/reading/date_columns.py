"""Finds the columns that give the dates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from tailnb.reading.cells import Cells, as_cells, kind_of, shape_of
from tailnb.reading.date_forms import COMPACT, MONTHS, ZONE_NAME, date_form, is_time
from tailnb.reading.headings import DATE_NAME
from tailnb.reading.layout import Layout
from tailnb.reading.table import listed

_PARTS = {
    "year": r"(?:water|wat|hydro\w*|calendar)?[ _.]?(?:years?|yr)|yy|yyyy|wy"
    r"|jahr|jaar|ann[eé]e|an+o|año|år",
    "month": r"month|mon?|mm|mnth|monat|maand|mois|mese?",
    "day": r"day|dd?|dy|da|tag|dag|jour|d[ií]a|giorno",
    "day of year": r"doy|yday|jday|day[ _]?of[ _]?year|julian[ _]?day",
    "hour": r"hour|hh|hr|stunde|uur|heure|hora",
    "minute": r"minute|min?|mm|mn",
}
_PERIOD = re.compile(r"(?:1[5-9]|2[01])\d\d(?:0[1-9]|1[0-2]|\.\d+)?")
_COMPACT_TIME = re.compile(r"(?:[01]\d|2[0-4])(?:[0-5]\d){1,2}")
_TIME_NAME = re.compile(r"time|zeit|hhmm|hrmn", re.I)


@dataclass(frozen=True)
class DateColumns:
    """The columns that make up a date, each with the text that joins it to those before."""

    parts: dict[int, str]
    notes: list[str] = field(default_factory=list)

    def join(self, columns: Mapping[int, Cells]) -> Cells:
        """One cell for each date. A part that is not known is 0."""
        (first, _), *others = self.parts.items()
        joined = _whole(columns[first]) if others else columns[first]
        for place, joint in others:
            is_unknown = np.isin(columns[place], ("", "--:--", "NA"))
            joined = joined + joint + _whole(np.where(is_unknown, "0", columns[place]))
        return joined


def find_date_columns(layout: Layout, date: Sequence[str], values: int | None) -> DateColumns:
    """The columns that the user names, or else those that hold dates, `values` apart."""
    places = [place for place in range(len(layout.names)) if place != values]
    if date:
        if len(date) == 1 and not layout.named(date[0]):
            date = date[0].split(",")
        hint = f"The columns are {listed([layout.label(place) for place in places])}"
        places = [layout.find(name, "date", hint) for name in date]
        parts = _named_parts(layout, places)
        return DateColumns(parts if len(parts) == len(places) else _in_order(layout, places))

    def chosen(parts: dict[int, str]) -> DateColumns:
        labels = listed([layout.label(place) for place in parts])
        note = f"Took the dates from column {labels}; set `date` to use another."
        return DateColumns(parts, [note])

    whole = [place for place in places if _holds_dates(layout, place)]
    # A column that never changes may be the day of the export, or a station's number.
    if varied := [place for place in whole if len(set(layout.cells(place))) > 1]:
        place, *others = [place for place in varied if _has(layout, place, "day")] or varied
        return (chosen if others else DateColumns)(_with_time(layout, place, places))
    named = [place for place in places if DATE_NAME.search(layout.names[place])]
    counts = [place for place in named if place not in whole and _may_be_dates(layout.cells(place))]
    parts = _named_parts(layout, places) or dict.fromkeys(counts[:1], "")
    guessed = _unnamed_parts(layout, places)
    if len(guessed) > 2 > len(parts) or (guessed and not parts and not whole):
        return chosen(_in_order(layout, guessed))
    if parts:
        return DateColumns(parts)
    if whole:
        return (chosen if whole[1:] else DateColumns)(_with_time(layout, whole[0], places))
    raise ValueError(
        "found no dates in the file; set `date` to their column, or to those of the year, month "
        "and day"
    )


def _whole(cells: Cells) -> Cells:
    """Parts of a date without the .0 that a column of floats gives them."""
    return as_cells([cell.removesuffix(".0") for cell in cells.tolist()])


def _holds_dates(layout: Layout, place: int) -> bool:
    if layout.kinds[place] not in ("date", "number") or not (cells := layout.cells(place)):
        return False
    if layout.kinds[place] == "date":
        return not is_time(shape_of(cells[-1]))
    return sum(bool(COMPACT.fullmatch(cell)) for cell in cells[:50]) > 0.9 * len(cells[:50])


def _may_be_dates(cells: list[str]) -> bool:
    """Whether a column with a name like "date" has them, and not durations or times of day."""
    numbers = rf"{_PERIOD.pattern}|[1-6]\d{{4}}(?:\.\d+)?|\d{{8,13}}"
    if cells and kind_of(cells[0]) == "text":
        return "9" in shape_of(cells[0])
    return bool(cells) and all(re.fullmatch(numbers, cell) for cell in cells) and _is_sorted(cells)


def _is_sorted(cells: list[str]) -> bool:
    steps = np.diff([float(cell) for cell in cells])
    return bool(max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.9) if steps.size else True


def _has(layout: Layout, place: int, part: str) -> bool:
    """Whether any of a column's first dates has this part."""
    forms = map(date_form, set(map(shape_of, layout.cells(place))))
    return any(form.groupdict().get(part) for form in forms if form)


def _with_time(layout: Layout, place: int, places: list[int]) -> dict[int, str]:
    """A column of dates, and those that give the time of day and the zone if it has none."""
    parts = {place: ""}
    if not _has(layout, place, "hour"):
        if not _has(layout, place, "day"):
            return parts
        # The day of the week may stand between the date and the time.
        is_weekday = layout.kinds[place + 1 : place + 2] == ["text"]
        clock = place + 1 + (is_weekday and len(set(layout.cells(place + 1))) == 7)
        if not (clock in places and _holds_times(layout, clock)):
            return parts | _run(layout, places, {"hour": " ", "minute": ":"})
        parts[clock] = " "
    after = max(parts) + 1
    zones = layout.cells(after) if after in places and not _has(layout, place, "zone") else []
    if len(zones) == len(layout.rows) and all(map(ZONE_NAME.fullmatch, set(zones))):
        parts[after] = " "
    return parts


def _holds_times(layout: Layout, place: int) -> bool:
    if not (cells := layout.cells(place)):
        return False
    is_compact = _TIME_NAME.search(layout.names[place]) and all(map(_COMPACT_TIME.fullmatch, cells))
    return bool(is_compact) or is_time(shape_of(cells[0]))


def _named_parts(layout: Layout, places: list[int]) -> dict[int, str]:
    """Columns headed year, month, day, hour and minute, as far as they go."""
    clock = {"hour": " ", "minute": ":"}
    by_month = _run(layout, places, {"year": "", "month": "-", "day": "-"} | clock)
    by_day = _run(layout, places, {"year": "", "day of year": "-D"} | clock)
    parts = by_month if len(by_month) > 2 or len(by_day) < 2 else by_day
    if len(by_month) > 2 and len([*layout.cells(next(iter(by_month))), ""][0]) in (1, 2):
        by_month[list(by_month)[1]] = "M"  # since 98-12-01 would not show that the year is first
    after = max(parts, default=0) + 1
    if len(parts) == 3 and after in places and _holds_times(layout, after):
        parts[after] = " "
    return parts


def _run(layout: Layout, places: list[int], joints: dict[str, str]) -> dict[int, str]:
    parts: dict[int, str] = {}
    for part, joint in joints.items():
        pattern = re.compile(rf"(?:#|\w+/)?(?:{_PARTS[part]})(?: ?\(.*\))?", re.I)
        found = [p for p in places if p not in parts and pattern.fullmatch(layout.names[p])]
        # Rain in "mm" and a daily "min" are no parts of a date.
        found = [p for p in found if all(_is_part(cell, part) for cell in layout.cells(p)[:50])]
        if not found:
            break
        parts[found[0]] = joint
    return parts


def _is_part(cell: str, part: str) -> bool:
    whole = cell.removesuffix(".0")
    if part == "month":
        return cell.casefold() in MONTHS or (whole.isdecimal() and int(whole) <= 12)
    return whole.isdecimal()


def _in_order(layout: Layout, places: list[int]) -> dict[int, str]:
    """Columns that are a date and a time, or else the three parts of a date and a time."""
    joints = (
        ["", " ", ":", ":"] if _holds_dates(layout, places[0]) else ["", "-", "-", " ", ":", ":"]
    )
    if len(places) > len(joints):
        raise ValueError(f"`date` names {len(places)} columns, more than a date has parts")
    return dict(zip(places, joints, strict=False))


def _unnamed_parts(layout: Layout, places: list[int]) -> list[int]:
    """Sorted years in one of the first columns, with any month, day and hour that they need."""
    for place in places[:2]:
        years = layout.cells(place)
        if len(set(years)) == 1 and layout.names[place]:
            continue
        if len(years) < 3 or not (all(map(_PERIOD.fullmatch, years)) and _is_sorted(years)):
            continue
        keys, parts = years, [place]
        following = takewhile(places.__contains__, range(place + 1, place + 5))
        for other, largest in zip(following, (12, 31, 24, 59), strict=False):
            cells = layout.cells(other)
            fits = all(cell.isdecimal() and int(cell) <= largest for cell in cells)
            finer = [key + cell.zfill(2) for key, cell in zip(keys, cells, strict=False)]
            if len(set(keys)) == len(keys) or not (cells and fits and _is_sorted(finer)):
                break
            keys, parts = finer, [*parts, other]
        if len(set(keys)) > 1:
            return parts
    return []
