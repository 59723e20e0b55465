"""`ppneo schedule`, `import`, `export` and `generate`."""

import argparse
import logging
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ppneo.cli.command import DONE, Arguments, Commands, add_command, add_now, answer, complain, positive
from ppneo.cli.memory import collect_seldom
from ppneo.errors import PpneoError
from ppneo.threads import progress

if TYPE_CHECKING:
    from ppneo.plan.draft import Draft
    from ppneo.store.database import Database
    from ppneo.store.surplus import Surplus, Update

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    parser = add_command(commands, "schedule", schedule)
    _add_reading(parser)
    add_now(parser)

    parser = add_command(commands, "import", import_)
    _add_reading(parser)
    parser.add_argument(
        "--replace",
        action="store_true",
        help="delete what has the prefix and is not in the file; with no prefix, the rest of the stored plan",
    )

    parser = add_command(commands, "export", export)
    parser.add_argument("file", type=Path, metavar="FILE", help="a .json, .xml (MS Project), .csv, .xlsx or .ics file")
    parser.add_argument("--person", metavar="ID", help="the person or role whose agenda goes into an .ics file")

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


def _add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a plan: JSON, MS Project, CSV, XLSX, Primavera, ...")
    parser.add_argument("--prefix", metavar="P", help="ids become P:ID (the file's stem; none for JSON)")
    parser.add_argument("--ignore-roles", action="store_true", help="leave resources out, and keep durations")
    parser.add_argument("--date-order", choices=("dmy", "mdy"), help="how a sheet means 01/02/2027")
    parser.add_argument("--encoding", metavar="NAME", help="of a CSV or JSON file that is not Unicode, such as cp1250")


def _reading(arguments: Arguments) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in ("prefix", "ignore_roles", "date_order", "encoding")}


@progress("Scheduling the file")
def schedule(arguments: Arguments) -> int:
    """Schedule a plan file and print the results, with no database."""
    collect_seldom()
    from ppneo.api import offline
    from ppneo.reports.overview import by_start, job_table

    jobs = by_start(
        offline.schedule(arguments.file, now=arguments.now, preemption=arguments.preemption, **_reading(arguments))
    )
    problems = [job["problem"] for job in jobs if job["problem"]]
    answer(arguments, {"jobs": jobs, "problems": len(problems)}, "" if arguments.json else job_table(jobs))
    return complain(problems, len(problems))


def import_(arguments: Arguments) -> int:
    """Add a plan file to the database. Nodes with the same ids are updated."""
    from ppneo import settings
    from ppneo.formats.json_plan import ambiguous_ids
    from ppneo.formats.reading import ReadOptions, read_file
    from ppneo.store.surplus import Update

    with progress("Reading the file"):
        file = read_file(arguments.file, ReadOptions(**_reading(arguments)), settings.zone())
        for complaint in ambiguous_ids(file.draft):
            raise PpneoError(f"{arguments.file}: {complaint} Nothing was written.")
        problems = _problems(file.draft)
    surplus = _store(file.draft, Update(file.prefix, file.stated, arguments.replace))
    _tell([*file.findings.notes(), *_fate(surplus, arguments.replace)])
    sentence = "Imported {}; `ppneo sync` schedules them."
    deleted = len(surplus.nodes) if arguments.replace else 0
    _summarise(arguments, file.draft, sentence, deleted=deleted, left_out=file.findings.left_out)
    return complain(problems, len(problems))


@progress("Exporting")
def export(arguments: Arguments) -> int:
    """Write the stored plan, or a person's agenda, to a file."""
    ending = arguments.file.suffix.lower()
    if ending not in _EXPORTS:
        raise PpneoError(f"Cannot tell the format of {arguments.file}; end its name in {', '.join(_EXPORTS)}.")
    if (ending == ".ics") != (arguments.person is not None):
        raise PpneoError("An agenda needs both a file that ends in .ics and --person ID.")

    from ppneo.api.online import open_database
    from ppneo.store.schema import check_format

    with open_database() as database:
        check_format(database)
        return _EXPORTS[ending](arguments, database)


def _export_json(arguments: Arguments, database: "Database") -> int:
    from ppneo.formats.json_output import write_plan
    from ppneo.store.transfer import load_plan

    draft = load_plan(database)
    write_plan(draft, arguments.file)
    _summarise(arguments, draft, "Exported {}.")
    return DONE


def _export_outline(arguments: Arguments, database: "Database") -> int:
    from ppneo import settings
    from ppneo.formats.writing import write_outline
    from ppneo.store.dates import load_dates
    from ppneo.store.transfer import load_plan

    draft, dates = load_plan(database), load_dates(database)
    findings = write_outline(draft, dates, arguments.file, settings.zone())
    _tell(findings.notes() + ([] if dates else ["No job has dates yet; `ppneo sync` works them out."]))
    _summarise(arguments, draft, "Exported {}.", left_out=findings.left_out)
    problems = _problems(draft)
    return complain(problems, len(problems))


def _export_agenda(arguments: Arguments, database: "Database") -> int:
    from ppneo.formats.agenda import write_agenda
    from ppneo.store.dates import load_agenda
    from ppneo.sync.report import count

    name, activities = load_agenda(database, arguments.person)
    write_agenda(name, activities, arguments.file)
    answer(arguments, {"jobs": len(activities)}, f"Exported {count(len(activities), 'scheduled job')}.")
    return DONE


_EXPORTS = {".json": _export_json, **dict.fromkeys((".xml", ".csv", ".xlsx"), _export_outline), ".ics": _export_agenda}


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
    _summarise(arguments, draft, "Generated {}.")
    return DONE


def _problems(draft: "Draft") -> list[str]:
    from ppneo import settings
    from ppneo.plan.validation import validate
    from ppneo.scheduling.problems import static_problems

    return list(static_problems(validate(draft, settings.zone())).values())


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


def _tell(notes: list[str]) -> None:
    for note in notes:
        log.warning("%s", note)


def _summarise(arguments: Arguments, draft: "Draft", sentence: str, **more: object) -> None:
    from ppneo.plan.model import JOB, Kind
    from ppneo.sync.report import count

    jobs, roles = int(draft.having(JOB).sum()), int(draft.having(Kind.ROLE).sum())
    answer(
        arguments,
        {"jobs": jobs, "roles": roles, **more},
        sentence.format(f"{count(jobs, 'job')} and {count(roles, 'role')}"),
    )
