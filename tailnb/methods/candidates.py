"""The candidate tails above one threshold, and what Bayes' rule makes of them.

Above a threshold u, the map log(1 + theta (x - u)) / theta straightens a generalised Pareto tail
into an exponential one, whose scaled spacings all have one mean, the scale. A bend b lets that
mean change as the b-th power of the rarity, log(size / rank). The scale is integrated out, and
theta and the bend are summed over a grid.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, exprel, gammaln, log_softmax

from tailnb.results import Floats, Ints

BENDS = np.linspace(-0.75, 0.75, 7)
_BEND_PRIOR = log_softmax(-((BENDS / 0.25) ** 2) / 2)
# The prior on the shape is Student's t with 4 degrees of freedom, and this centre and scale.
_SHAPE_CENTRE, _SHAPE_SCALE = 0.2, 0.3
_COARSE = np.linspace(-2.7, 2.2, 26)
_FINE = np.linspace(0, 1, 22)
_NEGLIGIBLE = 9.0


class Candidates(NamedTuple):
    """Equally likely tails, one for each entry of the arrays."""

    k: Ints
    threshold: Floats
    #: The expected number of values above the threshold.
    expected: Floats
    #: At the threshold. The scale and the shape are those at a rarity greater by 1.
    rarity: Floats
    theta: Floats
    bend: Floats
    scale: Floats
    shape: Floats

    def levels(self, exceedances: ArrayLike) -> Floats:
        """The levels that so many values are expected to pass, with candidates on a last axis."""
        further = np.maximum(np.log(self.expected) - np.log(exceedances)[..., None], 0)
        power, middle = self.bend + 1, self.rarity + 1
        rise = ((self.rarity + further) / middle) ** power - (self.rarity / middle) ** power
        height = self.scale * middle * rise / power
        with np.errstate(over="ignore"):
            return self.threshold + height * exprel(self.theta * height)


class Posterior(NamedTuple):
    """The arrays have a row for each theta and a column for each bend, after any for samples."""

    theta: Floats
    scale: Floats
    shape: Floats
    weights: Floats
    #: The logarithm of the marginal likelihood.
    evidence: Floats


def weigh(top: Floats, size: int) -> tuple[Posterior, Floats]:
    """The posterior from the k values above top[k], and the log evidence of their lower half.

    Leading axes of `top` index independent samples.
    """
    whole, lower = _on_grid(top, size, _COARSE, skipped=(0, (top.shape[-1] - 1) // 2))
    return _on_grid(top, size, _closer(whole), skipped=(0,))[0], lower.evidence


def predict_top(top: Floats, size: int, skip: int) -> Floats:
    """How the `skip` largest values look to a fit that has not seen their spacings.

    Entry r - 1 is the chance that the top r spacings would add up to less than they do.
    """
    k, ranks = top.size - 1, np.arange(1, skip + 1)[:, None]
    (rough,) = _on_grid(top, size, _COARSE, skipped=(skip,))
    (fit,) = _on_grid(top, size, _closer(rough), skipped=(skip,))
    gaps = -np.diff(np.log1p(fit.theta * (top[: skip + 1] - top[-1]))) / fit.theta
    means = fit.scale[:, None] * (np.log(size / ranks) / (np.log(size / k) + 1)) ** BENDS
    totals = np.cumsum(ranks * gaps[..., None] / means, axis=1)
    # The ratio of two gamma variables, for the scale is estimated too.
    chances = betainc(ranks, k - skip, totals / (totals + k - skip))
    return (fit.weights[:, None] * chances).sum(axis=(0, 2))


def _closer(rough: Posterior) -> Floats:
    """A finer grid, where the coarse one found weight: many values pin theta down closely."""
    best = rough.weights.max(axis=-1)
    held = best > best.max(axis=-1, keepdims=True) * np.exp(-_NEGLIGIBLE)
    first = _COARSE.take(held.argmax(axis=-1, keepdims=True) - 1, mode="clip")
    last = _COARSE[::-1].take(held[..., ::-1].argmax(axis=-1, keepdims=True) - 1, mode="clip")
    return first + (last - first) * _FINE


def _on_grid(top: Floats, size: int, t: Floats, skipped: tuple[int, ...]) -> list[Posterior]:
    """The posterior from the spacings that are left when so many at the top are skipped."""
    excesses, t = (top[..., :-1] - top[..., -1:])[..., None, :], t[..., None]
    k, span = excesses.shape[-1], excesses[..., :1]
    shares = excesses / span
    # Theta is set by log(1 + theta * span), so that no candidate ends under the data. The grid is
    # finest where theta is a fraction of one over the median excess.
    stretch = 3 * np.sinh(t) - np.log(np.maximum(shares[..., k // 2, None], 1e-100)) - 1
    theta = np.expm1(stretch)
    logs = theta * shares
    np.log1p(logs, out=logs)
    log_step = stretch + np.log(3 * np.cosh(t) * (t[..., 1:2, :] - t[..., :1, :]))

    posteriors = []
    for skip in skipped:
        count, (steps, log_means) = k - skip, _bent_spacings(size, k, skip)
        scale = logs[..., skip:] @ steps / (count * theta)
        shape = theta * scale + BENDS / (np.log(size / k) + 1)
        # A step in theta is one of scale times as much in the shape, which has the prior.
        cells = _log_shape_prior(shape) + (1 - count) * np.log(scale) + (_BEND_PRIOR - log_means)
        cells += log_step - logs[..., skip:].sum(axis=-1, keepdims=True)
        highest = cells.max(axis=(-2, -1), keepdims=True)
        weights = np.exp(cells - highest)
        total = weights.sum(axis=(-2, -1), keepdims=True)
        evidence = highest + np.log(total) + gammaln(count) - count * np.log(count * span)
        posteriors.append(
            Posterior(theta / span, scale * span, shape, weights / total, evidence[..., 0, 0])
        )
    return posteriors


@lru_cache(maxsize=32)
def _bent_spacings(size: int, k: int, skip: int) -> tuple[Floats, Floats]:
    """For each bend: what sums the spacings over their means, by parts; and the total log mean."""
    ranks = np.arange(skip + 1, k + 1)[:, None]
    log_means = np.log(np.log(size / ranks) / (np.log(size / k) + 1)) * BENDS
    return np.diff(ranks * np.exp(-log_means), axis=0, prepend=0), log_means.sum(axis=0)


def _log_shape_prior(shape: Floats) -> Floats:
    standard = (shape - _SHAPE_CENTRE) / _SHAPE_SCALE
    return np.log(0.375 / _SHAPE_SCALE) - 2.5 * np.log1p(standard**2 / 4)
