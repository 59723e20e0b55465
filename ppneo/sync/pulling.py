"""Reads what it takes to settle some components: from the graph, and from memory where that still holds."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import tzinfo
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.plan.amending import amend
from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.validation import validate
from ppneo.store import fingerprints, plans
from ppneo.store.database import Run
from ppneo.store.results import Results
from ppneo.store.schedules import Header, read_headers
from ppneo.sync.grouping import Grouping, group
from ppneo.sync.warm import Settled, Warm
from ppneo.threads import side_by_side


class Task(NamedTuple):
    """Components to settle, by their keys or by nodes in them."""

    keys: Collection[str] = ()
    seeds: Ints = plans.NO_HANDLES
    marked: bool = False
    """The seeds are all the nodes that changed, so the rest may come from memory."""
    split: bool = True
    trusting: bool = False
    """Components whose fingerprints are unchanged need not be scheduled again."""
    confined: bool = False
    """Another task runs at the same time, so this one must keep to its own components."""


@dataclass(frozen=True)
class Pulled:
    draft: Draft
    calendars: Draft
    repeated: Collection[tuple[str, str]]
    prints: Ints
    grouping: Grouping
    stored: Results
    keys: set[str]
    headers: dict[str, Header]
    earlier: Settled | None
    amended: Plan | None = None
    """The plan, if it is the earlier one with other values. `stored` is then the earlier results."""


def pull(read: Run, task: Task, warm: Warm, repeated: Collection[tuple[str, str]], zone: tzinfo) -> Pulled:
    earlier, warm_keys = warm.largest(task.keys) or (None, set())
    if earlier and read_headers(read, warm_keys) != {key: earlier.headers[key] for key in warm_keys}:
        earlier = None
    pulled = None
    if earlier and task.marked and set(task.keys) == warm_keys == set(earlier.headers) and repeated == earlier.repeated:
        pulled = _amended(read, earlier, task.seeds, zone)
    pulled = pulled or _read(read, task, earlier, warm_keys if earlier and task.marked else set(), repeated)
    warm.forget(pulled.keys)
    return pulled


def _read(
    read: Run, task: Task, earlier: Settled | None, known_keys: set[str], repeated: Collection[tuple[str, str]]
) -> Pulled:
    known = plans.NOTHING
    if earlier and known_keys:
        is_known = np.isin(earlier.grouping.keys, [*known_keys])[earlier.grouping.component]
        known = earlier.draft.select(is_known & (find(task.seeds, earlier.draft.handle) < 0))
    seeds = plans.distinct(np.append(task.seeds, plans.members(read, set(task.keys) - known_keys)))

    def plan() -> tuple[Draft, set[str]]:
        return plans.pull(read, task.keys, seeds, known, confined=task.confined)

    def results() -> Results:
        stored = Results.read(read, seeds)
        if task.trusting:
            _ = stored.fingerprints  # The plan takes longer to read, so there is time for these now.
        return stored

    found, stored = side_by_side(0 if task.confined else len(seeds), plan, results)
    draft, keys = found
    if task.confined and not task.keys and (find(seeds, draft.handle) < 0).any():
        raise plans.OverlapError
    fresh = draft.handle[find(known.handle, draft.handle) < 0]
    stored = stored.updated(fresh, Results.read(read, fresh[find(seeds, fresh) < 0]))
    if earlier and len(known):
        stored = earlier.results.updated(draft.handle, stored)
    calendars = plans.read_calendars(read, draft)
    prints, grouping = fingerprints.of_plan(draft, calendars, repeated), group(draft, task.split)
    return Pulled(draft, calendars, repeated, prints, grouping, stored, keys, read_headers(read, keys), earlier)


def _amended(read: Run, earlier: Settled, edited: Ints, zone: tzinfo) -> Pulled | None:
    """The short way, for edits that changed nothing but the values of some jobs."""
    is_edited = np.isin(earlier.draft.handle, edited)
    fresh, calendars = plans.read_draft(read, edited), plans.read_calendars(read, earlier.draft)
    if (
        _outline(fresh) != _outline(earlier.draft.select(is_edited))
        or _contents(calendars) != _contents(earlier.calendars)
        or (Results.read(read, fresh.handle).fingerprints != earlier.result_prints[is_edited]).any()
    ):
        return None
    draft, repeated = earlier.draft.with_values_of(fresh), earlier.repeated
    plan = amend(earlier.analysis.plan, draft, fresh.handle, lambda part: validate(part, zone, repeated, calendars))
    if plan is None:
        return None
    prints = earlier.prints.copy()
    prints[is_edited] = fingerprints.of_plan(fresh, calendars, repeated)
    keys, headers = set(earlier.headers), earlier.headers
    return Pulled(draft, calendars, repeated, prints, earlier.grouping, earlier.results, keys, headers, earlier, plan)


def _outline(draft: Draft) -> object:
    """Which nodes there are, and how they are linked."""
    nodes = [column.tolist() for column in (draft.handle, draft.kind, draft.column("id"), draft.column("component"))]
    links = [
        (draft.link[at], draft.source[at], draft.target[at], sorted(draft.link_record(at).items()))
        for at in range(len(draft.link))
    ]
    return nodes, sorted(links)


def _contents(draft: Draft) -> object:
    return {handle: draft.record(row) for row, handle in enumerate(draft.handle.tolist())}
