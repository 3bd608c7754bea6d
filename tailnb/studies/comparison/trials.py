"""What the general model's studies share.

Each gives errors, log(answer / true quantile), by method. Their axes are the replication, the law
or data set, the probability p, and the estimate with its low and high limits.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from tailnb.methods.averaged import averaged_tail, depths_for
from tailnb.methods.general import general_tails
from tailnb.methods.gpd import profile_interval
from tailnb.results import Floats
from tailnb.sample import Tail
from tailnb.studies.comparison.panel import EXCEEDANCES, LEVEL
from tailnb.studies.runner import simulate

Results = dict[str, Floats]
_Case = TypeVar("_Case")
# Limits that are infinite, or not positive, count as this many times too high or too low.
_WORST = 1e9


def over(
    cases: Sequence[_Case],
    task: Callable[[_Case, np.random.Generator, int], Results],
    replications: int,
    name: str,
    seed: int,
) -> Results:
    """Run `task(case, rng, size)` on every case, in two halves that two cores can share."""
    each = partial(_each, cases, task)
    return simulate(each, replications, name=name, seed=seed, chunk=-(-replications // 2))


def probabilities(n: int) -> Floats:
    """The edge of the data, and ten times rarer."""
    return np.array(EXCEEDANCES) / n


def errors(answers: Floats, truth: ArrayLike) -> Floats:
    """Answers as errors, given the true quantile at each p."""
    return np.log(np.clip(answers / np.expand_dims(truth, -1), 1 / _WORST, _WORST))


def ordered(samples: Floats) -> Tail:
    """Each row in decreasing order."""
    return Tail(np.sort(samples)[:, ::-1], samples.shape[1])


def positive_part(tail: Tail) -> Tail:
    """As many of the top values as are positive in every sample."""
    return Tail(tail.top[:, : np.count_nonzero((tail.top > 0).all(axis=0))], tail.n)


def general(tail: Tail, p: Floats) -> Floats:
    """The general model's answers."""
    return np.array([fit.interval(p, LEVEL) for fit in general_tails(tail.top)]).swapaxes(1, 2)


def heavy(tail: Tail, p: Floats) -> Floats:
    """The heavy model's answers."""
    depths = depths_for(positive_part(tail).top.shape[1])
    fit = averaged_tail(Tail(tail.top[:, : depths[0] + 1], tail.n), depths)
    return np.moveaxis(np.array([fit.interval(one, LEVEL) for one in p]), -1, 0)


def peaks_over_threshold(tail: Tail, k: int, p: Floats) -> Floats:
    """The likelihood fit to the top k, with its profile interval."""
    # The kernel broadcasts a column of probabilities against the samples.
    return np.array(profile_interval(tail, k, p[:, None], LEVEL)).T  # type: ignore[arg-type]


def _each(
    cases: Sequence[_Case],
    task: Callable[[_Case, np.random.Generator, int], Results],
    rng: np.random.Generator,
    size: int,
) -> Results:
    found = [task(case, rng, size) for case in cases]
    return {key: np.stack([f[key] for f in found], axis=1, dtype=np.float32) for key in found[0]}
