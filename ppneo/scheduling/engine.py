"""The whole way from a plan to its schedule."""

from dataclasses import dataclass
from datetime import UTC, tzinfo

import numpy as np

from ppneo.arrays import Ints, compiled
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.critical_chain import critical_chains
from ppneo.scheduling.critical_path import earliest_times, last_predecessors
from ppneo.scheduling.graph import topological_order
from ppneo.scheduling.network import Network, network
from ppneo.scheduling.pieces import NODE, START, STOP
from ppneo.scheduling.precedence import Precedence, precedence
from ppneo.scheduling.problems import does_not_fit, faults_and_cycles, problems, stopped_by
from ppneo.scheduling.propagation import Urgency, propagate, propagate_changes
from ppneo.scheduling.scheduler import Timeline, simulate
from ppneo.scheduling.slack import latest_finishes

# Raise this whenever the same plan can get other results, so that stored schedules are worked out again.
REVISION = 1


@dataclass(frozen=True)
class Analysis:
    """All that is known of a plan before anything is scheduled."""

    plan: Plan
    before: Precedence
    causes: dict[int, str]
    net: Network
    urgency: Urgency


def schedule(plan: Plan, now: int, *, preemption: bool = True, zone: tzinfo = UTC) -> Schedule:
    """`zone` is for the times that problems mention."""
    analysis = analyse(plan, now)
    return results(analysis, simulate(analysis.net, analysis.urgency, preemption), zone)


def analyse(plan: Plan, now: int, previous: Analysis | None = None) -> Analysis:
    """With the analysis of an earlier version of the plan, only what changed since is propagated."""
    before = precedence(plan)
    order = topological_order(before.graph)
    causes = faults_and_cycles(plan, before, order)
    is_open = (stopped_by(before, causes) < 0) & ~before.done[before.job]
    net = network(plan, before, order[is_open[order]], now)
    if previous is None:
        return Analysis(plan, before, causes, net, propagate(plan, net))
    changes = Changes(previous.plan, previous.net, plan, net)
    return Analysis(plan, before, causes, net, propagate_changes(plan, net, changes, previous.urgency))


def results(analysis: Analysis, timeline: Timeline, zone: tzinfo) -> Schedule:
    plan, net, urgency = analysis.plan, analysis.net, analysis.urgency
    misfits = {job: does_not_fit(plan, job, zone) for job in net.job[timeline.misfit].tolist()}
    is_project = ~net.is_gate & (np.bincount(plan.inside.job, minlength=len(plan)) == 0)[net.job]
    chains = critical_chains(net, timeline, is_project)
    earliest_start, earliest_finish = earliest_times(net)
    via, _, _ = last_predecessors(net, earliest_start, earliest_finish)
    late = np.maximum(timeline.finish - plan.deadline[net.job], timeline.start - net.fixed_start)

    node = np.full(len(plan), -1)
    scheduled = np.flatnonzero(~net.is_gate & (timeline.finish < NEVER))
    node[net.job[scheduled]] = scheduled

    def per_job(column: Ints, absent: int = NEVER) -> Ints:
        return np.append(column, absent).take(node)

    def jobs(nodes: Ints) -> Ints:
        return np.append(net.job, -1)[per_job(nodes, -1)]

    return Schedule(
        start=per_job(_first_work(net.whole, timeline.start)),
        finish=per_job(timeline.finish),
        segments=_segments(net, timeline),
        due=per_job(urgency.due),
        dependent_work=per_job(urgency.dependent_work),
        dependent_roles=per_job(urgency.dependent_roles),
        earliest_finish=per_job(earliest_finish),
        critical_path_via=jobs(via),
        latest_finish=per_job(latest_finishes(net, timeline)),
        waits_for=jobs(chains.waits_for),
        reason=per_job(chains.reason, -1),
        interrupts=jobs(chains.interrupts),
        critical=np.append(chains.critical, False)[node],
        late=per_job(np.where(late > 0, late, NEVER)),
        problems=problems(plan, analysis.before, analysis.causes | misfits),
    )


@compiled
def _first_work(whole: Ints, start: Ints) -> Ints:
    first = start.copy()
    for node in range(len(first)):
        if whole[node] >= 0:
            first[whole[node]] = min(first[whole[node]], first[node])
    return first


def _segments(net: Network, timeline: Timeline) -> dict[int, list[int]]:
    pieces = timeline.pieces[timeline.pieces[:, NODE] >= 0]
    node = pieces[:, NODE]
    interrupted = (np.bincount(node, minlength=len(net.job)) > 1) & (timeline.finish < NEVER)
    pieces = pieces[interrupted[node]]
    segments: dict[int, list[int]] = {}
    for job, piece in zip(net.job[pieces[:, NODE]].tolist(), pieces[:, [START, STOP]].tolist(), strict=True):
        segments.setdefault(job, []).extend(piece)
    return segments
