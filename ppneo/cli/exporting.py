"""`ppneo export`. `formats/endings.py` lists the formats."""

from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, Arguments, Commands, add_command, answer, complain
from ppneo.cli.plan_files import plan_problems, summarise, tell
from ppneo.errors import PpneoError
from ppneo.formats import endings
from ppneo.threads import progress

if TYPE_CHECKING:
    from ppneo.formats.findings import Findings
    from ppneo.plan.draft import Draft
    from ppneo.store.database import Database


def register(commands: Commands) -> None:
    parser = add_command(commands, "export", export)
    parser.add_argument("file", type=Path, metavar="FILE", help=f"a {endings.describe_exported()} file")
    parser.add_argument("--person", metavar="ID", help="the person or role whose agenda goes into an .ics file")


@progress("Exporting")
def export(arguments: Arguments) -> int:
    """Write the stored plan, or a person's agenda, to a file."""
    ending = arguments.file.suffix.lower()
    if ending not in endings.EXPORTED:
        raise PpneoError(f"Cannot tell the format of {arguments.file}; end its name in {', '.join(endings.EXPORTED)}.")
    if (ending == endings.AGENDA) != (arguments.person is not None):
        raise PpneoError("An agenda needs both a file that ends in .ics and --person ID.")

    from ppneo.api.opening import open_database
    from ppneo.store.graph_format import check_format

    with open_database() as database:
        check_format(database)
        if ending == endings.JSON_PLAN:
            return _export_json(arguments, database)
        if ending == endings.AGENDA:
            return _export_agenda(arguments, database)
        return _export_outline(arguments, database)


def _stored_plan(database: "Database", file: Path) -> tuple["Draft", "Findings"]:
    """The plan, and findings that count the nodes with the plan's labels that were left out of it."""
    from ppneo.formats.findings import Findings
    from ppneo.formats.unused_nodes import without_unwritable
    from ppneo.store.ownership import left_alone
    from ppneo.store.transfer import load_plan

    findings = Findings(file)
    findings.leave_out("jobs and roles that were left alone", left_alone(database.read).count)
    return without_unwritable(load_plan(database), findings), findings


def _export_json(arguments: Arguments, database: "Database") -> int:
    from ppneo.formats.json_output import write_plan
    from ppneo.sync.baselines import all_baselines

    draft, findings = _stored_plan(database, arguments.file)
    write_plan(draft, arguments.file, all_baselines(database))
    tell(findings.notes())
    extra = {"left_out": findings.left_out} if findings.left_out else {}
    summarise(arguments, draft, "Exported {}.", **extra)
    return DONE


def _export_outline(arguments: Arguments, database: "Database") -> int:
    from ppneo import settings
    from ppneo.formats.unused_nodes import without_unfollowed_calendars
    from ppneo.formats.writing import write_outline
    from ppneo.store.dates import load_chosen_roles, load_dates

    stored, findings = _stored_plan(database, arguments.file)
    draft, dates = without_unfollowed_calendars(stored, findings), load_dates(database)
    chosen = load_chosen_roles(database)
    findings.merge(write_outline(draft, dates, arguments.file, settings.zone(), chosen))
    tell(findings.notes())
    if not dates:
        tell(["No job has dates yet; `ppneo sync` works them out."])
    summarise(arguments, draft, "Exported {}.", left_out=findings.left_out)
    problems = plan_problems(draft)
    return complain(problems, len(problems))


def _export_agenda(arguments: Arguments, database: "Database") -> int:
    from ppneo.formats.agenda import write_agenda
    from ppneo.store.dates import load_agenda
    from ppneo.sync.report import count

    name, activities = load_agenda(database, arguments.person)
    write_agenda(name, activities, arguments.file)
    answer(arguments, {"jobs": len(activities)}, f"Exported {count(len(activities), 'scheduled job')}.")
    return DONE
