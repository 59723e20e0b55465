"""Reads any plan file as a draft, for `ppneo import` and `schedule`. `endings.py` chooses the reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path

from ppneo.errors import PpneoError
from ppneo.formats import limits
from ppneo.formats.endings import UNREADABLE, format_of
from ppneo.formats.findings import Findings
from ppneo.formats.json_baselines import read_baselines
from ppneo.formats.json_plan import parse_plan, read_document
from ppneo.formats.outline.baselines import baselines_of
from ppneo.formats.outline.model import Measure, Outline
from ppneo.formats.outline.restoring import restore
from ppneo.formats.outline.to_draft import DraftBuilder
from ppneo.plan.baseline import Baseline
from ppneo.plan.draft import Draft, objects
from ppneo.plan.model import JOB, Link
from ppneo.plan.properties import ALL_LINK_PROPERTIES, MOST_HOURS, PRIVATE, PROPERTIES
from ppneo.plan.validation import validate
from ppneo.scheduling.problems import static_problems

_ALL_NAMES = frozenset(
    {*(name for names in PROPERTIES.values() for name in names), *ALL_LINK_PROPERTIES, *(link.name for link in Link)}
)
"""The name of every property and relationship that a plan can have."""


@dataclass(frozen=True)
class ReadOptions:
    """The flags that say how to read a file. `docs/files.md` and `docs/sheets.md` describe them."""

    prefix: str | None = None
    ignore_roles: bool = False
    date_order: str | None = None
    encoding: str | None = None
    columns: str | Mapping[str, str] | None = None
    hours_per_day: float | None = None
    default_hours: float | None = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise PpneoError(f"The date order is given as {self.date_order!r}; use dmy, mdy or ymd.")
        _check_hours("The hours per day", self.hours_per_day, least=1, most=24)
        _check_hours("The default hours", self.default_hours, least=0, most=MOST_HOURS)

    @property
    def keeps_ids(self) -> bool:
        """Whether an export's stored ids are used. A prefix asks for a copy, and without roles it is another plan."""
        return self.prefix is None and not self.ignore_roles


def _check_hours(what: str, hours: object, least: int, most: int) -> None:
    if hours is not None and not (isinstance(hours, int | float) and least <= hours <= most):
        raise PpneoError(f"{what} are given as {hours!r}; use a number from {least} to {most:,}.")


@dataclass(frozen=True)
class PlanFile:
    """A file that was read, with what an import needs to know to update a stored plan from it."""

    draft: Draft
    findings: Findings
    prefix: str
    """What its ids begin with, apart from the kept ones. Only nodes with this prefix can be surplus."""
    stated: frozenset[str] = frozenset()
    """The properties and relationships that the file has a place for. An empty place removes the stored value."""
    kept_ids: frozenset[str] = frozenset()
    """The stored ids that an export carried."""
    baselines: Sequence[Baseline] = ()


def read_file(path: Path, options: ReadOptions, zone: tzinfo) -> PlanFile:
    """Read and check a whole file. A JSON plan may have problems, as a graph may; any other file is then refused."""
    findings = Findings(path)
    read = format_of(path).read
    if read is None:
        return _read_json(path, options, findings)
    if not path.is_file():
        raise PpneoError(f"{path} does not exist, or is no file. Check the path.")
    limits.check_size(path, limits.MOST_BYTES)

    outline = read(path, options, findings)
    _check_outline(outline, findings)
    restore(outline, findings)
    findings.refuse_errors()
    _require_a_length(outline, options.default_hours, findings)

    builder = DraftBuilder(outline, findings, options.ignore_roles)
    draft = builder.draft()
    _refuse_problems(draft, zone, builder.where, findings)

    prefix = _as_prefix(path.stem if options.prefix is None else options.prefix)
    stated = frozenset(name for name in _ALL_NAMES - outline.unstated if not name.startswith(PRIVATE))
    kept = builder.kept_ids() if options.keeps_ids else {}
    stored = _with_kept_ids(draft, kept, prefix) if kept else _prefixed(draft, prefix)
    is_job = draft.having(JOB)
    stored_id = dict(zip(draft.column("id")[is_job], stored.column("id")[is_job], strict=True))
    # `restore` drops a name that only repeats the id. That must not remove a stored name.
    stated -= {"name"} if kept else set()
    baselines = baselines_of(outline, stored_id, prefix, zone)
    return PlanFile(stored, findings, prefix, stated, frozenset(kept.values()), baselines)


def _read_json(path: Path, options: ReadOptions, findings: Findings) -> PlanFile:
    if path.suffix.lower() in UNREADABLE:
        raise PpneoError(f"{path} is in a format that cannot be read; save the plan as .xlsx or .csv.")
    if options.ignore_roles:
        raise PpneoError(f"--ignore-roles keeps durations, and the JSON plan {path} has none; leave it out.")
    limits.check_size(path, limits.MOST_JSON_BYTES)
    prefix = _as_prefix(options.prefix or "")
    document = read_document(path, options.encoding)
    draft = _prefixed(parse_plan(document, str(path)), prefix)
    return PlanFile(draft, findings, prefix, baselines=read_baselines(document, str(path), prefix))


def _refuse_problems(draft: Draft, zone: tzinfo, where: dict[str, str], findings: Findings) -> None:
    """Report each cycle and impossible value at its place in the file. Jobs that only wait for one are not named."""
    plan = validate(draft, zone)
    for job, problem in static_problems(plan).items():
        if not problem.startswith("Waits for"):
            findings.error(where[plan.ids[job]], problem.removesuffix("."))
    findings.refuse_errors()


def _check_outline(outline: Outline, findings: Findings) -> None:
    """An outline must have tasks, and must not be too deep."""
    if not outline.tasks and not findings.errors:
        raise PpneoError(f"{findings.path} has no tasks; name a file with a plan in it.")
    if deep := next((task for task in outline.tasks if task.level > limits.MOST_LEVELS), None):
        findings.error(deep.where, f"it is deeper than the limit of {limits.MOST_LEVELS:,} levels; flatten the outline")


def _require_a_length(outline: Outline, default_hours: float | None, findings: Findings) -> None:
    """Nothing but milestones means that the lengths were not found, unless the file is an export of just that."""
    summaries = outline.summaries()
    tasks = [task for task in outline.tasks if task.key not in summaries]
    if any(task.hours or task.remaining or task.origin for task in tasks):
        return
    if default_hours is None:
        raise PpneoError(
            f"{findings.path}: no task has any length. {findings.length_advice} "
            "Or add --default-hours 8 to give each task that many hours."
        )
    for task in tasks:
        task.hours, task.measure, task.remaining = default_hours, Measure.DURATION, None


def _as_prefix(name: str) -> str:
    return f"{name}:" if name else ""


def _with_kept_ids(draft: Draft, kept: dict[str, str], prefix: str) -> Draft:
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
    """The draft with the prefix before each id. A bad id stays as it is, to be reported later."""
    if not prefix:
        return draft
    ids = objects(prefix + id if isinstance(id, str) and id else id for id in draft.column("id"))
    return replace(draft, values=draft.values | {"id": ids})
