"""The level of a return period, and the return period of a level."""

import calendar
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tailnb.arguments import as_level
from tailnb.results import Floats, Interval, Values, brief, in_years, settle, written
from tailnb.series import cautions
from tailnb.series.fit import RecordFit, fit_record
from tailnb.series.record import ANNUAL


@dataclass(frozen=True)
class FromRecord(Interval):
    """An answer from a dated record, with an account of how it was reached."""

    warnings: tuple[str, ...]
    fit: RecordFit = field(repr=False, compare=False)

    @property
    def record_years(self) -> float:
        """The years observed. Part of a year counts by its share of the year's risk."""
        return self.fit.record_years

    @property
    def events(self) -> pd.Series:
        """The peak of each event, at its date."""
        return self.fit.record.pick(self.fit.found.places)

    @property
    def annual_maxima(self) -> pd.Series:
        """The annual maxima that were used, at their dates; minima for the lower tail."""
        return self.fit.record.pick(self.fit.maxima)

    @property
    def gaps(self) -> pd.DataFrame:
        """The ``first`` and ``last`` day of each stretch that was not observed."""
        return self.fit.record.gaps

    @property
    def threshold(self) -> float:
        """The level that an event passes."""
        return self.fit.record.sign * self.fit.found.threshold

    @property
    def window(self) -> float:
        """The most days between two exceedances of one event."""
        return self.fit.found.window

    @property
    def gamma(self) -> float:
        """The extreme value index of the fitted tail."""
        return self.fit.gamma

    @property
    def account(self) -> dict[str, str]:
        """What was done, in words, under the headings Record, Events and Method."""
        fit, record = self.fit, self.fit.record
        upper, gaps = record.sign > 0, len(record.spans) - 1
        extremes, peaks = ("maxima", "peaks") if upper else ("minima", "troughs")
        kind = f"annual {extremes}" if record.kind == ANNUAL else record.kind
        first, last = record.pick(np.array([0, -1])).index.year
        told = {"Record": f"{self.record_years:.1f} years of {kind}, {first} to {last}"}
        if gaps:
            told["Record"] += f", not counting {gaps:,} gap{'s' * (gaps > 1)}"
        if record.kind != ANNUAL:
            told["Events"] = (
                f"{fit.found.places.size:,} {'above' if upper else 'below'} "
                f"{brief(self.threshold)}, more than {self.window:g} "
                f"day{'s' * (self.window > 1)} apart"
            )
        told["Method"] = f"a GEV law fitted to {fit.maxima.size:,} annual {extremes}"
        if fit.in_logs:
            told["Method"] += ", in logarithms"
        if fit.years.start:
            told["Method"] += f" (years from {calendar.month_name[fit.years.start + 1]})"
        if fit.method != "annual-maxima":
            deepest = fit.ladder[np.flatnonzero(fit.weights > 0.001)[-1]].values.size
            told["Method"] += (
                f", with {1 - fit.weights[0]:.0%} of the weight on fits to as many as "
                f"{deepest:,} {peaks}"
            )
        return told

    def _lines(self, *answers: str) -> str:
        account = (f"{heading}: {text}" for heading, text in self.account.items())
        return "\n".join([*answers, *account, *(f"Warning: {text}" for text in self.warnings)])

    def _rows(self, asked: Values) -> list[tuple[float, ...]]:
        return list(zip(*map(np.ravel, (asked, self.estimate, self.low, self.high)), strict=True))


@dataclass(frozen=True)
class ReturnLevel(FromRecord):
    """What `return_level` found. Print it for an account in words.

    Attributes
    ----------
    estimate, low, high : float or array
        The level passed in any one year with probability 1 / `years`, and its limits.
    years, confidence_level : float or array
        As they were asked for.
    method : str
        ``"annual-maxima"``, or ``"maxima-and-peaks"`` if fits to the peaks carry any weight.
    warnings : tuple of str
        Reasons to distrust the answer, in plain words.
    """

    years: Values

    def __str__(self) -> str:
        return self._lines(
            *(
                f"{years:,.6g}-year level: {estimate} "
                f"({100 * self.confidence_level:g}% interval {low} to {high})"
                for years, *levels in self._rows(self.years)
                for estimate, low, high in [written(*levels)]
            )
        )


@dataclass(frozen=True)
class ReturnPeriod(FromRecord):
    """What `return_period` found. Print it for an account in words.

    Attributes
    ----------
    estimate, low, high : float or array
        One over the chance that `level` is passed in any one year, and its limits. Infinite
        where the fitted tail ends short of the level.
    level, confidence_level : float or array
        As they were asked for.
    method, warnings
        As for `ReturnLevel`.
    """

    level: Values

    def __str__(self) -> str:
        return self._lines(
            *(
                f"Return period of {brief(level, 6)}: {in_years(estimate)} "
                f"({100 * self.confidence_level:g}% interval {in_years(low)} to {in_years(high)})"
                for level, estimate, low, high in self._rows(self.level)
            )
        )


def return_level(
    series: Any,
    years: ArrayLike,
    *,
    confidence_level: float = 0.9,
    lower: bool = False,
    record_years: float | None = None,
) -> ReturnLevel:
    r"""Estimate the level that is passed in any one year with probability 1 / `years`.

    The annual maximum :math:`M` is given a GEV law, and the level :math:`z_N` solves

    .. math:: P(M > z_N) = 1 / N

    The law is fitted to the annual maxima, and again to the largest two, four and eight
    declustered peaks a year. Each fit counts by how well it explains the data of those before.
    The estimate is the posterior median, under a prior that keeps gamma near the values usual in
    nature. Gaps are not counted as quiet time. Nothing is random.

    Parameters
    ----------
    series : Series
        Ten years or more from one station, indexed by dates or years in any order: regular
        values, a list of dated peaks, or annual maxima. NaN marks a missing value.
    years : float or array of float
        The return period, above 1.
    confidence_level : float
        The chance that the interval is meant to have of covering the true level.
    lower : bool
        Ask about low values instead.
    record_years : float, optional
        The number of years observed, for a list whose dates cannot show it. The values are then
        taken to include every peak of those years above the least of them.

    Returns
    -------
    ReturnLevel
        Read its `warnings`: they are returned, not issued.

    References
    ----------
    Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values, chapters 5, 7
    and 9. Springer.

    Examples
    --------
    >>> days = pd.date_range("1981-01-01", "2020-12-31")
    >>> flow = pd.Series(np.random.default_rng(0).exponential(size=days.size), days)
    >>> result = return_level(flow, 100)  # the true level is 10.5
    >>> result.low < 10.5 < result.high, round(result.record_years), result.warnings
    (True, 40, ())
    """
    periods, confidence = _as_years(years), as_level(confidence_level)
    fit = fit_record(series, lower=lower, record_years=record_years)
    return level_from(fit, periods, confidence)


def return_period(
    series: Any,
    level: ArrayLike,
    *,
    confidence_level: float = 0.9,
    lower: bool = False,
    record_years: float | None = None,
) -> ReturnPeriod:
    """Estimate the return period of `level`: one over its chance of being passed in a year.

    This is the inverse of `return_level`, from the same fit.

    Parameters
    ----------
    series, confidence_level, lower, record_years
        As for `return_level`.
    level : float or array of float
        In the units of the series.

    Returns
    -------
    ReturnPeriod
        In years. Read its `warnings`: they are returned, not issued.

    References
    ----------
    Coles, S. (2001). An Introduction to Statistical Modeling of Extreme Values, chapter 3.
    Springer.

    Examples
    --------
    >>> maxima = pd.Series(np.random.default_rng(0).gumbel(size=60), range(1961, 2021))
    >>> round(return_period(maxima, return_level(maxima, 50).estimate).estimate)
    50
    """
    levels, confidence = _as_levels(level), as_level(confidence_level)
    fit = fit_record(series, lower=lower, record_years=record_years)
    return period_from(fit, levels, confidence)


def level_from(fit: RecordFit, years: ArrayLike, confidence_level: float = 0.9) -> ReturnLevel:
    """`return_level` for a record that is fitted already."""
    periods, confidence = _as_years(years), as_level(confidence_level)
    why = "the level is too large to represent; ask about a shorter return period"
    estimate, low, high = settle(*fit.levels(periods, confidence), why=why)
    found = cautions.of_record(fit)
    found += cautions.of_answer(fit, periods, np.array([estimate, low, high]))
    asked = _plain(periods)
    return ReturnLevel(estimate, low, high, confidence, fit.method, tuple(found), fit, asked)


def period_from(fit: RecordFit, level: ArrayLike, confidence_level: float = 0.9) -> ReturnPeriod:
    """`return_period` for a record that is fitted already."""
    levels, confidence = _as_levels(level), as_level(confidence_level)
    estimate, low, high = map(_plain, fit.periods(levels, confidence))
    found = cautions.of_record(fit) + cautions.of_answer(fit, np.asarray(estimate), levels[None])
    asked = _plain(levels)
    return ReturnPeriod(estimate, low, high, confidence, fit.method, tuple(found), fit, asked)


def _as_years(years: ArrayLike) -> Floats:
    periods = np.asarray(years)
    valid = "years is a return period, a finite number above 1"
    if periods.dtype.kind not in "iuf" or periods.size == 0:
        raise ValueError(f"{valid}; got {years!r}")
    if (outside := ~((periods > 1) & np.isfinite(periods))).any():
        bad = periods[outside].flat[0]
        mend = f". For a yearly chance of {bad:g} pass years={1 / bad:.6g}" if 0 < bad < 1 else ""
        raise ValueError(f"{valid}; got {bad:g}{mend}")
    return periods.astype(float)


def _as_levels(level: ArrayLike) -> Floats:
    levels = np.asarray(level)
    if levels.dtype.kind not in "iuf" or levels.size == 0 or not np.isfinite(levels).all():
        raise ValueError(f"level must be a finite number, or an array of them; got {level!r}")
    return levels.astype(float)


def _plain(values: Floats) -> Values:
    return values if values.ndim else float(values)
