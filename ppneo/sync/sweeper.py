"""Finds edits that left no mark, by reading the whole plan and comparing fingerprints.

A sweep runs on a thread of its own and changes nothing but the sweeper: what it finds goes into a mailbox, which the
thread of the passes empties. Without the listener, any commit may hold such an edit. With it, only a lapse does.
"""

import logging
import threading
import time
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, totals
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.validation import RepeatedIds
from ppneo.store import components, fingerprints, plans
from ppneo.store.database import Database, Run
from ppneo.store.graph_format import check_format
from ppneo.store.listener import Listener, read_listener
from ppneo.store.schedules import ScheduleNode, read_schedules
from ppneo.store.survey import Survey, survey
from ppneo.sync.grouping import packed
from ppneo.sync.new_nodes import read_new_nodes
from ppneo.sync.task import SERVICE_BATCH_NODES
from ppneo.sync.throttle import Throttle

NODES_AT_ONCE = 5000
NET_SECONDS = 600
"""With the listener, a sweep follows a commit only this long after the last sweep, as a net for races."""
NET_SHARE = 0.01
"""And such sweeps take at most this share of the time."""
_NO_COMPONENT = -1

log = logging.getLogger(__name__)


class SweptComponent(NamedTuple):
    """A component as a sweep read it: its nodes, ascending, and the fingerprint of each."""

    handles: Ints
    fingerprints: Ints


@dataclass
class Findings:
    """What sweeps have found since the mailbox was last emptied."""

    survey: Survey | None = None
    changed: dict[str, SweptComponent] = field(default_factory=dict)
    """By key, the components whose plan is not the one that was scheduled."""
    new_nodes: list[Ints] | None = None
    """Batches of the nodes without a key. A later sweep's replace an earlier one's."""
    error: PpneoError | None = None


class Sweeper:
    """Only `sweep_if_needed` runs on the sweeper's thread. The other public methods are for any thread."""

    def __init__(
        self, database: Database, options_fingerprint: int, stopping: threading.Event, others_commits: Hashable
    ) -> None:
        self._database, self._options_fingerprint, self._stopping = database, options_fingerprint, stopping
        self.throttle = Throttle(stopping)
        self._survey, self._is_survey_outdated = Survey(), False
        self._listener = self._reliable_listener()
        self.last_sweep_for: Hashable = self._listener or others_commits
        """Stands for the commits without a mark that came before the last sweep began, or before the passes did."""
        self._swept_after: Hashable = None
        """Stands for all the commits before it, once it is complete."""
        self._net_due_at = 0.0
        self._is_sweeping = False
        self._is_requested = threading.Event()
        self._mailbox, self._mailbox_lock = Findings(), threading.Lock()

    def request(self) -> None:
        """Have one more sweep happen, whether or not anything is committed before it."""
        self._is_requested.set()

    def request_new_survey(self) -> None:
        """As `request`, for a caller who knows better than any survey that has begun, which is therefore dropped."""
        with self._mailbox_lock:
            self._mailbox.survey, self._is_survey_outdated = None, True
        self.request()

    def take_findings(self) -> Findings:
        with self._mailbox_lock:
            findings, self._mailbox = self._mailbox, Findings()
        return findings

    def count_findings(self) -> int:
        with self._mailbox_lock:
            return len(self._mailbox.changed) + len(self._mailbox.new_nodes or ())

    def may_have_findings(self) -> bool:
        return self._is_sweeping or self.count_findings() > 0

    @property
    def relies_on_listener(self) -> bool:
        return self._listener is not None

    def sweep_if_needed(self, others_commits: Hashable) -> float | None:
        """Sweep, unless every commit since the last sweep began has a mark. Returns the seconds of a completed one."""
        try:
            if not self._is_needed(others_commits):
                return None
            self._is_requested.clear()
            self._swept_after, self._is_sweeping = None, True
            self.last_sweep_for = self._listener or others_commits
            worked_before = self.throttle.seconds_worked
            self._sweep()
        except PpneoError as error:
            with self._mailbox_lock:
                self._mailbox.error = error
            return None
        finally:
            self._is_sweeping = False
        self._swept_after = others_commits
        seconds = self.throttle.seconds_worked - worked_before
        self._net_due_at = time.monotonic() + max(NET_SECONDS, seconds / NET_SHARE)
        return seconds

    def _is_needed(self, others_commits: Hashable) -> bool:
        """The listener counts a lapse only after its commit shows, so it is asked also when nothing new has."""
        has_commits = others_commits != self._swept_after
        if has_commits or self._listener:
            self._listener = self._reliable_listener()
        if self._is_requested.is_set() or self._swept_after is None:
            return True
        if self._listener is None:
            return has_commits
        return self._listener != self.last_sweep_for or (has_commits and time.monotonic() > self._net_due_at)

    def _reliable_listener(self) -> Listener | None:
        found = read_listener(self._database.read)
        return found if found and found.is_up_to_date else None

    def _sweep(self) -> None:
        read = self._database.read
        with self.throttle.working():
            self._take_survey()
            schedules = read_schedules(read)
            catalog = components.catalog(read)
            if catalog.has_nodes_without_key:
                new_nodes = read_new_nodes(read).in_batches(SERVICE_BATCH_NODES)
                with self._mailbox_lock:
                    self._mailbox.new_nodes = new_nodes
        scheduled_sizes = {key: schedule.nodes for key, schedule in schedules.items() if not schedule.writing}

        def visibly_changed_first(key: str) -> tuple[bool, str]:
            return scheduled_sizes.get(key) == catalog.sizes.get(key), key

        keys = sorted(schedules.keys() | catalog.sizes.keys(), key=visibly_changed_first)
        for batch in packed(((key, catalog.sizes.get(key, 1)) for key in keys), NODES_AT_ONCE):
            self._compare(batch, schedules)

    def _take_survey(self) -> None:
        """Nodes that are left alone are logged whenever the first few of them differ."""
        check_format(self._database)
        self._is_survey_outdated = False
        previous, self._survey = self._survey, survey(self._database.read)
        if self._survey.left_alone.examples != previous.left_alone.examples:
            for complaint in self._survey.left_alone.complaints():
                log.warning("%s", complaint)
        with self._mailbox_lock:
            self._mailbox.survey = None if self._is_survey_outdated else self._survey

    def _compare(self, keys: list[str], schedules: dict[str, ScheduleNode]) -> None:
        """Read these components, and report those whose plan is not the one that was scheduled."""
        with self.throttle.working():
            nodes = components.members(self._database.read, keys)
        place_of_key = {key: place for place, key in enumerate(keys)}
        # A node keeps these values if it has been deleted, or given another key, since it was listed.
        node_fingerprints, component = np.zeros(len(nodes), np.int64), np.full(len(nodes), _NO_COMPONENT)
        for start in range(0, len(nodes), NODES_AT_ONCE):
            if self._stopping.is_set():
                return
            with self.throttle.working():
                draft, found = read_fingerprints(
                    self._database.read, nodes[start : start + NODES_AT_ONCE], self._survey.repeated
                )
            rows = np.searchsorted(nodes, draft.handle)
            node_fingerprints[rows] = found
            component[rows] = [place_of_key.get(key, _NO_COMPONENT) for key in draft.column("component")]

        is_member = component != _NO_COMPONENT
        sums = totals(component[is_member], node_fingerprints[is_member], len(keys)) + self._options_fingerprint
        sizes = np.bincount(component[is_member], minlength=len(keys))
        for place, key in enumerate(keys):
            schedule = schedules.get(key)
            # A key without a Schedule and without nodes of the plan is another program's `component`.
            is_changed = not schedule.is_for(sums[place]) if schedule else sizes[place] > 0
            if is_changed:
                swept = SweptComponent(nodes[component == place], node_fingerprints[component == place])
                with self._mailbox_lock:
                    self._mailbox.changed[key] = swept


def read_fingerprints(read: Run, nodes: Ints, repeated: RepeatedIds) -> tuple[Draft, Ints]:
    """Those of these nodes that are still the plan's, and the fingerprint of each."""
    draft = plans.read_draft(read, nodes)
    return draft, fingerprints.of_plan(draft, plans.read_shared(read, draft), repeated)
