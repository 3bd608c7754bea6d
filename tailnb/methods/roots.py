"""Roots of many increasing functions at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from tailnb.results import Floats

# Stands in for infinity where a root finder needs a finite value of the right sign.
HUGE = 1e6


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
    """Like `increasing_root`, but `low` and `high` are a guess, widened until it holds a root."""
    widened = elementwise.bracket_root(function, low, high, args=args, maxiter=40)
    return increasing_root(function, *widened.bracket, *args, within=within)
