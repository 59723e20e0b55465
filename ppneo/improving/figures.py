"""A whole plan's schedule, summed up by project and by component. It is what `improve` reports and decides by."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Floats, Ints, totals, with_last
from ppneo.improving.bounds import finish_bounds
from ppneo.improving.objective import Goals, Score, weights
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.scheduling.engine import Analysis
from ppneo.scheduling.network import nearest_above


class Totals(NamedTuple):
    """A row for each group of jobs. `Score` describes the fields; `missed` is all of them."""

    unscheduled: Ints
    missed: Ints
    lateness: Floats
    last_finish: Ints
    total_finish: Floats

    def score(self, group: int, before: "Totals") -> Score:
        whole = Score(*(column[group].item() for column in self))
        return whole._replace(missed=max(whole.missed - int(before.missed[group]), 0))


class Yardstick:
    """Measures schedules of one plan, by the jobs that have dates in the schedule `before`. Its columns go by job."""

    def __init__(self, analysis: Analysis, before: Schedule) -> None:
        self._analysis, self.now = analysis, analysis.net.now
        net, layout = analysis.net, analysis.layout
        self.counts: Flags = (before["finish"] < NEVER) & (layout.node_of_job != NONE)
        self.component: Ints = np.where(self.counts, with_last(net.component, NONE)[layout.node_of_job], NONE)
        self.components = int(net.component.max(initial=NONE)) + 1
        # Inside a deliverable with a problem, a job counts as a project.
        parent = np.where(with_last(self.counts, False)[layout.parent_job], layout.parent_job, NONE)
        self.is_project: Flags = self.counts & (parent == NONE)
        self.project: Ints = np.where(self.counts, nearest_above(parent, self.is_project), NONE)
        self._weight = weights(with_last(net.priority, 0)[layout.node_of_job])

    def goals(self) -> Goals:
        """By node of the analysis."""
        job, is_job = self._analysis.net.job, ~self._analysis.net.is_gate
        deadline = np.where(is_job, self._analysis.plan.deadline[job], NEVER)
        return Goals(self.counts[job], deadline, self._weight[job], self.is_project[job] & is_job)

    def totals(self, schedule: Schedule, group: Ints, groups: int) -> Totals:
        """`group` is `component` or `project`."""
        now, finish, late_by = self.now, schedule["finish"], schedule["late_hours"]
        is_scheduled, is_late = self.counts & (finish < NEVER), self.counts & (late_by < NEVER)
        clashes = self.counts & np.isin(np.arange(len(finish)), list(schedule["ppneo_clash"]))
        ends = self.is_project & is_scheduled
        last_finish = np.full(groups, now)
        np.maximum.at(last_finish, group[ends], finish[ends])
        return Totals(
            unscheduled=np.bincount(group[self.counts & ~is_scheduled], minlength=groups),
            missed=np.bincount(group[is_late | clashes], minlength=groups),
            lateness=totals(group[is_late], (self._weight * late_by)[is_late], groups),
            last_finish=last_finish,
            total_finish=totals(group[ends], (finish[ends] - now).astype(float), groups),
        )

    def bounds(self, group: Ints, groups: int) -> Ints:
        """For each group, a time before which no order finishes it."""
        net = self._analysis.net
        return finish_bounds(net, self._analysis.paths.finish, np.where(net.is_gate, NONE, group[net.job]), groups)

    def possible_gains(self, schedule: Schedule) -> Floats:
        """For each component: the seconds of lateness, and of its projects' finishes, that are not sure to remain."""
        plan, finish, late_by = self._analysis.plan, schedule["finish"], schedule["late_hours"]
        soonest = with_last(self._analysis.paths.finish, NEVER)[self._analysis.layout.node_of_job]
        avoidable = np.where(late_by < NEVER, late_by - np.maximum(soonest - plan.deadline, 0), 0)
        past_bound = np.where(self.is_project, finish - self.bounds(self.project, len(plan)), 0)
        gain: Floats = self._weight * np.maximum(avoidable, 0) + np.maximum(past_bound, 0)
        return totals(self.component[self.counts], gain[self.counts], self.components)
