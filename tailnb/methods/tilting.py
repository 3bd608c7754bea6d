"""The data tilting statistic, reduced from n weights to one number, the tilt t."""

import numpy as np
from scipy.special import logit, rel_entr

from tailnb.methods.roots import HUGE, root_near
from tailnb.results import Floats

_BLOCK = 2**16
_TILTS = 0.2 * np.sinh(np.linspace(-5, 6, 23))


def binomial_divergence(a: Floats, b: Floats) -> Floats:
    """The Kullback-Leibler divergence of a coin with bias a from one with bias b."""
    return rel_entr(a, b) + rel_entr(1 - a, 1 - b)


def tilting_statistic(
    n: int, logs: Floats, d: Floats, row: Floats, k: Floats, gamma: Floats, p: Floats
) -> Floats:
    """2n times the least divergence that puts the quantile at d = log(q / X(k+1)) / gamma.

    Each entry has its own `row` of `logs`, and `gamma` is its Hill estimate, which is also the
    unit of the log-excesses here.
    """

    def slope(t: Floats, d: Floats, row: Floats, k: Floats, gamma: Floats, p: Floats) -> Floats:
        mean, divergence = _tilted(logs, t, row, k, gamma)
        log_mass = np.log(p) + d / mean
        odds = log_mass - np.log1p(-np.exp(log_mass)) - logit(k / n)
        return np.where(log_mass >= 0, HUGE, t * mean + d / mean * (odds + divergence))

    def cost(t: Floats, d: Floats, row: Floats, k: Floats, gamma: Floats, p: Floats) -> Floats:
        mean, divergence = _tilted(logs, t, row, k, gamma)
        mass = p * np.exp(d / mean)
        return 2 * n * (binomial_divergence(mass, k / n) + mass * divergence)

    args = np.broadcast_arrays(d, row, k, gamma, p)
    reach = np.log(args[2] / (n * p))
    guess = np.array(np.clip((reach - d) * reach / (1 + reach**2), -0.3, 1))
    # With few values or a short reach the cost can have two valleys: start in the deeper.
    doubtful = (k <= 20) | (reach < 1)
    costs = cost(_TILTS[:, None], *(arg[doubtful] for arg in args))
    guess[doubtful] = _TILTS[np.nan_to_num(costs, nan=np.inf).argmin(axis=0)]
    slack = np.abs(guess) / 2 + 0.02
    # The cost is flat at its minimum, so the error in t enters squared.
    least = cost(root_near(slope, guess - slack, guess + slack, *args, within=1e-6), *args)
    index = np.asarray(row, dtype=int)
    largest = (logs[index, 0] - logs[index, np.asarray(k, dtype=int)]) / gamma
    return np.where(d >= -np.log(p) * largest, np.inf, np.maximum(least, 0))


def _tilted(logs: Floats, t: Floats, row: Floats, k: Floats, gamma: Floats) -> Floats:
    """The mean, and the divergence from equal weights, of log-excesses weighted by exp(-tY)."""
    shape = np.broadcast_shapes(*map(np.shape, (t, row, k, gamma)))
    t, row, k, gamma = (np.broadcast_to(a, shape).ravel() for a in (t, row, k, gamma))
    rows, counts, rate = row.astype(int), k.astype(int), t / gamma
    # Measuring from the heaviest weight keeps the exponential from overflowing.
    origin = logs[rows, np.where(t < 0, 0, counts - 1)]
    total, shift = np.empty((2, t.size))
    # Blocks of similar k fit the cache and need little padding.
    order, step = np.argsort(counts, kind="stable"), max(1, _BLOCK // counts.max(initial=1))
    for start in range(0, t.size, step):
        block = order[start : start + step]
        narrowest, widest = counts[block[[0, -1]]]
        values = logs[rows[block], :widest] - origin[block, None]
        weights = np.exp(values * -rate[block, None])
        padding = np.arange(narrowest, widest) >= counts[block, None]
        weights[:, narrowest:][padding] = values[:, narrowest:][padding] = 0
        total[block] = weights.sum(axis=1)
        shift[block] = np.vecdot(weights, values) / total[block]
    mean = (origin - logs[rows, counts] + shift) / gamma
    return np.reshape([mean, np.log(k / total) - rate * shift], (2, *shape))
