"""Roots of many increasing functions at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from tailnb.results import Floats

# Stands in for infinity where a root finder needs a finite value of the right sign.
HUGE = 1e6
_DOUBLINGS = 30


def increasing_root(
    function: Callable[..., Floats],
    low: ArrayLike,
    high: ArrayLike,
    *args: ArrayLike,
    within: float = 1e-13,
) -> Floats:
    """Solve function(x, *args) = 0 entry by entry, between `low` and `high`; NaN if none is."""
    found = elementwise.find_root(function, (low, high), args=args, tolerances={"xatol": within})
    return np.where(found.success, found.x, np.nan)


def root_near(
    function: Callable[..., Floats],
    low: ArrayLike,
    high: ArrayLike,
    *args: ArrayLike,
    within: float,
) -> Floats:
    """Like `increasing_root`, but `low` and `high` are a guess, widened until it holds a root.

    The function need not increase everywhere: the root found is one where it crosses upwards.
    """
    *ends, _ = np.broadcast_arrays(low, high, np.broadcast_arrays(0, *args)[0])
    ends = [np.array(end, dtype=float) for end in ends]
    width = ends[1] - ends[0]
    for end, side in zip(ends, (-1, 1), strict=True):
        short = np.ones(end.shape, dtype=bool)
        for doubling in range(_DOUBLINGS):
            among = (np.broadcast_to(arg, end.shape)[short] for arg in args)
            short[short.copy()] = side * function(end[short], *among) < 0
            if not short.any():
                break
            end += np.where(short, side * width * 2.0**doubling, 0)
    return increasing_root(function, ends[0], ends[1], *args, within=within)
