"""Decoders learn gestures from windows of signal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from emgstudio.lazy import Table

if TYPE_CHECKING:
    from emgstudio.gesture.decoders.base import Decoder

DECODERS: Table[type[Decoder]] = Table("decoder", __name__, {"wavelet-svm": "wavelet_svm:WaveletSvm"})
