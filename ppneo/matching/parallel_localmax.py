"""Manne and Bisseling's LocalMax in supersteps. The result is LocalMax's, on any number of ranks."""

import numpy as np

from ppneo.arrays import Ints
from ppneo.matching.graph import NONE, Graph, distinct
from ppneo.matching.halo import publish
from ppneo.matching.localmax import Courtship, begin, court, localmax
from ppneo.matching.shares import Share, deal
from ppneo.ranks.team import Team
from ppneo.ranks.world import World


def parallel_localmax(team: Team, graph: Graph) -> Ints:
    if team.size == 1:
        return localmax(graph)
    return np.concatenate(team.run(match_share, deal(graph, team.size)))


def match_share(world: World, share: Share) -> Ints:
    """A rank matches what it can by itself, then tells of its proposals and matches, and hears of others'."""
    courtship = begin(share.graph)
    on_border = share.mirrors.start[1:] > share.mirrors.start[:-1]
    restless = np.arange(share.own.start, share.own.stop)
    while True:
        news = _worth_telling(share, courtship, court(share.graph, courtship, restless, on_border))
        if not world.anyone(len(news) > 0):
            return share.ids_of(courtship.choice[share.own])
        restless = _accept(courtship, publish(world, share, news, courtship.choice, courtship.taken))


def _worth_telling(share: Share, courtship: Courtship, news: Ints) -> Ints:
    choice = courtship.choice[news]
    return distinct(news[courtship.taken[news] | ((choice != NONE) & ~share.owns(choice))])


def _accept(courtship: Courtship, heard: Ints) -> Ints:
    """Match the mutual proposals. Returns the vertices that are taken now."""
    choice, taken = courtship.choice, courtship.taken
    proposers = heard[choice[heard] != NONE]
    mutual = proposers[choice[choice[proposers]] == proposers]
    accepting = choice[mutual][~taken[choice[mutual]]]
    taken[mutual] = taken[accepting] = True
    return np.append(heard[taken[heard]], accepting)
