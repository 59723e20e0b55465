"""Manne and Bisseling's LocalMax in supersteps. The result is LocalMax's, on any number of ranks."""

import numpy as np

from ppneo.arrays import Ints
from ppneo.matching.graph import NONE, Graph, distinct
from ppneo.matching.halo import publish
from ppneo.matching.localmax import Courtship, begin, court, localmax, turn_away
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
    news = court(share.graph, courtship, np.arange(share.own.start, share.own.stop), on_border)
    while world.anyone(len(news := _worth_telling(share, courtship, news)) > 0):
        heard = publish(world, share, news, courtship.choice, courtship.taken)
        accepting = _accept(courtship, heard)
        jilted = turn_away(courtship, np.append(heard[courtship.taken[heard]], accepting)).copy()
        news = np.append(accepting, court(share.graph, courtship, jilted, on_border))
    return share.ids_of(courtship.choice[share.own])


def _worth_telling(share: Share, courtship: Courtship, news: Ints) -> Ints:
    choice = courtship.choice[news]
    return distinct(news[courtship.taken[news] | ((choice != NONE) & ~share.owns(choice))])


def _accept(courtship: Courtship, heard: Ints) -> Ints:
    """Match the mutual proposals. Returns their ends on this rank."""
    choice, taken = courtship.choice, courtship.taken
    proposers = heard[choice[heard] != NONE]
    mutual = proposers[choice[choice[proposers]] == proposers]
    accepting: Ints = choice[mutual][~taken[choice[mutual]]]
    taken[mutual] = taken[accepting] = True
    return accepting
