import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emgstudio import InputError, score_candidates, score_units

TRAIN_S = np.arange(1, 11) / 10


@given(st.floats(-0.004, 0.004))
def test_a_constant_offset_costs_nothing(offset_s):
    assert score_units({7: TRAIN_S + offset_s}, {1: TRAIN_S}).agreement == 1


def test_agreement_is_hits_over_hits_misses_and_extras():
    (match,) = score_units({7: np.r_[TRAIN_S[:7], TRAIN_S[7] + 0.0011, 2.0]}, {1: TRAIN_S}).matches
    assert (match.hits, match.misses, match.extras, match.agreement) == (7, 3, 2, 7 / 12)


def test_a_found_unit_partners_one_true_unit_and_the_other_scores_zero():
    score = score_units({7: np.r_[TRAIN_S, TRAIN_S + 0.03]}, {1: TRAIN_S, 2: TRAIN_S + 0.03})
    assert sorted(match.agreement for match in score.matches) == [0, 0.5]
    assert score_units({}, {1: TRAIN_S}).agreement == 0


def test_a_candidate_counts_for_one_firing_only():
    score = score_candidates(np.array([0.1, 0.5, 0.7]), {1: np.array([0.1]), 2: np.array([0.1002])})
    assert (score.recall, score.precision) == (0.5, 1 / 3)


def test_an_empty_truth_is_refused():
    with pytest.raises(InputError, match="no firings"):
        score_units({}, {})
