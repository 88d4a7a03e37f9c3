"""Where the files that come with the program are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the resources inside the package; in a checkout they lie beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
