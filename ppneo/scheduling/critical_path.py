"""The critical path to every node: how soon it could finish if no role were ever busy (section 2.4.1 of the thesis).

One pass in topological order, O(n + E), finds for each node the link that lets it start last. Given the times of a
real schedule, the same pass says which predecessor each node waited for.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Ints, compiled_loop, compiled_step
from ppneo.plan.clock import advance, opening
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.network import Network
from ppneo.scheduling.prefetch import AHEAD, prefetch
from ppneo.scheduling.readiness import allowed_by_link, first_workable
from ppneo.scheduling.references import by_reference


class Paths(NamedTuple):
    """Each node's earliest finish, and the node before it on the path that takes that long."""

    finish: Ints
    via: Ints


class Waits(NamedTuple):
    """What lets each node start last. Gates are looked through, and a beginning takes the job that starts first."""

    awaited: Ints
    """A job's node, or NONE if it is the release."""
    reason: Ints
    ready: Ints


def critical_paths(net: Network) -> Paths:
    start, finish, waits = np.empty_like(net.release), np.maximum(net.allowed_from, net.finish_from), _no_waits(net)
    _pass_forward(net, start, finish, waits, times_are_given=False)
    return Paths(finish, waits.awaited)


def last_predecessors(net: Network, start: Ints, finish: Ints) -> Waits:
    """What each node waited for, besides its role, in a schedule with these times."""
    waits = _no_waits(net)
    _pass_forward(net, start, finish, waits, times_are_given=True)
    return waits


def _no_waits(net: Network) -> Waits:
    """Before any link is seen. A beginning looks for the least of its links' times, and other nodes for the most."""
    ready = np.where(net.is_beginning, NEVER, -NEVER)
    return Waits(awaited=np.full(len(ready), NONE), reason=np.full(len(ready), NONE), ready=ready)


@compiled_loop
def _pass_forward(net: Network, start: Ints, finish: Ints, waits: Waits, times_are_given: bool) -> None:
    """Fill in the waits. Unless the times are given, fill in those too: each node then starts once it is ready."""
    awaited, reason, ready = waits
    graph, clocks = net.graph, by_reference(net.clocks)
    option = 0
    for node in range(len(ready)):
        clock, duration, release = net.clock[node], net.duration[node], net.release[node]
        if not times_are_given:
            if net.is_appointment[node]:
                ready[node], finish[node] = -NEVER, release
            elif option < len(net.options) and net.options[option]["node"] == node:
                clock, duration, release = _soonest_option(net, option, ready[node])
            while option < len(net.options) and net.options[option]["node"] == node:
                option += 1
        if ready[node] > -NEVER:
            ready[node] = first_workable(clocks, clock, duration, ready[node])
        if not times_are_given:
            start[node] = ready[node] if net.is_beginning[node] else max(ready[node], release)
            finish[node] = max(finish[node], advance(clocks, clock, start[node], duration))
        if ready[node] < release:
            awaited[node], reason[node], ready[node] = NONE, NONE, release
        if finish[node] == NEVER:
            continue

        # A gate is no job, so its successors wait for whatever it waited for.
        source = awaited[node] if net.is_gate[node] else node
        for edge in range(graph.first[node], graph.first[node + 1]):
            prefetch(graph.head[min(edge + AHEAD, len(graph.head) - 1)], (awaited, reason, ready, net.is_beginning))
            successor, kind = graph.head[edge], net.link_kinds[graph.label[edge]]
            allowed = allowed_by_link(
                clocks, kind, start[node], finish[node], net.clock[successor], net.duration[successor]
            )
            if kind["to_finish"] and not times_are_given:
                finish[successor] = max(finish[successor], allowed.finish)

            rival = awaited[successor]
            if allowed.start != ready[successor]:
                is_sooner = allowed.start < ready[successor]
                decides = is_sooner if net.is_beginning[successor] else not is_sooner
            elif source == NONE or rival == NONE:
                decides = source != NONE
            else:
                # A tie goes to the lower id, so that the answer does not depend on the order of the nodes.
                decides = (net.job[source], kind["reason"]) < (net.job[rival], reason[successor])
            if decides:
                awaited[successor], ready[successor] = source, allowed.start
                reason[successor] = NONE if source == NONE else kind["reason"]


@compiled_step
def _soonest_option(net: Network, first: int, ready: int) -> tuple[int, int, int]:
    """The clock, duration and release of the option with which a node finishes first. `first` is its first option."""
    node, best, soonest = net.options[first]["node"], (NONE, NONE, NONE), NEVER
    for number in range(first, len(net.options)):
        option = net.options[number]
        if option["node"] != node:
            break
        release = opening(net.clocks, option["clock"], max(net.allowed_from[node], option["available_from"]))
        finish = advance(net.clocks, option["clock"], max(ready, release), option["duration"])
        # One that ends too late for its role counts only if all do.
        finish += HORIZON * int(finish > option["must_finish_by"])
        if finish < soonest:
            best, soonest = (option["clock"], option["duration"], release), finish
    return best
