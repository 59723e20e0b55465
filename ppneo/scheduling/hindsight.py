"""Questions to the engine about a schedule that is stored, for `ppneo why`.

Inherited priorities, the turns at which jobs were fitted in, and the times at which they were ready are not stored.
They follow from the plan's analysis and a few stored finishes. So the plan need not be scheduled again, which
`--stable` would not let come out the same anyway.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Floats
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Reason
from ppneo.plan.times import NEVER
from ppneo.scheduling.engine import analyse
from ppneo.scheduling.explanation import Rank
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.link_kinds import kinds_of
from ppneo.scheduling.past import actual_dates, links_to_the_past
from ppneo.scheduling.readiness import allowed_by_link, release_times
from ppneo.scheduling.turns import every_turn

StoredFinishes = Callable[[Sequence[str]], Mapping[str, int]]
"""Gives the finish of those of these jobs that have one, by id."""


class _Link(NamedTuple):
    predecessor: int
    kind: np.void


class PastLink(NamedTuple):
    """A dependency that counts from an actual date."""

    allows_start: int
    awaited: str
    type: str
    happened: int


class Hindsight:
    def __init__(self, plan: Plan, now: int, stored_finishes: StoredFinishes) -> None:
        self._analysis = analyse(plan, now)
        self._plan, self._now, self._stored_finishes = self._analysis.plan, now, stored_finishes
        self._precedence = self._analysis.layout.precedence

    def rank(self, id: str) -> Rank:
        """With which a job competed for its role. It has no priority and no turn if it has left the open work since."""
        job = self._job(id)
        node = NONE if job is None else self._analysis.layout.node_of_job[job]
        if node == NONE:
            return Rank(priority=0, turn=np.inf)
        return Rank(float(self._analysis.urgency.priority[node]), float(self._turn_of_node[node]))

    def ready(self, id: str, start: int) -> int | None:
        """When only its role was left for an activity to wait for, open or not. None if it has left the plan.

        Only for an activity whose links, and those of the deliverables around it, all count from a finish.
        """
        job = self._job(id)
        if job is None:
            return None
        around = self._with_deliverables_around(job)
        node = self._analysis.layout.node_of_job[job]
        from_the_past = self._analysis.net.allowed_from[node] if node != NONE else self._now
        release = int(
            release_times(self._plan, np.array(around), self._now, of_roles=node == NONE).max(initial=from_the_past)
        )
        into_entries = [link for each in around for link in self._links_into(self._precedence.entry[each])]
        dependencies = [link for link in into_entries if link.kind["reason"] == Reason.DEPENDENCY]
        allowed = [time for _, time in self._allowed_starts(job, dependencies)]
        return max([release, *allowed, *self._turn_in_deliverable(job, start)])

    def link_to_the_past(self, id: str) -> PastLink | None:
        """Of the links that count from an actual date, the one that holds a job back longest."""
        job, plan = self._job(id), self._plan
        if job is None:
            return None
        began, ended = actual_dates(plan)
        ended[self._analysis.layout.node_of_job != NONE] = -NEVER
        is_around = np.isin(np.arange(len(plan)), self._with_deliverables_around(job))
        links, found = links_to_the_past(plan, began, ended, of_jobs=is_around), []
        for waiting, other, kind in zip(links.job.tolist(), links.other.tolist(), kinds_of(plan, links), strict=True):
            if waiting == job or not kind["to_finish"]:
                dates = began[other], ended[other]
                allowed = allowed_by_link(plan.clocks, kind, *dates, plan.clock[job], plan.duration[job]).start
                type = ("S" if kind["from_start"] else "F") + ("F" if kind["to_finish"] else "S")
                happened = began[other] if kind["from_start"] else ended[other]
                found.append(PastLink(int(allowed), plan.ids[other], type, int(happened)))
        return max(found, default=None)

    def _turn_in_deliverable(self, job: int, start: int) -> Iterator[int]:
        """What the earlier steps and the parts of its deliverable allow.

        `--stable` may have moved a step past the start of the next. That one then queued from the step before.
        """
        steps = [job]
        while steps:
            links = [link for link in self._links_into(steps.pop()) if link.kind["reason"] != Reason.DEPENDENCY]
            for link, time in self._allowed_starts(job, links):
                if time < start:
                    yield time
                elif link.kind["reason"] == Reason.SEQUENCE:
                    steps.append(link.predecessor)

    def _allowed_starts(self, job: int, links: list[_Link]) -> Iterator[tuple[_Link, int]]:
        ids, clocks = self._plan.ids, self._plan.clocks
        clock, duration = self._plan.clock[job], self._plan.duration[job]
        finishes = self._stored_finishes([ids[link.predecessor] for link in links])
        for link in links:
            if (finish := finishes.get(ids[link.predecessor])) is not None:
                yield link, int(allowed_by_link(clocks, link.kind, NEVER, finish, clock, duration).start)

    def _links_into(self, node: int) -> list[_Link]:
        """The edges that lead from jobs, rather than from gates, to a node of the precedence graph."""
        edges = slice(self._upward.first[node], self._upward.first[node + 1])
        return [
            _Link(predecessor, self._precedence.link_kinds[label])
            for predecessor, label in zip(self._upward.head[edges].tolist(), self._upward.label[edges], strict=True)
            if predecessor < len(self._plan)
        ]

    def _with_deliverables_around(self, job: int) -> list[int]:
        found: dict[int, None] = {}
        # An edit since the last sync may have put a deliverable inside itself.
        while job != NONE and job not in found:
            found[job] = None
            job = int(self._analysis.layout.parent_job[job])
        return list(found)

    def _job(self, id: str) -> int | None:
        ids = self._plan.ids
        place = bisect_left(ids, id)
        return place if place < len(ids) and ids[place] == id else None

    @cached_property
    def _upward(self) -> Graph:
        return self._precedence.graph.reversed()

    @cached_property
    def _turn_of_node(self) -> Floats:
        return every_turn(self._analysis.net, self._analysis.urgency.due)
