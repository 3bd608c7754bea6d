"""Tail indices and extreme quantiles: the package behind *Estimating Tails*."""

from tailnb import datasets
from tailnb.analysis import Analysis, analyse
from tailnb.methods.classical import hill, moment, moment_quantile, pot_quantile, weissman
from tailnb.methods.oracle.adaptive import AdaptiveHill, adaptive_critical_value, adaptive_hill
from tailnb.methods.oracle.fitted import fitted_index
from tailnb.methods.prepivot import index_interval
from tailnb.methods.regions import quantile_interval, quantile_statistic
from tailnb.methods.unified import UnifiedTail, unified_tail
from tailnb.methods.weibull import weibull_coefficient, weibull_quantile
from tailnb.reading import read_sample
from tailnb.results import Interval, TailWarning

__version__ = "0.1.0"

__all__ = [
    "AdaptiveHill",
    "Analysis",
    "Interval",
    "TailWarning",
    "UnifiedTail",
    "adaptive_critical_value",
    "adaptive_hill",
    "analyse",
    "datasets",
    "fitted_index",
    "hill",
    "index_interval",
    "moment",
    "moment_quantile",
    "pot_quantile",
    "quantile_interval",
    "quantile_statistic",
    "read_sample",
    "unified_tail",
    "weibull_coefficient",
    "weibull_quantile",
    "weissman",
]
