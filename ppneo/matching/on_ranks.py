"""Matches on several ranks, none of which ever holds the whole graph.

Each rank reads a piece of the input, the ranks deal the edges out to their owners (`dealing.py`), and each runs the
algorithm on its share. Only the matched edges go to the caller.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ppneo.matching.algorithms import PARALLEL
from ppneo.matching.dealing import deal, names_of
from ppneo.matching.names import NamedEdges
from ppneo.matching.updates import after_updates
from ppneo.ranks.agreement import agreeing_on_errors, run_together
from ppneo.ranks.team import Team
from ppneo.ranks.world import World

Piece = NamedEdges | Callable[[], NamedEdges]
"""A run of consecutive edges of the input, or a function with which a rank reads them."""


class _Input(NamedTuple):
    edges: Piece
    updates: Piece
    algorithm: str


def match_on_ranks(team: Team, edges: Sequence[Piece], updates: Sequence[Piece], algorithm: str) -> NamedEdges:
    """The matched edges in ascending order. Each rank gets a piece of the edges and of the updates, in their order."""
    inputs = [_Input(*pieces, algorithm) for pieces in zip(edges, updates, strict=True)]
    return NamedEdges.joined(run_together(team, _match_piece, inputs))


def _match_piece(world: World, given: _Input) -> NamedEdges:
    """The task of one rank. Returns the matched edges whose lower end it owns."""
    share, updates, owned_names = deal(world, lambda: (_read(world, given.edges), _read(world, given.updates)))
    mate = PARALLEL[given.algorithm](world, share, updates)

    owned = np.arange(share.owned.start, share.owned.stop)
    is_lower_end = mate > owned
    lower_ends, higher_ends = owned[is_lower_end], mate[is_lower_end]
    ends = np.column_stack((owned_names[is_lower_end], names_of(world, share.ids[higher_ends], owned_names)))
    graph = after_updates(share.graph, updates)
    return NamedEdges(ends, graph.weight[graph.slots(lower_ends, higher_ends)])


def _read(world: World, piece: Piece) -> NamedEdges:
    with agreeing_on_errors(world):
        return piece() if callable(piece) else piece
