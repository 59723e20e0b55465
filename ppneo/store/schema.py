"""Makes a graph ready to be written to: its indexes, its constraints and its format.

Other programs use labels such as `Person` too, so the plan's labels get indexes only, and constraints are on ppneo's
private labels. Ids that repeat are found by `survey.py` instead.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ppneo.errors import PpneoError
from ppneo.plan.model import Kind
from ppneo.plan.properties import RESULT_NAMES
from ppneo.plan.values import quote
from ppneo.store import upgrade
from ppneo.store.database import Database
from ppneo.store.errors import StoreError, UnreachableError
from ppneo.store.graph_format import FORMAT, check_format

_BUILD_SECONDS = 900
_LOCK_PATIENCE_SECONDS = 2


class Index(NamedTuple):
    """An index on one property. A unique one belongs to a constraint."""

    label: str
    property: str
    unique: bool = False

    def __str__(self) -> str:
        return f"{'unique constraint' if self.unique else 'index'} on {self.label}.{self.property}"


_STATEMENTS = {
    Index("PpneoSingleton", "name", unique=True): "unique_singleton",
    Index("PpneoSchedule", "component", unique=True): "unique_schedule",
    Index("Schedule", "component"): "index_schedule",
    Index("Activity", "component"): "index_activity",
    Index("Deliverable", "component"): "index_deliverable",
    Index("Role", "component"): "index_role",
    **{Index(kind.label, "id"): f"index_{kind.label.lower()}_id" for kind in Kind},
}
_FORMAT_1_CONSTRAINTS = {"ppneo_schedule_component", *(f"ppneo_{kind.label.lower()}_id" for kind in Kind)}


class Keep(Enum):
    """Stands for an argument that leaves a setting as it is, where None would clear it."""

    AS_STORED = "as stored"


@dataclass
class SetUp:
    """What `initialise` changed, and the label that the plan is now confined to."""

    only_label: str | None
    added: list[Index] = field(default_factory=list)
    dropped: list[Index] = field(default_factory=list)


def initialise(database: Database, *, only_label: str | Keep | None = Keep.AS_STORED, adopt: bool = False) -> SetUp:
    """Create whatever is missing, and upgrade an older graph. With nothing to do, it writes nothing.

    `adopt` accepts the upgrade of a plan that uses names which the new format reserves.
    """
    if isinstance(only_label, str):
        _check_label(only_label)
    stored = check_format(database)
    label = stored.only_label if isinstance(only_label, Keep) else only_label
    if stored.format is not None and stored.format < FORMAT:
        if label is not None:
            upgrade.refuse_unused_label(database, label)
        if not adopt:
            upgrade.refuse_reserved_names(database, label)
        upgrade.begin(database, label)

    set_up = SetUp(label)
    _replace_indexes(database, set_up)
    if stored.format is None:
        database.write(lambda run: run("schema/write_format", format=FORMAT, only_label=label))
    if label != stored.only_label:
        database.write(lambda run: run("schema/write_only_label", only_label=label))
    if stored.format is not None and not stored.is_upgraded:
        upgrade.mark_what_is_ours(database)
    if stored.format is not None and stored.result_names != list(RESULT_NAMES):
        database.write(lambda run: run("schema/write_result_names"))
    return set_up


def _check_label(label: str) -> None:
    taken = {"Schedule", *RESULT_NAMES, *(kind.label for kind in Kind)}
    if label in taken or label.startswith("Ppneo"):
        raise PpneoError(f"The label {quote(label)} has a meaning to ppneo already; choose another, such as Plan.")
    if not label or label != label.strip() or label.startswith(":") or not label.isprintable():
        raise PpneoError(f"{quote(label)} is no label; give just its name, such as Plan.")


def _replace_indexes(database: Database, set_up: SetUp) -> None:
    """An index or a constraint of the user's own on the same property serves as well as ours, and stays."""
    existing = _indexes(database)
    for name in sorted(_FORMAT_1_CONSTRAINTS & existing.keys()):
        _change_schema(database, "drop_constraint", name=name)
        set_up.dropped.append(existing.pop(name))
    for index, name in _STATEMENTS.items():
        if not _is_covered(index, existing):
            _create(database, index, name)
            set_up.added.append(index)
    if set_up.added:
        database.write(lambda run: run("schema/await_indexes"), seconds=_BUILD_SECONDS)


def _indexes(database: Database) -> dict[str, Index]:
    rows = database.read("schema/read_indexes")
    return {row["name"]: Index(row["label"], row["property"], row["unique"]) for row in rows}


def _is_covered(wanted: Index, existing: dict[str, Index]) -> bool:
    return any((index.label, index.property) == (wanted.label, wanted.property) for index in existing.values())


def _create(database: Database, index: Index, name: str) -> None:
    try:
        _change_schema(database, name)
    except UnreachableError:
        raise
    except StoreError:
        made_by_another_process = _is_covered(index, _indexes(database))
        if not made_by_another_process:
            raise


def _change_schema(database: Database, statement: str, **parameters: str) -> None:
    database.write(
        lambda run: run(f"schema/{statement}", **parameters), seconds=_BUILD_SECONDS, patience=_LOCK_PATIENCE_SECONDS
    )
