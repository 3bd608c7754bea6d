"""The prepivoted interval as its definition reads: a fresh inner bootstrap for every resample."""

import numpy as np


def nested_roots(excesses, rng, n_resamples=1000, n_inner=1000):
    """T* for each resample, and the share of its T** that are at most T*."""
    k = excesses.size
    roots, prepivoted = np.empty((2, n_resamples))
    for b in range(n_resamples):
        outer = excesses[rng.integers(k, size=k)]
        roots[b] = np.sqrt(k) * (outer.mean() - excesses.mean()) / excesses.std()
        means = outer[rng.integers(k, size=(n_inner, k))].mean(axis=1)
        inner = np.sqrt(k) * (means - outer.mean()) / outer.std() if np.ptp(outer) else 0.0
        prepivoted[b] = np.mean(inner <= roots[b])
    return roots, prepivoted


def nested_interval(x, k, rng, confidence_level=0.9, n_resamples=1000, n_inner=1000):
    """The two ends of the prepivoted interval for the index."""
    logs = np.log(np.sort(x)[-k - 1 :])
    excesses = logs[1:] - logs[0]
    roots, prepivoted = nested_roots(excesses, rng, n_resamples, n_inner)
    tails = [(1 + confidence_level) / 2, (1 - confidence_level) / 2]
    levels = np.quantile(prepivoted, tails, method="weibull")
    low, high = excesses.mean() / (1 + np.quantile(roots, levels, method="weibull") / np.sqrt(k))
    return low, high
