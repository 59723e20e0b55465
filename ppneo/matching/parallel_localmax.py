"""Manne and Bisseling's distributed LocalMax (thesis 3.2.3, algorithms 3.3 to 3.5).

Each rank matches what it can by itself. In a superstep, the ranks then exchange the proposals and matches on their
borders, which lets each go on. The result is LocalMax's, on any number of ranks. Most graphs take about ten
supersteps, and the worst takes one for each matched pair.
"""

import numpy as np

from ppneo.arrays import Ints, distinct
from ppneo.matching.graph import NONE, Graph
from ppneo.matching.halo import update_halos
from ppneo.matching.localmax import Proposals, localmax, no_proposals, propose_until_stable, reject_proposers
from ppneo.matching.shares import Share, distribute
from ppneo.matching.updates import Updates, after_updates
from ppneo.ranks.team import Team
from ppneo.ranks.world import World


def parallel_localmax(team: Team, graph: Graph) -> Ints:
    if team.size == 1:
        return localmax(graph)
    return np.concatenate(team.run(_mate_ids, distribute(graph, team.size)))


def _mate_ids(world: World, share: Share) -> Ints:
    return share.ids_of(match_share(world, share))


def localmax_on_share(world: World, share: Share, updates: Updates) -> Ints:
    """As `match_share`, for the share as it is after the updates."""
    return match_share(world, share._replace(graph=after_updates(share.graph, updates)))


def match_share(world: World, share: Share) -> Ints:
    """The work of one rank. Returns the mates of the vertices that it owns."""
    proposals = no_proposals(share.graph)
    is_on_border = share.is_on_border()
    owned = np.arange(share.owned.start, share.owned.stop)
    changed = propose_until_stable(share.graph, proposals, owned, is_on_border)
    to_send = _of_use_to_others(share, proposals, changed)

    while world.any_rank(len(to_send) > 0):
        received = update_halos(world, share, to_send, proposals.choice, proposals.is_matched)
        matched_here = _match_across_border(proposals, received)
        matched_in_halo = received[proposals.is_matched[received]]
        rejected = reject_proposers(proposals, np.append(matched_in_halo, matched_here)).copy()
        changed = propose_until_stable(share.graph, proposals, rejected, is_on_border)
        to_send = _of_use_to_others(share, proposals, np.append(matched_here, changed))
    return proposals.choice[share.owned]


def _of_use_to_others(share: Share, proposals: Proposals, changed: Ints) -> Ints:
    """Other ranks need to know of a match, and of a proposal to one of their vertices."""
    choice = proposals.choice[changed]
    proposes_to_halo = (choice != NONE) & ~share.owns(choice)
    return distinct(changed[proposals.is_matched[changed] | proposes_to_halo])


def _match_across_border(proposals: Proposals, received: Ints) -> Ints:
    """Match each of these halo vertices whose proposal is mutual. Returns the newly matched ends on this rank."""
    choice, is_matched = proposals.choice, proposals.is_matched
    proposers = received[choice[received] != NONE]
    ends_in_halo = proposers[choice[choice[proposers]] == proposers]
    ends_here = choice[ends_in_halo]
    newly_matched: Ints = ends_here[~is_matched[ends_here]]
    is_matched[ends_in_halo] = True
    is_matched[newly_matched] = True
    return newly_matched
