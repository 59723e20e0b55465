"""The command line. Each command group imports its work only when it runs, so `--help` is instant."""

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
    demo,
    editing,
    exporting,
    importing,
    matching,
    offline,
    presenting,
    server,
    syncing,
    viewing,
)
from ppneo.cli.command import NOTHING_DONE
from ppneo.errors import PpneoError
from ppneo.terminal import guarding_output, visible

GROUPS = [demo, server, syncing, editing, offline, importing, exporting, viewing, asking, presenting, matching]
INTERRUPTED = 130
BROKEN_PIPE = 141


def main(argv: Sequence[str] | None = None) -> int:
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
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        if arguments.traceback:
            sys.excepthook = _print_traceback
            raise
        known = isinstance(error, PpneoError | OSError)
        message = str(error) if known else f"unexpected {error!r}; add --traceback to see where"
        print(f"ppneo: {visible(message)}", file=sys.stderr)
        return NOTHING_DONE
    return status


def _print_traceback(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """The interpreter prints a traceback after the command has ended, and its message may hold a name."""
    with guarding_output():
        traceback.print_exception(kind, error, trace)


class _Parser(argparse.ArgumentParser):
    """Its errors repeat what was typed or pasted. Its help is not guarded, because Python may colour that."""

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
