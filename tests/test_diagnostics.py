import numpy as np
import pytest

from tailnb import analyse, laws

PARETO = laws.pareto(0.5).sample(500, 0)


def said(x, p=0.001):
    return " ".join(analyse(x, p).warnings)


@pytest.mark.parametrize(
    ("x", "phrase"),
    [
        (laws.weibull(1).sample(500, 0), "may be light"),
        (1000 + laws.weibull(1).sample(500, 0), "may be light"),
        (np.random.default_rng(0).random(500), "may be light"),
        (np.minimum(PARETO, np.sort(PARETO)[-30]), "censored: the 30 largest"),
        (np.round(PARETO), "many ties"),
        (PARETO[:60], "only 60 positive"),
        (PARETO + 1000, "grows heavier"),
        (np.append(PARETO, 1e7), "for errors"),
        (np.append(laws.pareto(0.5).sample(5000, 0), 1e5), "more spread out"),
        (np.convolve(PARETO, [1, 0.9]), "in clusters"),
        (PARETO * np.repeat([1, 5], [400, 100]), "in clusters"),
    ],
)
def test_each_trouble_is_named(x, phrase):
    assert phrase in said(x)


def test_extrapolation_warns_only_beyond_the_tested_range():
    assert said(PARETO, 0.01 / 500) == ""
    assert "far beyond" in said(PARETO, [0.01, 0.009 / 500])


@pytest.mark.parametrize("step", [1, -1])
def test_a_sorted_sample_is_not_called_dependent(step):
    assert said(np.sort(PARETO)[::step]) == ""


def test_fine_rounding_and_zeros_raise_no_alarm():
    x = np.random.default_rng(0).permutation(np.append(np.round(PARETO, 3), np.zeros(2000)))
    assert said(x) == ""


def test_false_alarms_are_rare():
    assert np.mean([said(x) != "" for x in laws.pareto(0.5).sample((300, 500), 1)]) < 0.06
