"""What the dates show: the kind of record, and the stretches of time that were observed."""

import calendar
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from tailnb.results import Floats, Ints, brief
from tailnb.series.dated import (
    YEAR,
    as_dated,
    day_numbers,
    first_days,
    month_numbers,
    places_of_maxima,
    written,
)

ANNUAL, PEAKS = "annual maxima", "dated peaks"
_STEPS = {"daily": (1, 1), "weekly": (7, 7), "monthly": (28, 31)}
_UNKNOWN = "the dates do not show how long was observed"
_ANSWER = "set record_years to the number of years that were observed"
# A list of peaks has a gap where so long a silence would come by chance less often than this.
_SILENCE_CHANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Record:
    """A record reduced to one value a day at most, with the tail in question turned upwards.

    `rows` are the places of `values` in `series`. Each row of `spans` is the first day of an
    observed stretch and the day after its last. `step` is in days, and 0 if there is none.
    """

    series: pd.Series
    sign: int
    rows: Ints
    days: Ints
    values: Floats
    kind: str
    step: float
    spans: Floats
    notes: tuple[str, ...]
    stated_years: float | None = None

    @property
    def length(self) -> float:
        """The time observed, in years."""
        return float(np.diff(self.spans).sum() / YEAR)

    def observed_by(self, days: Ints) -> Floats:
        """The number of days observed before each of these."""
        lengths = np.diff(self.spans).ravel()
        totals = np.column_stack([np.cumsum(lengths) - lengths, np.cumsum(lengths)])
        return np.interp(days, self.spans.ravel(), totals.ravel())

    def pick(self, places: Ints) -> pd.Series:
        """The user's own dates and values at these places of `values`."""
        return self.series.iloc[self.rows[places]]

    @property
    def gaps(self) -> pd.DataFrame:
        """The first and last day of each stretch that was not observed."""
        ends = {"first": self.spans[:-1, 1], "last": self.spans[1:, 0] - 1}
        return pd.DataFrame(
            {k: v.astype(np.int64).astype("datetime64[D]") for k, v in ends.items()}
        )


def as_record(series: Any, *, lower: bool = False, record_years: float | None = None) -> Record:
    """Check `series`, and read from its dates how it was observed."""
    sign, stated = sign_of(lower), _as_record_years(record_years)
    listed = as_dated(series)
    dated = listed.dropna()
    # A clock put back at midnight can make a day come twice.
    every_day, signed = np.maximum.accumulate(day_numbers(dated.index)), sign * dated.to_numpy()
    rows = places_of_maxima(signed, every_day)
    days, values = every_day[rows], signed[rows]
    if days.size < 3:
        raise ValueError(f"the record is too short: it has values on only {days.size} days")

    def record(kind: str, step: float, spans: Floats, *notes: str, kept: Any = ...) -> Record:
        parts = rows[kept], days[kept], values[kept]
        return Record(dated, sign, *parts, kind, step, spans, tuple(filter(None, notes)), stated)

    if days.size < 2 + 1.1 * (days[-1] - days[0]) / YEAR:
        years, start = year_of_each_maximum(days)
        held, in_a_run = _distinct(years), np.mean(np.diff(years) <= 1) >= 2 / 3
        if held.size >= 0.95 * days.size and (stated < days.size + 1 if stated else in_a_run):
            edges = first_days(12 * held[:, None] + start + np.array([0, 12]))
            return record(ANNUAL, 0, _joined(edges), _shared_years(days.size - held.size))

    # Rows with no value show the spacing too, and say that they are missing.
    rows_on = _distinct(day_numbers(listed.index))
    step, regular, week = _spacing(rows_on)
    if stated is not None or regular < 0.5 or step > YEAR / 2:
        return record(PEAKS, 0, *_watched(days, listed.attrs.get("gaps", ()), stated))
    # A record that lists its dry days has not left out its quiet times.
    if not (dated == 0).any():
        _ask_if_patchy(rows_on, step, regular)
    kept = ~_sparse(days, step)
    names = [name for name, (least, most) in _STEPS.items() if least <= step <= most]
    kind = f"{names[0]} values" if names else f"values {step:g} days apart"
    return record(
        "values several times a day" if dated.size > 1.5 * days.size else kind,
        step,
        _covered(days[kept], step, week),
        _left_out(days[~kept], sign * values[~kept].max(initial=-np.inf)),
        _changed_sampling(every_day) if dated.size > days.size else "",
        _closed_days(week),
        kept=kept,
    )


def sign_of(lower: object) -> int:
    """The factor that turns the tail in question upwards."""
    if not isinstance(lower, bool | np.bool_):
        raise ValueError(f"lower must be True or False; got {lower!r}")
    return -1 if lower else 1


def year_of_each_maximum(days: Ints) -> tuple[Ints, int]:
    """Years that hold as few of these days together as can be, and their first month, from 0."""
    months = month_numbers(days)
    # Calendar years first, then the commonest water years.
    starts = (0, 9, 6, 3, 8, 10, 1, 2, 4, 5, 7, 11)
    start = min(starts, key=lambda month: np.sum(np.diff((months - month) // 12) == 0))
    return (months - start) // 12, start


def _distinct(ordered: Ints) -> Ints:
    return ordered[np.r_[True, np.diff(ordered) > 0]]


def _as_record_years(years: object) -> float | None:
    if years is None:
        return None
    if isinstance(years, bool) or not isinstance(years, Real) or not 0 < float(years) < np.inf:
        raise ValueError(f"record_years must be a positive number of years; got {years!r}")
    return float(years)


def _spacing(days: Ints) -> tuple[float, float, list[bool]]:
    """The usual step, the share of steps that are like it, and the weekdays that have values."""
    steps, week = np.diff(days), [True] * 7
    step = float(np.median(steps))
    if step == 1 and days.size > 100:
        # 1970 began on a Thursday.
        weekdays = ((days + 3) % 7).astype(np.intp)
        week = (np.bincount(weekdays, minlength=7) > days.size / 200).tolist()
        steps = _open_days(days, week)
    return step, float(np.mean(np.abs(steps - step) <= 0.3 * step)), week


def _ask_if_patchy(days: Ints, step: float, regular: float) -> None:
    """Refuse a record so full of holes that it may hold only the wet days, or the days in flood."""
    span, filled = (days[-1] - days[0] + step) / YEAR, days.size * step / YEAR
    after_a_run = (np.diff(days)[1:] > 1.3 * step) & (np.diff(days)[:-1] <= 1.3 * step)
    holes = after_a_run.sum() / span
    # A gauge that is shut in winter has one hole a year, and is open for months.
    in_bursts = (holes > 1.5 and filled < 0.6 * span) or (holes > 0.5 and filled < 0.24 * span)
    if span > 2 and (regular < 0.8 or in_bursts):
        raise ValueError(
            f"{_UNKNOWN}: {1 - filled / span:.0%} of them are absent, and may be missing readings "
            f"or quiet times; {_ANSWER}. That is {span:.1f} if only the quiet times were left out, "
            f"and {filled:.1f} if all the absent dates are missing readings"
        )


def _open_days(days: Ints, week: list[bool]) -> Ints:
    dates = days.astype("datetime64[D]")
    return np.diff(days) if all(week) else np.busday_count(dates[:-1], dates[1:], weekmask=week)


def _sparse(days: Ints, step: float) -> Any:
    """Which values lie in runs of five or more that are spaced much more widely than the rest."""
    alone = np.minimum(np.diff(days, prepend=-np.inf), np.diff(days, append=np.inf)) > 4 * step
    run = np.cumsum(~alone)
    return alone & (np.bincount(run, alone)[run] >= 5)


def _covered(days: Ints, step: float, week: list[bool]) -> Floats:
    """The spans of a regular record, in which each value stands for the time until the next."""
    if 28 <= step <= 31:
        return _joined(first_days(month_numbers(days)[:, None] + np.array([0, 1])))
    # Where weekends are closed, so are holidays.
    breaks = np.flatnonzero(_open_days(days, week) > (1.5 * step if all(week) else 4))
    return np.column_stack([days[np.r_[0, breaks + 1]], days[np.r_[breaks, -1]] + step])


def _joined(edges: Ints) -> Floats:
    """Rows of first and last edges, in order, with those that touch made one."""
    reached = np.maximum.accumulate(edges[:, 1])
    breaks = np.flatnonzero(edges[1:, 0] > reached[:-1])
    return np.column_stack([edges[np.r_[0, breaks + 1], 0], reached[np.r_[breaks, -1]]]) * 1.0


def _watched(days: Ints, declared: Any, stated: float | None) -> tuple[Floats, str]:
    """The spans of a list of peaks, and what had to be assumed to find them."""
    steps, length = np.diff(days), (days[-1] - days[0]) / YEAR
    if stated is None and days.size < length + 1:
        raise ValueError(
            f"{_UNKNOWN}: there are {days.size} values in "
            f"{length:.0f} years, and the other years may be missing or quiet; {_ANSWER}. That "
            f"is {days.size} if these are annual maxima"
        )
    # The longest steps are cut short in the mean, lest a gap should hide itself.
    usual = np.minimum(steps, max(np.quantile(steps, 0.9), 1.5 * YEAR)).mean()
    long = np.flatnonzero(steps > max(usual * np.log(steps.size / _SILENCE_CHANCE), 2 * YEAR))
    half = int(usual / 2) + 1
    silences = np.column_stack([days[long] + half, days[long + 1] - half])
    known = day_numbers(pd.DatetimeIndex([day for gap in declared for day in gap])).reshape(-1, 2)
    first, last = days[0] - half, days[-1] + half
    gaps = np.r_[[[first - 1, first]], silences, known + np.array([0, 1]), [[last, last + 1]]]
    gaps = np.clip(gaps, first - 1, last + 1)
    spans = _joined(gaps[np.argsort(gaps[:, 0])]).ravel()[1:-1].reshape(-1, 2)
    if stated is not None:
        return spans, ""
    less = [f"the {len(known)} gaps that the file lists"] if len(known) else []
    less += [f"the silence from {written(days[i])} to {written(days[i + 1])}" for i in long]
    return spans, (
        "The dates are irregular, so the values were taken as a list of all the peaks, which does "
        "not show how long was observed. The time from the first to the last was assumed"
        f"{', less ' + ' and '.join(less) if less else ', with no gaps'}: "
        f"about {np.diff(spans).sum() / YEAR:.0f} years. If that is wrong, {_ANSWER}."
    )


def _shared_years(count: int) -> str:
    if not count:
        return ""
    return (
        f"The values were taken as annual maxima, but {count} of them shared a year with a more "
        "extreme one, and were left out."
    )


def _left_out(days: Ints, extreme: float) -> str:
    if not days.size:
        return ""
    return (
        f"The sampling changes: {days.size:,} values from {written(days[0])} to "
        f"{written(days[-1])} stand much further apart than the rest, cannot be compared with "
        f"them, and were left out. The most extreme of them is {brief(extreme)}."
    )


def _changed_sampling(every_day: Ints) -> str:
    days, readings = np.unique(every_day, return_counts=True)
    by_year = pd.Series(readings).groupby(month_numbers(days) // 12)
    # A year that holds only the record's first or last few days says nothing.
    usual = by_year.median()[by_year.size() >= min(by_year.size().max(), 10)]
    if usual.max() < 2 * usual.min():
        return ""
    return (
        f"The sampling changes: a day has {usual.min():g} of the values in "
        f"{1970 + usual.idxmin()} and {usual.max():g} in {1970 + usual.idxmax()}. Fewer readings "
        "catch less of a brief peak, so the level may be too mild."
    )


def _closed_days(week: list[bool]) -> str:
    closed = [name for name, is_open in zip(calendar.day_name, week, strict=True) if not is_open]
    if not closed:
        return ""
    return (
        f"There are no values on a {' or '.join(closed)}. These days and short holidays were "
        "taken as days on which nothing can happen, as on a market, and not as gaps."
    )
