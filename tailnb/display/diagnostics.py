"""The plots of one sample's tail, which the last chapter and the report share."""

import numpy as np
from scipy.special import ndtri

from tailnb.analysis import analyse
from tailnb.display.marks import Panel, band, hline, line, points, spans
from tailnb.display.output import collected_warnings
from tailnb.methods.classical import hill_index
from tailnb.question import Answer, Question
from tailnb.reading.column import Column
from tailnb.results import Floats, Ints
from tailnb.sample import Tail, whole_tail

DIAGNOSTICS_CAPTION = (
    "Four views of the tail. If it is Pareto from some threshold on, the survival plot falls "
    "along a straight line, the quantile plot and the mean excess rise along one, and the Hill "
    "plot is level at small k. The band shows the noise in Hill's estimate, and not its bias."
)
DIAGNOSTICS_ALT = (
    "Four panels: the log-log survival plot, the Pareto quantile plot, the mean excess against "
    "the threshold, and Hill's estimate against k."
)
LEVELS_CAPTION = (
    "The recommended estimate and its interval for ever rarer events, with the largest "
    "observations at their own frequencies. To the right of the last point it is extrapolation."
)
LEVELS_ALT = "The estimated level rises with the rarity of the event, in a band that widens."

# Means of fewer values than this are mostly noise.
_FEWEST = 5


def diagnostic_panels(column: Column, question: Question) -> list[Panel]:
    """The log-log survival plot, the Pareto quantile plot, the mean excess and the Hill plot."""
    tail = whole_tail(question.oriented(column), needs=2 * _FEWEST)
    name = axis_name(column, question)
    j = spread_ranks(1, tail.top.size)
    # Values near zero would take most of a log axis, and say nothing of the tail.
    j = j[j <= max(tail.top.size // 2, min(tail.top.size, 200))]
    values, share = tail.top[j - 1], j / (tail.n + 1)
    k = j[(j >= _FEWEST) & (j < tail.top.size)]
    gamma = hill_index(tail, k)
    noise = ndtri((1 + question.confidence_level) / 2) * gamma / np.sqrt(k)
    label = f"Hill, with a {100 * question.confidence_level:g}% band"
    return [
        Panel(
            name,
            "share of the values that are larger",
            [points(values, share, "data")],
            title="Log-log survival",
            log="xy",
        ),
        Panel(
            "exponential quantile, log((n + 1) / j)",
            f"log of {name}",
            [points(-np.log(share), np.log(values), "data")],
            title="Pareto quantile plot",
        ),
        Panel(
            f"threshold: {name}",
            "mean excess (same units)",
            [points(*mean_excess(tail, k), "data")],
            title="Mean excess",
        ),
        Panel(
            "k (values above the threshold)",
            "extreme value index γ",
            [band(k, gamma - noise, gamma + noise, "hill", label), line(k, gamma, "hill", label)],
            title="Hill plot",
            log="x",
        ),
    ]


def level_panel(answer: Answer) -> Panel:
    """The recommended level against the return period, or against 1 / p, over the data."""
    question, found = answer.question, answer.analysis
    tail = whole_tail(answer.x)
    commonest = max(question.p, min(found.k / tail.n, 0.5))
    p = np.geomspace(commonest, min(question.p, 0.1 / tail.n), 25)
    try:
        with collected_warnings():
            curve = analyse(answer.x, p, confidence_level=found.confidence_level)
    except ValueError:
        # A very high confidence level can have an answer at one p and none at another.
        p, curve = np.array([question.p]), found
    j = spread_ranks(1, min(tail.top.size, int(commonest * tail.n)))
    per_year = question.per_year or 1
    rarity, asked = 1 / (p * per_year), 1 / (question.p * per_year)
    label = f"recommended, with its {100 * found.confidence_level:g}% interval"
    return Panel(
        "return period (years)" if question.per_year else "1 / p (values per event)",
        axis_name(answer.column, question),
        [
            band(rarity, positive(curve.low), positive(curve.high), "recommended", label),
            line(rarity, positive(curve.estimate), "recommended", label),
            points((tail.n + 1) / j / per_year, tail.top[j - 1], "data"),
            spans(asked, positive(found.low), positive(found.high), 0, "the event asked about"),
            *([hline(found.estimate)] if found.estimate > 0 else []),
        ],
        log="xy",
    )


def mean_excess(tail: Tail, k: Ints) -> tuple[Floats, Floats]:
    """The distinct thresholds X(k+1), and the mean excess of the values strictly above each."""
    above = np.unique(np.searchsorted(-tail.top, -tail.threshold(k)))
    above = above[above > 0]
    thresholds = tail.threshold(above)
    return thresholds, np.cumsum(tail.top)[above - 1] / above - thresholds


def spread_ranks(first: int, last: int, count: int = 600) -> Ints:
    """Ranks evenly spread on a log axis: all the first ones, and then ever fewer."""
    return np.unique(np.geomspace(first, max(first, last), count).round().astype(np.int64))


def positive(values: Floats | float) -> Floats:
    """The values that a log axis can show, and NaN for the rest."""
    return np.where(np.greater(values, 0), values, np.nan)


def axis_name(column: Column, question: Question) -> str:
    """The column's heading, if it is short and in an alphabet that the plots' font has."""
    name = column.name
    drawable = name.isprintable() and all(c < "\u0500" or c in "€−–’" for c in name)
    return "−" * question.lower + (name if drawable and len(name) <= 32 else "value")
