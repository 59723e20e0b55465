"""`ppneo partition` on the stored graph."""

from dataclasses import dataclass
from threading import Event

import numpy as np

from ppneo.matching.graph import NONE, Edges
from ppneo.partitioning.partition import partition
from ppneo.partitioning.state import State
from ppneo.plan.model import Link
from ppneo.ranks.assemble import assemble_team
from ppneo.ranks.team import Team, raise_if_stopped
from ppneo.scheduling.components import connected_components
from ppneo.settings import Address
from ppneo.store.database import Run
from ppneo.store.partitions import StoredGraph, Write, read_graph, read_handles, write_parts

# Cutting a person off from their own work costs more than cutting a link between two people's.
_WEIGHTS = np.array(
    [
        {Link.OWNS: 4.0, Link.PRODUCES: 4.0, Link.ASSIGNED_TO: 8.0, Link.CAN_BE_DONE_BY: 4.0}.get(link, 1.0)
        for link in Link
    ]
)


@dataclass(frozen=True)
class PartitionReport:
    """What `ppneo partition --json` prints."""

    nodes: int
    cut: int
    """The relationships between parts."""
    balance: float
    """The size of the largest part, over an even share."""
    moved: int
    stalled: int
    """The nodes that somebody's lock kept from being written."""
    renewed: bool
    """Whether the cut had drifted so far that a fresh one took its place."""

    def __str__(self) -> str:
        stalled = f", {self.stalled:,} not written because of a lock" if self.stalled else ""
        renewed = " to renew the cut" if self.renewed else ""
        return (
            f"Partitioned {self.nodes:,} nodes: {self.cut:,} relationships cut, the largest part "
            f"{self.balance:.3f} even shares, {self.moved:,} moved{renewed}{stalled}"
        )


def repartition(
    read: Run,
    write: Write,
    parts: int,
    ranks: int | Team = 1,
    stop: Event | None = None,
    address: Address | None = None,
) -> PartitionReport:
    """Divide the stored graph, starting from its last division. With the `address`, each rank reads a share of it."""
    nodes = read_handles(read)
    with assemble_team(ranks, most=len(nodes), stop=stop) as team:
        return _divide(read_graph(read, nodes, team, address), write, parts, team, stop)


def _divide(graph: StoredGraph, write: Write, parts: int, ranks: Team, stop: Event | None) -> PartitionReport:
    """People stay with their roles."""
    holds_role = graph.link == Link.HAS_ROLE
    has_part = graph.part != NONE
    # The partitioner takes an unmatched node as its own mate.
    mates = np.where(graph.mate == NONE, graph.handle, graph.mate)
    result = partition(
        graph.handle,
        Edges(graph.source, graph.target, _WEIGHTS[graph.link]),
        parts,
        groups=connected_components(len(graph.handle), graph.source[holds_role], graph.target[holds_role]),
        previous=State(graph.handle[has_part], graph.part[has_part], mates[has_part]) if has_part.any() else None,
        ranks=ranks,
        stop=stop,
    )
    raise_if_stopped(stop)
    _, part, mates = result.state
    stalled = write_parts(write, graph, part, np.where(mates == graph.handle, NONE, mates))
    cut = int(np.count_nonzero(part[graph.source] != part[graph.target]))
    return PartitionReport(len(part), cut, result.balance, result.moved, stalled, result.renewed)
