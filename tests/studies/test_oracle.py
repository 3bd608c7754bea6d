import numpy as np
import pytest
from numpy.testing import assert_allclose

from tailnb import laws
from tailnb.methods.oracle.stagewise import own_index, own_level
from tailnb.studies.oracle import accuracy, checks, paper

P = np.array([0.999999, 0.9, 0.1, 1e-10])


@pytest.mark.parametrize(("weight", "power"), [(2, 2.5), (1.8, 3), (1.8, 1.2)])
def test_halls_model_inverts_its_survival_function_where_that_falls(weight, power):
    x = paper.two_powers(weight, power).quantile(P)
    assert_allclose(weight / x + (1 - weight) / x**power, P, rtol=1e-10)
    assert (np.diff(x) > 0).all()


def test_the_log_perturbed_law_inverts_its_survival_function():
    x = paper.LOG_PERTURBED.quantile(P)
    assert_allclose(np.e * np.log(x) / x, P)
    assert (x > np.e).all()


def test_the_papers_quantile_counts_one_more_value_than_ours():
    tail, k = laws.cauchy().tails(3, 1000, np.random.default_rng(0)), np.array([50, 99, 300])
    gamma, p = own_index(tail, k), np.array([0.001, 0.4])
    printed = np.exp(accuracy.printed_log_level(tail, k[:, None] + 1, gamma[:, None], p))[..., 0]
    assert_allclose(printed[:, 0], own_level(tail, k, p)[:, 0] * (1 + 1 / k) ** gamma)
    assert_allclose(printed[:, 1], tail.top[:, 399])


def test_the_errors_on_a_pareto_law_are_as_theory_says():
    errors = accuracy.measure(laws.pareto(), {accuracy.PRINTED: paper.AS_PRINTED}, 400, seed=0)
    assert_allclose(errors.rmse("hill").value, accuracy.FIXED_K**-0.5, rtol=0.2)
    # The log of the largest value, over its target, has the Gumbel law.
    gumbel = np.sqrt(np.pi**2 / 6 + np.euler_gamma**2)
    assert errors.rmse("sample").value[0] == pytest.approx(gumbel, rel=0.2)


def test_the_critical_value_is_the_99_percent_point():
    assert checks.critical_value(np.linspace(0, 10, 2000)).value == pytest.approx(9.9, abs=0.06)
