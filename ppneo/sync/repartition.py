"""`ppneo partition` on the stored graph."""

from dataclasses import dataclass
from threading import Event

import numpy as np

from ppneo.matching.graph import NONE, Edges
from ppneo.partitioning.partition import partition
from ppneo.partitioning.state import State
from ppneo.plan.model import Link
from ppneo.ranks.team import Team, heed
from ppneo.scheduling.components import connected_components
from ppneo.store.database import Run
from ppneo.store.partitions import Write, read_graph, write_parts

# Cutting a person off from their own work costs more than cutting a link between two people's.
_WEIGHTS = np.array([{Link.OWNS: 4.0, Link.PRODUCES: 4.0, Link.ASSIGNED_TO: 8.0}.get(link, 1.0) for link in Link])


@dataclass(frozen=True)
class Division:
    nodes: int
    cut: int
    """The relationships between parts."""
    balance: float
    moved: int
    stalled: int

    def __str__(self) -> str:
        stalled = f", {self.stalled:,} not written because of a lock" if self.stalled else ""
        return (
            f"Partitioned {self.nodes:,} nodes: {self.cut:,} relationships cut, the largest part "
            f"{self.balance:.3f} even shares, {self.moved:,} moved{stalled}"
        )


def repartition(read: Run, write: Write, parts: int, ranks: int | Team = 1, stop: Event | None = None) -> Division:
    graph = read_graph(read)
    personal = graph.link == Link.HAS_ROLE
    known = graph.part != NONE
    mates = np.where(graph.mate == NONE, graph.handle, graph.mate)
    result = partition(
        graph.handle,
        Edges(graph.source, graph.target, _WEIGHTS[graph.link]),
        parts,
        groups=connected_components(len(graph.handle), graph.source[personal], graph.target[personal]),
        previous=State(graph.handle[known], graph.part[known], mates[known]) if known.any() else None,
        ranks=ranks,
        stop=stop,
    )
    heed(stop)
    _, part, mates = result.state
    stalled = write_parts(write, graph, part, np.where(mates == graph.handle, NONE, mates))
    cut = int(np.count_nonzero(part[graph.source] != part[graph.target]))
    return Division(len(part), cut, result.balance, result.moved, stalled)
