"""The estimators against their rivals, and against themselves at ten times the size."""

import time
import tracemalloc
import warnings
from functools import partial

import numpy as np
from tailestim import HillEstimator

import tailnb
from tailnb import laws
from tests.direct.oracle import adaptive_hill_direct
from tests.direct.prepivot import nested_interval
from tests.direct.regions import tilting_over_all_weights

DANISH_K = np.arange(60, 401, 5)


def sample(n):
    return laws.burr(1, -1).sample(n, rng=0)


def seconds(work):
    """The median of as many runs as fit in two seconds, from 1 to 25."""
    runs = []
    while len(runs) < 25 and sum(runs) < 2:
        start = time.perf_counter()
        work()
        runs.append(time.perf_counter() - start)
    return float(np.median(runs))


def written(duration):
    return f"{1000 * duration:.3g} ms" if duration < 0.9995 else f"{duration:,.1f} s"


def row(work, ours, rival, theirs, target):
    """`target` is the least speed-up that is good enough."""
    ratio = theirs / ours
    shown = f"{ratio:,.0f}×" if ratio >= 100 else f"{ratio:.3g}×"
    verdict = f"{target:.2g}×" if target < 100 else f"{target}×"
    return (
        work,
        written(ours),
        rival,
        written(theirs),
        shown,
        verdict + " missed" * (ratio < target),
    )


def double_bootstrap(x):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        HillEstimator(base_seed=0).fit(x)


def slsqp_seconds(losses):
    """A lower bound: one solve at each end, which we hand over, timed at three k and scaled up."""
    solves = []
    for k in (60, 230, 400):
        found = tailnb.quantile_interval(losses, k, 0.001, method="tilting")
        solves.append(seconds(partial(tilting_over_all_weights, losses, k, 0.001, found.high)))
    return np.mean(solves) * 2 * DANISH_K.size


def against_rivals():
    yield "Work", "Ours", "Against", "Theirs", "Speed-up", "Target"

    x = sample(10**6)
    work, ours = "Hill path, n = 10⁶", seconds(lambda: tailnb.hill(x))
    yield row(work, ours, "`numpy.sort`", seconds(lambda: np.sort(x)), 1 / 1.5)
    yield row(work, ours, "tailestim", seconds(lambda: HillEstimator(bootstrap=False).fit(x)), 1)

    x = sample(10**7)
    ours, sort = seconds(lambda: tailnb.hill(x, 1000)), seconds(lambda: np.sort(x))
    yield row("Hill at k = 1,000, n = 10⁷", ours, "`numpy.sort`", sort, 1)

    x = sample(1000)
    ours = seconds(lambda: tailnb.index_interval(x, 70, rng=0))
    nested = seconds(lambda: nested_interval(x, 70, np.random.default_rng(0)))
    yield row("Prepivoted interval, k = 70, 1,000 × 1,000", ours, "nested NumPy loop", nested, 50)

    for name, x in [("Burr", sample(10**5)), ("Pareto", laws.pareto().sample(10**5, rng=0))]:
        ours, direct = (
            seconds(partial(f, x)) for f in (tailnb.adaptive_hill, adaptive_hill_direct)
        )
        yield row(
            f"Adaptive k, n = 10⁵, grid 200, {name}", ours, "the paper, coded directly", direct, 2
        )

    x = sample(10**5)
    rival, theirs = "tailestim's double bootstrap", seconds(lambda: double_bootstrap(x))
    yield row(
        "`adaptive_hill`, n = 10⁵", seconds(lambda: tailnb.adaptive_hill(x)), rival, theirs, 50
    )
    yield row("`analyse`, n = 10⁵", seconds(lambda: tailnb.analyse(x, 1e-5)), rival, theirs, 50)

    x = sample(1000)
    yield row("`analyse`, n = 1,000", seconds(lambda: tailnb.analyse(x, 1e-3)), "a budget", 0.05, 1)

    losses = tailnb.datasets.danish()
    ours = seconds(lambda: tailnb.quantile_interval(losses, DANISH_K, 0.001, method="tilting"))
    work = "Tilting intervals, Danish, k = 60, 65, …, 400"
    yield row(work, ours, "SLSQP over all weights, at least", slsqp_seconds(losses), 100)


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def growth():
    yield "Work", "Usual size", "Time", "Memory", "Time at 10×", "Memory at 10×"
    path = np.arange(60, 401, 5)
    jobs = [
        ("Hill path", 10**6, None, lambda x, _: tailnb.hill(x)),
        ("Hill at k = 1,000", 10**7, None, lambda x, _: tailnb.hill(x, 1000)),
        ("Prepivoted interval", 1000, 70, partial(tailnb.index_interval, rng=0)),
        ("Adaptive k", 10**5, None, lambda x, _: tailnb.adaptive_hill(x)),
        ("`analyse`", 10**5, None, lambda x, _: tailnb.analyse(x, 1 / x.size)),
        (
            "69 tilting intervals",
            2156,
            path,
            partial(tailnb.quantile_interval, p=1e-4, method="tilting"),
        ),
        ("Weibull path", 10**4, "all", tailnb.weibull_coefficient),
        ("Unified path", 10**4, "all", tailnb.unified_tail),
    ]
    for name, n, k, job in jobs:
        cells = []
        for factor in (1, 10):
            if isinstance(k, str):
                counts = np.arange(100, n * factor // 2)
            else:
                counts = None if k is None else k * factor
            work = partial(job, sample(n * factor), counts)
            cells += [written(seconds(work)), f"{peak_megabytes(work):.3g} MB"]
        yield name, f"n = {n:,}" + ("" if k is None else ", k in step"), *cells
