"""The whole way from a plan to its schedule."""

from dataclasses import dataclass
from datetime import UTC, tzinfo

import numpy as np

from ppneo.arrays import Ints, compiled_if_large
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.critical_chain import critical_chains
from ppneo.scheduling.critical_path import Paths, critical_paths
from ppneo.scheduling.layout import Layout, lay_out, same_shape
from ppneo.scheduling.network import Network, network
from ppneo.scheduling.pieces import NODE, START, STOP
from ppneo.scheduling.problems import does_not_fit, problems
from ppneo.scheduling.propagation import Urgency, propagate, propagate_changes
from ppneo.scheduling.scheduler import Timeline, simulate
from ppneo.scheduling.slack import latest_finishes
from ppneo.threads import side_by_side

# Raise this whenever the same plan can get other results, so that stored schedules are worked out again.
REVISION = 1


@dataclass(frozen=True)
class Analysis:
    """All that is known of a plan before anything is scheduled."""

    plan: Plan
    layout: Layout
    net: Network
    urgency: Urgency
    paths: Paths


def schedule(plan: Plan, now: int, *, preemption: bool = True, zone: tzinfo = UTC) -> Schedule:
    """`zone` is for the times that problems mention."""
    analysis = analyse(plan, now)
    return results(analysis, simulate(analysis.net, analysis.urgency, preemption), zone)


def analyse(plan: Plan, now: int, previous: Analysis | None = None) -> Analysis:
    """With the analysis of an earlier version of the plan, only what changed since is propagated."""
    layout = previous.layout if previous and same_shape(plan, previous.plan) else lay_out(plan)
    net = network(plan, layout, now)

    def urgency() -> Urgency:
        if previous is None:
            return propagate(plan, net)
        return propagate_changes(plan, net, Changes(previous.plan, previous.net, plan, net), previous.urgency)

    return Analysis(plan, layout, net, *side_by_side(len(net.job), urgency, lambda: critical_paths(net)))


def results(analysis: Analysis, timeline: Timeline, zone: tzinfo) -> Schedule:
    plan, net, urgency = analysis.plan, analysis.net, analysis.urgency
    misfits = {job: does_not_fit(plan, job, zone) for job in net.job[timeline.misfit].tolist()}
    is_project = ~net.is_gate & (np.bincount(plan.inside.job, minlength=len(plan)) == 0)[net.job]
    chains, latest_finish = side_by_side(
        len(net.job), lambda: critical_chains(net, timeline, is_project), lambda: latest_finishes(net, timeline)
    )
    late = np.maximum(timeline.finish - plan.deadline[net.job], timeline.start - net.fixed_start)

    job = np.where(~net.is_gate & (timeline.finish < NEVER), net.job, -1)
    job_or_none = np.append(net.job, -1)

    def per_job(column: Ints, absent: int = NEVER) -> Ints:
        return _scatter(column, job, np.full(len(plan), absent))

    def jobs(nodes: Ints) -> Ints:
        return per_job(job_or_none[nodes], -1)

    late_by = per_job(np.where(late > 0, late, NEVER))
    problem = problems(plan, analysis.layout.before, analysis.layout.causes | misfits)
    columns = {
        "start": per_job(_first_work(net.whole, timeline.start)),
        "finish": per_job(timeline.finish),
        "segments": _segments(net, timeline),
        "due": per_job(urgency.due),
        "dependent_work_hours": per_job(urgency.dependent_work),
        "dependent_roles": per_job(urgency.dependent_roles),
        "earliest_finish": per_job(analysis.paths.finish),
        "critical_path_via": jobs(analysis.paths.via),
        "latest_finish": per_job(latest_finish),
        "Critical": per_job(chains.critical.astype(np.int64), 0) > 0,
        "late_hours": late_by,
        "Late": late_by < NEVER,
        "problem": problem,
        "Problem": np.isin(np.arange(len(plan)), list(problem)),
    }
    return Schedule(columns, jobs(chains.waits_for), per_job(chains.reason, -1), jobs(chains.interrupts))


@compiled_if_large
def _scatter(column: Ints, place: Ints, into: Ints) -> Ints:
    for row in range(len(column)):
        if place[row] >= 0:
            into[place[row]] = column[row]
    return into


@compiled_if_large
def _first_work(whole: Ints, start: Ints) -> Ints:
    first = start.copy()
    for node in range(len(first)):
        if whole[node] >= 0:
            first[whole[node]] = min(first[whole[node]], first[node])
    return first


def _segments(net: Network, timeline: Timeline) -> dict[int, list[int]]:
    node = timeline.pieces[:, NODE]
    interrupted = (np.bincount(node + 1, minlength=len(net.job) + 1)[1:] > 1) & (timeline.finish < NEVER)
    pieces = timeline.pieces[np.append(interrupted, False)[node]]
    segments: dict[int, list[int]] = {}
    for job, piece in zip(net.job[pieces[:, NODE]].tolist(), pieces[:, [START, STOP]].tolist(), strict=True):
        segments.setdefault(job, []).extend(piece)
    return segments
