"""A part of a network that the scheduler can run by itself, with the same outcome as in a run of the whole.

Work affects other work in two ways: through resources, and along links. So a region holds whole *groups*, each of which
is all the work of some crews that share resources. And it is cut off from the rest only at links from punctual work,
of which a successor learns nothing but the moment that it finishes. `replay.py` runs regions after an edit.

Finding a region and cutting it out cost as much as it has nodes and edges, whatever the size of the network.
"""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, compiled_loop, compiled_step, distinct, find, ranges, with_last
from ppneo.plan.crews import Crews
from ppneo.plan.times import NEVER
from ppneo.scheduling.compiled_problem import BY_NODE, CompiledProblem
from ppneo.scheduling.graph import Graph, from_edges
from ppneo.scheduling.network import Network
from ppneo.scheduling.policy import Policy
from ppneo.scheduling.resources import connected_by_resources
from ppneo.scheduling.scheduler import Finishes


class Groups(NamedTuple):
    """Crews that share a resource, or are candidates for one activity, are in one group."""

    of_crew: Ints
    of_node: Ints
    """NONE for a node that needs no crew."""
    members: Graph
    """From each group to its nodes."""


class Region(NamedTuple):
    """Nodes of the whole network, in ascending order."""

    nodes: Ints
    disturbed: Ints
    """Those whose run may have changed. The others are there for what these hear of them."""


class Excerpt(NamedTuple):
    """A region as a problem of its own. Its nodes keep their order, so that events of one moment do too."""

    problem: CompiledProblem
    policy: Policy
    known: Finishes
    """Of the punctual predecessors outside the region."""
    node: Ints
    """Each node's number in the whole network."""
    option: Ints
    """The same for each option."""
    inside: Ints
    """The nodes that are the region's."""


class _Found(NamedTuple):
    """Working space: the nodes that a search has taken."""

    nodes: Ints
    size: Ints
    """One number, in an array so that a compiled loop can change it."""
    is_taken: Flags


def groups_of(crews: Crews, net: Network) -> Groups:
    every_crew, options = np.arange(len(crews.clock)), net.options
    # Until it chooses, a node has the crew of its quickest candidate, which thus stands for it.
    user, crew = np.append(every_crew, net.crew[options["node"]]), np.append(every_crew, options["crew"])
    of_crew, _ = connected_by_resources(crews, len(every_crew), user, crew)
    of_node = with_last(of_crew, NONE)[net.crew]
    nodes = np.flatnonzero(of_node != NONE)
    return Groups(of_crew, of_node, from_edges(len(every_crew), of_node[nodes], nodes, nodes))


class Regions:
    """Finds regions of one problem. `upward` is its graph reversed."""

    def __init__(self, problem: CompiledProblem, policy: Policy, upward: Graph, groups: Groups) -> None:
        self._problem, self._policy, self._upward, self._groups = problem, policy, upward, groups
        self._found = _Found(np.empty(upward.size, np.int64), np.zeros(1, np.int64), np.zeros(upward.size, np.bool_))

    def around(self, nodes: Ints, is_punctual: Flags) -> Region:
        """The smallest region that shows all that follows from a change to these nodes, up to punctual work."""
        found, graph = self._found, self._problem.graph
        _take_disturbed(graph, self._groups, is_punctual, nodes, found)
        disturbed = np.sort(found.nodes[: found.size[0]])
        _take_context(graph, self._upward, self._groups, is_punctual, self._problem.is_beginning, found)
        region = Region(np.sort(found.nodes[: found.size[0]]), disturbed)
        found.is_taken[region.nodes] = False
        found.size[0] = 0
        return region

    def excerpt(self, region: Region, finish: Ints) -> Excerpt:
        """`finish` goes by node of the whole network, and counts for the predecessors outside the region."""
        whole = self._problem
        node = distinct(np.append(region.nodes, self._upward.heads_of(region.nodes)))
        is_inside = find(region.nodes, node) != NONE
        inside, outside = np.flatnonzero(is_inside), np.flatnonzero(~is_inside)

        columns = {name: getattr(whole, name)[node] for name in BY_NODE}
        columns["crew"][outside], columns["predecessors"][outside] = NONE, 1
        option = self._options_of(region.nodes)
        options = whole.options[option]
        options["node"] = np.searchsorted(node, options["node"])
        problem = whole._replace(
            graph=_edges_into(whole.graph, node, is_inside),
            component_bounds=np.array([0, len(node)]),
            options=options,
            first_option=np.searchsorted(options["node"], np.arange(len(node) + 1)),
            **columns,
        )
        finishing = outside[finish[node[outside]] < NEVER]
        known = Finishes(finishing, finish[node[finishing]])
        return Excerpt(problem, self._policy.among(node), known, node, option, inside)

    def _options_of(self, nodes: Ints) -> Ints:
        first_option = self._problem.first_option
        if not len(first_option):
            return nodes[:0]
        _, options = ranges(first_option[nodes], first_option[nodes + 1])
        return options


def _edges_into(graph: Graph, nodes: Ints, is_inside: Flags) -> Graph:
    """The edges from these nodes to those of them that are inside, in their old order and with new numbers."""
    tail, edges = ranges(graph.first[nodes], graph.first[nodes + 1])
    head = find(nodes, graph.head[edges])
    is_kept = with_last(is_inside, False)[head]
    first = np.searchsorted(tail[is_kept], np.arange(len(nodes) + 1))
    return Graph(first, head[is_kept], graph.label[edges[is_kept]])


@compiled_loop
def _take_disturbed(graph: Graph, groups: Groups, is_punctual: Flags, changed: Ints, found: _Found) -> None:
    """The changed nodes, and the successors of whatever is taken and not punctual."""
    for node in changed:
        _take(groups, node, found)
    place = 0
    while place < found.size[0]:
        node = found.nodes[place]
        place += 1
        if not is_punctual[node]:
            for edge in range(graph.first[node], graph.first[node + 1]):
                _take(groups, graph.head[edge], found)


@compiled_loop
def _take_context(
    graph: Graph, upward: Graph, groups: Groups, is_punctual: Flags, is_beginning: Flags, found: _Found
) -> None:
    """The predecessors that are not punctual, of whatever is taken.

    A beginning is placed in between the jobs that it follows, and slack depends on where. So it goes with each of them.
    """
    place = 0
    while place < found.size[0]:
        node = found.nodes[place]
        place += 1
        for edge in range(upward.first[node], upward.first[node + 1]):
            if not is_punctual[upward.head[edge]]:
                _take(groups, upward.head[edge], found)
        for edge in range(graph.first[node], graph.first[node + 1]):
            if is_beginning[graph.head[edge]]:
                _take(groups, graph.head[edge], found)


@compiled_loop
def _take(groups: Groups, node: int, found: _Found) -> None:
    """Take a node, with all of its group."""
    if found.is_taken[node]:
        return
    group, members = groups.of_node[node], groups.members
    if group == NONE:
        _add(found, node)
        return
    for edge in range(members.first[group], members.first[group + 1]):
        _add(found, members.head[edge])


@compiled_step
def _add(found: _Found, node: int) -> None:
    found.nodes[found.size[0]], found.is_taken[node] = node, True
    found.size[0] += 1
