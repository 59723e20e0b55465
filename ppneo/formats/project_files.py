"""Chooses the reader for a project tool's file by what is in it, since several tools end their files in `.xml`."""

from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.formats.findings import Findings
from ppneo.formats.ganttproject.reader import is_ganttproject, read_ganttproject
from ppneo.formats.msproject.converter import convert
from ppneo.formats.msproject.reader import read_project
from ppneo.formats.outline.model import Outline
from ppneo.formats.safe_xml import is_xml, read_xml

if TYPE_CHECKING:
    from ppneo.formats.reading import ReadOptions


def read_project_file(path: Path, options: "ReadOptions", findings: Findings, *, must_be_xml: bool) -> Outline:
    """Read the XML of MS Project and of GanttProject as it is, and any other project file through MPXJ."""
    root = read_xml(path) if must_be_xml or is_xml(path) else None
    if root is not None and is_ganttproject(root):
        return read_ganttproject(root, findings, options.ignore_roles)
    if root is None or root.tag != "Project":
        root = convert(path, findings)
    return read_project(root, findings, keeps_ids=options.keeps_ids, ignore_roles=options.ignore_roles)
