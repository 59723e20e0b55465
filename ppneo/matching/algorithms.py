"""The algorithms by the names that users give, in the three ways that they can run."""

from collections.abc import Callable
from functools import partial

from ppneo.arrays import Ints
from ppneo.errors import PpneoError
from ppneo.matching.anand import Anand
from ppneo.matching.dynamic import update_dynamic
from ppneo.matching.graph import Graph
from ppneo.matching.greedy import greedy
from ppneo.matching.incremental import update_incremental
from ppneo.matching.live import LiveMatching, RepairedLocalMax
from ppneo.matching.localmax import localmax
from ppneo.matching.names import Names
from ppneo.matching.optimal import optimal
from ppneo.matching.parallel_dynamic import dynamic_on_share
from ppneo.matching.parallel_incremental import incremental_on_share
from ppneo.matching.parallel_localmax import localmax_on_share
from ppneo.matching.self_stabilising import self_stabilising
from ppneo.matching.shares import Share
from ppneo.matching.updates import Updates
from ppneo.ranks.world import World

STATIC: dict[str, Callable[[Graph], Ints]] = {
    "greedy": greedy,
    "localmax": localmax,
    "self-stabilising": self_stabilising,
    "optimal": optimal,
}
"""These match a graph once, so they get it as it is after the updates."""
LIVE: dict[str, Callable[[Graph, Names], LiveMatching]] = {
    "anand": Anand,
    "incremental": partial(RepairedLocalMax, update_incremental),
    "dynamic": partial(RepairedLocalMax, update_dynamic),
}
"""These start from a graph and the names of its vertices, and take one update at a time."""
PARALLEL: dict[str, Callable[[World, Share, Updates], Ints]] = {
    "localmax": localmax_on_share,
    "dynamic": dynamic_on_share,
    "incremental": incremental_on_share,
}
"""These run on each rank, take the updates as one batch, and give the mates of the rank's own vertices."""
ALGORITHMS = [*STATIC, *LIVE]


def check_algorithm(name: str, ranks: int) -> None:
    """Raise `PpneoError` unless the algorithm exists and can run on this many ranks."""
    if name not in ALGORITHMS:
        raise PpneoError(f"There is no algorithm {name!r}. Choose from {', '.join(ALGORITHMS)}.")
    if ranks > 1 and name not in PARALLEL:
        raise PpneoError(f"{name} runs on one rank only. For {ranks} ranks, choose {' or '.join(PARALLEL)}.")


def check_live_algorithm(name: str) -> None:
    """Raise `PpneoError` unless the algorithm exists and can take one update at a time."""
    check_algorithm(name, ranks=1)
    if name not in LIVE:
        raise PpneoError(f"{name} cannot take one update at a time. Choose from {', '.join(LIVE)}.")
