"""The ranks as their caller sees them: hand each an input, and get their results."""

from collections.abc import Callable, Iterable
from threading import Event
from typing import Protocol, TypeVar

from ppneo.errors import PpneoError
from ppneo.ranks.world import World

Input = TypeVar("Input")
Result = TypeVar("Result")


class StoppedError(PpneoError):
    """The caller set its stop event."""


class Team(Protocol):
    size: int

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        """Run a module-level function on all ranks at once, with an input each."""


class Solo:
    """The calling thread as the only rank."""

    size = 1

    def run(self, task: Callable[[World, Input], Result], inputs: Iterable[Input]) -> list[Result]:
        return [task(World(), each) for each in inputs]


def heed(stop: Event | None) -> None:
    if stop is not None and stop.is_set():
        raise StoppedError("Stopped on request.")
