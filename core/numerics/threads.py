"""Shares work on long arrays between the calling thread and one helper.

numpy lets go of Python's lock while it works. Each thread has to win it back after every call, so
the calls must be long, and a third thread gains nothing on two cores.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Callable


def has_second_core() -> bool:
    """Tell whether this process may use more than one core."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0)) > 1
    return (os.cpu_count() or 1) > 1


def share_out(work: Callable[[slice], None], blocks: Sequence[slice]) -> None:
    """Work on all blocks. Whichever thread is free takes the next."""
    waiting = iter(blocks)

    def work_on() -> None:
        for block in waiting:
            work(block)

    with ThreadPoolExecutor(1) as pool:
        try:
            helper = pool.submit(work_on)
        except RuntimeError:  # no thread is to be had, as when Python is shutting down
            return work_on()
        work_on()
    return helper.result()
