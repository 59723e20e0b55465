"""The stored graph as the partitioner sees it, and its parts written back."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ppneo.arrays import Ints, find
from ppneo.plan.model import Link
from ppneo.store.batches import handles, in_batches, records
from ppneo.store.database import Run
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


def read_graph(run: Run) -> StoredGraph:
    nodes = [np.empty((3, 0), np.int64)]
    for batch in records(run, "partition/read_nodes", handles(run, "partition/read_handles")):
        nodes.append(np.array([batch["handles"], batch["parts"], batch["mates"]], np.int64))
    handle, part, mate = np.concatenate(nodes, axis=1)

    links = [np.empty((3, 0), np.int64)]
    for of_one_type in records(run, "partition/read_links", handle):
        sources, targets = (find(handle, np.array(of_one_type[end])) for end in ("sources", "targets"))
        links.append(np.array([np.full(len(sources), Link[of_one_type["link"]]), sources, targets]))
    link, source, target = np.concatenate(links, axis=1)
    inside = (source >= 0) & (target >= 0)
    return StoredGraph(handle, part, mate, link[inside], source[inside], target[inside])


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
