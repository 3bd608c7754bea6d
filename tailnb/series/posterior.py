"""One likelihood for annual maxima, incomplete years and peaks, and the posterior that it gives.

Events above x come at the yearly rate r(x) = (1 + gamma (x - location) / scale) ** (-1 / gamma),
so the annual maximum has the GEV law exp(-r(x)). Each value contributes -r'(x), and each stretch
of w years in which nothing else passed a floor u contributes exp(-w r(u)).

With theta = gamma / scale, the transform log(1 + theta y) / theta makes r an exponential
function, whose factor integrates out. A grid over theta and the scale is then all that is needed.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import exprel, gammaincinv, softmax

from tailnb.results import Floats

#: The prior of gamma is two half-normal curves: their common mode, and the spread on each side.
PRIOR_MODE, PRIOR_BELOW, PRIOR_ABOVE = 0.15, 0.3, 0.25
# theta is a function of s that keeps every value inside the law's range. The offset avoids 0.
_SEARCH = np.arange(-12, 20, 0.5) + 0.02
_THETAS, _SCALES, _RATES = 41, 21, 64
_GOLDEN = (np.sqrt(5) - 1) / 2


@dataclass(frozen=True, eq=False)
class Evidence:
    """`values` were seen, and nothing else passed `floors[i]` in `exposure[i]` years."""

    values: Floats
    floors: Floats
    exposure: Floats

    @cached_property
    def fit(self) -> "Posterior":
        return posterior(self)


@dataclass(frozen=True, eq=False)
class Laws:
    """Equally likely GEV laws for the annual maximum, along the last axis."""

    location: Floats
    scale: Floats
    gamma: Floats

    def level(self, years: Floats) -> Floats:
        """The level that each law passes with probability 1 / years."""
        height = -np.log(-np.log1p(-1 / years))[..., None]
        return self.location + self.scale * height * exprel(self.gamma * height)

    def log_rate(self, x: Floats) -> Floats:
        """log r(x): infinite below a law's range, and minus infinity above it."""
        z = self.gamma * (x[..., None] - self.location) / self.scale
        with np.errstate(divide="ignore"):
            return -np.log1p(np.maximum(z, -1)) / self.gamma

    def period(self, x: Floats) -> Floats:
        """One over each law's chance of passing x in a year."""
        with np.errstate(divide="ignore", over="ignore"):
            return -1 / np.expm1(-np.exp(self.log_rate(x)))

    def support(self, evidence: Evidence) -> float:
        """The log of the mean likelihood that these laws give to the evidence."""
        with np.errstate(over="ignore", invalid="ignore"):
            seen = (1 + self.gamma) * self.log_rate(evidence.values) - np.log(self.scale)
            fits = seen.sum(axis=0) - evidence.exposure @ np.exp(self.log_rate(evidence.floors))
        return float(np.logaddexp.reduce(fits[np.isfinite(fits)]) - np.log(fits.size))


@dataclass(frozen=True, eq=False)
class Posterior:
    """A grid of cells, in each of which r(centre) is `rates` / `total`."""

    centre: float
    gamma: Floats
    scale: Floats
    total: Floats
    rates: Floats
    cumulative: Floats

    def laws(self, count: int) -> Laws:
        """So many laws, spread evenly through the posterior. Nothing is random."""
        turn = np.arange(count) + 0.5
        cell = np.searchsorted(self.cumulative, turn / max(count, 1))
        height = np.log(self.rates[(turn * _GOLDEN % 1 * _RATES).astype(int)] / self.total[cell])
        gamma, scale = self.gamma[cell], self.scale[cell]
        location = self.centre + scale * height * exprel(gamma * height)
        return Laws(location, scale * np.exp(gamma * height), gamma)


def posterior(evidence: Evidence) -> Posterior:
    """The posterior under a prior that is flat in the location and in the log of the scale."""
    n, centre = evidence.values.size, float(np.median(evidence.values))
    *_, rough = _grid(evidence, centre, _SEARCH, np.zeros(1))
    likely = _SEARCH[rough[:, 0] > rough.max() - 10]
    s = np.linspace(likely[0] - 0.5, likely[-1] + 0.5, _THETAS)
    gamma, scale, total, fit = _grid(evidence, centre, s, np.linspace(-5, 5, _SCALES) / np.sqrt(n))
    cumulative = np.cumsum(softmax(fit))
    return Posterior(centre, gamma.ravel(), scale.ravel(), total.ravel(), _rates(n), cumulative)


@lru_cache(maxsize=64)
def _rates(n: int) -> Floats:
    return gammaincinv(n, (np.arange(_RATES) + 0.5) / _RATES)


def _grid(evidence: Evidence, centre: float, s: Floats, offsets: Floats) -> tuple[Floats, ...]:
    """gamma, the scale, the weighted exposure and the log posterior, by s and log-scale offset."""
    y, floors, w = evidence.values - centre, evidence.floors - centre, evidence.exposure
    span = y.max() - floors.min() * np.exp(s)
    theta = (np.expm1(s) / span)[:, None]
    g, h = np.log1p(theta * y) / theta, np.log1p(theta * floors) / theta

    # A few damped steps bring the scale near enough to its best value to centre the grid.
    mean, best = g.mean(axis=1), 0.85 * g.std(axis=1)
    for _ in range(4):
        rates = np.exp((h.min(axis=1, keepdims=True) - h) / best[:, None])
        best = np.sqrt(best * np.maximum(mean - (rates * h) @ w / (rates @ w), best / 4))
    scale = best[:, None] * np.exp(offsets)
    gamma = theta * scale

    total = np.exp(np.minimum(-h[:, None, :] / scale[..., None], 600)) @ w
    fit = -y.size * (np.log(scale * total) + mean[:, None] * (1 / scale + theta))
    spread = np.where(gamma < PRIOR_MODE, PRIOR_BELOW, PRIOR_ABOVE)
    jacobian = 2 * np.log(scale) + (s - 2 * np.log(span))[:, None]
    fit += jacobian - ((gamma - PRIOR_MODE) / spread) ** 2 / 2
    # Below -1 the likelihood has no bound.
    return gamma, scale, total, np.where(gamma > -1, fit, -np.inf)
