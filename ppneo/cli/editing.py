"""`ppneo edit`: runs one of the statements in `cypher/edits/`."""

import argparse

from ppneo.bundled import CYPHER
from ppneo.cli.command import DONE, Arguments, Commands, add_command, answer


def register(commands: Commands) -> None:
    parser = add_command(commands, "edit", edit)
    names = sorted(file.stem for file in (CYPHER / "edits").glob("*.cypher"))
    parser.add_argument("name", choices=names, metavar="EDIT", help=", ".join(names))
    parser.add_argument("id", help="the job, role, person or calendar")
    parser.add_argument(
        "values",
        nargs="*",
        type=_assignment,
        metavar="NAME=VALUE",
        help="a parameter or a property; NAME= is null",
    )


def edit(arguments: Arguments) -> int:
    """Make one change to the stored plan, such as: edit change_job walls work_hours=60."""
    from ppneo.api.online import connect

    with connect() as connection:
        connection.edit(arguments.name, **dict(arguments.values, id=arguments.id))
    answer(arguments, {"edit": arguments.name, "id": arguments.id}, "Done.")
    return DONE


def _assignment(text: str) -> tuple[str, str | None]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write {text!r} as NAME=VALUE")
    return name, value or None
