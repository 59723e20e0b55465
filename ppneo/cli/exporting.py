"""`ppneo export`."""

from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, Arguments, Commands, add_command, answer, complain
from ppneo.cli.plan_files import plan_problems, summarise, tell
from ppneo.errors import PpneoError
from ppneo.threads import progress

if TYPE_CHECKING:
    from ppneo.formats.findings import Findings
    from ppneo.plan.draft import Draft
    from ppneo.store.database import Database


def register(commands: Commands) -> None:
    parser = add_command(commands, "export", export)
    parser.add_argument("file", type=Path, metavar="FILE", help="a .json, .xml (MS Project), .csv, .xlsx or .ics file")
    parser.add_argument("--person", metavar="ID", help="the person or role whose agenda goes into an .ics file")


@progress("Exporting")
def export(arguments: Arguments) -> int:
    """Write the stored plan, or a person's agenda, to a file."""
    ending = arguments.file.suffix.lower()
    if ending not in _EXPORTS:
        raise PpneoError(f"Cannot tell the format of {arguments.file}; end its name in {', '.join(_EXPORTS)}.")
    if (ending == ".ics") != (arguments.person is not None):
        raise PpneoError("An agenda needs both a file that ends in .ics and --person ID.")

    from ppneo.api.online import open_database
    from ppneo.store.graph_format import check_format

    with open_database() as database:
        check_format(database)
        return _EXPORTS[ending](arguments, database)


def _stored_plan(database: "Database", file: Path) -> tuple["Draft", "Findings"]:
    """The plan, and a count of what it lacks of the nodes that have its labels."""
    from ppneo.formats.bystanders import without_unwritable
    from ppneo.formats.findings import Findings
    from ppneo.store.ownership import left_alone
    from ppneo.store.transfer import load_plan

    findings = Findings(file)
    findings.leave_out("jobs and roles that were left alone", left_alone(database.read).count)
    return without_unwritable(load_plan(database), findings), findings


def _export_json(arguments: Arguments, database: "Database") -> int:
    from ppneo.formats.json_output import write_plan

    draft, findings = _stored_plan(database, arguments.file)
    write_plan(draft, arguments.file)
    tell(findings.notes())
    summarise(arguments, draft, "Exported {}.", **({"left_out": findings.left_out} if findings.left_out else {}))
    return DONE


def _export_outline(arguments: Arguments, database: "Database") -> int:
    from ppneo import settings
    from ppneo.formats.bystanders import without_unfollowed_calendars
    from ppneo.formats.writing import write_outline
    from ppneo.store.dates import load_dates

    stored, findings = _stored_plan(database, arguments.file)
    draft, dates = without_unfollowed_calendars(stored, findings), load_dates(database)
    findings.left_out += write_outline(draft, dates, arguments.file, settings.zone()).left_out
    tell(findings.notes() + ([] if dates else ["No job has dates yet; `ppneo sync` works them out."]))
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


_EXPORTS = {".json": _export_json, **dict.fromkeys((".xml", ".csv", ".xlsx"), _export_outline), ".ics": _export_agenda}
