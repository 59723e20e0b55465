"""The command line, with a file for each group of commands.

A group's `register` adds its commands to the parser. A command is a function that returns the exit code, and its
docstring is its help. It imports its work inside the function, so that `--help` is instant.
"""

import argparse
import io
import logging
import os
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import TracebackType
from typing import NoReturn

from ppneo.cli import (
    asking,
    comparing,
    demo,
    editing,
    exporting,
    forecasting,
    importing,
    improving,
    matching,
    offline,
    plugin,
    presenting,
    server,
    syncing,
    viewing,
    web,
)
from ppneo.cli.command import NOTHING_DONE
from ppneo.errors import PpneoError
from ppneo.terminal import guarding_output, visible

GROUPS = [
    demo,
    server,
    plugin,
    syncing,
    editing,
    offline,
    importing,
    exporting,
    viewing,
    asking,
    comparing,
    forecasting,
    improving,
    web,
    presenting,
    matching,
]
"""In the order of `ppneo --help`."""
INTERRUPTED = 130
BROKEN_PIPE = 141
"""The exit codes that a shell gives for these two signals: 128 plus their number."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code. An error becomes one line on standard error."""
    arguments = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with guarding_output(), _logging_to_standard_error():
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output again at the exit, which would fail a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        if arguments.traceback:
            sys.excepthook = _print_traceback
            raise
        is_expected = isinstance(error, PpneoError | OSError)
        message = str(error) if is_expected else f"unexpected {error!r}; add --traceback to see where"
        print(f"ppneo: {visible(message)}", file=sys.stderr)
        return NOTHING_DONE
    return status


def _print_traceback(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Print with the guard on, which has ended by the time that the interpreter prints. The message may hold a name."""
    with guarding_output():
        traceback.print_exception(kind, error, trace)


class _Parser(argparse.ArgumentParser):
    """Shows control characters in errors as escapes, since errors repeat what was typed.

    Python may colour the help, so that is left alone.
    """

    def error(self, message: str) -> NoReturn:
        super().error(visible(message))


def _parser() -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="ppneo",
        description="A live schedule for everyone's work, kept in Neo4j.",
        epilog="Exit 0: done. 1: the plan has problems, and the rest was done. 2: nothing could be done.",
    )
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for group in GROUPS:
        group.register(commands)
    return parser


@contextmanager
def _logging_to_standard_error() -> Iterator[None]:
    log, handler = logging.getLogger("ppneo"), logging.StreamHandler(sys.stderr)
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
