"""What the service does each time that it wakes: a pass takes the marked edits first, and then the backlog.

It does small components itself, and hands large ones to the lanes.
"""

import logging
import threading
import time
from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import numpy as np

from ppneo.arrays import distinct
from ppneo.store.batches import handles
from ppneo.store.components import PastLimitsError
from ppneo.store.errors import StoreError
from ppneo.store.journal import Mark, read_marks, record_run
from ppneo.store.schedules import read_schedules
from ppneo.store.schema import initialise
from ppneo.store.survey import repeated_after_edits, survey
from ppneo.sync.backlog import Backlog
from ppneo.sync.component_sync import ComponentSync
from ppneo.sync.confirming import still_changed
from ppneo.sync.lanes import UNSIZED, Lanes, Started, Work
from ppneo.sync.report import Report, count
from ppneo.sync.sweeper import Sweeper
from ppneo.sync.task import Outcome, Task

EDITS_AT_ONCE = 1000
LONGEST_PASS_SECONDS = 10
IDLE_AFTER_SECONDS = 2
_NAMESAKES_AT_ONCE = 20

log = logging.getLogger(__name__)


class Passes:
    """The passes that the service makes while it holds the lease without a break.

    Nothing from before is trusted, so they start with every component. They all run on one thread, which owns the
    backlog and the lanes. A lane's thread only runs `_run`, and the sweeper's only reads `others_commits`.
    """

    def __init__(self, sync: ComponentSync, on_pass: Callable[[Report], None]) -> None:
        self._sync, self._on_pass = sync, on_pass
        self._lease, self._read = sync.lease, sync.lease.database.read
        self.backlog = Backlog()
        self.others_commits: Hashable = None
        self._last_commit_at = time.monotonic()
        self._may_have_marks = False
        self._now = sync.options.now()

        initialise(sync.lease.database)
        commits = sync.lease.commits.of_others()
        self.sweeper = Sweeper(sync.lease.database, sync.options.fingerprint, sync.stopping, commits)
        sync.survey = survey(self._read)
        sync.cache.clear()
        schedules = read_schedules(self._read)
        self.backlog.reschedule_all(schedules.values())
        self.lanes = Lanes(self._run, {key: schedule.nodes for key, schedule in schedules.items()})

    def run(self, every: float) -> None:
        """Make passes until nothing is left to do. While only the lanes have work, look for edits this often."""
        while not self._sync.stopping.is_set():
            if self._pass():
                continue
            if not len(self.lanes):
                return
            self.lanes.wait_for_one(every)

    def _pass(self) -> bool:
        """Returns whether there was anything to do."""
        report, deadline = Report(), time.monotonic() + LONGEST_PASS_SECONDS
        self._follow_the_clock()
        while ended := self.lanes.take_ended():
            self._finish_large(ended)
        self._take_in_marks()
        self.lanes.start_what_can(self._now)

        edits = self.lanes.take_small_edits()
        done_marks = self._run_small(edits, report) if edits else []
        has_worked = bool(edits)
        while self._work_on_backlog(report):
            has_worked = True
            if edits:
                break  # Their marks go with the record of this pass, so the backlog gets only one round.
            if self._sync.stopping.is_set() or time.monotonic() > deadline:
                break
            if self._notice_commits():
                break  # A new edit may be waiting.
        self.lanes.start_what_can(self._now)
        if has_worked:
            self._record(report, done_marks)
        return has_worked or self._may_have_marks

    def _follow_the_clock(self) -> None:
        now = self._sync.options.now()
        if now != self._now:
            self._now = now
            self.backlog.reschedule_all(read_schedules(self._read).values())

    def _notice_commits(self) -> bool:
        """Take note of what others have committed since we last looked. Returns whether there may be anything."""
        commits = self._lease.commits.of_others()
        if commits is not None:
            if commits == self.others_commits:
                return False
            self.others_commits, self._last_commit_at = commits, time.monotonic()
        self._may_have_marks = True
        return True

    def _take_in_marks(self) -> None:
        self._notice_commits()
        if not self._may_have_marks:
            return
        marks = read_marks(self._read, EDITS_AT_ONCE, known=self.lanes.marks)
        self._may_have_marks = len(marks) == EDITS_AT_ONCE
        for mark in marks:
            self.lanes.add(Work.of_mark(mark))
        if marks and self.sweeper.relies_on_listener:
            self._follow_repeated_ids(marks)

    def _follow_repeated_ids(self, marks: list[Mark]) -> None:
        """An id that is used twice makes a problem of nodes that nobody edited, and no sweep comes to find that."""
        before = self._sync.survey.repeated
        repeated = repeated_after_edits(self._read, before, distinct(np.concatenate([mark.handles for mark in marks])))
        if repeated == before:
            return
        self._sync.survey = replace(self._sync.survey, repeated=repeated)
        for _, id in sorted(repeated ^ before)[:_NAMESAKES_AT_ONCE]:
            self.backlog.add_nodes(handles(self._read, "sync/read_named", id=id))
        self.sweeper.request_new_survey()

    def _work_on_backlog(self, report: Report) -> bool:
        """Do one task of each kind, or hand it to a lane. Returns whether any was done."""
        self._take_in_findings()
        is_idle = time.monotonic() > self._last_commit_at + IDLE_AFTER_SECONDS
        has_worked = False
        for task in self.backlog.next_tasks(partial(still_changed, self._sync), is_idle, self.lanes):
            if self.lanes.is_small(task):
                self._run_small([Work(task)], report)
                has_worked = True
            else:
                self.lanes.add(Work(task))
        return has_worked

    def _take_in_findings(self) -> None:
        findings = self.sweeper.take_findings()
        if findings.error:
            raise findings.error
        if findings.survey:
            self._sync.survey = findings.survey
        self.backlog.add_findings(findings)

    def _run_small(self, parts: list[Work], report: Report) -> list[str]:
        """Do these together, and return the marks that are done. One that proves to be large waits for a lane."""
        work = Work.joined(parts)
        try:
            outcome = self._run(replace(work.task, limits=self.lanes.limits()), self._now, report, self._sync.stopping)
        except PastLimitsError as error:
            if len(parts) == 1:
                self.lanes.add(work.with_keys(error.keys or [UNSIZED]))
                return []
            middle = len(parts) // 2
            return self._run_small(parts[:middle], report) + self._run_small(parts[middle:], report)
        if outcome:
            self._take_in_outcome(outcome, is_current=True)
        return list(work.marks)

    def _finish_large(self, ended: Started) -> None:
        if outcome := ended.outcome.result():
            self._take_in_outcome(outcome, is_current=ended.now == self._now)
            if again := ended.overlap(outcome):
                self._sync.cache.forget(again.keys)
                self.lanes.add(Work(again))
        self._record(ended.report, ended.work.marks)

    def _run(self, task: Task, now: int, report: Report, stopping: threading.Event) -> Outcome | None:
        """None after an error that is the fault of these components alone."""
        last_sweep_for = self.sweeper.last_sweep_for
        try:
            with self.sweeper.throttle.paused() if task.from_marks else nullcontext():
                return replace(self._sync, stopping=stopping).run(task, now, report)
        except (StoreError, PastLimitsError):
            raise
        except Exception:
            log.exception("Components %s were left as they are, after an unexpected error.", sorted(task.keys)[:5])
            self._sync.cache.forget(task.keys)
            return None
        finally:
            # We may have read an edit that was undone straight after. A sweep that ran meanwhile saw nothing wrong.
            if self.sweeper.last_sweep_for != last_sweep_for:
                self.sweeper.request()

    def _take_in_outcome(self, outcome: Outcome, is_current: bool) -> None:
        self.backlog.record(outcome, is_current)
        self.lanes.record(outcome)
        # What a sweep found under a key that has just been merged away is still to be done.
        has_findings = self.sweeper.may_have_findings() or self.backlog.has_findings
        if outcome.task.from_marks and len(outcome.keys) > 1 and has_findings:
            self.sweeper.request()

    def _record(self, report: Report, marks: Sequence[str]) -> None:
        report.stalled = self.backlog.stalled
        record_run(self._lease, self._now, report.figures(), list(marks))
        self._on_pass(report)
        cause = f"{count(len(marks), 'edit')}, " if marks else ""
        log.info("%s%s in %.2f s", cause, report, sum(report.seconds.values()))
