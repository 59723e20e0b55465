"""The algorithms by name, each from a graph and its updates to the matching at the end."""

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
from ppneo.matching.updates import Updates, updated
from ppneo.ranks.team import Team

Algorithm = Callable[[Graph, Updates], Ints]


def _at_the_end(static: Callable[[Graph], Ints]) -> Algorithm:
    return lambda graph, updates: static(updated(graph, updates))


def _from_localmax(maintain: Callable[[Graph, Ints, Updates], None]) -> Algorithm:
    def run(graph: Graph, updates: Updates) -> Ints:
        mate = localmax(graph)
        maintain(graph._replace(weight=graph.weight.copy()), mate, updates)
        return mate

    return run


def _localmax_on(team: Team, graph: Graph, updates: Updates) -> Ints:
    return parallel_localmax(team, updated(graph, updates))


def _dynamic_on(team: Team, graph: Graph, updates: Updates) -> Ints:
    mate = parallel_localmax(team, graph)
    return parallel_dynamic(team, updated(graph, updates), mate, np.append(updates.u, updates.v))


SEQUENTIAL: dict[str, Algorithm] = {
    "greedy": _at_the_end(greedy),
    "localmax": _at_the_end(localmax),
    "self-stabilising": _at_the_end(self_stabilising),
    "optimal": _at_the_end(optimal),
    "anand": anand,
    "incremental": _from_localmax(incremental),
    "dynamic": _from_localmax(dynamic),
}
PARALLEL = {"localmax": _localmax_on, "dynamic": _dynamic_on}


def check_algorithm(name: str, ranks: int) -> None:
    if name not in SEQUENTIAL:
        raise PpneoError(f"There is no algorithm {name!r}. Choose from {', '.join(SEQUENTIAL)}.")
    if ranks > 1 and name not in PARALLEL:
        raise PpneoError(f"{name} runs on one rank only. For {ranks} ranks, choose {' or '.join(PARALLEL)}.")


def run_algorithm(name: str, team: Team, graph: Graph, updates: Updates) -> Ints:
    return PARALLEL[name](team, graph, updates) if team.size > 1 else SEQUENTIAL[name](graph, updates)
