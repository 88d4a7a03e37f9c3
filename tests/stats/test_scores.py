import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, norm

from emgstudio.stats.calibration import (
    best_inverse_temperature,
    equal_count_bins,
    equal_width_bins,
    expected_calibration_error,
    softmax,
)
from emgstudio.stats.confusion import count_confusion, mean_class_error
from emgstudio.stats.intervals import Proportion, balanced_accuracy_interval, clustered_error_interval
from emgstudio.stats.roc import FALSE_POSITIVE_RATES, roc_curve

CLASSES = np.arange(4000) % 2
LOGITS = np.random.default_rng(0).normal(2 * CLASSES - 1)[:, None] * [-1, 1]
"""The true ones, for two normal distributions whose means lie two standard deviations apart."""
PROBABILITIES = softmax(LOGITS)


def test_the_roc_curve_is_that_of_two_normal_distributions():
    sensitivities, area = roc_curve(CLASSES == 1, PROBABILITIES[:, 1])
    assert area == pytest.approx(norm.cdf(2**0.5), abs=0.01)
    assert sensitivities[12:] == pytest.approx(norm.cdf(2 + norm.ppf(FALSE_POSITIVE_RATES[12:])), abs=0.04)


@pytest.mark.parametrize("binned", [equal_width_bins, equal_count_bins])
def test_true_probabilities_are_calibrated_and_certainty_is_off_by_the_error(binned):
    certain = PROBABILITIES.round()
    assert expected_calibration_error(CLASSES, PROBABILITIES, binned(PROBABILITIES)) < 0.03
    assert expected_calibration_error(CLASSES, certain, binned(certain)) == pytest.approx(norm.cdf(-1), abs=0.015)


def test_temperature_scaling_undoes_overconfidence():
    folds = [(4 * LOGITS, np.eye(2)[CLASSES])]
    assert best_inverse_temperature(folds, np.geomspace(0.01, 30, 200)) == pytest.approx(1 / 4, rel=0.08)


def test_a_rare_class_weighs_as_much_as_a_common_one_and_an_absent_one_nothing():
    confusion = count_confusion(np.array([0] * 8 + [1] * 2), np.eye(3)[[0] * 8 + [1, 2]])
    assert confusion.tolist() == [[8, 0, 0], [0, 1, 1], [0, 0, 0]]
    assert mean_class_error(confusion) == 0.25
    accuracy = balanced_accuracy_interval(confusion)
    assert 0.4 < accuracy.low < accuracy.value == 0.75 < accuracy.high < 1


@given(st.integers(0, 200), st.integers(0, 200))
def test_a_proportion_has_the_wilson_interval_of_scipy(hits, misses):
    expected = binomtest(hits, hits + misses + 1).proportion_ci(method="wilson")
    assert dataclasses.astuple(Proportion.of(hits, hits + misses + 1))[1:] == pytest.approx(tuple(expected), abs=1e-6)


def test_cases_that_err_together_widen_the_interval():
    apart = clustered_error_interval(CLASSES, PROBABILITIES, np.arange(4000) // 10)
    by_outcome = (PROBABILITIES.argmax(axis=1) == CLASSES).argsort().argsort() // 10
    assert apart == pytest.approx((0.143, 0.175), abs=0.012)
    assert np.ptp(clustered_error_interval(CLASSES, PROBABILITIES, by_outcome)) > 2 * np.ptp(apart)
