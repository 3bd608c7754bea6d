"""Every method in the book on the same samples of 500, and the general model at other settings."""

import numpy as np

from tailnb.laws import Law
from tailnb.methods.general import general_tails
from tailnb.results import Floats
from tailnb.sample import Tail
from tailnb.studies import entrants
from tailnb.studies.comparison import trials
from tailnb.studies.comparison.families import HELD_OUT
from tailnb.studies.comparison.limits import Setting
from tailnb.studies.comparison.panel import LEVEL
from tailnb.studies.comparison.trials import Results
from tailnb.studies.runner import simulate, study

N, REPLICATIONS = 500, 30
ROOT = round(N**0.5)
# Each method under its name in the results. The first ones take logarithms.
_ON_POSITIVE = {
    "normal": f"normal k={ROOT}",
    **{name: f"{name} k={2 * ROOT}" for name in ("likelihood", "tilting", "prepivot")},
    "least_squares": f"least_squares k={4 * ROOT}",
    **{name: name for name in ("adaptive", "moment", "unified", "heavy")},
}
_ON_ALL = {"general": "general", "pot": "gpd", "small pot": f"gpd k={ROOT}", "eqd": "eqd"}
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
    answers = {
        name: np.concatenate(
            [entrants.answers(method, trials.positive_part(tail), p, LEVEL, rng) for tail in tails]
        )
        for name, method in _ON_POSITIVE.items()
    }
    # The rest are quickest on all the laws at once.
    every = Tail(np.concatenate([tail.top for tail in tails]), N)
    answers |= {name: entrants.answers(m, every, p, LEVEL, rng) for name, m in _ON_ALL.items()}
    truth = np.array([law.quantile(p) for law in HELD_OUT])
    return {
        name: trials.errors(answer.reshape(-1, size, p.size, 3).swapaxes(0, 1), truth)
        for name, answer in answers.items()
    }


def _at_settings(law: Law, rng: np.random.Generator, size: int) -> Results:
    sizes = sorted({setting.n for setting in SETTINGS})
    fits = {n: general_tails(law.sample((size, n), rng)) for n in sizes}
    covered = []
    for n, exceedances, level in SETTINGS:
        _, low, high = np.transpose([fit.interval(exceedances / n, level) for fit in fits[n]])
        truth = law.quantile(exceedances / n)
        covered.append((low <= truth) & (truth <= high))
    return {"covered": np.transpose(covered)}
