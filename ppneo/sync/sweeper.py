"""Finds edits that left no mark, by reading the whole plan and comparing fingerprints.

A sweep runs on a thread of its own and changes nothing but the sweeper: what it finds goes into a mailbox, which the
thread of the passes empties.
"""

import logging
import threading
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
from ppneo.store.schedules import ScheduleNode, read_schedules
from ppneo.store.survey import Survey, survey
from ppneo.sync.grouping import packed
from ppneo.sync.new_nodes import batches_of_new_nodes
from ppneo.sync.task import SERVICE_BATCH_NODES
from ppneo.sync.throttle import Throttle

NODES_AT_ONCE = 5000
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

    def __init__(self, database: Database, options_fingerprint: int, stopping: threading.Event) -> None:
        self._database, self._options_fingerprint, self._stopping = database, options_fingerprint, stopping
        self.throttle = Throttle(stopping)
        self._survey = Survey()
        self._swept_after: Hashable = None
        self._is_requested = threading.Event()
        self._mailbox, self._mailbox_lock = Findings(), threading.Lock()

    def request(self) -> None:
        """Have one more sweep happen, whether or not anything is committed before it."""
        self._is_requested.set()

    def take_findings(self) -> Findings:
        with self._mailbox_lock:
            findings, self._mailbox = self._mailbox, Findings()
        return findings

    def count_findings(self) -> int:
        with self._mailbox_lock:
            return len(self._mailbox.changed) + len(self._mailbox.new_nodes or ())

    def sweep_if_needed(self, others_commits: Hashable) -> bool:
        """Sweep, unless the last sweep began after these same commits. Returns whether a sweep was completed."""
        if others_commits == self._swept_after and not self._is_requested.is_set():
            return False
        self._is_requested.clear()
        self._swept_after = None
        try:
            self._sweep()
        except PpneoError as error:
            with self._mailbox_lock:
                self._mailbox.error = error
            return False
        self._swept_after = others_commits
        return True

    def _sweep(self) -> None:
        read = self._database.read
        with self.throttle.working():
            self._take_survey()
            schedules = read_schedules(read)
            catalog = components.catalog(read)
            if catalog.has_nodes_without_key:
                new_nodes = batches_of_new_nodes(read, SERVICE_BATCH_NODES)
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
        previous, self._survey = self._survey, survey(self._database.read)
        if self._survey.left_alone.examples != previous.left_alone.examples:
            for complaint in self._survey.left_alone.complaints():
                log.warning("%s", complaint)
        with self._mailbox_lock:
            self._mailbox.survey = self._survey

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
