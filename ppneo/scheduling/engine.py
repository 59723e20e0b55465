"""The whole way from a plan to its schedule: `analyse`, then the scheduler's `simulate`, then `results`."""

from dataclasses import dataclass
from datetime import UTC, tzinfo

import numpy as np

from ppneo.arrays import NONE, Ints, compiled_loop, with_last
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.critical_chain import critical_chains
from ppneo.scheduling.critical_path import Paths, critical_paths
from ppneo.scheduling.layout import Layout, lay_out, same_shape
from ppneo.scheduling.network import Network, network
from ppneo.scheduling.per_job import PerJob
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

    def find_urgency() -> Urgency:
        if previous is None:
            return propagate(plan, net)
        return propagate_changes(plan, net, Changes(previous.plan, previous.net, plan, net), previous.urgency)

    urgency, paths = side_by_side(len(net.job), find_urgency, lambda: critical_paths(net))
    return Analysis(plan, layout, net, urgency, paths)


def results(analysis: Analysis, timeline: Timeline, zone: tzinfo) -> Schedule:
    """A column for each of `RESULTS`. A newly declared result gets its line in `columns` below.

    The timeline and the analysis go by node, and a result by job. `per_job` turns the one into the other.
    `[net.job]` turns a job's input into a column by node, and `net.of_role` a role's.
    The time to spare before a deadline would be:

        deadline = plan.inputs["deadline"][net.job]
        per_job(deadline - timeline.finish, where=deadline < NEVER)
    """
    plan, net, urgency = analysis.plan, analysis.net, analysis.urgency
    per_job = PerJob(len(plan), net, timeline)

    has_parent = np.bincount(plan.inside.job, minlength=len(plan)) > 0
    is_project = ~net.is_gate & ~has_parent[net.job]
    chains, from_pieces = side_by_side(
        len(net.job),
        lambda: critical_chains(net, timeline, is_project),
        lambda: (latest_finishes(net, timeline), _segments(net, timeline)),
    )
    latest_finish, segments = from_pieces
    lateness = np.maximum(timeline.finish - plan.deadline[net.job], timeline.start - net.fixed_start)
    late_by = per_job(lateness, where=lateness > 0)
    problem = _problems(analysis, timeline, zone)

    columns = {
        "start": per_job(_first_work(net, timeline)),
        "finish": per_job(timeline.finish),
        "segments": segments,
        "due": per_job(urgency.due),
        "dependent_work_hours": per_job(urgency.dependent_work),
        "dependent_roles": per_job(urgency.dependent_roles),
        "earliest_finish": per_job(analysis.paths.finish),
        "critical_path_via": per_job.job(analysis.paths.via),
        "latest_finish": per_job(latest_finish),
        "Critical": per_job.label(chains.critical),
        "late_hours": late_by,
        "Late": late_by < NEVER,
        "problem": problem,
        "Problem": np.isin(np.arange(len(plan)), list(problem)),
    }
    return Schedule(
        columns,
        waits_for=per_job.job(chains.waits_for),
        reason=per_job(chains.reason, absent=NONE),
        interrupts=per_job.job(chains.interrupts),
    )


def _problems(analysis: Analysis, timeline: Timeline, zone: tzinfo) -> dict[int, str]:
    """The plan's own problems, and those of the work that turned out not to fit."""
    plan, layout = analysis.plan, analysis.layout
    too_long = {job: does_not_fit(plan, job, zone) for job in analysis.net.job[timeline.does_not_fit].tolist()}
    return problems(plan, layout.precedence, layout.causes | too_long)


def _first_work(net: Network, timeline: Timeline) -> Ints:
    """Each node's start, where a deliverable starts with the first job inside it."""
    start = timeline.start.copy()
    _pass_starts_to_parents(net.parent, start)
    return start


@compiled_loop
def _pass_starts_to_parents(parent: Ints, start: Ints) -> None:
    # Contents come before their deliverable, so one pass reaches the top.
    for node in range(len(start)):
        if parent[node] != NONE:
            start[parent[node]] = min(start[parent[node]], start[node])


def _segments(net: Network, timeline: Timeline) -> dict[int, list[int]]:
    """Start, stop, start, stop and so on, for each job that has more than one piece."""
    node_of_piece = timeline.pieces["node"]
    piece_count = np.bincount(node_of_piece[node_of_piece != NONE], minlength=len(net.job))
    is_interrupted = (piece_count > 1) & (timeline.finish < NEVER)
    pieces = timeline.pieces[with_last(is_interrupted, False)[node_of_piece]]

    segments: dict[int, list[int]] = {}
    jobs = net.job[pieces["node"]].tolist()
    for job, start, stop in zip(jobs, pieces["start"].tolist(), pieces["stop"].tolist(), strict=True):
        segments.setdefault(job, []).extend((start, stop))
    return segments
