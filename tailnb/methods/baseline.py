"""Two plain intervals for a quantile: by regression beyond the data, and by ranks within them."""

from bisect import bisect_left, bisect_right
from functools import lru_cache

import numpy as np
from scipy.special import betaincc, ndtri

from tailnb.results import Floats
from tailnb.sample import Tail


def regression_interval(
    tail: Tail, k: int, p: float, level: float
) -> tuple[Floats, Floats, Floats]:
    """The estimate and limits from a straight line through the first k scaled log-spacings."""
    design = np.column_stack([np.ones(k), np.arange(1, k + 1) / (k + 1)])
    solver = np.linalg.pinv(design)
    spacings = tail.spacings[..., :k]
    fitted = spacings @ solver.T @ design.T
    ratio = k / (tail.n * p)
    weights = np.array([np.log(ratio), 1 - 1 / ratio]) @ solver
    centre = tail.logs[..., k] + spacings @ weights
    margin = -ndtri((1 - level) / 2) * np.sqrt(fitted**2 @ weights**2 + fitted[..., -1] ** 2 / k)
    return np.exp(centre), np.exp(centre - margin), np.exp(centre + margin)


@lru_cache(maxsize=256)
def bracketing_ranks(n: int, p: float, level: float) -> tuple[int, int]:
    """The closest a < b for which X(b) and X(a) each miss x_p with chance (1 - level) / 2 at most.

    This holds for every law. Where the sample has no such value, a is 0 or b is n + 1.
    """

    def falls_short(j: int) -> float:
        # X(j) is under x_p when fewer than j of the n values exceed x_p.
        return betaincc(j, n - j + 1, p)

    ranks = range(1, n + 1)
    return (
        bisect_right(ranks, (1 - level) / 2, key=falls_short),
        bisect_left(ranks, (1 + level) / 2, key=falls_short) + 1,
    )
