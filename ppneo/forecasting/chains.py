"""Which jobs are on their project's critical chain in a run: the label `Critical`, without the other results.

The engine asks of every node what it waited for, which costs a third of a run. But most nodes have one link, so the
answer is known beforehand, and only what some project waits for matters. A gate is a member of the chains here, where
the engine looks through it. `tests/forecasting/test_runs.py` holds the two to the same answer.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_loop, compiled_step, distinct
from ppneo.plan.clock import Clocks, between
from ppneo.plan.times import NEVER
from ppneo.scheduling.critical_chain import Tree, is_awaited_by, mark_chains, tree_of_waits
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.interruptions import interruptions
from ppneo.scheduling.link_kinds import BEGINS
from ppneo.scheduling.network import Network
from ppneo.scheduling.readiness import allowed_by_link, first_workable
from ppneo.scheduling.references import by_reference
from ppneo.scheduling.scheduler import Timeline


class Tracer(NamedTuple):
    """What is the same in every run."""

    project: Ints
    """By node: the node of its project, or NONE."""
    projects: Ints
    sure_wait: Ints
    """By node: what it waits for unless it queues, if no run can change that. Otherwise NONE."""
    unsure: Ints
    """The nodes whose wait depends on the run, in ascending order."""
    upward: Graph


def new_tracer(net: Network, project: Ints) -> Tracer:
    upward = net.graph.reversed()
    links = np.diff(upward.first)
    links[net.is_appointment] = 0

    is_released = (net.release <= net.now) | ((net.duration > 0) & (net.allowed_from <= net.now))
    is_released[net.options["node"]] = False
    with_one_link = np.flatnonzero((links == 1) & is_released)
    sure = with_one_link[upward.label[upward.first[with_one_link]] < BEGINS]
    sure_wait = np.full(len(project), NONE)
    sure_wait[sure] = upward.head[upward.first[sure]]
    return Tracer(
        project=project,
        projects=np.flatnonzero(project == np.arange(len(project))),
        sure_wait=sure_wait,
        unsure=np.flatnonzero((links > 0) & (sure_wait == NONE)),
        upward=upward,
    )


def critical_nodes(tracer: Tracer, net: Network, timeline: Timeline) -> Flags:
    """`net` must have the run's durations and choices."""
    waits_for, project, is_scheduled = tracer.sure_wait.copy(), tracer.project, timeline.finish < NEVER
    _find_last_links(net, tracer.upward, tracer.unsure, timeline.start, timeline.finish, waits_for)
    _add_queueing(timeline.queued_behind, is_scheduled, net.is_appointment, waits_for)
    projects = tracer.projects[is_scheduled[tracer.projects]]
    if timeline.does_not_fit.any():
        project = np.where(is_scheduled & is_scheduled[project], project, NONE)

    awaited = np.empty(len(project), np.int64)
    awaited = awaited[: _list_awaited(projects, waits_for, np.zeros(len(project), np.bool_), awaited)]
    tree, is_critical = tree_of_waits(awaited, waits_for), np.zeros(len(project), np.bool_)
    _mark_awaited(awaited, project, tree, is_critical)
    if len(timeline.interruptions.node):
        _mark_interrupters(net, timeline, project, tree, is_critical)
    return is_critical


def _mark_interrupters(net: Network, timeline: Timeline, project: Ints, tree: Tree, is_critical: Flags) -> None:
    paused = timeline.interruptions.node
    is_asked, has_lost_time = np.zeros((2, len(project)), np.bool_)
    last_stop = np.empty(len(project), np.int64)
    is_asked[paused], last_stop[paused] = timeline.finish[paused] < NEVER, NEVER
    _find_lost_time(timeline.pieces, net.clocks, net.clock, is_asked, last_stop, has_lost_time)
    pairs = interruptions(net, timeline, has_lost_time)
    interrupters = distinct(pairs.other)
    mark_chains(interrupters[np.argsort(timeline.start[interrupters])], pairs, project, tree, is_critical)


@compiled_loop
def _find_last_links(
    whole_net: Network, upward: Graph, nodes: Ints, start: Ints, finish: Ints, waits_for: Ints
) -> None:
    """For each of the nodes, the predecessor that lets it start last, unless its release is later still."""
    net = by_reference(whole_net)
    for node in nodes:
        clock, duration = net.clock[node], net.duration[node]
        # A beginning takes the first of its links instead.
        sign = -1 if net.is_beginning[node] else 1
        last, ready = NONE, -NEVER
        for edge in range(upward.first[node], upward.first[node + 1]):
            other, kind = upward.head[edge], net.link_kinds[upward.label[edge]]
            if finish[other] == NEVER:
                continue
            allowed = sign * allowed_by_link(net.clocks, kind, start[other], finish[other], clock, duration).start
            if allowed > ready or (allowed == ready and _rank(net, waits_for, other) < _rank(net, waits_for, last)):
                last, ready = other, allowed
        ready, release = sign * ready, net.release[node]
        if last != NONE and (ready >= release or first_workable(net.clocks, clock, duration, ready) >= release):
            waits_for[node] = last


@compiled_step
def _rank(net: Network, waits_for: Ints, node: int) -> int:
    """A tie goes to the job with the lower id. A gate stands for the job that it waited for."""
    while node != NONE and net.is_gate[node]:
        node = waits_for[node]
    return NEVER if node == NONE else int(net.job[node])


@compiled_loop
def _add_queueing(queued_behind: Ints, is_scheduled: Flags, is_appointment: Flags, waits_for: Ints) -> None:
    for node in range(len(waits_for)):
        other = queued_behind[node]
        has_queued = (other != NONE) & is_scheduled[max(other, 0)] & ~is_appointment[node]
        # Arithmetic, because the processor cannot foresee who queued.
        waits_for[node] += int(has_queued) * (other - waits_for[node])


@compiled_loop
def _list_awaited(projects: Ints, waits_for: Ints, is_listed: Flags, awaited: Ints) -> int:
    """The projects and all that they wait for, each after the one that it waits for. Returns how many it listed."""
    count = 0
    for project in projects:
        node, first = project, count
        while node != NONE and not is_listed[node]:
            is_listed[node], awaited[count] = True, node
            node, count = waits_for[node], count + 1
        for step in range((count - first) // 2):
            early, late = first + step, count - 1 - step
            awaited[early], awaited[late] = awaited[late], awaited[early]
    return count


@compiled_loop
def _mark_awaited(nodes: Ints, project: Ints, tree: Tree, is_critical: Flags) -> None:
    for node in nodes:
        is_critical[node] = project[node] != NONE and is_awaited_by(tree, node, project[node])


@compiled_loop
def _find_lost_time(
    pieces: Records, clocks: Clocks, clock: Ints, is_asked: Flags, last_stop: Ints, has_lost_time: Flags
) -> None:
    """Mark those of some nodes that lost open time between two of their pieces. `last_stop` is NEVER for them."""
    for piece in pieces:
        node = piece["node"]
        if node != NONE and is_asked[node] and not piece["is_extra"]:
            if last_stop[node] < NEVER and between(clocks, clock[node], last_stop[node], piece["start"]) > 0:
                has_lost_time[node] = True
            last_stop[node] = piece["stop"]
