"""A plan and its dates, in the format that a file's ending names."""

from datetime import tzinfo
from pathlib import Path

from ppneo.formats.findings import Findings
from ppneo.formats.outline.from_draft import Dates, outline_of
from ppneo.plan.draft import Draft
from ppneo.replacing import replacing


def write_outline(draft: Draft, dates: Dates, path: Path, zone: tzinfo) -> Findings:
    findings = Findings(path)
    outline = outline_of(draft, dates, zone, findings)
    findings.refuse_errors()
    if path.suffix.lower() == ".xml":
        from ppneo.formats.msproject.writer import write_project

        with replacing(path) as new:
            write_project(outline, new, zone, findings)
        return findings

    from ppneo.formats.sheets.csv_file import write_csv
    from ppneo.formats.sheets.writer import rows_of
    from ppneo.formats.sheets.xlsx_file import write_xlsx

    busy = {assignment.resource for task in outline.tasks for assignment in task.assignments}
    busy |= {task.origin.owner for task in outline.tasks if task.origin and task.origin.owner}
    findings.leave_out("roles with no work", len(outline.resources.keys() - busy))
    with replacing(path) as new:
        (write_csv if path.suffix.lower() == ".csv" else write_xlsx)(rows_of(outline), new)
    return findings
