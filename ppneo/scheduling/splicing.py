"""A timeline that is put together from an old run and from newer runs of some regions. `replay.py` uses it."""

from typing import NamedTuple

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, Records, compiled_loop, with_last
from ppneo.plan.row_matching import inverse
from ppneo.scheduling.changes import Changes
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.ledger import PIECE
from ppneo.scheduling.regions import Excerpt
from ppneo.scheduling.scheduler import NodePairs, Timeline, feasible_finishes


class _Layer(NamedTuple):
    """One run. It counts for the nodes that no later one has run again."""

    timeline: Timeline
    node: Ints
    """For each of its nodes, and then for NONE: the node of the new network, or NONE."""


class Splice:
    """Starts as the old timeline in the numbers of the new network. `placed_finish` and `is_punctual` stay current."""

    def __init__(self, changes: Changes, old: Timeline, is_chosen: Flags) -> None:
        """`is_chosen` holds the old choices, by option of the new network."""
        new_node = inverse(changes.old_node, len(old.start))
        self.placed_finish: Ints = changes.carried(old.placed_finish)
        self.is_punctual: Flags = changes.carried(old.is_punctual)
        self._start, self._does_not_fit = changes.carried(old.start), changes.carried(old.does_not_fit)
        self._queued_behind = changes.carried(old.queued_behind)
        if not changes.has_same_layout:
            self._queued_behind = new_node[self._queued_behind]
        self._is_chosen = is_chosen
        self._layers = [_Layer(old, new_node)]
        # The extra last row puts NONE in no layer.
        self._layer_of_node = np.zeros(len(self._start) + 1, np.int32)
        self._layer_of_node[NONE] = NONE

    def add(self, excerpt: Excerpt, timeline: Timeline) -> Ints:
        """Take in the run of a region. Returns the nodes of which successors now hear something else."""
        inside, in_whole = excerpt.inside, with_last(excerpt.node, NONE)
        nodes, finish, is_punctual = in_whole[inside], timeline.placed_finish[inside], timeline.is_punctual[inside]
        has_changed = (is_punctual != self.is_punctual[nodes]) | (is_punctual & (finish != self.placed_finish[nodes]))

        self.placed_finish[nodes], self.is_punctual[nodes] = finish, is_punctual
        self._start[nodes], self._does_not_fit[nodes] = timeline.start[inside], timeline.does_not_fit[inside]
        self._queued_behind[nodes] = in_whole[timeline.queued_behind[inside]]
        self._is_chosen[excerpt.option] = timeline.is_chosen
        self._layer_of_node[nodes] = len(self._layers)
        self._layers.append(_Layer(timeline, in_whole))
        changed: Ints = nodes[has_changed]
        return changed

    def timeline(self, graph: Graph) -> Timeline:
        pieces, decided_at = self._pieces()
        return Timeline(
            start=self._start,
            finish=feasible_finishes(graph, self.placed_finish, self._does_not_fit),
            pieces=pieces,
            queued_behind=self._queued_behind,
            interruptions=self._pairs([layer.timeline.interruptions for layer in self._layers]),
            clashes=self._pairs([layer.timeline.clashes for layer in self._layers]),
            is_chosen=self._is_chosen,
            does_not_fit=self._does_not_fit,
            decided_at=decided_at,
            placed_finish=self.placed_finish,
            is_punctual=self.is_punctual,
        )

    def _rows_that_count(self, number: int) -> Ints:
        """The rows of a layer's pieces whose node it is the latest for. Cancelled ones have no node."""
        layer = self._layers[number]
        is_latest = self._layer_of_node[layer.node] == number
        return np.flatnonzero(is_latest[layer.timeline.pieces["node"]])

    def _pairs(self, of_each_layer: list[NodePairs]) -> NodePairs:
        kept = []
        for number, (layer, pairs) in enumerate(zip(self._layers, of_each_layer, strict=True)):
            node, other = layer.node[pairs.node], layer.node[pairs.other]
            kept.append(np.array([node, other])[:, self._layer_of_node[node] == number])
        return NodePairs(*np.hstack(kept))

    def _pieces(self) -> tuple[Records, Ints]:
        """The rows that still count, and when each was decided on. Each comes after all that led to it.

        They go by that moment. Within one, later layers go first: a region holds all that its nodes hear of in the
        moment that it is decided, so no older layer has led to any of them.
        """
        layers = self._layers[::-1]
        rows = [self._rows_that_count(number) for number in reversed(range(len(layers)))]
        decided_at = np.concatenate([layer.timeline.decided_at[kept] for layer, kept in zip(layers, rows, strict=True)])
        # The layers consist of long runs that are in order already, which a stable sort makes use of.
        order = np.argsort(decided_at, kind="stable")
        places = np.split(inverse(order, len(order))[:NONE], np.cumsum([len(kept) for kept in rows])[:-1])

        pieces = np.empty(len(order), PIECE)
        for layer, kept, place in zip(layers, rows, places, strict=True):
            new_row = np.full(len(layer.timeline.pieces) + 1, NONE)
            new_row[kept] = place
            _copy_rows(layer.timeline.pieces, layer.node, new_row, pieces)
        return pieces, decided_at[order]


@compiled_loop
def _copy_rows(pieces: Records, new_node: Ints, new_row: Ints, into: Records) -> None:
    """Copy the rows that have a new place, with the new numbers of their node and of their neighbours."""
    for row in range(len(pieces)):
        if new_row[row] != NONE:
            into[new_row[row]] = pieces[row]
            copy = into[new_row[row]]
            copy["node"] = new_node[copy["node"]]
            copy["previous"], copy["next"] = new_row[copy["previous"]], new_row[copy["next"]]
