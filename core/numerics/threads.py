"""Shares work between the calling thread and one helper.

numpy and QGIS let go of Python's lock while they work on long arrays and lines. Each thread has to
win it back after every call, so the calls must be long, and a third thread gains nothing on two
cores.
"""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Callable, Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

#: How many items are taken ahead of the result that is due.
_AHEAD = 3

_thread = threading.local()


def is_sharing() -> bool:
    """Tell whether this thread is at work on an item of `shared_map`."""
    return getattr(_thread, "is_sharing", False)


def has_second_core() -> bool:
    """Tell whether this process may use more than one core."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0)) > 1
    return (os.cpu_count() or 1) > 1


def shared_map(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`, with `function` in two threads. Only the calling one draws from `items`."""
    if not has_second_core():
        yield from map(function, items)
        return
    helper = ThreadPoolExecutor(1)
    tasks: deque[_Task[Result]] = deque()
    try:
        for item in items:
            tasks.append(_Task(partial(function, item), helper))
            if len(tasks) > _AHEAD:
                yield _first_result(tasks)
        while tasks:
            yield _first_result(tasks)
    finally:
        helper.shutdown(cancel_futures=True)


class _Task(Generic[Result]):
    """Work that is offered to the helper, and can be taken back until the helper starts it."""

    def __init__(self, work: Callable[[], Result], helper: ThreadPoolExecutor) -> None:
        self._work = work
        self.future: Future[Result] = Future()
        with suppress(RuntimeError):  # no thread is to be had, as when Python is shutting down
            self.future = helper.submit(_while_sharing, work)

    def take_back(self) -> None:
        """Do the work in this thread, unless it is begun."""
        if self.future.cancel():
            self.future = Future()
            self.future.set_result(_while_sharing(self._work))


def _first_result(tasks: deque[_Task[Result]]) -> Result:
    """Work on the other tasks for as long as the helper is busy with the first."""
    for task in tasks:
        if tasks[0].future.done():
            break
        task.take_back()
    return tasks.popleft().future.result()


def _while_sharing(work: Callable[[], Result]) -> Result:
    _thread.is_sharing = True
    try:
        return work()
    finally:
        _thread.is_sharing = False
