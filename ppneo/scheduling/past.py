"""What has happened by now, and what that still demands of the open work.

Done work is not in the network. Its actual dates come in as limits on the work that waited for it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Flags, Ints, Records, compiled_loop, is_first_of_run
from ppneo.plan.clock import Clocks, open_seconds, shifted
from ppneo.plan.dependencies import Dependencies
from ppneo.plan.plan import Options, Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.graph import Graph, from_edges, topological_order
from ppneo.scheduling.link_kinds import earliest, kinds_of


class Limits(NamedTuple):
    """By job: the earliest start and finish that actual dates allow, or -NEVER."""

    start: Ints
    finish: Ints


def as_of(plan: Plan, now: int) -> Plan:
    """The plan as it stands at this moment. Columns that time does not change are shared."""
    return _after_appointments(_with_stamps_behind(plan, now), now)


def limits_from_the_past(plan: Plan, done: Flags, now: int) -> Limits | None:
    """None for a plan without actual dates. `done` includes the deliverables."""
    if min(plan.actual_start.min(initial=NEVER), plan.actual_finish.min(initial=NEVER)) == NEVER:
        return None
    began, ended = actual_dates(plan)
    limits = Limits(
        start=np.where(plan.actual_start < NEVER, plan.actual_start, -NEVER),
        finish=np.where(plan.is_deliverable, ended, -NEVER),
    )
    ended = np.where(done, ended, -NEVER)
    links = links_to_the_past(plan, began, ended, of_jobs=~done)
    _apply_links(plan.clocks, kinds_of(plan, links), links.job, began[links.other], ended[links.other], limits)
    _apply_sequences(plan, ended, now, limits.start)
    return limits


def actual_dates(plan: Plan) -> tuple[Ints, Ints]:
    """By job, deliverables included: when it began or NEVER, and when the last of its done work ended or -NEVER."""
    began, ended = plan.actual_start.copy(), np.where(plan.actual_finish < NEVER, plan.actual_finish, -NEVER)
    to_parents = from_edges(len(plan), plan.inside.job, plan.inside.other, plan.inside.other)
    _pass_dates_to_parents(to_parents, topological_order(to_parents), began, ended)
    return began, ended


def links_to_the_past(plan: Plan, began: Ints, ended: Ints, of_jobs: Flags) -> Dependencies:
    """The dependencies of some jobs that have an actual date to count from."""
    links = plan.dependencies
    is_dated = np.where(links.from_start, began[links.other] < NEVER, ended[links.other] > -NEVER)
    return Dependencies._make(column[is_dated & of_jobs[links.job]] for column in links)


def _with_stamps_behind(plan: Plan, now: int) -> Plan:
    """A stamp from the clock is in the past, also where now was rounded down or set by hand."""

    def behind(actual: Ints, stamp: Ints) -> Ints:
        is_ahead = (stamp < NEVER) & (stamp == actual) & (actual > now)
        return np.where(is_ahead, now, actual) if is_ahead.any() else actual

    return replace(
        plan,
        actual_start=behind(plan.actual_start, plan.inputs["ppneo_start_stamp"]),
        actual_finish=behind(plan.actual_finish, plan.inputs["ppneo_finish_stamp"]),
    )


def _after_appointments(plan: Plan, now: int) -> Plan:
    """What lies before now of an appointment has taken place."""
    has_begun = plan.is_appointment & (plan.fixed_start < now) & ~plan.done
    has_begun[list(plan.faults)] = False
    if not has_begun.any():
        return plan
    jobs = np.flatnonzero(has_begun)
    end = np.full(len(plan), NEVER)
    end[jobs] = shifted(plan.clocks, plan.clock[jobs], plan.fixed_start[jobs], plan.duration[jobs])
    is_over = end <= now

    def what_is_left(table: Plan | Options, job: Ints) -> dict[str, Ints]:
        rows = np.flatnonzero(has_begun[job] & ~is_over[job])
        gone = open_seconds(plan.clocks, table.clock[rows], plan.fixed_start[job[rows]], np.full(len(rows), now))
        duration, work = table.duration.copy(), table.work.copy()
        duration[rows] = np.maximum(duration[rows] - gone, 1)
        work[rows] = np.rint(work[rows] / table.duration[rows] * duration[rows])
        return {"duration": duration, "work": work}

    left, left_of_options = what_is_left(plan, np.arange(len(plan))), what_is_left(plan.options, plan.options.job)
    return replace(
        plan,
        started=plan.started | has_begun,
        done=plan.done | is_over,
        actual_start=np.where(has_begun, np.minimum(plan.actual_start, plan.fixed_start), plan.actual_start),
        actual_finish=np.where(is_over, end, plan.actual_finish),
        duration=left["duration"],
        work=left["work"],
        options=plan.options._replace(duration=left_of_options["duration"], work=left_of_options["work"]),
    )


@compiled_loop
def _pass_dates_to_parents(to_parents: Graph, order: Ints, began: Ints, ended: Ints) -> None:
    """A deliverable began with the first job inside it, and cannot have ended before the last."""
    for job in order:
        for edge in range(to_parents.first[job], to_parents.first[job + 1]):
            parent = to_parents.head[edge]
            began[parent], ended[parent] = min(began[parent], began[job]), max(ended[parent], ended[job])


@compiled_loop
def _apply_links(clocks: Clocks, kinds: Records, job: Ints, began: Ints, ended: Ints, limits: Limits) -> None:
    for link in range(len(job)):
        limit = limits.finish if kinds[link]["to_finish"] else limits.start
        limit[job[link]] = max(limit[job[link]], earliest(clocks, kinds[link], began[link], ended[link]))


def _apply_sequences(plan: Plan, ended: Ints, now: int, earliest_start: Ints) -> None:
    """The steps of a sequence come after the done parts and steps before them. Only an end after now can matter."""
    job, parent = plan.inside
    matters = plan.sequential[parent] & np.isin(parent, parent[ended[job] > now])
    job, parent = job[matters], parent[matters]
    is_step = ~plan.is_deliverable[job]
    order = np.lexsort((plan.position[job], is_step, parent))
    job, is_step = job[order], is_step[order]

    # Each deliverable's times are lifted above those of the one before, so that one running maximum serves them all.
    lift = np.cumsum(is_first_of_run(parent[order])) * (HORIZON - now + 1)
    latest_so_far = np.maximum.accumulate(lift + np.maximum(ended[job], now) - now) - lift + now
    np.maximum.at(earliest_start, job[is_step], latest_so_far[is_step])
