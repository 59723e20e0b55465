"""The algorithms by the names that users give, all in one form: a graph and its updates in, the final matching out."""

from collections.abc import Callable

import numpy as np

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.matching.anand import anand
from ppneo.matching.dynamic import dynamic
from ppneo.matching.graph import Graph
from ppneo.matching.greedy import greedy
from ppneo.matching.incremental import incremental
from ppneo.matching.localmax import localmax
from ppneo.matching.optimal import optimal
from ppneo.matching.parallel_dynamic import parallel_dynamic
from ppneo.matching.parallel_localmax import parallel_localmax
from ppneo.matching.self_stabilising import self_stabilising
from ppneo.matching.updates import Updates, after_updates
from ppneo.ranks.team import Team

Algorithm = Callable[[Graph, Updates], Ints]


def _on_final_graph(static: Callable[[Graph], Ints]) -> Algorithm:
    """A static algorithm knows nothing of updates, so it gets the graph as it is after them."""
    return lambda graph, updates: static(after_updates(graph, updates))


def _starting_from_localmax(maintain: Callable[[Graph, Ints, Updates], None]) -> Algorithm:
    """An algorithm that repairs a matching in place starts from LocalMax's, and gets its own copy of the weights."""

    def run(graph: Graph, updates: Updates) -> Ints:
        mate = localmax(graph)
        maintain(graph._replace(weight=graph.weight.copy()), mate, updates)
        return mate

    return run


def _localmax_on_ranks(team: Team, graph: Graph, updates: Updates) -> Ints:
    return parallel_localmax(team, after_updates(graph, updates))


def _dynamic_on_ranks(team: Team, graph: Graph, updates: Updates) -> Ints:
    mate = parallel_localmax(team, graph)
    return parallel_dynamic(team, after_updates(graph, updates), mate, touched=np.append(updates.u, updates.v))


SEQUENTIAL: dict[str, Algorithm] = {
    "greedy": _on_final_graph(greedy),
    "localmax": _on_final_graph(localmax),
    "self-stabilising": _on_final_graph(self_stabilising),
    "optimal": _on_final_graph(optimal),
    "anand": anand,
    "incremental": _starting_from_localmax(incremental),
    "dynamic": _starting_from_localmax(dynamic),
}
PARALLEL = {"localmax": _localmax_on_ranks, "dynamic": _dynamic_on_ranks}


def check_algorithm(name: str, ranks: int) -> None:
    """Raise `PpneoError` unless the algorithm exists and can run on this many ranks."""
    if name not in SEQUENTIAL:
        raise PpneoError(f"There is no algorithm {name!r}. Choose from {', '.join(SEQUENTIAL)}.")
    if ranks > 1 and name not in PARALLEL:
        raise PpneoError(f"{name} runs on one rank only. For {ranks} ranks, choose {' or '.join(PARALLEL)}.")


def run_algorithm(name: str, team: Team, graph: Graph, updates: Updates) -> Ints:
    if team.size > 1:
        return PARALLEL[name](team, graph, updates)
    return SEQUENTIAL[name](graph, updates)
