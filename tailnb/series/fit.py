"""From a record to the law of its annual maximum: a blend of annual maxima and peaks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from tailnb.results import Floats, Ints, brief
from tailnb.series.events import EVENTS_A_YEAR, Events, find_events
from tailnb.series.posterior import Evidence, Laws
from tailnb.series.record import ANNUAL, Record, as_record
from tailnb.series.years import FEWEST_MAXIMA, Years, split_years

FEWEST_YEARS = 10
#: Peaks a year in the fits that may join that to the annual maxima.
DEPTHS = (2, 4, EVENTS_A_YEAR)
_LAWS, _JUDGES = 2001, 100


@dataclass(frozen=True, eq=False)
class RecordFit:
    """A fitted record. Its methods take checked arguments, and work in the user's own sign.

    `maxima` holds the places in the record of the annual maxima that were used. `ladder` and
    `weights` have one entry for the annual maxima and one for each fit to peaks. `piled` is the
    number of years whose maximum is one and the same limit, or 0 if there is no sign of one.
    With `in_logs` the laws are those of -log(-x), for a tail that cannot reach zero.
    """

    record: Record
    found: Events
    years: Years
    maxima: Ints
    ladder: list[Evidence]
    weights: Floats
    laws: Laws
    piled: int
    in_logs: bool

    @property
    def annual(self) -> Evidence:
        return self.ladder[0]

    @property
    def record_years(self) -> float:
        return float(self.annual.exposure.sum())

    @property
    def gamma(self) -> float:
        return float(np.median(self.laws.gamma))

    @property
    def stops_at_zero(self) -> bool:
        """Whether the record reaches zero and never crosses it, as a stream that dries up."""
        return bool(self.record.values.max() == 0)

    @property
    def method(self) -> str:
        return "annual-maxima" if self.weights[0] > 0.995 else "maxima-and-peaks"

    def levels(self, years: Floats, confidence: float) -> tuple[Floats, Floats, Floats]:
        """The estimate of each return level, and its lower and upper limit."""
        with np.errstate(over="ignore"):
            levels = self.laws.level(years)
            levels = -np.exp(-levels) if self.in_logs else levels
        if self.stops_at_zero:
            levels = np.minimum(levels, 0)
        elif self.record.values.min() == 0:
            levels = np.maximum(levels, 0)
        # Adding zero turns -0.0 into 0.0.
        return summary(self.record.sign * levels + 0.0, confidence)

    def periods(self, levels: Floats, confidence: float) -> tuple[Floats, Floats, Floats]:
        """The estimate of each return period, and its lower and upper limit."""
        x = self.record.sign * levels
        if self.stops_at_zero:
            x = np.where(x > 0, np.inf, x)
        with np.errstate(divide="ignore"):
            x = -np.log(np.maximum(-x, 0)) if self.in_logs else x
        return summary(self.laws.period(np.asarray(x)), confidence)

    @cached_property
    def observed(self) -> pd.Series:
        """The annual maxima, indexed by their return periods in the record.

        With n whole years the j-th largest has (n + 1) / j.
        """
        order = np.argsort(-self.annual.values)
        at_risk = (self.annual.floors <= self.annual.values[order, None]) @ self.annual.exposure
        periods = 1 / (1 - np.cumprod(at_risk / (at_risk + 1)))
        return pd.Series(self.record.pick(self.maxima[order]).to_numpy(), periods)


def fit_record(series: Any, *, lower: bool = False, record_years: float | None = None) -> RecordFit:
    """Check a dated series, find its events and years, and fit them."""
    record = as_record(series, lower=lower, record_years=record_years)
    found = find_events(record)
    years = split_years(record, found)
    in_logs = _presses_on_zero(record.values)
    values = -np.log(-record.values) if in_logs else record.values
    _check_length(record, years)

    maxima, annual = _annual_evidence(values, years, record.stated_years)
    piled = _pile(record.values[maxima], record, years)
    ladder = [_untied(annual, piled)]
    if record.kind != ANNUAL and not piled:
        ladder += _peak_evidence(values[found.places], annual.exposure.sum())
    weights, laws = blend(ladder)
    return RecordFit(record, found, years, maxima, ladder, weights, laws, piled, in_logs)


def blend(ladder: list[Evidence]) -> tuple[Floats, Laws]:
    """Fit each body of evidence, and weigh it by how well it explains those that come before."""
    fits = [evidence.fit for evidence in ladder]
    judges = [fit.laws(_JUDGES) for fit in fits]
    scores = np.zeros(len(ladder))
    for place, evidence in enumerate(ladder[:-1]):
        own, *deeper = (judge.support(evidence) for judge in judges[place:])
        scores[place + 1 :] += np.array(deeper) - own
    weights = softmax(scores)
    shares = np.diff(np.round(_LAWS * np.cumsum(weights)), prepend=0).astype(int)
    parts = [fit.laws(share) for fit, share in zip(fits, shares, strict=True)]
    return weights, Laws(*np.hstack([(part.location, part.scale, part.gamma) for part in parts]))


def _annual_evidence(values: Floats, years: Years, stated: float | None) -> tuple[Ints, Evidence]:
    """The places of the maxima that count, and what each year shows.

    A whole year shows its maximum. One that had no peak, or stayed at zero, shows only that it
    fell short of the others. An incomplete year shows only whether it passed their median, since
    its largest value may be no flood at all.
    """
    busy, complete, exposure = years.places >= 0, years.complete, years.exposure
    tops = np.where(busy, values[years.places], -np.inf)
    if values.min() == 0 < tops[complete].max():
        tops[tops == 0] = -np.inf
    usual = tops[complete & (tops > -np.inf)]
    floors = np.maximum(tops, np.where(complete, usual.min(), np.median(usual)))
    counted = tops == floors
    if stated is not None:
        # The years with no peak take up the difference, as far as they can.
        quiet = max(stated - exposure[busy].sum(), 0)
        exposure = np.r_[exposure[busy] * (stated - quiet) / exposure[busy].sum(), quiet]
        floors = np.r_[floors[busy], usual.min()]
    seen = exposure > 0
    return years.places[counted], Evidence(tops[counted], floors[seen], exposure[seen])


def _peak_evidence(peaks: Floats, years: float) -> list[Evidence]:
    """The largest peaks at each depth, for as long as a depth adds half as many again."""
    ordered, ladder, last = np.sort(_spread_ties(peaks))[::-1], [], years
    for depth in DEPTHS:
        top = ordered[: round(depth * years)]
        if top.size >= 1.5 * last and top[0] > np.median(top) > top[-1]:
            ladder.append(Evidence(top, top[-1:], np.array([years])))
            last = top.size
    return ladder


def _spread_ties(values: Floats) -> Floats:
    """Each run of ties, spread evenly over the distance to the nearest other value."""
    distinct, counts = np.unique(values, return_counts=True)
    if distinct.size < 2:
        return values
    steps = np.pad(np.diff(distinct), 1, mode="edge")
    widths = np.minimum(steps[:-1], steps[1:])
    within = np.arange(values.size) + 0.5 - np.repeat(np.cumsum(counts) - counts / 2, counts)
    spread = values.copy()
    spread[np.argsort(values, kind="stable")] += within * np.repeat(widths / counts, counts)
    return spread


def _untied(annual: Evidence, piled: int) -> Evidence:
    """Spread the ties. Maxima piled at a limit continue the Gumbel plot of the others past it."""
    order = np.argsort(annual.values, kind="stable")
    values = _spread_ties(annual.values)
    if piled:
        scores = -np.log(-np.log(np.arange(1, order.size + 1) / (order.size + 1)))
        limit, edge = annual.values.max(), scores[-piled - 1 : order.size - piled + 1].mean()
        middle = (order.size - piled) // 2
        slope = (limit - values[order[middle]]) / (edge - scores[middle])
        values[order[-piled:]] = limit + slope * (scores[-piled:] - edge)
    # Each maximum is the floor of its own year, and moves with it.
    floors = annual.floors.copy()
    for tied in np.unique(annual.values[values != annual.values]):
        moved, own = np.sort(values[annual.values == tied]), np.flatnonzero(annual.floors == tied)
        floors[own] = moved[(np.arange(own.size) + moved.size - own.size).clip(0)]
    return replace(annual, values=values, floors=floors)


def _pile(maxima: Floats, record: Record, years: Years) -> int:
    """How many maxima sit at a limit. Raises an error if too few differ to show a tail."""
    distinct, counts = np.unique(maxima, return_counts=True)
    if distinct.size < 4 or maxima.size - counts[-1] < 5:
        every = record.sign * record.values[years.places[years.places >= 0]] + 0.0
        commonest = pd.Series(every).value_counts()
        raise ValueError(
            f"the annual {'maxima' if record.sign > 0 else 'minima'} show no tail to fit: "
            f"{commonest.iloc[0]} of the {every.size} are equal to {brief(commonest.index[0])}"
        )
    at_limit = distinct[-1] == 0 or counts[-1] > max(2, counts[-3:-1].sum())
    return int(counts[-1]) if at_limit and counts[-1] > 1 else 0


def _presses_on_zero(values: Floats) -> bool:
    """Whether the values crowd towards zero and never reach it, as low flows do."""
    top, mean = values.max(), values.mean()
    return bool(top < 0 and top - mean < (mean - values.min()) / 1.5)


def _check_length(record: Record, years: Years) -> None:
    length = record.stated_years or years.exposure.sum()
    maxima = np.count_nonzero(years.complete & (years.places >= 0))
    if length < FEWEST_YEARS - 0.5:
        observed = record.stated_years or min(length, record.length)
        cause = f"{brief(observed, 2)} years were observed, and at least {FEWEST_YEARS} are needed"
    elif maxima < FEWEST_MAXIMA:
        cause = f"{maxima} whole years have a value, and at least {FEWEST_MAXIMA} must"
    else:
        return
    raise ValueError(" ".join([f"the record is too short: {cause}.", *record.notes]))


def summary(draws: Floats, confidence: float) -> tuple[Floats, Floats, Floats]:
    """The median and equal tails, as order statistics so that levels and periods are inverses."""
    ordered, last = np.sort(draws), draws.shape[-1] - 1
    tail = round((1 - confidence) / 2 * last)
    return ordered[..., last // 2], ordered[..., tail], ordered[..., -1 - tail]
