import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import scale
from sklearn.svm import SVC

import emgstudio
from emgstudio import InputError, Record, evaluate_classifier, read_cohort, simulate_needle, train_classifier
from emgstudio.dsp.filters import band_pass
from emgstudio.dsp.resampling import resample
from emgstudio.needle.classification.classifiers import CLASSIFIERS
from emgstudio.needle.classification.features.recruitment import measure_recruitment
from emgstudio.needle.classification.features.traits import TRAITS
from emgstudio.needle.classification.validation import Validation
from emgstudio.reports.needle.classifier_words import headline
from emgstudio.simulation.noise import mains_hum
from emgstudio.stats.intervals import Proportion

LABELS = ("normal", "myopathic", "neurogenic")


@pytest.fixture(scope="module")
def fresh():
    return simulate_needle("myopathic", duration_s=3, hum_uv=0, seed=1).recording


def answer_on(model, recording, muscle="biceps", **changes):
    return model.classify(read_cohort([Record(dataclasses.replace(recording, **changes), muscle=muscle)]))[0]


def with_subjects(cohort, subjects):
    return dataclasses.replace(cohort, subjects=tuple(subjects))


def test_simulated_conditions_are_told_apart_and_the_answer_gives_its_reasons(classifier, fresh):
    assert classifier.labels == LABELS
    assert classifier.validations[0].balanced_accuracy.value > 0.9
    answer = answer_on(classifier, fresh)
    assert (answer.label, answer.inconclusive, answer.simulated) == ("myopathic", False, True)
    assert sum(answer.scores.values()) == pytest.approx(1)
    assert any(each.position != "within" and "training set's normals" in each.text for each in answer.findings)


def test_hum_rate_and_polarity_leave_the_answer_alone(classifier, fresh):
    before, samples = answer_on(classifier, fresh), fresh.samples[0]
    assert answer_on(classifier, fresh, samples=-samples).scores == before.scores
    hum = sum(mains_hum(np.arange(len(samples)) / 20_000, 20_000, mains_hz, 300) for mains_hz in (50, 60))
    for changes in ({"samples": samples + hum}, {"samples": resample(samples, 20_000, 32_768), "rate_hz": 32_768}):
        assert answer_on(classifier, fresh, **changes).scores == pytest.approx(before.scores, abs=0.05)


def test_each_kind_of_unlikeness_is_named_and_makes_the_answer_inconclusive(classifier, fresh):
    samples, noise = fresh.samples[0], np.random.default_rng(0).normal(0, 80, fresh.sample_count)
    cases = {
        "muscle is tongue": {"muscle": "tongue"},
        "rate is 4000 Hz": {"samples": resample(samples, 20_000, 4000), "rate_hz": 4000},
        "slow waves are missing": {"samples": band_pass(samples, 20_000, 500, None)},
        "fast waves are missing": {"samples": band_pass(samples, 20_000, None, 400)},
        "more noise": {"samples": samples + noise},
        "Too few motor units": {"samples": noise},
        "Check the unit": {"units": ("mV",)},
        "nothing about a real person": {"simulated": False},
    }
    for words, changes in cases.items():
        answer = answer_on(classifier, fresh, **changes)
        assert answer.inconclusive, words
        assert words in " ".join(answer.warnings)
        assert answer.label in LABELS


def test_close_scores_are_inconclusive(classifier, cohort):
    timid = dataclasses.replace(classifier.scorer, weights=classifier.scorer.weights / 1000, bias=np.zeros(3))
    answer = dataclasses.replace(classifier, scorer=timid).classify(cohort)[0]
    assert (answer.inconclusive, answer.warnings[-1].endswith("are close.")) == (True, True)


def test_a_held_out_subjects_own_label_has_no_say_in_its_answer(cohort):
    pairs = [each for each in cohort.subjects if each.label != "neurogenic"]
    answers = []
    for label in ("normal", "myopathic"):
        changed = with_subjects(cohort, [dataclasses.replace(pairs[0], label=label), *pairs[1:]])
        answers.append(next(each for each in evaluate_classifier(changed).answers if each.subject == pairs[0].name))
    assert answers[0].scores == answers[1].scores


def test_labels_that_mean_nothing_give_chance_and_a_warning(cohort):
    mixed = with_subjects(
        cohort, (dataclasses.replace(each, label="ab"[place % 2]) for place, each in enumerate(cohort.subjects))
    )
    model = train_classifier(mixed)
    assert model.validations[0].balanced_accuracy.value < 0.7
    assert all("better than chance" in " ".join(answer.warnings) for answer in model.classify(cohort))


def test_nothing_is_on_both_sides_of_a_split(cohort, classifier):
    twin = dataclasses.replace(cohort.subjects[0], name="twin")
    result = evaluate_classifier(with_subjects(cohort, [*cohort.subjects, twin]))
    assert (result.validation.subjects, "shares a recording" in result.warnings[0]) == (12, True)
    with pytest.raises(InputError, match="trained on them"):
        classifier.test(cohort)


def test_too_few_classes_or_subjects_are_explained(cohort):
    with pytest.raises(InputError, match="only the label normal"):
        train_classifier(with_subjects(cohort, cohort.subjects[:4]))
    with pytest.raises(InputError, match="one subject labelled myopathic"):
        evaluate_classifier(with_subjects(cohort, cohort.subjects[:5]))
    assert train_classifier(with_subjects(cohort, cohort.subjects[:5])).classify(cohort)[0].inconclusive


def test_a_study_is_answered_from_its_accepted_units_and_not_without_them(classifier, muscle):
    site = emgstudio.analyse_site(muscle.recording, "Biceps")
    found = emgstudio.open_site(site).set_markers(2, (-10, 10))
    reviewed = [dataclasses.replace(site, findings=found.accept(ids)) for ids in ([], [2], [1, 2, 3])]
    none, one, every = (classifier.classify(read_cohort([Record(each)]))[0] for each in reviewed)
    assert none.findings == ()
    for answer in (none, one):
        assert answer.inconclusive
        assert "Accept units" in " ".join(answer.warnings)
        assert "%" not in headline(answer)
    durations_ms = [{each.measure: each.value for each in answer.findings}["duration_ms"] for answer in (one, every)]
    assert durations_ms == pytest.approx([20, np.mean([unit.measures["duration_ms"] for unit in found.units])])


def test_noise_gets_neither_percentages_nor_reasons(fresh):
    noise = band_pass(np.random.default_rng(0).normal(0, 300, fresh.sample_count), 20_000, 20, 1500)
    answer = answer_on(emgstudio.built_in_classifier(), fresh, samples=noise, simulated=False)
    assert (headline(answer), answer.findings, answer.label in LABELS) == ("Inconclusive.", (), True)


def test_the_demos_healthy_muscle_reads_healthy():
    site = emgstudio.analyse_site(simulate_needle().recording, "Biceps")
    found = emgstudio.open_site(site)
    study = emgstudio.Study((site,)).update(1, findings=found.accept(unit.id for unit in found.units if unit.counted))
    comparisons = emgstudio.compare_with_limits(study.muscles[0], emgstudio.built_in_limits())
    assert [each.mean_rule for each in comparisons] == ["within"] * 4
    assert emgstudio.built_in_classifier().classify(read_cohort([Record(study.site(1))]))[0].label == "normal"


def test_the_ar_svm_is_a_one_against_all_svm(cohort):
    rows = np.vstack([each.rows("ar") for each in cohort.subjects])
    labels = [each.label for each in cohort.subjects for _ in each.rows("ar")]
    theirs = OneVsRestClassifier(SVC(gamma=1 / 3, class_weight="balanced")).fit(scale(rows), labels)
    ours = clone(CLASSIFIERS["ar-svm"]()).fit(rows, labels)
    assert ours.decision_function(rows) == pytest.approx(theirs.decision_function(scale(rows)), abs=1e-6)


@given(st.integers(0, 1000), st.sampled_from([LABELS, ("Control", "Myopathy", "ALS")]))
def test_no_training_set_can_reverse_a_textbook_direction(seed, labels):
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.normal(0, 2, (9, len(TRAITS))), rng.uniform(0, 1, 9)])
    estimator = CLASSIFIERS["physiology"]().fit(rows, np.repeat(labels, 3))
    normal, *diseases = (list(estimator.classes_).index(label) for label in labels)
    for place, trait in enumerate(TRAITS.values()):
        change = np.diff(estimator.decision_function([rows[0], rows[0] + np.eye(rows.shape[1])[place]]), axis=0)[0]
        assert ((change[diseases] - change[normal]) * [trait.myopathic, trait.neurogenic] >= 0).all()


def test_thick_units_of_a_real_patient_speak_for_neurogenic(data):
    cohort = read_cohort(data / "needle-n2001" / "N2001A03BB51.hea")
    (answer,) = emgstudio.built_in_classifier().classify(cohort)
    weights = {each.measure: each.weight for each in answer.findings}
    assert (answer.label, weights["thickness_ms"] > 0, weights["duration_ms"] > 0) == ("neurogenic", True, True)


def test_rates_and_their_intervals():
    assert dataclasses.astuple(Proportion.of(8, 10)) == pytest.approx((0.8, 0.490, 0.943), abs=0.001)
    validation = Validation("separate set", "", ("a", "b", "c"), ((8, 2, 0), (1, 3, 0), (0, 0, 0)), 0, 0, 0, 0)
    assert (validation.specificity["b"].value, validation.sensitivity["c"]) == (0.8, None)
    accuracy = validation.balanced_accuracy
    assert 0.45 < accuracy.low < accuracy.value == 0.775 < accuracy.high < 0.95


def test_the_firing_rate_is_found_without_sorting_and_one_unit_is_not_crowded():
    muscle = simulate_needle("normal", duration_s=5, rate_hz=10_000, unit_count=1, noise_uv=2, hum_uv=0)
    repeats = measure_recruitment(muscle.recording.samples[0], 10_000)
    assert repeats["repeat_rate_hz"] == pytest.approx(len(muscle.firings_s[1]) / 5, rel=0.15)
    assert (
        repeats["crowding"]
        < 0.2
        < 0.7
        < measure_recruitment(np.random.default_rng(0).normal(size=50_000), 10_000)["crowding"]
    )
