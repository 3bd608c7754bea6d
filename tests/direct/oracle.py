"""Section 3 of Grama and Spokoiny, coded as it is written, one window at a time."""

from fractions import Fraction
from math import ceil, floor

import numpy as np


def divergence(a, b):
    """Equation (2.5)."""
    return a / b - 1 - np.log(a / b)


def adaptive_hill_direct(
    x, *, start=None, grid=200, rho=0.25, delta=0.05, critical=10, window="rejected"
):
    """Return k, gamma and the statistics of the tests that were made."""
    top = np.sort(x[x > 0])[::-1]
    n, logs = top.size, np.log(top)
    above = np.searchsorted(-top, -top)
    with np.errstate(all="ignore"):
        theta = np.append(0, np.cumsum(logs))[above] / above - logs  # (2.6), over each value

    start = start or max(10, n // 20)
    ranks = sorted({start} | {i * n // grid for i in range(1, grid + 1) if i * n // grid > start})
    statistics, previous = [], None
    for m in ranks:
        # Positions from 0, of the cuts that have values on both sides.
        j = np.arange(ceil(Fraction(str(rho)) * m) - 1, floor((1 - Fraction(str(delta))) * m))
        j = j[(above[j] > 0) & (above[j] < above[m - 1])]
        n_t, theta_t, n_tau, theta_tau = above[m - 1], theta[m - 1], above[j], theta[j]
        theta_between = (n_t * theta_t - n_tau * theta_tau) / (n_t - n_tau)
        lower = (n_t - n_tau) * divergence(theta_between, theta_t)
        upper = n_tau * divergence(theta_tau, theta_t)
        statistics.append(np.max(lower + upper, initial=0))  # (3.4)
        if statistics[-1] > critical:
            if window == "accepted" and previous:
                j, upper = previous
            cut = j[np.argmax(upper)]  # (3.5)
            return above[cut], theta[cut], np.array(statistics)
        previous = (j, upper) if j.size else None
    return above[-1], theta[-1], np.array(statistics)
