"""What all commands share: their common flags, exit codes and way of answering."""

import argparse
import json
import sys
from collections.abc import Callable
from typing import TypeAlias

from ppneo.terminal import print_data

DONE, PROBLEMS, NOTHING_DONE = 0, 1, 2
"""The exit codes. `docs/commands.md` says what each means."""
MOST_COMPLAINTS = 10

Arguments: TypeAlias = argparse.Namespace
Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(commands: Commands, name: str, run: Callable[[Arguments], int]) -> argparse.ArgumentParser:
    """Add a command, with the docstring of `run` as its help."""
    parser = commands.add_parser(name, help=run.__doc__, description=run.__doc__, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--traceback", action="store_true", help="show where an error came from")
    parser.set_defaults(run=run)
    return parser


def add_now(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to schedule."""
    parser.add_argument("--now", metavar="TIME", help="schedule from this time (the clock, to the hour below)")
    parser.add_argument(
        "--no-preemption", dest="preemption", action="store_false", help="only a fixed start interrupts work"
    )
    parser.add_argument(
        "--let-finish",
        type=float,
        default=0,
        metavar="HOURS",
        help="only a fixed start interrupts work with at most this much left (0)",
    )


def answer(arguments: Arguments, data: object, text: str) -> None:
    """Print a command's result: the data with --json, and otherwise the text."""
    if arguments.json:
        # JSON is written in printable ASCII, so the guard on standard output changes nothing in it.
        print(json.dumps(data, allow_nan=False, default=lambda time: time.isoformat()))
    elif getattr(arguments, "csv", False):
        print_data(text)
    else:
        print(text)


def complain(messages: list[str], total: int) -> int:
    """Name the first few problems on standard error, and return the exit code that they call for."""
    for message in messages[:MOST_COMPLAINTS]:
        print(message, file=sys.stderr)
    if total > MOST_COMPLAINTS:
        print(f"... {total:,} problems in all.", file=sys.stderr)
    return PROBLEMS if messages else DONE


def mention(attention: list[str]) -> None:
    """Name the first few things that need attention on standard error. They are no reason to fail."""
    for sentence in attention[:MOST_COMPLAINTS]:
        print(f"Attention: {sentence}", file=sys.stderr)
    if len(attention) > MOST_COMPLAINTS:
        print(f"... {len(attention):,} things need attention in all.", file=sys.stderr)


def above_zero(text: str) -> float:
    """The type of a flag that takes a number above 0."""
    if not 0 < float(text) < 1e9:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return float(text)


def port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 2**16:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port; use 1 to 65535")
    return int(text)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)
