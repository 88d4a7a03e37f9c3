"""The same work on many items, on all cores."""

import time
import warnings
from collections.abc import Callable, Sequence
from typing import TypeVar

from emgstudio.lazy import LazyModule
from emgstudio.progress import Progress

joblib = LazyModule("joblib")

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORTH_STARTING_S = 6.0
"""Work that is expected to take less is over before other processes would have paid for their start."""


def in_parallel(
    work: Callable[[Item, Progress], Result], items: Sequence[Item], message: str, progress: Progress
) -> list[Result]:
    """The results in order. It begins in this process, and brings in others once the pace shows them to be worth it."""
    results: list[Result] = []
    times_s: list[float] = []

    def step() -> Progress:
        done = len(results)
        return progress.part(done / len(items), (done + 1) / len(items), f"{message}: {done + 1} of {len(items)}")

    for item in items:
        # The quicker of the last two, as the first pays for imports.
        if times_s[1:] and min(times_s[-2:]) * (len(items) - len(results) - 1) > _WORTH_STARTING_S:
            break
        began = time.perf_counter()
        step().report(0, "")
        results.append(work(item, step()))
        times_s.append(time.perf_counter() - began)
    if rest := items[len(results) :]:
        jobs = (joblib.delayed(_alone)(work, item) for item in rest)
        outcomes = joblib.Parallel(n_jobs=-1, return_as="generator", batch_size=1, max_nbytes=None)(jobs)
        try:
            for result in outcomes:
                step().report(1, "")
                results.append(result)
        finally:
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # Of the work that a cancel drops.
                outcomes.close()
    return results


def _alone(work: Callable[[Item, Progress], Result], item: Item) -> Result:
    return work(item, Progress())
