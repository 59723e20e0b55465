"""A component as the problem of the textbooks: durations, plain links and resources, and the last finish to minimise.

That problem has searches which try an order hundreds of times as fast as the scheduler can. It is exact for a component
whose work has one clock and one priority, with no lags and no fixed starts. Times are open seconds from now.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, compiled_loop
from ppneo.improving.component import Component, Order, turns_of
from ppneo.plan.clock import open_seconds
from ppneo.plan.times import NEVER
from ppneo.scheduling.graph import Graph, from_edges
from ppneo.scheduling.resources import Resources

_MOST_NODES = 15_000
"""A step of such a search may take time quadratic in this, and nothing can stop it meanwhile."""


class Modes(NamedTuple):
    """The ways to do each node. Node v has those from `first[v]` up to `first[v + 1]`, and at least one."""

    first: Ints
    crew: Ints
    duration: Ints
    option: Ints
    """The component's option that it stands for, or NONE."""


class Textbook(NamedTuple):
    """The nodes are the component's, so every edge leads to a higher one."""

    successors: Graph
    predecessors: Graph
    release: Ints
    modes: Modes
    resources: Resources
    bound: int
    """No schedule ends sooner."""

    @property
    def is_shop(self) -> bool:
        """Whether every crew is a machine: it does one thing at a time, and shares nothing."""
        needs = self.resources.needs
        does_one_thing = np.bincount(needs["crew"], needs["is_exclusive"]) > 0
        return bool(does_one_thing.all() and len(needs) == len(self.resources.capacity))


class Solution(NamedTuple):
    """By node, but for the first field."""

    last_finish: int
    start: Ints
    mode: Ints


def as_textbook(component: Component, bound: int) -> Textbook | None:
    """None if the component has anything that such a problem lacks. `bound` is a time before which it cannot finish."""
    net, options = component.net, component.net.options
    kinds, has_crew = net.link_kinds[net.graph.label], net.crew != NONE
    clocks = np.unique(np.append(net.clock[net.duration > 0], options["clock"]))
    is_plain = (
        not (kinds["from_start"] | kinds["to_finish"] | (kinds["lag"] != 0)).any()
        and (net.fixed_start == NEVER).all()
        and len(clocks) == len(np.unique(component.policy.priority[has_crew])) == 1
        and component.can_pin.all()
        and (options["duration"] > 0).all()
    )
    if not is_plain or net.graph.size > _MOST_NODES:
        return None

    def from_now(times: Ints) -> Ints:
        return open_seconds(net.clocks, np.full_like(times, clocks[0]), np.full_like(times, net.now), times)

    successors = _without_shortcuts(net.graph)
    release, soonest = from_now(net.release), int(from_now(np.array([bound]))[0])
    return Textbook(successors, successors.reversed(), release, _modes(component), net.resources, soonest)


def modes_of(textbook: Textbook, is_pinned: Flags) -> Ints:
    """By node: the mode that these options give it, or else its first."""
    modes = textbook.modes
    mode = modes.first[:-1].copy()
    pinned = np.flatnonzero(np.append(is_pinned, False)[modes.option])
    mode[np.searchsorted(modes.first, pinned, "right") - 1] = pinned
    return mode


def order_of(textbook: Textbook, solution: Solution) -> Order:
    """The order with which the scheduler starts nothing later than the solution does."""
    option = textbook.modes.option
    is_pinned = np.zeros(np.count_nonzero(option != NONE), np.bool_)
    chosen = option[solution.mode]
    is_pinned[chosen[chosen != NONE]] = True
    return Order(turns_of(np.argsort(solution.start, kind="stable")), is_pinned)


def _modes(component: Component) -> Modes:
    net, options = component.net, component.net.options
    without_choice = np.setdiff1d(np.arange(net.graph.size), options["node"])
    node = np.append(without_choice, options["node"])
    by_node = np.argsort(node, kind="stable")
    return Modes(
        first=np.searchsorted(node[by_node], np.arange(net.graph.size + 1)),
        crew=np.append(net.crew[without_choice], options["crew"])[by_node],
        duration=np.append(net.duration[without_choice], options["duration"])[by_node],
        option=np.append(np.full(len(without_choice), NONE), np.arange(len(options)))[by_node],
    )


def _without_shortcuts(graph: Graph) -> Graph:
    """Without the edges that two others imply, as from each step of a sequence to the end of its deliverable."""
    is_needed = np.ones(len(graph.head), np.bool_)
    _find_shortcuts(graph, np.full(graph.size, NONE), is_needed)
    return from_edges(graph.size, graph.tail[is_needed], graph.head[is_needed], graph.label[is_needed])


@compiled_loop
def _find_shortcuts(graph: Graph, two_steps_from: Ints, is_needed: Flags) -> None:
    for node in range(len(two_steps_from)):
        for edge in range(graph.first[node], graph.first[node + 1]):
            for second in range(graph.first[graph.head[edge]], graph.first[graph.head[edge] + 1]):
                two_steps_from[graph.head[second]] = node
        for edge in range(graph.first[node], graph.first[node + 1]):
            is_needed[edge] = two_steps_from[graph.head[edge]] != node
