"""Telling a file's format by its first bytes, and only then by its suffix."""

import re
import zipfile
from pathlib import Path

from emgstudio.errors import InputError
from emgstudio.files.access import read_bytes, text_encoding
from emgstudio.files.readers.contents import MOST_BYTES, check_limit

SUFFIXES = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".lvm", ".asc"), "text"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".ods"), "excel"),
    **{f".{kind}": kind for kind in ("emgrec", "edf", "bdf", "tdms", "c3d", "acq", "xdf", "wav", "mat", "npy", "npz")},
    ".xdfz": "xdf",
    ".hea": "wfdb",
}

_STARTS = {
    rb"SQLite format 3\0": "emgrec",
    rb"0 {7}.{176}[\d ]{8}.{60}[\d ]{4}": "edf",
    rb"\xffBIOSEMI": "bdf",
    rb"TDSm": "tdms",
    rb"XDF:": "xdf",
    rb"(RIFF|RIFX|RF64)....WAVE": "wav",
    rb"MATLAB \d": "mat",
    rb"\x93NUMPY": "npy",
    rb"\xd0\xcf\x11\xe0": "excel",
    rb"[\x01-\x08]\x50.{0,500}\0{8}": "c3d",
    rb"\0\0([\x1e-\x2d]\0\0\0|\0\0\0[\x1e-\xa0])": "acq",
}
_WFDB_HEADER = re.compile(r"(#.*+\s++)*+[\w-]+ \d+( .*)?\s+[\w-]+\.[A-Za-z]{2}\w* \d+")
"""Possessive, as backtracking would double its time with each line of comment."""


def kind_of(path: Path) -> tuple[str, Path]:
    """With the file to open, which for a WFDB signal file is its header."""
    start, suffix = read_bytes(path, 2048), path.suffix.lower()
    if suffix in (".dat", ".bin") and path.with_suffix(".hea").is_file():
        return "wfdb", path.with_suffix(".hea")
    if start.startswith(b"PK\3\4"):
        return _kind_of_archive(path), path
    if known := [kind for pattern, kind in _STARTS.items() if re.match(pattern, start, re.DOTALL)]:
        return known[0], path
    text = start.decode(text_encoding(start), errors="replace")
    is_text = not re.search(r"[\0-\x08]|^%PDF", text.rstrip("\0"))
    if is_text and suffix != ".hea":
        return "wfdb" if _WFDB_HEADER.match(text) else "text", path
    if suffix in SUFFIXES:
        return SUFFIXES[suffix], path
    raise _unknown(path)


def _kind_of_archive(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise InputError(f"{path.name} is a compressed file that is cut short or damaged. Copy it again.") from None
    check_limit(path.name, sum(member.file_size for member in members), MOST_BYTES, "unpacked bytes")
    names = [member.filename for member in members]
    if names and all(name.endswith(".npy") for name in names):
        return "npz"
    if any(name.startswith("xl/") or name == "content.xml" for name in names):
        return "excel"
    raise _unknown(path)


def _unknown(path: Path) -> InputError:
    return InputError(
        f"{path.name} is not a recording in a format that EMG Studio reads. Export the signal as EDF or as a CSV table."
    )
