"""Any plan file, as a draft. Its ending tells the format, whose reader is loaded only then."""

from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path

from ppneo.errors import PpneoError
from ppneo.formats import limits
from ppneo.formats.findings import Findings
from ppneo.formats.json_plan import read_plan
from ppneo.formats.outline.model import Outline
from ppneo.formats.outline.restoring import restore
from ppneo.formats.outline.to_draft import Builder
from ppneo.plan.draft import Draft, objects
from ppneo.plan.model import Link
from ppneo.plan.properties import LINK_PROPERTIES, PROPERTIES
from ppneo.plan.validation import validate
from ppneo.scheduling.problems import static_problems

_SHEETS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_PROJECTS = (".xml", ".mspdi", ".mpp", ".mpt", ".mpx", ".xer", ".pmxml", ".gan", ".pod")
EVERYTHING = frozenset(
    {*(name for names in PROPERTIES.values() for name in names), *LINK_PROPERTIES, *(link.name for link in Link)}
)


@dataclass(frozen=True)
class ReadOptions:
    prefix: str | None = None
    ignore_roles: bool = False
    date_order: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy"):
            raise PpneoError(f"The date order is given as {self.date_order!r}; use dmy or mdy.")

    @property
    def keeps_ids(self) -> bool:
        """Whether an export's stored ids are used. A prefix asks for a copy, and without roles it is another plan."""
        return self.prefix is None and not self.ignore_roles


@dataclass(frozen=True)
class PlanFile:
    draft: Draft
    findings: Findings
    prefix: str
    """What its ids begin with, apart from the kept ones. Only nodes with this prefix can be surplus."""
    stated: frozenset[str] = frozenset()
    """The properties and relationships of which the file also says so when there is none."""
    kept_ids: frozenset[str] = frozenset()
    """The stored ids that an export carried."""


def read_file(path: Path, options: ReadOptions, zone: tzinfo) -> PlanFile:
    """A JSON plan may have problems, as a graph may. Any other file is refused if it has."""
    findings = Findings(path)
    if path.suffix.lower() not in (*_SHEETS, *_PROJECTS):
        return _json(path, options, findings)
    if not path.is_file():
        raise PpneoError(f"{path} does not exist, or is no file. Check the path.")
    limits.check_size(path, limits.MOST_BYTES)
    outline = _outline(path, options, findings)
    _check_levels(outline, findings)
    restore(outline, findings)
    findings.refuse_errors()
    builder = Builder(outline, findings, options.ignore_roles)
    draft = builder.draft()
    plan = validate(draft, zone)
    for job, problem in static_problems(plan).items():
        if not problem.startswith("Waits for"):
            findings.error(builder.where[plan.ids[job]], problem.removesuffix("."))
    findings.refuse_errors()
    prefix = _prefix(path.stem if options.prefix is None else options.prefix)
    stated = EVERYTHING - outline.unstated
    if kept := builder.kept_ids():
        # A name that only stands for the id was dropped, which must not remove a stored one.
        return PlanFile(_with_ids(draft, kept, prefix), findings, prefix, stated - {"name"}, frozenset(kept.values()))
    return PlanFile(_prefixed(draft, prefix), findings, prefix, stated)


def _json(path: Path, options: ReadOptions, findings: Findings) -> PlanFile:
    if path.suffix.lower() in (".xls", ".ods", ".numbers", ".ics"):
        raise PpneoError(f"{path} is in a format that cannot be read; save the plan as .xlsx or .csv.")
    if options.ignore_roles:
        raise PpneoError(f"--ignore-roles keeps durations, and the JSON plan {path} has none; leave it out.")
    limits.check_size(path, limits.MOST_JSON_BYTES)
    prefix = _prefix(options.prefix or "")
    return PlanFile(_prefixed(read_plan(path, options.encoding), prefix), findings, prefix)


def _outline(path: Path, options: ReadOptions, findings: Findings) -> Outline:
    if path.suffix.lower() in _SHEETS:
        from ppneo.formats.sheets.reader import read_sheet

        return read_sheet(path, options.encoding, options.date_order, findings, options.keeps_ids)

    from ppneo.formats.msproject.converter import convert
    from ppneo.formats.msproject.fields import Fields
    from ppneo.formats.msproject.reader import read_project
    from ppneo.formats.safe_xml import is_xml, read_xml

    root = read_xml(path) if path.suffix.lower() == ".xml" or is_xml(path) else None
    if root is None or root.tag != "Project":
        root = convert(path, findings)
    return read_project(Fields(root), findings, options.keeps_ids)


def _check_levels(outline: Outline, findings: Findings) -> None:
    if not outline.tasks and not findings.errors:
        raise PpneoError(f"{findings.path} has no tasks; name a file with a plan in it.")
    if deep := next((task for task in outline.tasks if task.level > limits.MOST_LEVELS), None):
        findings.error(deep.where, f"it is deeper than the limit of {limits.MOST_LEVELS:,} levels; flatten the outline")


def _prefix(name: str) -> str:
    return name and f"{name}:"


def _with_ids(draft: Draft, kept: dict[str, str], prefix: str) -> Draft:
    """Nodes of the export get their stored ids. Those that were added to it get the prefix, and never a kept id."""
    taken = set(kept.values())

    def new_id(key: str) -> str:
        id = prefix + key
        while id in taken:
            id += "+"
        taken.add(id)
        return id

    ids = objects(kept.get(key) or new_id(key) for key in draft.column("id"))
    return replace(draft, values=draft.values | {"id": ids})


def _prefixed(draft: Draft, prefix: str) -> Draft:
    if not prefix:
        return draft
    ids = objects(prefix + id if isinstance(id, str) and id else id for id in draft.column("id"))
    return replace(draft, values=draft.values | {"id": ids})
