"""Decomposition sorts candidate MUAPs into the firing trains of motor units."""

from collections.abc import Callable

from emgstudio.needle.preprocessing.signal import NeedleSignal
from emgstudio.needle.settings import NeedleSettings
from emgstudio.progress import Progress
from emgstudio.recording import Indices, Samples

Clustering = Callable[[NeedleSignal, Indices, NeedleSettings, Progress], list[Samples]]
"""Takes the candidates' peaks, and gives each unit's firing times in seconds."""
