"""Decoders learn gestures from windows of signal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from emgstudio.lazy_imports import Table

if TYPE_CHECKING:
    from emgstudio.gesture.decoders.base import Decoder

DECODERS: Table[type[Decoder]] = Table(
    "decoder",
    __name__,
    {
        "band-covariance": "band_covariance.decoder:BandCovariance",
        "wavelet-svm": "wavelet_svm.decoder:WaveletSvm",
        "packet-som": "packet_som.decoder:PacketSom",
        "synergy": "synergy.decoder:Synergy",
    },
)

LOOK_BACK_S = {"synergy": 0.5}
"""Decoders that see more than one window's length of signal."""
