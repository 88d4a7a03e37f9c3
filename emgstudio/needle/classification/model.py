"""A trained needle classifier, and its answer on a subject."""

import functools
from dataclasses import dataclass, field

import numpy as np

from emgstudio.errors import InputError
from emgstudio.needle.classification.answer import Answer
from emgstudio.needle.classification.cohort import FULL, Cohort, Subject
from emgstudio.needle.classification.evidence import Evidence, describe_outliers, weigh_evidence
from emgstudio.needle.classification.scorer import Scorer
from emgstudio.needle.classification.training_set import FEWEST_UNITS, TrainingSummary
from emgstudio.needle.classification.validation import Validation

DISCLAIMER = "This is decision support, not a diagnosis. EMG Studio is not a certified medical device."

_CLOSE = 0.2
_OTHER_EFFORT = 1.7


@dataclass(frozen=True)
class ClassifierEvaluation:
    validation: Validation
    answers: tuple[Answer, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class NeedleModel:
    """A trained classifier of needle EMG. `train_classifier`, `built_in_classifier` and `load_model` give one.

    Attributes
    ----------
    classifier
        The name of its method.
    labels
        Its classes.
    validations
        Each `Validation` that it has had.
    credit
        Whose recordings it was trained on.
    warnings
        What its training had to say.
    features, scorer, basis
        Internal.
    """

    classifier: str
    features: str
    labels: tuple[str, ...]
    scorer: Scorer = field(repr=False)
    basis: TrainingSummary = field(repr=False)
    validations: tuple[Validation, ...] = field(default=(), repr=False)
    credit: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def simulated(self) -> bool:
        return self.basis.simulated

    def classify(self, cohort: Cohort) -> list[Answer]:
        """Say which class each subject is most like.

        Parameters
        ----------
        cohort
            The subjects, who need no labels.

        Returns
        -------
        list of Answer
            One for each subject, in their order.
        """
        return [self.answer(subject, self._weaknesses) for subject in cohort.subjects]

    def test(self, cohort: Cohort) -> ClassifierEvaluation:
        """Test the classifier. Any subject that it was trained on is left out.

        Parameters
        ----------
        cohort
            Labelled subjects.

        Returns
        -------
        ClassifierEvaluation
            The `validation`, the `answers` and any `warnings`.
        """
        known = {label.casefold() for label in self.labels}
        labelled = [subject for subject in cohort.subjects if (subject.label or "").casefold() in known]
        fresh = [subject for subject in labelled if not self.basis.has_seen(subject)]
        warnings = list(cohort.warnings)
        if strange := [subject.name for subject in cohort.subjects if subject not in labelled]:
            warnings.append(f"Left out, as their label is none of {', '.join(self.labels)}: {', '.join(strange)}.")
        if len(fresh) < len(labelled):
            warnings.append(f"Left out, as the classifier was trained on them: {len(labelled) - len(fresh)} subjects.")
        if not fresh:
            raise InputError(f"{cohort.name} has no subject to test on. {warnings[-1]} Choose other subjects.")
        answers = tuple(self.answer(subject, self._weaknesses) for subject in fresh)
        return ClassifierEvaluation(
            Validation.of("separate set", cohort.name, self.labels, answers), answers, tuple(warnings)
        )

    def answer(self, subject: Subject, weaknesses: tuple[str, ...] = ()) -> Answer:
        logits = self.scorer.pooled_logits(subject.rows(self.features, self.basis.recipe))
        scores = np.exp(logits - np.logaddexp.reduce(logits))
        best, second = np.argsort(-scores, kind="stable")[:2].tolist()
        doubts = [*self.basis.doubts(subject), *weaknesses]
        if scores[best] - scores[second] < _CLOSE:
            doubts.append(f"The scores of {self.labels[best]} and {self.labels[second]} are close.")
        spellings = {label.casefold(): label for label in self.labels}
        return Answer(
            subject=subject.name,
            label=self.labels[best],
            scores=dict(zip(self.labels, scores.tolist(), strict=True)),
            inconclusive=bool(doubts),
            findings=self._findings(subject, best),
            warnings=(*doubts, *subject.warnings),
            notes=tuple(self._notes(subject)),
            truth=subject.label and spellings.get(subject.label.casefold(), subject.label),
            simulated=self.simulated or subject.simulated,
        )

    def _findings(self, subject: Subject, chosen: int) -> tuple[Evidence, ...]:
        if not (subject.accepted if subject.in_study else subject.units or subject.muaps):
            return ()
        if self.features == "ar" or self.basis.recipe == 1:
            return describe_outliers(subject, self.basis)
        return weigh_evidence(subject, self.scorer, self.labels, chosen)

    @functools.cached_property
    def _weaknesses(self) -> tuple[str, ...]:
        if not self.validations:
            return ("The classifier had too few subjects to be validated. Train it on more.",)
        if self.validations[0].balanced_accuracy.low <= 1 / len(self.labels):
            return ("The classifier was not shown to do better than chance. Train it on more subjects.",)
        return ()

    def _notes(self, subject: Subject) -> list[str]:
        records, muscles = subject.active, ", ".join(self.basis.muscles)
        accepted, silent = len(subject.accepted), len(subject.records) - len(records)
        is_old = self.features == "traits" and self.basis.recipe == 1
        fullness = subject.pattern_log("fullness")
        other_effort = abs(fullness - self.basis.overall.get("fullness", (fullness, 0))[0]) > np.log(_OTHER_EFFORT)
        seen, unnamed = self.basis.has_seen(subject), not all(each.muscle for each in records)
        clipped = any(each.profile.clipped for each in records)
        notes = {
            "The classifier was trained on this very recording, so this is no test of it.": seen,
            f"The muscle is not given. The training set has {muscles}.": muscles and unnamed,
            f"It rests on the {accepted} accepted units, and on the whole pattern.": accepted >= FEWEST_UNITS,
            f"Left out for lack of activity: {silent} of {len(subject.records)} recordings.": silent,
            "A recording is clipped, so the largest amplitudes are too small.": clipped,
            "The effort is unlike that of the training set, and can be allowed for only roughly.": other_effort,
            "The pattern is too full for single units to count much.": fullness > np.log(FULL) and not accepted,
            "This classifier is of an older kind, whose reasons need not follow physiology, so the findings only "
            "describe. Train it again to get reasons.": is_old,
            "This classifier goes by AR coefficients, so the findings only describe.": self.features == "ar",
        }
        return [note for note, applies in notes.items() if applies]
