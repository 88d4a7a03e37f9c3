"""The log of bugs. It holds code locations only: an exception's text can quote a patient's file name."""

import datetime
import os
import traceback
from pathlib import Path

import emgstudio


def log_path() -> Path:
    if folder := os.environ.get("EMGSTUDIO_LOG_DIR"):
        return Path(folder) / "emgstudio.log"
    import platformdirs

    return platformdirs.user_log_path("emgstudio", appauthor=False) / "emgstudio.log"


def report_bug(error: BaseException) -> str:
    """Log where `error` came from, and return what to tell the user."""
    now = datetime.datetime.now().isoformat(timespec="seconds")
    lines = [f"{now} emgstudio {emgstudio.__version__}: {type(error).__name__}"]
    for frame in traceback.extract_tb(error.__traceback__):
        place = "/".join(Path(frame.filename).parts[-2:])
        lines.append(f"  {place}:{frame.lineno} in {frame.name}: {frame.line}")
    apology = f"EMG Studio hit a bug ({type(error).__name__}: {error})."
    path = log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="utf-8") as log:
            log.write("\n".join(lines) + "\n")
    except OSError:
        return f"{apology} The log {path} could not be written."
    return f"{apology} Please report it, with the log {path}."
