"""Turns the `ranks` that a caller gives, which is a number or a running team, into a team."""

from contextlib import AbstractContextManager, nullcontext
from threading import Event

from ppneo.errors import PpneoError
from ppneo.ranks.launched import launch
from ppneo.ranks.team import SingleRank, Team


def assemble_team(ranks: int | Team, most: int, stop: Event | None = None) -> AbstractContextManager[Team]:
    """Launch that many ranks, but no more than `most`. A team that is running already is used as it is."""
    if not isinstance(ranks, int):
        return nullcontext(ranks)
    size = min(count_ranks(ranks), most)
    return launch(size, stop) if size > 1 else nullcontext(SingleRank())


def count_ranks(ranks: int | Team) -> int:
    """How many ranks are meant. Raises `PpneoError` for anything but a team or a positive integer."""
    size = ranks if isinstance(ranks, int) else getattr(ranks, "size", 0)
    if size < 1:
        raise PpneoError(f"ranks is {ranks!r}. Give a whole number of 1 or more.")
    return size
