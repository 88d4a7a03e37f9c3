"""Results as JSON, the same from the command line and the window. Their keys are public: add, but never rename."""

import json
from typing import Any

Summary = dict[str, Any]


def to_json(summary: Summary) -> str:
    return json.dumps(summary, allow_nan=False)
