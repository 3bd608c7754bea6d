"""Tail indices and extreme quantiles: the package behind *Estimating Tails*."""

from tailnb import datasets
from tailnb.methods.classical import hill, moment, moment_quantile, pot_quantile, weissman
from tailnb.results import Interval, TailWarning

__version__ = "0.1.0"

__all__ = [
    "Interval",
    "TailWarning",
    "datasets",
    "hill",
    "moment",
    "moment_quantile",
    "pot_quantile",
    "weissman",
]
