"""`ppneo schedule`, `import`, `export` and `generate`."""

import logging
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, Arguments, Commands, add_command, add_now, answer, complain, positive
from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.plan.draft import Draft

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    parser = add_command(commands, "schedule", schedule)
    parser.add_argument("file", type=Path, metavar="FILE", help="a JSON plan")
    add_now(parser)
    add_command(commands, "import", import_).add_argument("file", type=Path, metavar="FILE", help="a JSON plan")
    add_command(commands, "export", export).add_argument("file", type=Path, metavar="FILE", help="a .json file")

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


def schedule(arguments: Arguments) -> int:
    """Schedule a plan file and print the results, with no database."""
    from ppneo import api
    from ppneo.reports.overview import by_start, job_table

    jobs = by_start(api.schedule(arguments.file, now=arguments.now, preemption=arguments.preemption))
    problems = [job["problem"] for job in jobs if job["problem"]]
    answer(arguments, {"jobs": jobs, "problems": len(problems)}, "" if arguments.json else job_table(jobs))
    return complain(problems, len(problems))


def import_(arguments: Arguments) -> int:
    """Add a plan file to the database. Nodes with the same ids are updated."""
    from ppneo import settings
    from ppneo.formats.json_plan import ambiguous_ids, read_plan
    from ppneo.plan.validation import validate
    from ppneo.scheduling.problems import static_problems

    draft = read_plan(arguments.file)
    for complaint in ambiguous_ids(draft):
        raise PpneoError(f"{arguments.file}: {complaint} Nothing was written.")
    problems = list(static_problems(validate(draft, settings.zone())).values())
    _store(draft)
    _summarise(arguments, draft, "Imported {}; `ppneo sync` schedules them.")
    return complain(problems, len(problems))


def export(arguments: Arguments) -> int:
    """Write the stored plan to a file."""
    from ppneo.api import open_database
    from ppneo.formats.json_output import write_plan
    from ppneo.store.schema import check_format
    from ppneo.store.transfer import load_plan

    if arguments.file.suffix.lower() != ".json":
        raise PpneoError(f"Cannot tell the format of {arguments.file}; end its name in .json.")
    with open_database() as database:
        check_format(database)
        draft = load_plan(database)
    write_plan(draft, arguments.file)
    _summarise(arguments, draft, "Exported {}.")
    return DONE


def generate(arguments: Arguments) -> int:
    """Add a random plan to the database, or write it to a file."""
    from ppneo.formats.json_output import write_plan
    from ppneo.plan import generator

    start = arguments.start or generator.START
    draft = generator.generate(arguments.jobs, arguments.seed % 2**64, arguments.component_size, start)
    if arguments.out:
        write_plan(draft, arguments.out)
    else:
        _store(draft)
    _summarise(arguments, draft, "Generated {}.")
    return DONE


def _store(draft: "Draft") -> None:
    from ppneo.api import open_database
    from ppneo.store.schema import initialise
    from ppneo.store.transfer import store_plan

    def progress(stored: int) -> None:
        if stored < len(draft):
            log.info("%s of %s nodes", f"{stored:,}", f"{len(draft):,}")

    with open_database() as database:
        initialise(database)
        store_plan(database, draft, progress)


def _summarise(arguments: Arguments, draft: "Draft", sentence: str) -> None:
    from ppneo.plan.model import JOB, Kind
    from ppneo.sync.report import count

    jobs, roles = int(draft.having(JOB).sum()), int(draft.having(Kind.ROLE).sum())
    answer(
        arguments,
        {"jobs": jobs, "roles": roles},
        sentence.format(f"{count(jobs, 'job')} and {count(roles, 'role')}"),
    )
