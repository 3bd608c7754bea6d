import numpy as np
import pytest
from scipy import stats

from tailnb import analyse, laws, quantile_interval
from tailnb.studies.comparison import contest, limits, panel, scores


@pytest.mark.parametrize(
    "law", [*panel.AWKWARD, *{s.law.name: s.law for s in limits.SCENARIOS}.values()], ids=str
)
def test_each_law_exceeds_its_quantiles_as_often_as_it_should(law):
    draws = law.sample(200_000, 0)
    for p in (0.3, 0.02, 0.002):
        assert np.mean(draws > law.quantile(p)) == pytest.approx(p, abs=8 * (p / draws.size) ** 0.5)


def test_two_powers_inverts_its_survival_function():
    p = np.array([0.99, 0.3, 1e-6])
    x = panel.two_powers().quantile(p)
    assert 2 / x - x**-1.5 == pytest.approx(p)


def test_scores_of_a_hit_and_two_misses():
    ends = np.array([[-1, 2], [0.5, 1], [-3, -2]])
    assert scores.covers(ends).tolist() == [1, 0, 0]
    assert scores.interval_score(ends, 0.9) == pytest.approx([3, 10.5, 41])


def test_an_undefined_estimate_counts_against_its_method():
    assert scores.median_error(np.array([0.1, -0.2, np.nan])) == 0.2


def test_batches_give_the_standard_error_of_a_mean():
    draws = np.random.default_rng(0).normal(size=(500, 400))
    found = scores.by_batches(lambda d: d.mean(axis=0), draws)
    assert found.se.mean() == pytest.approx(stats.sem(draws).mean(), rel=0.08)


def test_the_likelihood_interval_at_each_samples_own_k():
    tail = laws.gpd(0.5).tails(3, 200, np.random.default_rng(0))
    k, p = np.array([50, 8, 199]), np.array([0.005, 0.0005])
    for top, own, ends in zip(tail.top, k, contest.likelihood_at_own_k(tail, k), strict=True):
        direct = quantile_interval(top, own, p)
        assert ends == pytest.approx(np.column_stack([direct.low, direct.high]))


def test_the_study_scores_what_analyse_returns():
    law, p = laws.frechet(), np.array(panel.EXCEEDANCES) / 300
    top = law.tails(2, 300, np.random.default_rng(0)).top[1]
    found = contest._all_methods(law, 300, np.random.default_rng(0), 2)["recommended ends"][1]
    result = analyse(top, p)
    assert found == pytest.approx(np.log([result.low, result.high] / law.quantile(p)).T)
