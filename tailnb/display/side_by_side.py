"""The book's methods on one sample: in a table at one k, and in an explorer across k."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from tailnb.analysis import analyse
from tailnb.display.diagnostics import axis_name, positive, spread_ranks
from tailnb.display.explorer import Explorer
from tailnb.display.marks import Panel, View, band, hline, line, points, spans, vline
from tailnb.display.output import collected_warnings
from tailnb.methods.classical import (
    hill_index,
    moment_level,
    moment_quantile,
    pot_quantile,
    weissman_level,
)
from tailnb.methods.oracle.adaptive import adaptive_hill
from tailnb.methods.regions import interval_ends, quantile_interval
from tailnb.methods.unified import unified_tail
from tailnb.methods.weibull import weibull_quantile
from tailnb.question import Answer
from tailnb.results import Floats, Interval, brief
from tailnb.sample import Tail, whole_tail

# Hill's noise is under 1% here, and data tilting on millions of values would take minutes.
_DEEPEST = 20_000

METHODS_CAPTION = (
    "The same level by each method. Weissman's estimate needs a straight tail, and takes the k of "
    f"the adaptive rule, up to {_DEEPEST:,}; the others can bend, and take the k of the "
    "recommended fit. Only the recommended interval allows for bias and for the choice of k."
)


@dataclass(frozen=True)
class Entry:
    """One method's result, with the tail turned upwards. What it cannot give is NaN."""

    name: str
    k: int
    estimate: float = np.nan
    low: float = np.nan
    high: float = np.nan
    remark: str = ""


def side_by_side(answer: Answer) -> list[Entry]:
    """Every method's answer. One that fails on these data says why, and the rest go on."""
    x, p, level = answer.x, answer.question.p, answer.question.confidence_level
    straight, k = _depths(answer)
    interval = partial(quantile_interval, x, straight, p, confidence_level=level)
    found = answer.analysis
    return [
        Entry("recommended", found.k, found.estimate, found.low, found.high),
        _entry("Weissman, likelihood ratio", straight, partial(interval, method="likelihood")),
        _entry("Weissman, normal", straight, partial(interval, method="normal")),
        _entry("Weissman, data tilting", straight, partial(interval, method="tilting")),
        _entry("moment", k, partial(moment_quantile, x, k, p)),
        _entry("peaks over threshold", k, partial(pot_quantile, x, k, p)),
        _entry("Weibull-type, least squares", k, partial(weibull_quantile, x, k, p)),
        _entry("unified", k, lambda: unified_tail(x, k).quantile(p)),
    ]


def methods_columns(answer: Answer, entries: Sequence[Entry]) -> dict[str, list[object]]:
    """The columns of the table, in the sign of the data."""
    levels = np.array([[entry.estimate, entry.low, entry.high] for entry in entries])
    estimate, low, high = (-levels[:, [0, 2, 1]] if answer.question.lower else levels).T
    columns: dict[str, list[object]] = {
        "Method": [entry.name for entry in entries],
        "k": [entry.k for entry in entries],
        "Estimate": list(estimate),
        "Low": list(low),
        "High": list(high),
    }
    seen, remarks = set(), []
    for entry in entries:
        remarks.append("As above." if entry.remark and entry.remark in seen else entry.remark)
        seen.add(entry.remark)
    return columns | ({"Remark": list(remarks)} if any(remarks) else {})


def sample_explorer(answer: Answer) -> Explorer:
    """The Pareto fit at each k, and its estimate against the recommended interval at each p."""
    question, n = answer.question, answer.analysis.n
    level, name = question.confidence_level, axis_name(answer.column, question)
    top = whole_tail(answer.x).top
    straight, bending = _depths(answer)
    deepest = min(max(2 * straight, bending, 40), top.size - 1)
    step, start = max(1, deepest // 50), max(straight, 5)
    ks = range(start - max(0, start - max(5, step)) // step * step, deepest + 1, step)
    grid, tail = np.array(ks), Tail(top[: deepest + 1], n)
    ps = [p for f in (10, 5, 2, 1, 0.5, 0.2, 0.1) if (p := question.p * f) <= 0.5]
    advised = {p: found for p in ps if (found := _advice(answer.x, p, level))}
    gamma = hill_index(tail, grid)
    # Under the threshold nothing was fitted, and above a run of equal maxima there is no slope.
    usable = {p: np.where((grid > n * p) & (gamma > 0), 1, np.nan) for p in advised}
    paths = {p: weissman_level(tail, grid, p) * usable[p] for p in advised}
    ends = {
        p: np.array(interval_ends(tail, grid, p, "likelihood", level)) * usable[p] for p in advised
    }
    with np.errstate(all="ignore"):
        moments = {p: positive(moment_level(tail, grid, p)) * usable[p] for p in advised}
    j = spread_ranks(1, deepest + 1, 200)
    bounds = [bound for found in advised.values() for bound in (found.low, found.high)]
    lowest, highest = max(min(bounds), tail.top[-1]), max(*bounds, top[0])
    ceiling = min(np.nanmax(list(ends.values()), initial=highest), 5 * highest)
    percent = f"{100 * level:g}%"

    def view(k: int, p: float) -> View:
        i, found = ks.index(k), advised[p]
        estimate, (low, high) = paths[p][i], ends[p][:, i]
        fit = Panel(
            name,
            "probability of exceedance",
            [
                points(tail.top[j - 1], j / (n + 1), "data"),
                line([tail.threshold(k), estimate], [k / n, p], "hill", "Weissman"),
                hline(p),
            ],
            log="xy",
            x_range=(tail.top[-1] / 1.1, 1.5 * highest),
            y_range=(min(*advised, 1 / n) / 2, min(1, 2 * max(*advised, deepest / n))),
        )
        across = Panel(
            "k (values above the threshold)",
            f"level: {name}",
            [
                band(grid[[0, -1]], positive(found.low), positive(found.high), "recommended"),
                line(grid, paths[p], "hill", "Weissman"),
                line(grid, moments[p], "moment"),
                vline(k),
                spans(k, low, high, "likelihood"),
            ],
            log="y",
            y_range=(lowest / 1.5, 1.2 * ceiling),
        )
        readout = {
            "threshold": brief(tail.threshold(k)),
            "Hill": f"{gamma[i]:.3f}",
            f"Weissman ({percent})": _written(estimate, low, high),
            f"recommended ({percent})": _written(found.estimate, found.low, found.high),
        }
        return View([fit, across], readout)

    alt = "The Pareto tail fitted above a threshold, and the estimated level against k."
    return Explorer(view, ks, list(advised), (start, question.p), alt, question.per_year)


def _depths(answer: Answer) -> tuple[int, int]:
    """The adaptive k and the recommended one, each raised if the level lies under its threshold."""
    found = answer.analysis
    try:
        with collected_warnings():
            adaptive = min(adaptive_hill(answer.x).k, _DEEPEST)
    except ValueError:
        # Too few distinct values for its tests.
        adaptive = found.k
    least, most = round(2 * found.n * found.p), int(np.count_nonzero(answer.x > 0)) - 2
    return min(max(adaptive, least), most), min(max(found.k, least), most)


def _advice(x: Floats, p: float, level: float) -> Interval | None:
    try:
        return analyse(x, p, confidence_level=level)
    except ValueError:
        return None


def _entry(name: str, k: int, method: Callable[[], Interval | float]) -> Entry:
    try:
        with collected_warnings() as messages:
            found = method()
    except ValueError as error:
        return Entry(name, k, remark=f"No answer: {error}.")
    if isinstance(found, Interval):
        return Entry(name, k, found.estimate, found.low, found.high, " ".join(messages))
    return Entry(name, k, found, remark=" ".join(messages))


def _written(estimate: float, low: float, high: float) -> str:
    if np.isnan(estimate):
        return "none at this k"
    return brief(estimate) + ("" if np.isnan(low + high) else f" ({brief(low)} to {brief(high)})")
