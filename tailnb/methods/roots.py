"""Roots of many increasing functions at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from tailnb.results import Floats


def increasing_root(
    function: Callable[..., Floats], low: ArrayLike, high: ArrayLike, *args: ArrayLike
) -> Floats:
    """Solve function(x, *args) = 0 entry by entry, between `low` and `high`; NaN if none is."""
    found = elementwise.find_root(function, (low, high), args=args, tolerances={"xatol": 1e-13})
    return np.where(found.success, found.x, np.nan)
