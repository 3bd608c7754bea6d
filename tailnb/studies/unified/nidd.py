"""Section 5 and Figure 4: the floods of the river Nidd."""

import numpy as np

from tailnb import datasets
from tailnb.methods.classical import moment_quantile, pot_quantile
from tailnb.methods.unified import unified_tail
from tailnb.results import Floats, Ints

K = np.arange(20, 154)
STABLE_FROM = 80
REPORTED_TAU = 1.0
REPORTED_THETA = 0.3
REPORTED_K = 60
# In m³/s, by return period in years.
REPORTED_LEVELS = {50: (340, 375), 100: (400, 470)}


def levels(years: Floats | float, k: Ints | int = K) -> dict[str, Floats]:
    """The flow exceeded once in so many years, by each of the three methods."""
    flows, p = datasets.nidd(), 1 / (years * datasets.NIDD_PER_YEAR)
    return {
        "unified": unified_tail(flows, k).quantile(p),
        "moment": moment_quantile(flows, k, p),
        "pot": pot_quantile(flows, k, p),
    }
