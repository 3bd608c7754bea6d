"""Every method in the book on the same samples of 500, and the general model at other settings."""

import numpy as np

from tailnb.laws import Law
from tailnb.methods.classical import moment_level, weissman_level
from tailnb.methods.eqd import eqd_k
from tailnb.methods.general import general_tails
from tailnb.methods.oracle.stagewise import choose, own_level
from tailnb.methods.prepivot import index_bounds
from tailnb.methods.regions import interval_ends
from tailnb.methods.unified import unified_level
from tailnb.methods.weibull import weibull_level
from tailnb.results import Floats
from tailnb.sample import Tail
from tailnb.studies.comparison import trials
from tailnb.studies.comparison.contest import likelihood_at_own_k
from tailnb.studies.comparison.families import HELD_OUT
from tailnb.studies.comparison.limits import Setting
from tailnb.studies.comparison.panel import LEVEL
from tailnb.studies.comparison.trials import Results
from tailnb.studies.runner import simulate, study

N, REPLICATIONS = 500, 30
ROOT = round(N**0.5)
# The rule's authors use 100 and 500, which cost several times as much.
EQD_RESAMPLES, EQD_POINTS = 25, 100
SETTINGS = (
    Setting(20, 1, 0.9),
    Setting(20, 0.1, 0.9),
    Setting(70, 1, 0.9),
    Setting(70, 0.1, 0.9),
    *(Setting(N, exceedances, 0.9) for exceedances in (30, 12, 5, 0.01)),
    *(Setting(N, 1, level) for level in (0.5, 0.8, 0.95, 0.99)),
)


@study
def all_methods(seed: int) -> Results:
    """Errors on the HELD_OUT laws. A method that gives no interval has NaN for its limits."""
    return simulate(_all_methods, REPLICATIONS, name="rivals", seed=seed, chunk=REPLICATIONS // 2)


@study
def other_settings(seed: int) -> Floats:
    """Whether the general model covered, by replication, HELD_OUT law and setting."""
    return trials.over(HELD_OUT, _at_settings, 24, "general settings", seed)["covered"]


def _all_methods(rng: np.random.Generator, size: int) -> Results:
    p = trials.probabilities(N)
    tails = [trials.ordered(law.sample((size, N), rng)) for law in HELD_OUT]
    by_law = [_on_positive_values(trials.positive_part(tail), p, rng) for tail in tails]
    answers = {name: np.concatenate([law[name] for law in by_law]) for name in by_law[0]}
    # The rest need no positive values, and are quickest on all the laws at once.
    every = Tail(np.concatenate([tail.top for tail in tails]), N)
    answers |= {
        "general": trials.general(every, p),
        "pot": trials.peaks_over_threshold(every, N // 10, p),
        "small pot": trials.peaks_over_threshold(every, ROOT, p),
        "eqd": _at_eqd_threshold(every, p, rng),
    }
    truth = np.array([law.quantile(p) for law in HELD_OUT])
    return {
        name: trials.errors(answer.reshape(-1, size, p.size, 3).swapaxes(0, 1), truth)
        for name, answer in answers.items()
    }


def _on_positive_values(tail: Tail, p: Floats, rng: np.random.Generator) -> Results:
    small, twice, large = (np.array([k]) for k in (ROOT, 2 * ROOT, N // 5))
    chosen = choose(tail).k
    top = Tail(tail.top[:, : large[0] + 1], N)
    index = index_bounds(top, twice, "prepivot", LEVEL, rng, n_resamples=99, n_inner=99)[:2]
    weissman, none = weissman_level(top, twice, p), (np.nan, np.nan)
    triples = {
        "normal": (weissman_level(top, small, p), *interval_ends(top, small, p, "normal", LEVEL)),
        "likelihood": (weissman, *interval_ends(top, twice, p, "likelihood", LEVEL)),
        "tilting": (weissman, *interval_ends(top, twice, p, "tilting", LEVEL)),
        "prepivot": (weissman, *(top.threshold(twice) * (twice / (N * p)) ** g for g in index)),
        "adaptive": (
            own_level(tail, chosen, p),
            *np.moveaxis(likelihood_at_own_k(tail, chosen), -1, 0),
        ),
        "moment": (moment_level(top, large, p), *none),
        "least_squares": (weibull_level(top, 2 * twice, p), *none),
        "unified": (unified_level(top, large, p), *none),
    }
    answers = {name: np.stack(np.broadcast_arrays(*three), -1) for name, three in triples.items()}
    return answers | {"heavy": trials.heavy(tail, p)}


def _at_eqd_threshold(tail: Tail, p: Floats, rng: np.random.Generator) -> Floats:
    chosen = np.array([eqd_k(x, rng, resamples=EQD_RESAMPLES, points=EQD_POINTS) for x in tail.top])
    answers = np.empty((chosen.size, p.size, 3))
    for k in np.unique(chosen):
        answers[chosen == k] = trials.peaks_over_threshold(Tail(tail.top[chosen == k], N), k, p)
    return answers


def _at_settings(law: Law, rng: np.random.Generator, size: int) -> Results:
    sizes = sorted({setting.n for setting in SETTINGS})
    fits = {n: general_tails(law.sample((size, n), rng)) for n in sizes}
    covered = []
    for n, exceedances, level in SETTINGS:
        _, low, high = np.transpose([fit.interval(exceedances / n, level) for fit in fits[n]])
        truth = law.quantile(exceedances / n)
        covered.append((low <= truth) & (truth <= high))
    return {"covered": np.transpose(covered)}
