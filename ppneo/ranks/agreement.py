"""Lets bad input that one rank finds end a task on all of them, as one ordinary error of the caller's.

Any other error on a rank ends the whole team, since the rest would wait for that rank for ever.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from ppneo.errors import PpneoError
from ppneo.ranks.team import Input, Result, Team
from ppneo.ranks.world import World


class _AgreedError(PpneoError):
    """An error that all ranks raise at the same point of their task."""


class _Refusal(NamedTuple):
    """Such an error as the result of a task, which a team does not take for the failure of a rank."""

    message: str


def run_together(team: Team, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
    """As `team.run`, for a task that uses `agreeing_on_errors`. The team can go on after such an error."""
    results = []
    for outcome in team.run(partial(_result_or_refusal, task), inputs):
        if isinstance(outcome, _Refusal):
            raise PpneoError(outcome.message)
        results.append(outcome)
    return results


@contextmanager
def agreeing_on_errors(world: World) -> Iterator[None]:
    """If the block raises `PpneoError` on any rank, all raise that of the lowest. The block must not communicate."""
    own_message = None
    try:
        yield
    except PpneoError as error:
        own_message = str(error)
    for message in world.from_all(own_message):
        if message is not None:
            raise _AgreedError(message)


def _result_or_refusal(task: Callable[[World, Input], Result], world: World, task_input: Input) -> Result | _Refusal:
    try:
        return task(world, task_input)
    except _AgreedError as error:
        return _Refusal(str(error))
