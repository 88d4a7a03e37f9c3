"""Where the files that come with the program are."""

import sys
from pathlib import Path

IS_BUNDLE = bool(getattr(sys, "frozen", False))

_PACKAGE = Path(__file__).parent
HOME = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent
"""A wheel or a bundle carries the resources and the manual inside the package. In a checkout they lie beside it."""
RESOURCES = HOME / "resources"
