import multiprocessing
import os
import sys
import time
from pathlib import Path

from threadpoolctl import threadpool_limits

from emgstudio.cli.common.output import table

ROOT = Path(__file__).parents[1]


def data_folder():
    return Path(os.environ.get("EMGSTUDIO_DATA") or sys.exit("Set EMGSTUDIO_DATA to the folder of public recordings."))


def show(heading, titles, rows):
    cells = [[f"{cell:.2f}" if isinstance(cell, float) else cell for cell in row] for row in rows]
    print("", heading, *table(titles, cells), sep="\n", flush=True)


def seconds(work, *arguments, **keywords):
    began = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - began


def in_parallel(function, arguments):
    with multiprocessing.Pool(initializer=threadpool_limits, initargs=(1,)) as pool:
        return pool.starmap(function, arguments, chunksize=1)
