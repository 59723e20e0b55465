"""What all commands share: their common flags, exit codes and way of answering."""

import argparse
import json
from collections.abc import Callable
from typing import TypeAlias

DONE, PROBLEMS, NOTHING_DONE = 0, 1, 2

Arguments: TypeAlias = argparse.Namespace
Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(commands: Commands, name: str, run: Callable[[Arguments], int]) -> argparse.ArgumentParser:
    """Add a command, with the docstring of `run` as its help."""
    parser = commands.add_parser(name, help=run.__doc__, description=run.__doc__, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--traceback", action="store_true", help="show where an error came from")
    parser.set_defaults(run=run)
    return parser


def answer(arguments: Arguments, data: object, text: str) -> None:
    print(json.dumps(data, allow_nan=False) if arguments.json else text)


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)
