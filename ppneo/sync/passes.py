"""What the service does each time it wakes: marked edits first, then its backlog."""

import logging
import threading
import time
from collections.abc import Callable, Hashable

from ppneo.store.errors import StoreError
from ppneo.store.journal import Edits, read_edits, record_run
from ppneo.store.schedules import read_headers
from ppneo.store.schema import initialise
from ppneo.store.survey import survey
from ppneo.sync.backlog import Backlog
from ppneo.sync.pulling import Task
from ppneo.sync.report import Report, count
from ppneo.sync.settler import Settler
from ppneo.sync.sweeper import Sweeper

EDITS_AT_ONCE = 1000
LONGEST_PASS_SECONDS = 10
IDLE_AFTER_SECONDS = 2

log = logging.getLogger(__name__)


class Passes:
    """One unbroken spell as the writer. It trusts nothing from before, so it starts with every component."""

    def __init__(self, settler: Settler, stopping: threading.Event, observe: Callable[[Report], None]) -> None:
        self._settler, self._stopping, self._observe = settler, stopping, observe
        self._lease, self._read = settler.lease, settler.lease.database.read
        self.backlog = Backlog()
        self.sweeper = Sweeper(settler, self.backlog, stopping)
        self.commits: Hashable = None
        self._last_commit = time.monotonic()
        self._more_edits = False
        self._now = settler.options.now()
        initialise(self._lease.database)
        settler.survey = survey(self._read)
        settler.warm.clear()
        self.backlog.fall_behind(read_headers(self._read).values())

    def run(self) -> None:
        """Make passes until nothing is left to do."""
        while not self._stopping.is_set() and self._pass():
            pass

    def _pass(self) -> bool:
        report, started = Report(), time.monotonic()
        if (now := self._settler.options.now()) != self._now:
            self._now = now
            self.backlog.fall_behind(read_headers(self._read).values())
        edits = self._edits()
        worked = edits is not None
        if edits:
            with self.sweeper.giving_way():
                self._settle(Task(edits.keys, edits.handles, marked=True, split=False), report)
        while self._background(report):
            worked = True
            if edits or self._stopping.is_set() or time.monotonic() > started + LONGEST_PASS_SECONDS:
                break
            if self._committed():
                break
        if worked:
            self._record(report, edits.marks if edits else [])
        return worked

    def _committed(self) -> bool:
        """Whether anybody else has committed since we last looked."""
        before, self.commits = self.commits, self._lease.foreign_commits()
        if self.commits != before:
            self._last_commit, self._more_edits = time.monotonic(), True
        return self.commits != before

    def _edits(self) -> Edits | None:
        self._committed()
        if not self._more_edits:
            return None
        edits = read_edits(self._read, EDITS_AT_ONCE)
        self._more_edits = len(edits.marks) == EDITS_AT_ONCE
        return edits if edits.marks else None

    def _background(self, report: Report) -> bool:
        idle, worked = time.monotonic() > self._last_commit + IDLE_AFTER_SECONDS, False
        for task in self.backlog.turn(self.sweeper.confirmed, idle):
            self._settle(task, report)
            worked = True
        return worked

    def _settle(self, task: Task, report: Report) -> None:
        commits = self.commits
        try:
            outcome = self._settler.settle(task, self._now, report)
            self.backlog.settled(outcome)
            # What a sweep found under a key that has just been merged away is still to be done.
            if task.marked and len(outcome.keys) > 1:
                self.sweeper.again()
        except StoreError:
            raise
        except Exception:
            log.exception("Components %s were left as they are, after an unexpected error.", sorted(task.keys)[:5])
            self._settler.warm.forget(task.keys)
        # An edit made and undone meanwhile may have been read by us and missed by the sweep.
        if self._lease.foreign_commits() != commits:
            self.sweeper.again()

    def _record(self, report: Report, marks: list[str]) -> None:
        report.stalled = self.backlog.stalled
        record_run(self._lease, self._now, report.figures(), marks)
        self._observe(report)
        cause = f"{count(len(marks), 'edit')}, " if marks else ""
        log.info("%s%s in %.2f s", cause, report, sum(report.seconds.values()))
