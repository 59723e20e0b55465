"""The whole way from a plan to its schedule: `analyse`, then the scheduler's `simulate`, then `results`."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, compiled_loop, pack_pairs, unpack_pairs
from ppneo.plan.links import Pairs
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.clashes import clashes
from ppneo.scheduling.critical_chain import Chains, critical_chains
from ppneo.scheduling.critical_path import Paths, critical_paths, last_predecessors
from ppneo.scheduling.interruptions import interruptions, segments_by_node
from ppneo.scheduling.layout import Layout, lay_out, same_shape
from ppneo.scheduling.network import Network, network
from ppneo.scheduling.new_step import with_new_step
from ppneo.scheduling.past import as_of
from ppneo.scheduling.per_job import PerJob
from ppneo.scheduling.problems import does_not_fit, problems
from ppneo.scheduling.propagation import Urgency, propagate, propagate_changes
from ppneo.scheduling.scheduler import Timeline, simulate
from ppneo.scheduling.slack import latest_finishes
from ppneo.scheduling.staffing import Staffing
from ppneo.threads import side_by_side

# Raise this whenever the same plan can get other results, so that stored schedules are worked out again.
REVISION = 2


@dataclass(frozen=True)
class Analysis:
    """All that is known of a plan before anything is scheduled."""

    validated: Plan
    plan: Plan
    """The same as of now."""
    layout: Layout
    net: Network
    urgency: Urgency
    paths: Paths


class _Causes(NamedTuple):
    """What held each job up. The chains go by node, and the rest by job."""

    segments: dict[int, list[int]]
    interruptions: Pairs
    chains: Chains
    clashes: dict[int, str]


def schedule(plan: Plan, now: int, *, preemption: bool = True, let_finish: int = 0, zone: tzinfo = UTC) -> Schedule:
    """`let_finish` is in seconds, and `zone` is for the times that problems mention."""
    analysis = analyse(plan, now)
    return results(analysis, simulate(analysis.net, analysis.urgency, preemption, let_finish), zone)


def analyse(validated: Plan, now: int, previous: Analysis | None = None) -> Analysis:
    """With the analysis of an earlier version of the plan, only what changed since is propagated."""
    if previous:
        analysis, _ = analyse_changes(validated, now, previous)
        return analysis
    plan = as_of(validated, now)
    layout = lay_out(plan)
    net = network(plan, layout, now)
    urgency, paths = side_by_side(len(net.job), lambda: propagate(plan, net), lambda: critical_paths(net))
    return Analysis(validated, plan, layout, net, urgency, paths)


def analyse_changes(validated: Plan, now: int, previous: Analysis) -> tuple[Analysis, Changes]:
    """The analysis of a plan, and how it differs from that of an earlier version."""
    plan = as_of(validated, now)
    if same_shape(plan, previous.plan):
        layout = previous.layout
    else:
        layout = with_new_step(previous.layout, previous.plan, plan) or lay_out(plan)
    net = network(plan, layout, now)
    changes = Changes(previous.plan, previous.net, plan, net)
    urgency, paths = side_by_side(
        len(net.job),
        lambda: propagate_changes(plan, net, layout.upward, changes, previous.urgency),
        lambda: critical_paths(net),
    )
    return Analysis(validated, plan, layout, net, urgency, paths), changes


def results(analysis: Analysis, timeline: Timeline, zone: tzinfo) -> Schedule:
    """A column for each of `RESULTS`. A newly declared result gets its line in `columns` below.

    The timeline and the analysis go by node, and a result by job. `per_job` turns the one into the other.
    `[net.job]` turns a job's input into a column by node, and `net.of_role` a role's.
    The time to spare before a deadline would be:

        deadline = plan.inputs["deadline"][net.job]
        per_job(deadline - timeline.finish, where=deadline < NEVER)
    """
    plan, urgency = analysis.plan, analysis.urgency
    net, staffing = analysis.net.with_choices(timeline.is_chosen), Staffing(plan, analysis.net, timeline)
    per_job = PerJob(len(plan), net, timeline)

    causes, latest_finish = side_by_side(
        len(net.job), lambda: _causes(plan, net, timeline, staffing), lambda: latest_finishes(net, timeline)
    )
    after_fixed_start = np.where(net.is_appointment, 0, timeline.start - net.fixed_start)
    lateness = np.maximum(timeline.finish - plan.deadline[net.job], after_fixed_start)
    late_by = per_job(lateness, where=lateness > 0)
    problem = _problems(analysis, timeline, staffing.crew, zone)
    # Links from the start of an activity count on its soonest candidate, which may start later than the chosen one.
    earliest_finish = (
        np.minimum(analysis.paths.finish, timeline.finish) if len(analysis.net.options) else analysis.paths.finish
    )

    columns = {
        "start": per_job(_first_work(net, timeline)),
        "finish": per_job(timeline.finish),
        "segments": causes.segments,
        "due": per_job(urgency.due),
        "dependent_work_hours": per_job(urgency.dependent_work),
        "dependent_roles": per_job(urgency.dependent_roles),
        "earliest_finish": per_job(earliest_finish),
        "critical_path_via": per_job.job(analysis.paths.via),
        "latest_finish": per_job(latest_finish),
        "Critical": per_job.label(causes.chains.critical),
        "late_hours": late_by,
        "Late": late_by < NEVER,
        "chosen_role": staffing.chosen_roles(),
        "ppneo_clash": causes.clashes,
        "ppneo_work": staffing.work_of_roles(),
        "problem": problem,
        "Problem": np.isin(np.arange(len(plan)), list(problem)),
    }
    return Schedule(
        columns,
        waits_for=per_job.job(causes.chains.waits_for),
        reason=per_job(causes.chains.reason, absent=NONE),
        interruptions=causes.interruptions,
        role=staffing.role,
    )


def _causes(plan: Plan, net: Network, timeline: Timeline, staffing: Staffing) -> _Causes:
    segments = segments_by_node(net, timeline)
    has_segments = np.zeros(len(net.job), np.bool_)
    has_segments[list(segments)] = True
    interrupted = interruptions(net, timeline, has_segments)

    waits = last_predecessors(net, timeline.start, timeline.finish)
    has_parent = np.bincount(plan.inside.job, minlength=len(plan)) > 0
    is_project = ~net.is_gate & ~has_parent[net.job]
    return _Causes(
        segments=dict(zip(net.job[list(segments)].tolist(), segments.values(), strict=True)),
        interruptions=Pairs(*unpack_pairs(np.sort(pack_pairs(net.job[interrupted.node], net.job[interrupted.other])))),
        chains=critical_chains(net, timeline, waits, interrupted, is_project),
        clashes=clashes(plan, net, timeline, waits, interrupted, staffing.is_off_hours),
    )


def _problems(analysis: Analysis, timeline: Timeline, crew: Ints, zone: tzinfo) -> dict[int, str]:
    """The plan's own problems, and those of the work that turned out not to fit. `crew` goes by job."""
    plan, layout = analysis.plan, analysis.layout
    jobs = analysis.net.job[timeline.does_not_fit].tolist()
    too_long = {job: does_not_fit(plan, job, crew[job], zone) for job in jobs}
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
