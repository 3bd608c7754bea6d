"""Checks on what `analyse` assumes. Each gives a plain sentence, or None if all seems well."""

import numpy as np
from scipy.special import bdtrc, gammaincc, ndtri

from tailnb.methods.averaged import BENDS, AveragedTail
from tailnb.methods.classical import pot_fit
from tailnb.results import Floats
from tailnb.sample import Tail

FEW_VALUES = 150
LEAST_TESTED_NP = 0.01
_CLUSTER_LEVEL = 0.01
_TOP = 5
# Averaging over the fits makes that test cautious, so it can afford a higher level.
_TOP_LEVEL = 0.02


def few_values(positive: int) -> str | None:
    """Whether the sample is too small for the other checks to have much power."""
    if positive >= FEW_VALUES:
        return None
    return (
        f"There are only {positive} positive values. So few say little about the shape of the "
        "tail, and the other checks can miss real trouble: treat the interval as a rough guide."
    )


def far_extrapolation(n: int, p: float) -> str | None:
    """Whether the event is rarer, for the size of the sample, than any in the book's studies."""
    if n * p >= LEAST_TESTED_NP * (1 - 1e-9):
        return None
    return (
        f"This is extrapolation far beyond the data: p = {p:.3g} from {n:,} values. The interval "
        f"was tested down to p = {LEAST_TESTED_NP:g}/n, here {LEAST_TESTED_NP / n:.3g}; past that "
        "it rests on the tail keeping its shape where nothing has been observed."
    )


def ties(tail: Tail, k: int) -> str | None:
    """Whether a run of equal values among the top k, under the maximum, is longer than √k."""
    in_use = tail.top[(tail.top >= tail.threshold(k)) & (tail.top < tail.top[0])]
    values, counts = np.unique(in_use, return_counts=True)
    if counts.max() <= np.sqrt(k):
        return None
    return (
        f"The tail has many ties: {counts.max():,} values equal {values[counts.argmax()]:g}. "
        "The fit treats them as rounded, and spreads them evenly between their neighbours. "
        "Use unrounded data if you have them."
    )


def light_tail(fit: AveragedTail) -> str | None:
    """Whether the tail is not clearly heavier than exponential, or fits best as Weibull-type."""
    # For exponential excesses the generalised Pareto index is about normal, with variance 1 / k.
    scaled = Tail(fit.tail.top / fit.tail.top[0], fit.tail.n)
    k = fit.depths[:2]
    heavier = (pot_fit(scaled, k)[0] * np.sqrt(k)).max() > ndtri(0.975)
    if heavier and fit.gamma > 0:
        return None
    return (
        "The tail may be light: these data do not show a heavy (power-law) tail. The method "
        "allows for that, but its interval is then wider than it need be, and too high if the "
        "values have an upper bound."
    )


def steepening(fit: AveragedTail) -> str | None:
    """Whether the fitted slope of the Pareto quantile plot more than doubles towards the top."""
    if fit.average(BENDS.drift) > -np.log(2):
        return None
    return (
        "The tail grows heavier towards the largest values, so the interval may be too low. "
        "Check the largest for errors. If the data mix two kinds of event, split them; if they "
        "are measured from a distant zero, subtract the natural origin."
    )


def outlying_top(fit: AveragedTail) -> str | None:
    """Whether the spacings of the few largest values are wider than the fit can explain."""
    divisors = BENDS.divisor(np.log(fit.depths[:, None] / np.arange(1, _TOP + 1)))
    residuals = fit.tail.spacings[:_TOP] @ divisors / fit.scales
    if fit.average(gammaincc(_TOP, residuals)) > _TOP_LEVEL:
        return None
    return (
        f"The {_TOP} largest values are more spread out than the rest of the tail predicts. Check "
        "them for errors. If they are right, a heavier tail may begin there, and the interval "
        "is too low."
    )


def dependence(sample: Floats, threshold: float) -> str | None:
    """Whether the values above the threshold bunch together. A sorted sample cannot tell."""
    gaps = np.diff(np.flatnonzero(sample > threshold))
    if gaps.size == 0 or (sample[1:] >= sample[:-1]).all() or (sample[1:] <= sample[:-1]).all():
        return None
    rate = (gaps.size + 1) / sample.size
    near = max(1, round(0.25 / rate))
    chance = 1 - (1 - rate) ** near
    close = np.count_nonzero(gaps <= near)
    if bdtrc(close - 1, gaps.size, chance) > _CLUSTER_LEVEL:
        return None
    return (
        f"The large values come in clusters: {close:,} of the top {gaps.size + 1:,} closely follow "
        f"another, where chance would give about {chance * gaps.size:,.0f}. If the rows are in "
        "time order, this is serial dependence or a trend, and the interval is too narrow."
    )
