"""The posterior of a GEV law under a mild prior on its shape, summed over a grid.

The parameters are those of `likelihood`, with the smallest maximum as origin. The prior is flat
in the location and the log scale, so the answers follow any change of units.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax

from tailnb.methods.gev import Maxima, check_maxima, gumbel_level
from tailnb.methods.likelihood import height, largest_scale, straighten
from tailnb.results import Floats

FEWEST = 10
#: The prior on gamma is normal, with mean 0 and this standard deviation, cut off at -1.
PRIOR_SD = 0.27

# Posterior means outside these draw a warning.
_SHARP, _HEAVY = -0.5, 0.35
_SLOPES = 49
# Steps in the log scale and the log rate, in units of 1 / sqrt(n).
_SCALE_STEPS = np.linspace(-5, 5, 25)
_RATE_STEPS = np.linspace(-4.5, 3.5, 11)
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class GEVPosterior:
    """Weighted GEV laws. Each answer is the median, and the central range, of what they say."""

    origin: float
    gammas: Floats
    scales: Floats
    log_rates: Floats
    weights: Floats

    @property
    def gamma(self) -> float:
        """The posterior mean of the index."""
        return float(self.weights @ self.gammas)

    @property
    def warnings(self) -> list[str]:
        """Say so if the data lie far out in the prior, in words that hold for minima too."""
        if self.gamma > _HEAVY:
            return [
                f"The data suggest a very heavy tail (gamma = {self.gamma:.2f}). This model "
                "draws gamma towards 0, so its levels may be too mild. Compare gev_fit, which has "
                "no prior."
            ]
        if self.gamma < _SHARP:
            return [
                f"The data suggest a sharp bound (gamma = {self.gamma:.2f}). A cap on the values "
                "can mimic one, and so can a few very mild extremes, from incomplete years for "
                "example. If either is the cause, the levels are too mild."
            ]
        return []

    def interval(self, p: ArrayLike, level: float) -> tuple[Floats, Floats, Floats]:
        """The level that one maximum exceeds with probability `p`, and its limits."""
        log_ratios = self.log_rates + gumbel_level(p)[..., None]
        levels = self.origin + height(self.gammas, self.scales, log_ratios)
        shares = [0.5, (1 - level) / 2, (1 + level) / 2]
        estimate, low, high = np.quantile(
            levels, shares, axis=-1, weights=self.weights, method="inverted_cdf"
        )
        return estimate, low, high


def gev_posterior(maxima: Floats) -> GEVPosterior:
    """The posterior from a flat array of at least `FEWEST` finite maxima."""
    check_maxima(maxima, FEWEST)
    model = Maxima(maxima)
    # Ties at the minimum, such as dry years, count as "this or less". Taken as exact, they could
    # give infinite weight to laws with a spike there.
    exact = int(np.count_nonzero(model.shares)) + 1

    def grid(t: Floats, scale_steps: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Gamma, scale, best log rate and weight, in a column for each theta = expm1(sinh t)."""
        theta, straight = straighten(model.shares, np.sinh(t))
        centre = np.minimum(model.best_scale(straight, exact), largest_scale(theta))
        scales = centre * np.exp(_staggered(scale_steps, t.shape).T / np.sqrt(exact))
        log_rates = np.array([model.best_log_rate(straight, scale) for scale in scales])
        log_rates += np.log(exact / model.size)
        fit = exact * (log_rates - np.log(scales)) - (1 / scales + theta) * straight.sum(axis=-1)
        # From the location, log scale and gamma of the prior to the three axes of the grid.
        jacobian = 2 * np.log(scales) + np.sinh(t) + np.log(np.cosh(t))
        gammas = theta * scales
        prior = np.where(gammas > -1, -((gammas / PRIOR_SD) ** 2) / 2, -np.inf)
        return gammas, scales, log_rates, softmax(fit + jacobian + prior)

    coarse = np.linspace(-3.6, 5.4, _SLOPES)
    held = coarse[grid(coarse, _SCALE_STEPS[::6])[3].sum(axis=0) > 1e-4]
    margin = coarse[1] - coarse[0]
    fine = np.linspace(held[0] - margin, held[-1] + margin, _SLOPES)
    gammas, scales, log_rates, weights = (axis[..., None] for axis in grid(fine, _SCALE_STEPS))

    steps, shares = _rate_steps(exact, weights.shape[:2])
    weights = weights * shares
    kept = weights > _NEGLIGIBLE
    laws = np.broadcast_arrays(gammas, model.span * scales, log_rates + steps, weights)
    return GEVPosterior(float(model.origin), *(axis[kept] for axis in laws))


@lru_cache(maxsize=8)
def _rate_steps(exact: int, shape: tuple[int, ...]) -> tuple[Floats, Floats]:
    """Steps from the best log rate, and their weights: given the rest, the rate has a gamma law."""
    steps = _staggered(_RATE_STEPS, shape) / np.sqrt(exact)
    return steps, softmax(exact * (steps - np.exp(steps)), axis=-1)


def _staggered(steps: Floats, shape: tuple[int, ...]) -> Floats:
    """Copies of even steps, each moved by a different part of one, so that levels do not bunch."""
    parts = np.arange(np.prod(shape)).reshape(*shape, 1) * np.sqrt(1 + len(shape)) % 1 - 0.5
    return steps + parts * (steps[1] - steps[0])
