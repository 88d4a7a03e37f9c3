from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = ROOT / "build" / "bundle"
DIST = ROOT / "dist"

FILE_TYPES = {"emgrec": "EMG recording", "emgstudy": "Needle EMG study", "emgmodel": "EMG decoder or classifier"}
"""Our own, which a double click opens."""
OTHER_SUFFIXES = ("edf", "bdf", "hea", "tdms", "lvm", "c3d", "acq", "xdf")
"""For these, the program is only offered under Open with."""
