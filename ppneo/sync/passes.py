"""What the service does each time that it wakes: a pass takes the marked edits first, and then the backlog."""

import logging
import time
from collections.abc import Callable, Hashable
from functools import partial

from ppneo.store.errors import StoreError
from ppneo.store.journal import Edits, read_edits, record_run
from ppneo.store.schedules import read_schedules
from ppneo.store.schema import initialise
from ppneo.store.survey import survey
from ppneo.sync.backlog import Backlog
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.confirming import still_changed
from ppneo.sync.report import Report, count
from ppneo.sync.sweeper import Sweeper
from ppneo.sync.task import Task

EDITS_AT_ONCE = 1000
LONGEST_PASS_SECONDS = 10
IDLE_AFTER_SECONDS = 2

log = logging.getLogger(__name__)


class Passes:
    """The passes that the service makes while it holds the lease without a break.

    Nothing from before is trusted, so they start with every component. They all run on one thread, which owns the
    backlog, the cache and the `ComponentSync`. The sweeper's thread only reads `others_commits`.
    """

    def __init__(self, sync: ComponentSync, on_pass: Callable[[Report], None]) -> None:
        self._sync, self._on_pass = sync, on_pass
        self._lease, self._read = sync.lease, sync.lease.database.read
        self.backlog = Backlog()
        self.sweeper = Sweeper(sync.lease.database, sync.options.fingerprint, sync.stopping)
        self.others_commits: Hashable = None
        self._last_commit_at = time.monotonic()
        self._may_have_marks = False
        self._now = sync.options.now()

        initialise(sync.lease.database)
        sync.survey = survey(self._read)
        sync.cache.clear()
        self.backlog.reschedule_all(read_schedules(self._read).values())

    def run(self) -> None:
        """Make passes until nothing is left to do."""
        while not self._sync.stopping.is_set() and self._pass():
            pass

    def _pass(self) -> bool:
        """Returns whether there was anything to do."""
        report, deadline = Report(), time.monotonic() + LONGEST_PASS_SECONDS
        self._follow_the_clock()
        edits = self._marked_edits()
        if edits:
            with self.sweeper.throttle.paused():
                # Splitting a component writes to all its nodes, so it waits until nobody is editing.
                self._run(Task(edits.keys, edits.handles, from_marks=True, split=False), report)
        has_worked = edits is not None
        while self._work_on_backlog(report):
            has_worked = True
            if edits:
                break  # Their marks go with the record of this pass, so the backlog gets only one round.
            if self._sync.stopping.is_set() or time.monotonic() > deadline:
                break
            if self._notice_commits():
                break  # A new edit may be waiting.
        if has_worked:
            self._record(report, edits.marks if edits else [])
        return has_worked

    def _follow_the_clock(self) -> None:
        now = self._sync.options.now()
        if now != self._now:
            self._now = now
            self.backlog.reschedule_all(read_schedules(self._read).values())

    def _notice_commits(self) -> bool:
        """Take note of what others have committed since we last looked. Returns whether there was anything."""
        before, self.others_commits = self.others_commits, self._lease.others_commits()
        if self.others_commits == before:
            return False
        self._last_commit_at, self._may_have_marks = time.monotonic(), True
        return True

    def _marked_edits(self) -> Edits | None:
        self._notice_commits()
        if not self._may_have_marks:
            return None
        edits = read_edits(self._read, EDITS_AT_ONCE)
        self._may_have_marks = len(edits.marks) == EDITS_AT_ONCE
        return edits if edits.marks else None

    def _work_on_backlog(self, report: Report) -> bool:
        """Do one task of each kind. Returns whether there was any."""
        self._take_in_findings()
        is_idle = time.monotonic() > self._last_commit_at + IDLE_AFTER_SECONDS
        has_worked = False
        for task in self.backlog.next_tasks(partial(still_changed, self._sync), is_idle):
            self._run(task, report)
            has_worked = True
        return has_worked

    def _take_in_findings(self) -> None:
        findings = self.sweeper.take_findings()
        if findings.error:
            raise findings.error
        if findings.survey:
            self._sync.survey = findings.survey
        self.backlog.add_findings(findings)

    def _run(self, task: Task, report: Report) -> None:
        commits_before = self.others_commits
        try:
            outcome = self._sync.run(task, self._now, report)
            self.backlog.record(outcome)
            # What a sweep found under a key that has just been merged away is still to be done.
            if task.from_marks and len(outcome.keys) > 1:
                self.sweeper.request()
        except StoreError:
            raise
        except Exception:
            log.exception("Components %s were left as they are, after an unexpected error.", sorted(task.keys)[:5])
            self._sync.cache.forget(task.keys)
        # We may have read an edit that was undone straight after. A sweep that ran meanwhile saw nothing wrong.
        if self._lease.others_commits() != commits_before:
            self.sweeper.request()

    def _record(self, report: Report, marks: list[str]) -> None:
        report.stalled = self.backlog.stalled
        record_run(self._lease, self._now, report.figures(), marks)
        self._on_pass(report)
        cause = f"{count(len(marks), 'edit')}, " if marks else ""
        log.info("%s%s in %.2f s", cause, report, sum(report.seconds.values()))
