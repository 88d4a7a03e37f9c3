"""The detectors and clusterings by name. Each loads on first use, and the first is the default."""

from typing import Any

from emgstudio.lazy_imports import Table

DETECTORS: Table[Any] = Table(
    "detector",
    "emgstudio.needle.detection",
    {"peak": "peak:detect", "extraction-points": "extraction_points:detect", "wavelet": "wavelet:detect"},
)
"""Each is a `detection.candidates.Detector`."""

CLUSTERINGS: Table[Any] = Table(
    "clustering",
    "emgstudio.needle.decomposition",
    {"templates": "templates.clustering:cluster", "euclidean": "euclidean:cluster"},
)
"""Each is a `decomposition.Clustering`."""
