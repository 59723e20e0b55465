"""Writes a plan and its dates as an outline, in the format that `endings.py` gives for the file."""

from collections.abc import Mapping
from datetime import tzinfo
from pathlib import Path

from ppneo.formats.endings import format_of
from ppneo.formats.findings import Findings
from ppneo.formats.outline.from_draft import Dates, outline_of
from ppneo.plan.draft import Draft
from ppneo.replacing import replacing


def write_outline(
    draft: Draft, dates: Dates, path: Path, zone: tzinfo, chosen: Mapping[str, str] | None = None
) -> Findings:
    """Write the file, and return what it could not hold. After an error an earlier file is still whole.

    `chosen` has the `chosen_role` of the activities with candidates, by id.
    """
    write = format_of(path).write
    if write is None:
        raise ValueError(f"{path.suffix!r} has no writer in endings.FORMATS")
    findings = Findings(path)
    outline = outline_of(draft, dates, chosen or {}, zone, findings)
    findings.refuse_errors()
    with replacing(path) as new:
        write(outline, new, zone, findings)
        findings.refuse_errors()
    return findings
