"""`ppneo import` and `generate`, which store a plan."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, Arguments, Commands, add_command, complain, positive
from ppneo.cli.plan_files import add_reading, plan_problems, reading_options, summarise, tell
from ppneo.errors import PpneoError
from ppneo.threads import progress

if TYPE_CHECKING:
    from ppneo.plan.draft import Draft
    from ppneo.store.surplus import Surplus, Update


def register(commands: Commands) -> None:
    parser = add_command(commands, "import", import_)
    add_reading(parser)
    parser.add_argument(
        "--replace",
        action="store_true",
        help="delete what has the prefix and is not in the file; with no prefix, the rest of the stored plan",
    )

    parser = add_command(commands, "generate", generate)
    parser.add_argument("--jobs", type=positive, required=True, metavar="N", help="activities and deliverables")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="the same seed gives the same plan (0)")
    parser.add_argument(
        "--component-size",
        type=positive,
        default=100,
        metavar="N",
        help="as large as --jobs for one giant (100)",
    )
    parser.add_argument(
        "--start",
        type=date.fromisoformat,
        metavar="DATE",
        help="releases and deadlines follow it (2027-01-04)",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="write a JSON plan, not the database")


def import_(arguments: Arguments) -> int:
    """Add a plan file to the database. Nodes with the same ids are updated."""
    from ppneo import settings
    from ppneo.formats.json_plan import ambiguous_ids
    from ppneo.formats.reading import ReadOptions, read_file
    from ppneo.store.surplus import Update

    with progress("Reading the file"):
        file = read_file(arguments.file, ReadOptions(**reading_options(arguments)), settings.zone())
        for complaint in ambiguous_ids(file.draft):
            raise PpneoError(f"{arguments.file}: {complaint} Nothing was written.")
        problems = plan_problems(file.draft)
    surplus = _store(file.draft, Update(file.prefix, file.stated, arguments.replace))
    tell([*file.findings.notes(), *_fate(surplus, arguments.replace)])
    sentence = "Imported {}; `ppneo sync` schedules them."
    deleted = len(surplus.nodes) if arguments.replace else 0
    summarise(arguments, file.draft, sentence, deleted=deleted, left_out=file.findings.left_out)
    return complain(problems, len(problems))


def generate(arguments: Arguments) -> int:
    """Add a random plan to the database, or write it to a file."""
    from ppneo.formats.json_output import write_plan
    from ppneo.plan import generator
    from ppneo.store.surplus import Update

    start = arguments.start or generator.START
    draft = generator.generate(arguments.jobs, arguments.seed % 2**64, arguments.component_size, start)
    if arguments.out:
        write_plan(draft, arguments.out)
    else:
        _store(draft, Update())
    summarise(arguments, draft, "Generated {}.")
    return DONE


def _store(draft: "Draft", update: "Update") -> "Surplus":
    from ppneo.api.online import open_database
    from ppneo.store.schema import initialise
    from ppneo.store.transfer import store_plan

    with open_database() as database, progress("Storing the plan") as reach:
        initialise(database)
        return store_plan(database, draft, lambda stored: reach(f"Stored {stored:,} of {len(draft):,} nodes"), update)


def _fate(surplus: "Surplus", replaced: bool) -> list[str]:
    from ppneo.sync.report import count

    if not surplus.nodes and not surplus.links:
        return []
    what = f"{count(len(surplus.nodes), 'node')} and {count(len(surplus.links), 'link')} that the file does not have"
    return [f"Deleted {what}." if replaced else f"Kept {what}; --replace deletes them."]
