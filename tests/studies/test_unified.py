import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tailnb import laws
from tailnb.sample import Tail
from tailnb.studies.unified import comparison, nidd, sampling
from tailnb.studies.unified.pot_fits import likelihood_level, weighted_moments_level

P = np.array([0.3, 1e-2, 1e-6])


def test_the_exact_laws_have_their_closed_forms():
    h = -np.log(P)
    assert_allclose(comparison.exact_law(0, 0.5).quantile(P), stats.weibull_min(2).isf(P))
    assert_allclose(comparison.exact_law(1, 2).quantile(P), (np.e * P) ** -2)
    assert_allclose(comparison.LAWS[-1].quantile(P), np.exp(np.sqrt(2) * (np.sqrt(h) - 1)))


def test_the_first_weibull_type_law_is_exactly_weibull():
    assert_allclose(comparison.weibull_type(0.5, -0.5).quantile(P), laws.weibull(2).quantile(P))


@pytest.mark.parametrize(
    "law", [laws.weibull(2), laws.lognormal(), laws.pareto(2)], ids=lambda law: law.name
)
def test_the_likelihood_fit_agrees_with_scipy(law):
    tails = law.tails(3, 500, np.random.default_rng(0))
    for top, level in zip(tails.top, likelihood_level(tails, 100, 1e-3), strict=True):
        excesses = top[:100] - top[100]
        fitted = stats.genpareto.fit(excesses, 0.5, floc=0, scale=np.median(excesses))
        assert level == pytest.approx(top[100] + stats.genpareto.isf(0.005, *fitted), rel=5e-3)


def test_weighted_moments_recover_a_generalised_pareto_quantile():
    law, n = laws.gpd(0.2), 10**5
    tail = Tail(law.quantile(np.arange(0.5, n) / n), n)
    assert weighted_moments_level(tail, n // 2, 1e-4) == pytest.approx(law.quantile(1e-4), rel=2e-3)


def test_the_summaries_of_a_loss():
    ours = np.tile(comparison.K, (10, 1)).astype(float)
    assert comparison.share_lowest(ours, 0 * ours + 135, ours + 1).value == 12 / 48
    assert comparison.flatness(ours).value == pytest.approx(50 / 490)


def test_the_limit_errors_have_closed_forms_at_tau_zero():
    design = sampling.Design(500, 200, 20, 1e-3)
    inner, outer, target = np.log(np.log([25, 2.5, 1000]))
    error = 1 / (np.sqrt(20) * (inner - outer))
    assert_allclose(design.limit_errors(0, 3) / error, [1, inner, 1.5 * (target**2 - inner**2)])


def test_the_spread_of_tau_is_near_the_first_theorems():
    design = sampling.Design(10**6, 4000, 100, 1e-7)
    tau = sampling.estimates(laws.weibull(2), design, 400)["tau"]
    assert abs(tau.mean()) < 0.04
    assert tau.std() == pytest.approx(design.limit_errors(0, 0.5)[0], rel=0.2)


def test_return_periods_use_the_floods_per_year():
    assert nidd.levels(100, 60)["unified"] == pytest.approx(358.6871)
