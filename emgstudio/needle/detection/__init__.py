"""Detectors find candidate potentials. The three here are those of Kaur, Arora and Jain."""

from __future__ import annotations

from typing import TYPE_CHECKING

from emgstudio.lazy_imports import Table

if TYPE_CHECKING:
    from emgstudio.needle.detection.candidates import Detector

DETECTORS: Table[Detector] = Table(
    "detector",
    __name__,
    {
        "peak": "peak:detect",
        "extraction-points": "extraction_points:detect",
        "wavelet": "wavelet:detect",
    },
)
