"""What the service still has to do, besides marked edits."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints
from ppneo.store.schedules import Header
from ppneo.sync.grouping import packed
from ppneo.sync.pulling import Task
from ppneo.sync.settler import Outcome

# Small, because an edit may have to wait for one batch.
BATCH_NODES = 2000
FIRST_RETRY_SECONDS, LONGEST_RETRY_SECONDS = 1.0, 10.0


@dataclass(frozen=True)
class _Retry:
    task: Task
    at: float
    after: float
    units: int


class Sighting(NamedTuple):
    """A component as a sweep read it: its nodes, ascending, and the fingerprint of each."""

    handles: Ints
    prints: Ints


class Backlog:
    """The sweeper's thread adds suspects and strays; all else happens on the thread of the passes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._suspects: dict[str, Sighting] = {}
        self._strays: deque[Task] = deque()
        self._behind: dict[str, int] = {}
        self._in_pieces: dict[str, int] = {}
        self._retries: dict[int, _Retry] = {}

    def __len__(self) -> int:
        return len(self._suspects) + len(self._strays) + len(self._behind) + len(self._retries)

    @property
    def stalled(self) -> int:
        return sum(retry.units for retry in [*self._retries.values()])

    def suspect(self, key: str, sighting: Sighting) -> None:
        with self._lock:
            self._suspects[key] = sighting

    def found_strays(self, tasks: Iterable[Task]) -> None:
        with self._lock:
            self._strays = deque(tasks)

    def fall_behind(self, headers: Iterable[Header]) -> None:
        oldest_first = sorted(headers, key=lambda header: (header.as_of is not None, header.as_of))
        self._behind = {header.key: header.nodes for header in oldest_first}

    def turn(self, confirmed: Callable[[dict[str, Sighting]], list[str]], idle: bool) -> Iterator[Task]:
        """One task of each kind that is waiting, so that no kind starves another."""
        with self._lock:
            keys = _first_batch((key, len(seen.handles) + 1) for key, seen in self._suspects.items())
            seen = {key: self._suspects.pop(key) for key in keys}
            stray = self._strays.popleft() if self._strays else None
        stalled = {key for retry in self._retries.values() for key in retry.task.keys} if seen else set()
        if seen and (keys := [key for key in confirmed(seen) if key not in stalled]):
            yield Task(keys, split=False)
        if stray:
            yield stray._replace(split=False, trusting=True)
        if keys := _take_batch(self._behind):
            yield Task(keys, split=False)
        seed = min(self._retries, key=lambda seed: self._retries[seed].at, default=None)
        if seed is not None and (retry := self._retries[seed]).at <= time.monotonic():
            self._retries[seed] = replace(retry, at=time.monotonic() + LONGEST_RETRY_SECONDS)
            yield retry.task
        if idle and len(self) == len(self._retries) and (keys := _take_batch(self._in_pieces)):
            yield Task(keys)

    def settled(self, outcome: Outcome) -> None:
        for key in outcome.keys:
            self._behind.pop(key, None)
            self._in_pieces.pop(key, None)
        self._in_pieces |= outcome.in_pieces
        tried = {
            seed: self._retries.pop(seed).after
            for seed, retry in [*self._retries.items()]
            if retry.task is outcome.task or outcome.keys.issuperset(retry.task.keys)
        }
        for group in outcome.stalled:
            keys, seeds = {key for unit in group for key in unit.keys}, sorted(s for unit in group for s in unit.seeds)
            seed = seeds[0] if seeds else hash(min(keys))
            after = (
                0 if len(group) > 1 else min(max(2 * tried.get(seed, 0), FIRST_RETRY_SECONDS), LONGEST_RETRY_SECONDS)
            )
            task = Task(keys, np.array(seeds, np.int64), split=outcome.task.split)
            self._retries[seed] = _Retry(task, time.monotonic() + after, after, len(group))


def _first_batch(sizes: Iterable[tuple[str, int]]) -> list[str]:
    return next(packed(sizes, BATCH_NODES), [])


def _take_batch(sizes: dict[str, int]) -> list[str]:
    keys = _first_batch(sizes.items())
    for key in keys:
        del sizes[key]
    return keys
