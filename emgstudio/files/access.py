"""Opening and writing files, with errors for users."""

import codecs
import contextlib
import os
import re
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import platformdirs

from emgstudio.errors import InputError, OutputError
from emgstudio.lazy_imports import LazyModule

charset_normalizer = LazyModule("charset_normalizer")

_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]

PathLike = str | os.PathLike[str]

DAMAGE = (
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    ArithmeticError,
    EOFError,
    OSError,
    RuntimeError,
    MemoryError,
)
"""What unpacking a damaged file can raise."""


def read_bytes(path: Path, limit: int = -1) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose a file in it.")
        with path.open("rb") as file:
            content = file.read(limit)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror}). Check that you may read it.") from None
    if not content:
        raise InputError(f"{path.name} is empty. Export or copy it again.")
    return content


def text_encoding(start: bytes) -> str:
    """UTF-16 or UTF-32, else UTF-8 if these first bytes are that, else Windows-1252 or another script's code page."""
    marks = {b"\xff\xfe\0\0": "utf-32", b"\0\0\xfe\xff": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
    if marked := [encoding for mark, encoding in marks.items() if start.startswith(mark)]:
        return marked[0]
    for pattern, unmarked in ((rb"(?:[\t-\xff]\0){8}", "utf-16-le"), (rb"(?:\0[\t-\xff]){8}", "utf-16-be")):
        if re.match(pattern, start):
            return unmarked
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        # A western language has no long runs of such bytes.
        if words := re.findall(rb"[\x80-\xff]{4}[^\r\n]{0,200}", start[:100_000]):
            found = charset_normalizer.from_bytes(b"\n".join(words), cp_isolation=_OTHER_SCRIPTS).best()
            return found.encoding if found else "cp1252"
        return "cp1252"
    return "utf-8-sig"


def read_text(path: Path, expected: str, limit: int = -1) -> str:
    """The text in the first `limit` bytes, with plain line ends."""
    content = read_bytes(path, limit)
    text = content.decode(text_encoding(content), errors="replace")
    if "\0" in text:
        raise InputError(
            f"{path.name} is not plain text, so it is not {expected}. Save it as UTF-8, or choose another."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def relative_path(path: Path, folder: Path) -> str:
    """With forward slashes, so that a file can name another on any system."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another Windows drive.
        return path.as_posix()


def state_folder() -> Path:
    return Path(os.environ.get("EMGSTUDIO_STATE_DIR") or platformdirs.user_state_path("emgstudio", appauthor=False))


def make_folder(path: Path) -> None:
    with _explaining(path):
        path.mkdir(parents=True, exist_ok=True)


def check_writable(path: Path, overwrite: bool) -> None:
    """For use before long work too, so that its result is not lost to a bad name."""
    with _explaining(path):
        if path.is_dir():
            raise OutputError(f"{path} is a folder. Give a file name.")
        if path.exists() and not overwrite:
            raise OutputError(f"{path} already exists. Choose another name, or overwrite it (--overwrite).")
        if not path.parent.is_dir():
            raise OutputError(f"The folder {path.parent} does not exist. Create it, or choose another.")
        if not os.access(path.parent, os.W_OK):
            raise OutputError(f"You may not write in {path.parent}. Choose another folder.")


def write_atomically(path: Path, content: bytes, overwrite: bool) -> None:
    with replacing(path, overwrite) as file:
        file.write(content)


@contextlib.contextmanager
def replacing(path: Path, overwrite: bool) -> Iterator[BinaryIO]:
    """Whatever happens, `path` is either as it was or holds all that was written."""
    check_writable(path, overwrite)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    with _explaining(path):
        try:
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextlib.contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(
            f"{path} cannot be written ({error.strerror}). Free some space, or choose another place."
        ) from None
