"""The system libraries that Qt needs on Linux."""

from __future__ import annotations

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

MANAGERS = {
    "apt-get": [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends"]],
    "dnf": [["dnf", "install", "-y"]],
    "pacman": [["pacman", "-S", "--needed", "--noconfirm"]],
}
FONT = "a font"
PACKAGES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    FONT: ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
}
"""The package that holds each, in the order of `MANAGERS`."""
SCRIPT_FONTS = {
    "ko": ("fonts-wqy-microhei", "wqy-microhei-fonts", "wqy-microhei"),
    "hi": ("fonts-freefont-ttf", "gnu-free-serif-fonts", "gnu-free-fonts"),
}
"""By a language that shows the lack: Chinese, Japanese and Korean, and then the scripts of South Asia and others."""


def provide() -> bool:
    """Install what is missing as root, or else print the command that does. True if nothing is missing then."""
    missing = find_missing() if sys.platform == "linux" else []
    if not missing:
        return True
    manager = next(filter(shutil.which, MANAGERS), None)
    if manager is None:
        print(f"The window needs {', '.join(missing)}. Install them with your package manager.", file=sys.stderr)
        return False
    commands = install_commands(manager, missing)
    if is_root():
        print("Installing the system libraries that the window needs.", file=sys.stderr, flush=True)
        _run(commands)
        if not find_missing():
            return True
    typed = " && ".join(" ".join(["sudo", *command]) for command in commands)
    print(
        f"The window needs system libraries that are missing. Run this, and start again:\n\n    {typed}\n",
        file=sys.stderr,
    )
    return False


def provide_fonts() -> None:
    """As root, add fonts for names in other scripts. All else works without them, and a report says if one lacks."""
    manager = next(filter(shutil.which, MANAGERS), None)
    if sys.platform == "linux" and manager and is_root():
        missing = [language for language in SCRIPT_FONTS if not _has_font_for(language)]
        _run(install_commands(manager, missing) if missing else [])


def install_commands(manager: str, missing: list[str]) -> list[list[str]]:
    packages = dict.fromkeys({**PACKAGES, **SCRIPT_FONTS}[name][list(MANAGERS).index(manager)] for name in missing)
    *preparations, install = MANAGERS[manager]
    return [*preparations, [*install, *packages]]


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def find_missing() -> list[str]:
    return [name for name in PACKAGES if not (_has_font() if name == FONT else _loads(name))]


def _run(commands: list[list[str]]) -> None:
    for command in commands:
        subprocess.call(command, stdout=sys.stderr, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})


def _has_font_for(language: str) -> bool:
    lister = shutil.which("fc-list")
    return bool(lister and subprocess.run([lister, f":lang={language}"], capture_output=True).stdout)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    return any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))


if __name__ == "__main__":
    provide_fonts()
    sys.exit(not provide())
