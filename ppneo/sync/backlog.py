"""What the service still has to do, besides marked edits. Only the thread of the passes changes it."""

import time
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ppneo.arrays import Ints, distinct
from ppneo.store.batches import NO_HANDLES
from ppneo.store.schedules import ScheduleNode
from ppneo.sync.grouping import packed
from ppneo.sync.lanes import LARGE_NODES, Lanes
from ppneo.sync.sweeper import Findings, SweptComponent
from ppneo.sync.task import SERVICE_BATCH_NODES, Outcome, Task
from ppneo.sync.write_groups import WriteGroup

FIRST_RETRY_SECONDS, LONGEST_RETRY_SECONDS = 1.0, 10.0

Confirm = Callable[[dict[str, SweptComponent]], list[str]]
"""Tells which of the components that a sweep reported still need a pass."""


@dataclass(frozen=True)
class _Retry:
    """Components that somebody's lock kept from being written."""

    task: Task
    due_at: float
    waited_seconds: float
    groups: int


class Backlog:
    def __init__(self) -> None:
        self._changed: dict[str, SweptComponent] = {}
        self._new_nodes: deque[Ints] = deque()
        self._named_nodes = NO_HANDLES
        # These two hold the number of nodes of each key.
        self._out_of_date: dict[str, int] = {}
        self._disconnected: dict[str, int] = {}
        # By a node that they contain, which tells a repeated stall from a new one.
        self._retries: dict[int, _Retry] = {}

    def __len__(self) -> int:
        """What waits for a pass. Splitting a key can always wait, so it does not count."""
        return len(self._changed) + len(self._new_nodes) + len(self._out_of_date) + len(self._retries)

    @property
    def stalled(self) -> int:
        # A copy, because the metrics are read from another thread.
        return sum(retry.groups for retry in list(self._retries.values()))

    @property
    def has_findings(self) -> bool:
        return bool(self._changed)

    def add_nodes(self, nodes: Ints) -> None:
        """Have the components of these nodes looked at."""
        self._named_nodes = distinct(np.append(self._named_nodes, nodes))

    def add_findings(self, findings: Findings) -> None:
        self._changed |= findings.changed
        if findings.new_nodes is not None:
            self._new_nodes = deque(findings.new_nodes)

    def reschedule_all(self, schedules: Iterable[ScheduleNode]) -> None:
        """For when now has moved, or nothing from before can be trusted. The oldest schedules go first."""
        oldest_first = sorted(schedules, key=lambda schedule: (schedule.as_of is not None, schedule.as_of))
        self._out_of_date = {schedule.key: schedule.nodes for schedule in oldest_first}

    def next_tasks(self, confirm: Confirm, is_idle: bool, lanes: Lanes) -> Iterator[Task]:
        """One task of each kind that is waiting, so that no kind starves another. What no lane is free for stays."""
        if keys := self._take_changed(confirm, lanes.held_back_keys()):
            yield Task(keys, split=False)
        if len(self._named_nodes):
            nodes, self._named_nodes = self._named_nodes, NO_HANDLES
            yield Task(nodes=nodes, split=False, skip_unchanged=True)
        if (new_nodes := self._take_new_nodes(may_be_large=not lanes.has_background_work)) is not None:
            yield Task(nodes=new_nodes, split=False, skip_unchanged=True)
        if keys := _take_batch(self._out_of_date, lanes.held_back_keys()):
            yield Task(keys, split=False)
        if retry := self._take_due_retry(lanes.held_back_keys()):
            yield retry
        only_retries_wait = len(self) == len(self._retries)
        if is_idle and only_retries_wait and (keys := _take_batch(self._disconnected, lanes.held_back_keys())):
            yield Task(keys, split=True)

    def record(self, outcome: Outcome, is_current: bool) -> None:
        """Strike off what a task did, and plan to try again what it could not write.

        It is not current if now has moved since it began.
        """
        for key in outcome.keys:
            self._out_of_date.pop(key, None)
            self._disconnected.pop(key, None)
        self._disconnected |= outcome.disconnected
        if not is_current:
            self._out_of_date |= outcome.sizes
        was_tried = {
            node: self._retries.pop(node)
            for node, retry in list(self._retries.items())
            if outcome.keys.issuperset(retry.task.keys)
        }
        for groups in outcome.stalled:
            self._plan_retry(groups, was_tried, split=outcome.task.split)

    def _plan_retry(self, groups: list[WriteGroup], was_tried: dict[int, _Retry], split: bool) -> None:
        """Several groups are halved further at once. A single one is the locked one, and waits longer each time."""
        keys = {key for group in groups for key in group.keys}
        nodes = sorted(handle for group in groups for handle in group.handles)
        name = nodes[0] if nodes else hash(min(keys))
        seconds = 0.0
        if len(groups) == 1:
            waited = was_tried[name].waited_seconds if name in was_tried else 0
            seconds = min(max(2 * waited, FIRST_RETRY_SECONDS), LONGEST_RETRY_SECONDS)
        task = Task(keys, np.array(nodes, np.int64), split=split)
        self._retries[name] = _Retry(task, time.monotonic() + seconds, seconds, len(groups))

    def _take_changed(self, confirm: Confirm, held_back: Collection[str]) -> list[str]:
        """A stalled component is left to its retry, which reads it afresh."""
        batch = _first_batch(((key, len(swept.handles) + 1) for key, swept in self._changed.items()), held_back)
        if not batch:
            return []
        stalled = {key for retry in self._retries.values() for key in retry.task.keys}
        confirmed = confirm({key: self._changed.pop(key) for key in batch})
        return [key for key in confirmed if key not in stalled]

    def _take_new_nodes(self, may_be_large: bool) -> Ints | None:
        for place, nodes in enumerate(self._new_nodes):
            if may_be_large or len(nodes) <= LARGE_NODES:
                del self._new_nodes[place]
                return nodes
        return None

    def _take_due_retry(self, held_back: set[str]) -> Task | None:
        """It stays listed, for later, in case the task ends with an error and is never recorded."""
        free = [(name, retry) for name, retry in self._retries.items() if held_back.isdisjoint(retry.task.keys)]
        if not free:
            return None
        name, retry = min(free, key=lambda item: item[1].due_at)
        if retry.due_at > time.monotonic():
            return None
        self._retries[name] = replace(retry, due_at=time.monotonic() + LONGEST_RETRY_SECONDS)
        return retry.task


def _first_batch(sizes: Iterable[tuple[str, int]], held_back: Collection[str]) -> list[str]:
    free = ((key, size) for key, size in sizes if key not in held_back)
    return next(packed(free, SERVICE_BATCH_NODES), [])


def _take_batch(sizes: dict[str, int], held_back: Collection[str]) -> list[str]:
    keys = _first_batch(sizes.items(), held_back)
    for key in keys:
        del sizes[key]
    return keys
