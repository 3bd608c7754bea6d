"""Two other fits of the generalised Pareto law, to set against the paper's choice of moments."""

import numpy as np

from tailnb.methods.classical import gpd_level
from tailnb.results import Floats
from tailnb.sample import Tail

_HALVINGS = 16


def weighted_moments_level(tail: Tail, k: int, p: float) -> Floats:
    """The quantile from the unbiased probability-weighted moments of the k excesses."""
    excesses = _excesses(tail, k)
    mean = excesses.mean(axis=-1)
    weighted = (excesses * np.linspace(0, 1, k)).mean(axis=-1)
    gamma = 2 - mean / (mean - 2 * weighted)
    return gpd_level(tail, k, p, gamma, mean * (1 - gamma))


def likelihood_level(tail: Tail, k: int, p: float) -> Floats:
    """The quantile by maximum likelihood, which is a search over gamma / scale alone."""
    excesses = _excesses(tail, k)
    largest = excesses[..., 0]
    shares = excesses / largest[..., None]

    def fit(s: Floats) -> tuple[Floats, Floats]:
        # s = log(1 + largest * gamma / scale) keeps every excess inside the support.
        slope = np.expm1(s)
        gamma = np.log1p(slope[..., None] * shares).mean(axis=-1)
        return gamma, largest * gamma / slope

    def cost(s: Floats) -> Floats:
        gamma, scale = fit(s)
        return np.log(scale) + gamma

    # Bisect on the slope of the cost. The likelihood is unbounded as s falls, hence the floor.
    low, high = np.full(largest.shape, -6.0), np.full(largest.shape, 40.0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        rising = cost(middle + 1e-5) > cost(middle)
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    return gpd_level(tail, k, p, *fit((low + high) / 2))


def _excesses(tail: Tail, k: int) -> Floats:
    return tail.top[..., :k] - tail.threshold(k)[..., None]
