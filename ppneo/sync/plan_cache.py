"""Plans that the service has scheduled lately, kept so that an edit needs only its own nodes read."""

import threading
from collections import OrderedDict
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from ppneo.arrays import Ints
from ppneo.plan.draft import Draft
from ppneo.plan.schedule import Schedule
from ppneo.plan.validation import RepeatedIds
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.replay import Run
from ppneo.store.results import Results
from ppneo.store.schedules import ScheduleNode
from ppneo.sync.grouping import Grouping


@dataclass(frozen=True)
class StoredPlan:
    """The plan of some whole components, as it was read."""

    draft: Draft
    shared: Draft
    """Their calendars, and the people with a calendar who hold their roles."""
    repeated: RepeatedIds
    fingerprints: Ints
    """Of each node of the draft."""
    grouping: Grouping


class TrueSchedule(NamedTuple):
    """What the engine made of a plan, with nothing held still."""

    run: Run
    schedule: Schedule


@dataclass(frozen=True, eq=False)
class CachedPlan:
    """Components as they stood when their results were last written."""

    plan: StoredPlan
    analysis: Analysis
    true_schedule: TrueSchedule | None
    """What the results came from, unless `--stable` held some work still or no cache could keep it."""
    results: Results
    result_fingerprints: Ints
    schedules: dict[str, ScheduleNode]


class PlanCache:
    """Holds at most `most_nodes`, and drops first the plans that were scheduled longest ago.

    A plan is kept only if one of its components has `smallest_component` nodes or more. Threads may share a cache:
    a cached plan is never changed, and a lock guards the lists of them.
    """

    def __init__(self, most_nodes: int = 0, smallest_component: int = 0) -> None:
        self._most_nodes, self._smallest_component = most_nodes, smallest_component
        self._plan_by_key: dict[str, CachedPlan] = {}
        # Oldest first. A plan may hold several components, and stays until the last of them is forgotten.
        self._keys_by_plan: OrderedDict[CachedPlan, set[str]] = OrderedDict()
        self._lock = threading.RLock()
        self.nodes = 0

    def largest(self, keys: Collection[str]) -> tuple[CachedPlan, set[str]] | None:
        """The largest plan that holds any of these components, and which of them it holds."""
        with self._lock:
            found = {self._plan_by_key[key] for key in keys if key in self._plan_by_key}
            if not found:
                return None
            cached = max(found, key=_size)
            return cached, self._keys_by_plan[cached] & set(keys)

    def held(self, keys: Collection[str]) -> set[str]:
        """Those of these components that are in any of its plans."""
        with self._lock:
            return {key for key in keys if key in self._plan_by_key}

    def has_room_for(self, nodes: int) -> bool:
        """Whether it could hold a plan of this size, if need be in place of all others."""
        return nodes <= self._most_nodes

    def keep(self, cached: CachedPlan) -> None:
        is_worth_it = any(schedule.nodes >= self._smallest_component for schedule in cached.schedules.values())
        if not is_worth_it or not self.has_room_for(_size(cached)):
            return
        with self._lock:
            self.forget(cached.schedules)
            self._plan_by_key |= dict.fromkeys(cached.schedules, cached)
            self._keys_by_plan[cached] = set(cached.schedules)
            self.nodes += _size(cached)
            while self.nodes > self._most_nodes:
                oldest_keys = next(iter(self._keys_by_plan.values()))
                self.forget(list(oldest_keys))

    def forget(self, keys: Collection[str]) -> None:
        with self._lock:
            for key in keys:
                if cached := self._plan_by_key.pop(key, None):
                    self._keys_by_plan[cached].remove(key)
                    if not self._keys_by_plan[cached]:
                        del self._keys_by_plan[cached]
                        self.nodes -= _size(cached)

    def clear(self) -> None:
        with self._lock:
            self.forget(list(self._plan_by_key))


def _size(cached: CachedPlan) -> int:
    return len(cached.plan.draft)
