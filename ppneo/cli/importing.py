"""`ppneo import` and `generate`, which store a plan."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, Arguments, Commands, add_command, complain, positive
from ppneo.cli.plan_files import add_reading, plan_problems, reading_options, summarise, tell
from ppneo.errors import PpneoError
from ppneo.threads import progress

if TYPE_CHECKING:
    from collections.abc import Sequence

    from ppneo.plan.baseline import Baseline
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
    parser.add_argument("--detach", action="store_true", help="with --replace: also nodes with foreign relationships")
    parser.add_argument("--dry-run", action="store_true", help="say what would be deleted, and write nothing")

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
    from ppneo.cli.surplus import surplus_data, surplus_notes
    from ppneo.formats.json_plan import ambiguous_ids
    from ppneo.formats.reading import ReadOptions, read_file
    from ppneo.store.surplus import Update

    if arguments.detach and not arguments.replace:
        raise PpneoError("--detach goes with --replace; give both, or neither.")
    with progress("Reading the file"):
        file = read_file(arguments.file, ReadOptions(**reading_options(arguments)), settings.zone())
        if complaint := next(ambiguous_ids(file.draft), None):
            raise PpneoError(f"{arguments.file}: {complaint} Nothing was written.")
        problems = plan_problems(file.draft)
    update = Update(file.prefix, file.stated, arguments.replace, arguments.detach, file.kept_ids)
    if arguments.dry_run:
        surplus = _preview(file.draft, update)
        sentence = "Would import {}. Nothing was written."
    else:
        surplus = _store(file.draft, update)
        tell(_store_baselines(file.baselines))
        sentence = "Imported {}; `ppneo sync` schedules them."
    tell([*file.findings.notes(), *surplus_notes(surplus, update, arguments.dry_run)])
    summarise(arguments, file.draft, sentence, **surplus_data(surplus, update), left_out=file.findings.left_out)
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
    """Write the plan, and return the stored nodes and links that it does not have."""
    from ppneo.api.opening import open_database
    from ppneo.store.schema import initialise
    from ppneo.store.transfer import store_plan

    with open_database() as database, progress("Storing the plan") as show_stage:
        initialise(database)
        return store_plan(
            database, draft, lambda stored: show_stage(f"Stored {stored:,} of {len(draft):,} nodes"), update
        )


def _store_baselines(baselines: "Sequence[Baseline]") -> list[str]:
    """Returns a note on each that was not stored."""
    from ppneo.api.opening import open_database
    from ppneo.sync.baselines import bring_in

    if not baselines:
        return []
    with open_database() as database, progress("Storing the baselines"):
        return bring_in(database, baselines)


def _preview(draft: "Draft", update: "Update") -> "Surplus":
    """What `_store` would return, with nothing written."""
    from ppneo.api.opening import open_database
    from ppneo.store.graph_format import check_format
    from ppneo.store.transfer import preview

    with open_database() as database, progress("Comparing with the stored plan"):
        check_format(database)
        return preview(database, draft, update)
