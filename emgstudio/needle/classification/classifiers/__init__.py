"""Classifiers by name. Each is a scikit-learn estimator."""

from __future__ import annotations

from typing import TYPE_CHECKING

from emgstudio.lazy_imports import Table

if TYPE_CHECKING:
    from emgstudio.needle.classification.classifiers.base import Classifier

CLASSIFIERS: Table[type[Classifier]] = Table(
    "classifier", __name__, {"physiology": "physiology:Physiology", "ar-svm": "ar_svm:ArSvm"}
)
