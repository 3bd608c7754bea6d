"""The book's methods by name, each answering for a batch of samples at once."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from tailnb.arguments import check_choice
from tailnb.methods import averaged, general
from tailnb.methods.baseline import regression_interval
from tailnb.methods.classical import hill_index, moment_level, pot_level, weissman_level
from tailnb.methods.eqd import eqd_k
from tailnb.methods.gpd import profile_interval, weighted_moments_level
from tailnb.methods.oracle.stagewise import choose, own_index, own_level
from tailnb.methods.prepivot import index_bounds
from tailnb.methods.regions import interval_ends
from tailnb.methods.unified import unified_level
from tailnb.methods.weibull import weibull_level
from tailnb.results import Floats, Ints
from tailnb.sample import Tail

# These are fewer than a single analysis would use, because a contest has many samples.
RESAMPLES, EQD_RESAMPLES, EQD_POINTS = 99, 25, 100

_RULE = re.compile(r"(?P<count>\d+)|n/(?P<divisor>[1-9]\d*)|(?P<factor>\d*)sqrt\(n\)")


@dataclass(frozen=True)
class Entrant:
    """A method, with its usual rule for k unless it chooses k itself.

    `fewest` is the smallest k that it can use, or else the smallest n.
    """

    answer: Callable[..., Floats]
    rule: str | None = None
    fewest: int = 2
    needs_all: bool = False


def answers(name: str, tail: Tail, p: Floats, level: float, rng: Generator) -> Floats:
    """The estimate and its two limits, by sample and p. Without an interval the limits are NaN.

    The name is one of `ENTRANTS`, and may end in a rule for k, as in "gpd k=n/5".
    """
    entrant, k = ENTRANTS[name.partition(" ")[0]], k_for(name, tail.n)
    if k is None:
        return entrant.answer(tail, p, level, rng)
    top = tail if entrant.needs_all else Tail(tail.top[:, : k + 1], tail.n)
    return entrant.answer(top, np.array([k]), p, level, rng)


def k_for(name: str, n: int) -> int | None:
    """The k that the named method uses on a sample of n, or None if it chooses its own."""
    method, _, rule = name.partition(" k=")
    check_choice("a method's name", method, ENTRANTS)
    entrant = ENTRANTS[method]
    if entrant.rule is None:
        if rule:
            raise ValueError(f"{method!r} chooses its own k; got {name!r}")
        if n < entrant.fewest:
            raise ValueError(f"{method!r} needs n of at least {entrant.fewest}; got {n}")
        return None
    if not (found := _RULE.fullmatch(rule or entrant.rule)):
        raise ValueError(f"write k as in k=50, k=n/5, k=sqrt(n) or k=2sqrt(n); got {name!r}")
    if found["count"]:
        k = int(found["count"])
    elif found["divisor"]:
        k = n // int(found["divisor"])
    else:
        k = round(int(found["factor"] or 1) * n**0.5)
    if not entrant.fewest <= k <= n - 2:
        raise ValueError(
            f"{method!r} needs k from {entrant.fewest} to n - 2 = {n - 2}, but k={found[0]} gives "
            f"{k}; change n, or name a k as in '{method} k={entrant.fewest}'"
        )
    return k


def likelihood_at_own_k(tail: Tail, k: Ints, p: Floats, level: float) -> Floats:
    """The limits of the likelihood ratio interval, by sample and p, each sample at its own k."""
    # In units of Hill's estimate, their log heights over the threshold are the same for all data.
    model, counts = Tail(1 / np.arange(1.0, tail.n + 1), tail.n), k[:, None]
    ends = np.stack(interval_ends(model, counts, p, "likelihood", level), axis=-1)
    heights = (np.log(ends) - model.logs[counts, None]) / hill_index(model, counts)[..., None]
    threshold = np.take_along_axis(tail.top, counts, axis=-1)
    return threshold[..., None] * np.exp(own_index(tail, k)[:, None, None] * heights)


def _joined(estimate: ArrayLike, low: ArrayLike = np.nan, high: ArrayLike = np.nan) -> Floats:
    return np.stack(np.broadcast_arrays(estimate, low, high), axis=-1)


def _point(estimate: Callable[..., Floats], tail: Tail, k: Ints, p: Floats, *_: object) -> Floats:
    return _joined(estimate(tail, k, p))


def _region(method: str, tail: Tail, k: Ints, p: Floats, level: float, _: Generator) -> Floats:
    return _joined(weissman_level(tail, k, p), *interval_ends(tail, k, p, method, level))


def _resampled(method: str, tail: Tail, k: Ints, p: Floats, level: float, rng: Generator) -> Floats:
    """Both limits of the interval for the index, put into Weissman's formula."""
    index = index_bounds(tail, k, method, level, rng, n_resamples=RESAMPLES, n_inner=RESAMPLES)
    ends = (tail.threshold(k) * (k / (tail.n * p)) ** gamma for gamma in (index.low, index.high))
    return _joined(weissman_level(tail, k, p), *ends)


def _pwm(tail: Tail, k: Ints, p: Floats, *_: object) -> Floats:
    return _joined(np.transpose([weighted_moments_level(tail, k.item(), one) for one in p]))


def _gpd(tail: Tail, k: Ints, p: Floats, level: float, *_: object) -> Floats:
    # The kernel broadcasts a column of probabilities against the samples.
    return np.transpose(profile_interval(tail, k.item(), p[:, None], level))  # type: ignore[arg-type]


def _baseline(tail: Tail, k: Ints, p: Floats, level: float, _: Generator) -> Floats:
    return np.stack([_joined(*regression_interval(tail, k.item(), one, level)) for one in p], 1)


def _eqd(tail: Tail, p: Floats, level: float, rng: Generator) -> Floats:
    chosen = np.array([eqd_k(x, rng, resamples=EQD_RESAMPLES, points=EQD_POINTS) for x in tail.top])
    found = np.empty((chosen.size, p.size, 3))
    for k in np.unique(chosen):
        found[chosen == k] = _gpd(Tail(tail.top[chosen == k], tail.n), k, p, level)
    return found


def _adaptive(tail: Tail, p: Floats, level: float, _: Generator) -> Floats:
    k = choose(tail).k
    low, high = np.moveaxis(likelihood_at_own_k(tail, k, p, level), -1, 0)
    return _joined(own_level(tail, k, p), low, high)


def _heavy(tail: Tail, p: Floats, level: float, _: Generator) -> Floats:
    if not (depths := averaged.depths_for(tail.top.shape[1])).size:
        raise ValueError(f"it needs at least {2 * averaged.SMALLEST_K} positive values")
    fit = averaged.averaged_tail(Tail(tail.top[:, : depths[0] + 1], tail.n), depths)
    return np.stack([_joined(*fit.interval(one, level)) for one in p], axis=1)


def _general(
    tail: Tail, p: Floats, level: float, _: Generator, *, k: int | None = None, bends: bool = True
) -> Floats:
    fits = general.general_tails(tail.top, k=k, bends=bends)
    return np.array([_joined(*fit.interval(p, level)) for fit in fits])


def _at_one_k(bends: bool, tail: Tail, k: Ints, p: Floats, level: float, rng: Generator) -> Floats:
    return _general(tail, p, level, rng, k=k.item(), bends=bends)


def _on_positive_values(answer: Callable[..., Floats], tail: Tail, *rest: object) -> Floats:
    if (tail.top > 0).all():
        return answer(tail, *rest)
    return np.concatenate([answer(Tail(x[None, x > 0], tail.n), *rest) for x in tail.top])


# Methods that take the Pareto quantile plot to be straight get a smaller k than the others.
ENTRANTS = {
    "hill": Entrant(partial(_point, weissman_level), "2sqrt(n)", 1),
    "moment": Entrant(partial(_point, moment_level), "n/5"),
    "pot": Entrant(partial(_point, pot_level), "n/5"),
    "pwm": Entrant(_pwm, "n/5", 3),
    "gpd": Entrant(_gpd, "n/10", 3),
    "adaptive": Entrant(partial(_on_positive_values, _adaptive), fewest=20),
    "normal": Entrant(partial(_region, "normal"), "2sqrt(n)"),
    "likelihood": Entrant(partial(_region, "likelihood"), "2sqrt(n)"),
    "tilting": Entrant(partial(_region, "tilting"), "2sqrt(n)"),
    "bootstrap": Entrant(partial(_resampled, "bootstrap"), "2sqrt(n)"),
    "prepivot": Entrant(partial(_resampled, "prepivot"), "2sqrt(n)"),
    "girard": Entrant(partial(_point, partial(weibull_level, method="girard")), "n/5"),
    "spacings": Entrant(partial(_point, partial(weibull_level, method="likelihood")), "n/5"),
    "least_squares": Entrant(partial(_point, weibull_level), "n/5"),
    "unified": Entrant(partial(_point, unified_level), "n/5", 20),
    "baseline": Entrant(_baseline, "n/5", 3),
    "eqd": Entrant(_eqd, fewest=20),
    "heavy": Entrant(partial(_on_positive_values, _heavy), fewest=2 * averaged.SMALLEST_K),
    "bayes_gpd": Entrant(partial(_at_one_k, False), "n/5", 10, needs_all=True),
    "bent_gpd": Entrant(partial(_at_one_k, True), "n/5", 10, needs_all=True),
    "averaged_gpd": Entrant(partial(_general, bends=False), fewest=general.FEWEST),
    "general": Entrant(_general, fewest=general.FEWEST),
}
