"""Turns a number of ranks into a team."""

from contextlib import AbstractContextManager, nullcontext
from threading import Event

from ppneo.errors import PpneoError
from ppneo.ranks.launched import launch
from ppneo.ranks.team import Solo, Team


def assemble(ranks: int | Team, most: int, stop: Event | None = None) -> AbstractContextManager[Team]:
    """Launch that many ranks, but no more than `most`. A team that is at work already is used as it is."""
    if not isinstance(ranks, int):
        return nullcontext(ranks)
    size = min(count_ranks(ranks), most)
    return launch(size, stop) if size > 1 else nullcontext(Solo())


def count_ranks(ranks: int | Team) -> int:
    size = ranks if isinstance(ranks, int) else getattr(ranks, "size", 0)
    if size < 1:
        raise PpneoError(f"ranks is {ranks!r}. Give a whole number of 1 or more.")
    return size
