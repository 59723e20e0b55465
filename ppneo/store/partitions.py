"""The stored graph as the partitioner sees it, and its parts written back."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.errors import PpneoError
from ppneo.plan.model import Link
from ppneo.ranks.team import Team
from ppneo.ranks.world import World
from ppneo.settings import Address
from ppneo.store.batches import handles, in_batches, records
from ppneo.store.database import Database, Run
from ppneo.store.errors import BlockedError, ConflictError

# Small, so that a schedule never waits long for these locks.
_NODES_AT_ONCE = 1000

Write = Callable[[Callable[[Run], object]], object]
"""Does some work in one transaction."""


@dataclass(frozen=True)
class StoredGraph:
    """Nodes by ascending handle, and the links between their rows."""

    handle: Ints
    part: Ints
    """From the last run, or -1."""
    mate: Ints
    """The handle of the node that it was matched with then, or -1."""
    link: Ints
    source: Ints
    target: Ints


class _Share(NamedTuple):
    """Some of the nodes, and the links that leave them, all by handles."""

    nodes: Ints
    """Three rows: the handle, the part and the mate."""
    links: Ints
    """Three rows: the kind of link, its source and its target."""


class _Order(NamedTuple):
    """What a rank is to read, and from where."""

    address: Address
    database_id: str
    nodes: Ints


def read_handles(run: Run) -> Ints:
    """The nodes that get a part."""
    return handles(run, "partition/read_handles")


def read_graph(run: Run, nodes: Ints, team: Team, address: Address | None) -> StoredGraph:
    """These nodes and their links. Given the database's address, each rank reads a share over its own connection."""
    nodes_by_rank = np.array_split(nodes, team.size)
    from_ranks: list[_Share | None] = [None] * team.size
    if address and team.size > 1:
        database_id = _database_id(run)
        from_ranks = team.run(_read_on_rank, [_Order(address, database_id, some) for some in nodes_by_rank])
    shares = [share or _read_share(run, some) for share, some in zip(from_ranks, nodes_by_rank, strict=True)]

    handle, part, mate = np.concatenate([share.nodes for share in shares], axis=1)
    link, source_handle, target_handle = np.concatenate([share.links for share in shares], axis=1)
    source, target = find(handle, source_handle), find(handle, target_handle)
    inside = (source >= 0) & (target >= 0)
    return StoredGraph(handle, part, mate, link[inside], source[inside], target[inside])


def _read_on_rank(world: World, order: _Order) -> _Share | None:
    """None leaves the share to the caller: on another machine, the address may lead nowhere or to another database."""
    with suppress(PpneoError), Database(order.address) as database:
        if _database_id(database.read) == order.database_id:
            return _read_share(database.read, order.nodes)
    return None


def _database_id(run: Run) -> str:
    return str(run("partition/read_database_id")[0]["id"])


def _read_share(run: Run, wanted: Ints) -> _Share:
    nodes = [np.empty((3, 0), np.int64)]
    for batch in records(run, "partition/read_nodes", wanted):
        nodes.append(np.array([batch["handles"], batch["parts"], batch["mates"]], np.int64))

    links = [np.empty((3, 0), np.int64)]
    for of_one_type in records(run, "partition/read_links", wanted):
        sources, targets = of_one_type["sources"], of_one_type["targets"]
        links.append(np.array([np.full(len(sources), Link[of_one_type["link"]]), sources, targets], np.int64))
    return _Share(np.concatenate(nodes, axis=1), np.concatenate(links, axis=1))


def write_parts(write: Write, graph: StoredGraph, part: Ints, mate: Ints) -> int:
    """Write what differs. Returns how many nodes could not be written, because somebody has locked them."""
    differs = (part != graph.part) | (mate != graph.mate)
    rows = np.column_stack([graph.handle, part, mate])[differs]
    starts = range(0, len(rows), _NODES_AT_ONCE)
    return sum(_write_around_locks(write, rows[start : start + _NODES_AT_ONCE]) for start in starts)


def _write_around_locks(write: Write, rows: Ints) -> int:
    """Halve the rows until the locked ones stand alone, and count those."""

    def write_batch(batch: slice) -> None:
        write(lambda run: run("partition/write_parts", rows=rows[batch].tolist()))

    try:
        list(in_batches(len(rows), write_batch))
    except (BlockedError, ConflictError):
        if len(rows) == 1:
            return 1
        return sum(_write_around_locks(write, half) for half in np.array_split(rows, 2))
    return 0
