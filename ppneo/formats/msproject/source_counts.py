"""Counts the tasks, links and assignments in another tool's file without MPXJ, to check what MPXJ made of it.

That can be done for the formats that are text: Primavera's XER and XML, MPX, Planner, and the XML in a ProjectLibre
file. A count is the least that a whole conversion has, since some conversions add summary tasks.
"""

import csv
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ppneo.formats.msproject.resources import NOBODY
from ppneo.formats.safe_xml import is_xml, read_xml

_BEFORE_XML_OF_PROJECTLIBRE = b"@@@@@@@@@@ProjectLibreSeparator_MSXML@@@@@@@@@@"
_MPX_TASK, _MPX_ASSIGNMENT = "70", "75"
"""The numbers that begin those lines."""


class Counts(NamedTuple):
    """0 also stands for what cannot be counted."""

    tasks: int = 0
    links: int = 0
    assignments: int = 0


def count_source(path: Path) -> Counts:
    """Of all the file's projects."""
    if is_xml(path):
        return _count_other_xml(read_xml(path))
    content = path.read_bytes()
    if content.startswith(b"ERMHDR"):
        return _count_xer(content.decode("latin-1"))
    if content.startswith(b"MPX"):
        return _count_mpx(content.decode("latin-1"))
    if _BEFORE_XML_OF_PROJECTLIBRE in content:
        return _count_projectlibre(content.partition(_BEFORE_XML_OF_PROJECTLIBRE)[2])
    return Counts()


def count_project(project: Element) -> Counts:
    """Of MS Project XML."""
    tasks = [task for task in project.iterfind("Tasks/Task") if task.findtext("IsNull") != "1"]
    resources = [each.findtext("ResourceUID", "") for each in project.iterfind("Assignments/Assignment")]
    return Counts(
        tasks=len(tasks),
        links=sum(len(task.findall("PredecessorLink")) for task in tasks),
        assignments=sum(uid not in NOBODY for uid in resources),
    )


def _count_other_xml(root: Element) -> Counts:
    if root.tag == "project":
        paths = "tasks//task", "tasks//predecessor", "allocations/allocation"
    else:
        paths = "Project/Activity", "Project/Relationship", "Project/ResourceAssignment"
    return Counts._make(len(root.findall(path)) for path in paths)


def _count_xer(text: str) -> Counts:
    """A line that begins with %T names a table, and each with %R after it is one of its rows."""
    rows: Counter[str] = Counter()
    table = ""
    for line in text.split("\n"):
        kind, _, rest = line.partition("\t")
        if kind == "%T":
            table = rest.strip()
        elif kind == "%R":
            rows[table] += 1
    return Counts(tasks=rows["TASK"], links=rows["TASKPRED"], assignments=rows["TASKRSRC"])


def _count_mpx(text: str) -> Counts:
    """The separator follows the letters MPX. Links are in a column whose title and syntax depend on the language."""
    try:
        kinds = Counter(record[0] for record in csv.reader(text.splitlines(), delimiter=text[3:4]) if record)
    except (csv.Error, TypeError, ValueError):
        return Counts()
    return Counts(tasks=kinds[_MPX_TASK], assignments=kinds[_MPX_ASSIGNMENT])


def _count_projectlibre(xml: bytes) -> Counts:
    with tempfile.TemporaryDirectory() as folder:
        inner = Path(folder, "inner.xml")
        inner.write_bytes(xml)
        return count_project(read_xml(inner))
