"""Work on a second thread.

That gains time because compiled loops and waits for Neo4j release the interpreter's lock.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

WORTH_A_THREAD = 20_000
"""With fewer nodes than this, work is not split over two threads."""
PROGRESS_SECONDS = 5.0
# On Windows a wait without a time limit does not hear Ctrl-C, so long waits are made of short ones.
_WAKE_SECONDS = 0.2

One = TypeVar("One")
Other = TypeVar("Other")

log = logging.getLogger(__name__)


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class once(Generic[One]):  # noqa: N801
    """A property that is worked out on first use, for objects of which several threads have their own.

    Before Python 3.12, `functools.cached_property` has one lock for all objects of a class. Work on a small component
    would wait at it for that on a large one.
    """

    def __init__(self, method: Callable[[Any], One]) -> None:
        self._method, self.__doc__ = method, method.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> One:
        value = vars(instance)[self._method.__name__] = self._method(instance)
        return value


def outcome(work: Future[One]) -> One:
    """Wait for work on another thread, in a way that Ctrl-C can end."""
    while not work.done():
        wait([work], _WAKE_SECONDS)
    return work.result()


def as_they_end(works: Iterable[Future[One]]) -> Iterator[Future[One]]:
    """Wait for several pieces of work in the same way, and give each as soon as it has ended."""
    waiting = set(works)
    while waiting:
        ended, waiting = wait(waiting, _WAKE_SECONDS, FIRST_COMPLETED)
        yield from ended


def wait_until(event: threading.Event) -> None:
    """Wait for an event, in a way that lets signal handlers run."""
    while not event.wait(_WAKE_SECONDS):
        pass


def side_by_side(nodes: int, one: Callable[[], One], other: Callable[[], Other]) -> tuple[One, Other]:
    """Two independent pieces of work, each on a core of its own if there are enough nodes."""
    if nodes < WORTH_A_THREAD:
        return one(), other()
    with ThreadPoolExecutor(1) as second_core:
        started = second_core.submit(other)
        return one(), outcome(started)


def ahead(items: Iterator[One]) -> Iterator[One]:
    """The same items, none of which may be None. Another thread makes the next while the caller uses this one."""
    with ThreadPoolExecutor(1) as maker:
        following = maker.submit(next, items, None)
        while (item := outcome(following)) is not None:
            following = maker.submit(next, items, None)
            yield item


@contextmanager
def every(seconds: float, action: Callable[[], object]) -> Iterator[Callable[[], None]]:
    """Repeat an action for as long as the block lasts. Yields a function that puts off the next time."""
    ended = threading.Event()
    due = time.monotonic() + seconds

    def put_off() -> None:
        nonlocal due
        due = time.monotonic() + seconds

    def repeat() -> None:
        while not ended.wait(due - time.monotonic()):
            if time.monotonic() >= due:
                action()
                put_off()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield put_off
    finally:
        ended.set()
        thread.join()


@contextmanager
def progress(stage: str) -> Iterator[Callable[[str], None]]:
    """Log the stage every few seconds, so that quick work stays silent. Yields a function that sets the next stage."""

    def set_stage(next_stage: str) -> None:
        nonlocal stage
        stage = next_stage

    began = time.monotonic()
    with every(PROGRESS_SECONDS, lambda: log.info("%s (%.0f s)", stage, time.monotonic() - began)):
        yield set_stage
