"""Runs large components on threads of their own, so that no edit waits for a component that it has nothing to do with.

The thread of the passes does small work itself, and is the only one that calls `Lanes`. Work waits while other work has
one of its keys, and small work stops at a link into a large component. Only a race can still bring two pieces of work
to the same nodes. That shows when the later one ends, and both are then done again.
"""

import math
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from ppneo.arrays import distinct, find
from ppneo.store.components import Limits
from ppneo.store.journal import UNSYNCED, Mark
from ppneo.sync.report import Report
from ppneo.sync.task import Outcome, Task

LARGE_NODES = 5000
"""Work on more nodes than this gets a lane. Less takes a few tenths of a second."""
LANES = 3
"""Work without marks gets only one of them, so that the others are there for edits."""
UNSIZED = "unsized"
"""Stands in for the key of a large component that has none yet."""


@dataclass(frozen=True, eq=False)
class Work:
    """A task, and the marks that may be deleted once it is done."""

    task: Task
    marks: tuple[str, ...] = ()

    @classmethod
    def of_mark(cls, mark: Mark) -> Self:
        # Splitting a component writes to all its nodes, so it waits until nobody is editing.
        return cls(Task(mark.keys, mark.handles, from_marks=True, split=False), (mark.id,))

    @classmethod
    def joined(cls, edits: list[Self]) -> Self:
        keys = {key for edit in edits for key in edit.task.keys}
        nodes = distinct(np.concatenate([edit.task.nodes for edit in edits]))
        marks = tuple(mark for edit in edits for mark in edit.marks)
        return cls(replace(edits[0].task, keys=keys, nodes=nodes), marks)

    def with_keys(self, keys: Iterable[str]) -> Self:
        return replace(self, task=replace(self.task, keys={*self.task.keys, *keys}))


@dataclass(eq=False)
class Started:
    """Work in a lane."""

    work: Work
    now: int
    report: Report
    outcome: Future[Outcome | None]
    since: float = field(default_factory=time.monotonic)
    ended_meanwhile: list[Outcome] = field(default_factory=list)

    def overlap(self, outcome: Outcome) -> Task | None:
        """What must be done again, if other work wrote to the same nodes meanwhile."""
        met = [other for other in self.ended_meanwhile if (find(outcome.handles, other.handles) >= 0).any()]
        if not met:
            return None
        return Task(outcome.keys.union(*(other.keys for other in met)), split=False)


Runner = Callable[[Task, int, Report, threading.Event], Outcome | None]
"""Does a task from a now, adds to the report, and gives up once the event is set."""


class Lanes:
    """The work that is waiting or in a lane, and the size of every component, by which work is told apart."""

    def __init__(self, run: Runner, sizes: Mapping[str, int]) -> None:
        self._run = run
        self._sizes: dict[str, int] = {}
        self._large_keys = {UNSIZED}
        self._take_sizes(sizes)
        self._waiting: list[Work] = []
        self._started: list[Started] = []
        self._threads, self._stopping = ThreadPoolExecutor(LANES), threading.Event()

    def __len__(self) -> int:
        return len(self._waiting) + len(self._started)

    @property
    def marks(self) -> list[str]:
        """Those that were read, and are not yet done."""
        return [mark for work in self._all_work() for mark in work.marks]

    @property
    def busy_since(self) -> float:
        # A copy, because the service's health is asked from another thread.
        return min((started.since for started in list(self._started)), default=math.inf)

    @property
    def has_background_work(self) -> bool:
        return any(not work.marks for work in self._all_work())

    def add(self, work: Work) -> None:
        is_unsized = len(work.task.nodes) > LARGE_NODES and not work.task.keys
        self._waiting.append(work.with_keys([UNSIZED]) if is_unsized else work)

    def is_small(self, task: Task) -> bool:
        """Whether the thread of the passes may do it at once."""
        return self._size(task) <= LARGE_NODES and self._busy_keys().isdisjoint(task.keys)

    def held_back_keys(self) -> set[str]:
        """The components that the backlog must keep for now."""
        return self._busy_keys() | (self._large_keys if self.has_background_work else set())

    def limits(self) -> Limits:
        """For small work, which may turn out to be linked to more."""
        return Limits(most_nodes=2 * LARGE_NODES, keys_to_avoid=self._busy_keys() | self._large_keys)

    def take_small_edits(self) -> list[Work]:
        """As many of the waiting edits as are small together."""
        taken: list[Work] = []
        keys: set[str] = set()
        room, busy_keys = float(LARGE_NODES), self._busy_keys()
        for work in self._waiting:
            added = self._size(replace(work.task, keys=set(work.task.keys) - keys))
            if work.marks and added <= room and busy_keys.isdisjoint(work.task.keys):
                taken.append(work)
                keys.update(work.task.keys)
                room -= added
        self._remove(taken)
        return taken

    def start_what_can(self, now: int) -> None:
        """Give each free lane the oldest work that it may take."""
        while len(self._started) < LANES and (work := self._take_large()):
            report = Report()
            outcome = self._threads.submit(self._run, work.task, now, report, self._stopping)
            self._started.append(Started(work, now, report, outcome))

    def wait_for_one(self, seconds: float) -> None:
        """Until the work in some lane ends, or for so long."""
        wait([started.outcome for started in self._started], seconds, FIRST_COMPLETED)

    def take_ended(self) -> Started | None:
        ended = next((started for started in self._started if started.outcome.done()), None)
        if ended:
            self._started.remove(ended)
        return ended

    def record(self, outcome: Outcome) -> None:
        """Take note of any work that has ended, small or large."""
        for key in outcome.keys - {UNSIZED}:
            self._sizes.pop(key, None)
            self._large_keys.discard(key)
        self._take_sizes(outcome.sizes)
        for started in self._started:
            started.ended_meanwhile.append(outcome)

    def stop(self, seconds: float | None = None) -> None:
        """End the work in the lanes at its next read or write, and wait for that, or for so many seconds."""
        self._stopping.set()
        wait([started.outcome for started in self._started], seconds)

    def _take_large(self) -> Work | None:
        """An edit takes along the other edits of its components."""
        busy_keys = self._busy_keys()
        free = [work for work in self._waiting if busy_keys.isdisjoint(work.task.keys)]
        if edit := next((work for work in free if work.marks and self._size(work.task) > LARGE_NODES), None):
            keys = set(edit.task.keys)
            together = [work for work in free if work is edit or (work.marks and not keys.isdisjoint(work.task.keys))]
            self._remove(together)
            return Work.joined(together)
        background = next((work for work in free if not work.marks), None)
        if background is None or any(not started.work.marks for started in self._started):
            return None
        self._remove([background])
        return background

    def _remove(self, taken: list[Work]) -> None:
        gone = set(taken)
        self._waiting = [work for work in self._waiting if work not in gone]

    def _all_work(self) -> list[Work]:
        return [*self._waiting, *(started.work for started in self._started)]

    def _busy_keys(self) -> set[str]:
        """A new job's placeholder key is no component, so work that shares only that need not take turns."""
        return {key for started in self._started for key in started.work.task.keys} - {UNSYNCED}

    def _size(self, task: Task) -> float:
        if UNSIZED in task.keys:
            return math.inf
        return len(task.nodes) + sum(self._sizes.get(key, 0) for key in task.keys)

    def _take_sizes(self, sizes: Mapping[str, int]) -> None:
        self._sizes |= sizes
        self._large_keys.update(key for key, nodes in sizes.items() if nodes > LARGE_NODES)
