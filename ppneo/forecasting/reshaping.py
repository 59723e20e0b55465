"""Changes to a network that make many runs of it cheaper, and leave each job's dates and chain as they are."""

from typing import Any

import numpy as np

from ppneo.arrays import NONE, Ints, with_last
from ppneo.scheduling.graph import Graph, reached
from ppneo.scheduling.link_kinds import BEGINS
from ppneo.scheduling.network import BY_NODE, Network
from ppneo.scheduling.resources import Resources


def needed_nodes(net: Network) -> Ints:
    """All but the gates that are open from now on in every run. In most plans, most gates are."""
    graph, tail = net.graph, net.graph.tail
    is_open = net.is_gate & ~net.is_beginning & (net.release <= net.now)
    # Beside a lead, even an open gate may be what a job waited for.
    has_special_link = np.bincount(graph.head[graph.label >= BEGINS], minlength=graph.size) > 0
    is_open[tail[has_special_link[graph.head]]] = False
    return np.flatnonzero(reached(graph, ~is_open))


def among(net: Network, nodes: Ints) -> Network:
    """The network of these nodes, which must ascend and hold every job."""
    place = np.full(net.graph.size, NONE)
    place[nodes] = np.arange(len(nodes))
    columns: dict[str, Any] = {name: getattr(net, name)[nodes] for name in BY_NODE}
    columns["parent"] = with_last(place, NONE)[columns["parent"]]
    options = net.options.copy()
    options["node"] = place[options["node"]]
    return net._replace(graph=net.graph.among(nodes), options=options, **columns)


def copied(net: Network, copies: int) -> Network:
    """Copies side by side, so that one call of the scheduler makes many runs. Node v of copy c is `c * size + v`.

    A call costs tens of microseconds in Python, during which no other thread can run. Each copy has resources and
    components of its own, so it is scheduled exactly as it would be alone. All copies keep the same `job`.
    """
    if copies == 1:
        return net
    nodes, crews = net.graph.size, len(net.resources.crews)
    columns: dict[str, Any] = {name: np.tile(getattr(net, name), copies) for name in BY_NODE}
    columns["parent"] = renumbered(net.parent, nodes, copies)
    columns["crew"] = renumbered(net.crew, crews, copies)
    columns["cluster"] = renumbered(net.cluster, net.cluster.max() + 1, copies)
    columns["component"] = renumbered(net.component, net.component.max() + 1, copies)

    options = np.tile(net.options, copies)
    options["node"] = renumbered(net.options["node"], nodes, copies)
    options["crew"] = renumbered(net.options["crew"], crews, copies)
    graph, resources = _copied_graph(net.graph, copies), _copied_resources(net.resources, copies)
    return net._replace(graph=graph, resources=resources, options=options, **columns)


def renumbered(places: Ints, count: int, copies: int) -> Ints:
    """Places among `count` things, for each copy of those in turn. NONE stays."""
    shifted = places + count * np.arange(copies)[:, np.newaxis]
    return np.where(places == NONE, NONE, shifted).ravel()


def _copied_graph(graph: Graph, copies: int) -> Graph:
    edges = len(graph.head)
    first = np.append(renumbered(graph.first[:-1], edges, copies), edges * copies)
    return Graph(first, renumbered(graph.head, graph.size, copies), np.tile(graph.label, copies))


def _copied_resources(resources: Resources, copies: int) -> Resources:
    crews, needs = np.tile(resources.crews, copies), np.tile(resources.needs, copies)
    crews["first_need"] = renumbered(resources.crews["first_need"], len(resources.needs), copies)
    needs["crew"] = renumbered(resources.needs["crew"], len(resources.crews), copies)
    needs["resource"] = renumbered(resources.needs["resource"], len(resources.capacity), copies)
    return Resources(crews, needs, np.tile(resources.capacity, copies))
