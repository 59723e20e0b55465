"""Constraints, indexes and the format number."""

from dataclasses import dataclass

from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.store.database import Database
from ppneo.store.errors import StoreError, UnreachableError

FORMAT = 1
_BUILD_SECONDS = 900
_MOST_REPORTED = 100

_PRIVATE = {
    ("PpneoSingleton", "name"): "unique_singleton",
    ("Schedule", "component"): "unique_schedule",
    ("Activity", "component"): "index_activity",
    ("Deliverable", "component"): "index_deliverable",
    ("Role", "component"): "index_role",
}
_UNIQUE_IDS = {
    "Activity": "Job",
    "Deliverable": "Job",
    "Role": "Role",
    "Person": "Person",
    "Calendar": "Calendar",
}


@dataclass(frozen=True)
class Ids:
    """What is wrong with the ids of the whole graph."""

    repeated: frozenset[tuple[str, str]] = frozenset()
    missing: tuple[tuple[str, str], ...] = ()
    unconstrained: tuple[str, ...] = ()

    def complaints(self) -> list[str]:
        repeated = sorted(self.repeated)[:_MOST_REPORTED]
        return [
            *(f"{noun} id {quote(id)} is used more than once; give each its own." for noun, id in repeated),
            *(f"{noun} {quote(name)} has no id in text; give it one." for noun, name in self.missing),
            *self.unconstrained,
        ]


def check_format(database: Database) -> int | None:
    """The graph's format number, if it has one. A newer one is refused."""
    found: int | None = database.read("schema/read_format")[0]["format"]
    if found is not None and (not isinstance(found, int) or found > FORMAT):
        raise PpneoError(f"This graph has format {found}, and this ppneo knows up to {FORMAT}; upgrade ppneo.")
    return found


def initialise(database: Database, *, build: bool = True) -> Ids:
    """Create whatever is missing. A constraint that repeated ids prevent is left for the next call.

    Without `build` it only looks at the ids.
    """
    is_new = check_format(database) is None
    indexes = _indexes(database)
    unguarded = [label for label in _UNIQUE_IDS if not indexes.get((label, "id"))]
    found = database.read("schema/repeated_ids" if unguarded else "schema/shared_ids")
    repeated = frozenset((row["noun"], row["id"]) for row in found)

    wanted = {place: name for place, name in _PRIVATE.items() if place not in indexes}
    wanted |= {
        (label, "id"): f"unique_{label.lower()}"
        for label in unguarded
        # An index of the user's own stands in a constraint's way, and finds ids as well.
        if (label, "id") not in indexes and all(noun != _UNIQUE_IDS[label] for noun, _ in repeated)
    }
    refusals = [_create(database, place, name) for place, name in wanted.items() if build]
    if refusals:
        database.write(lambda run: run("schema/await_indexes"), seconds=_BUILD_SECONDS)
    if is_new:
        database.write(lambda run: run("schema/write_format", format=FORMAT))
    missing = tuple((row["noun"], row["name"]) for row in database.read("schema/missing_ids"))
    return Ids(repeated, missing, tuple(filter(None, refusals)))


def _indexes(database: Database) -> dict[tuple[str, str], bool]:
    return {(row["label"], row["property"]): row["unique"] for row in database.read("schema/read_indexes")}


def _create(database: Database, place: tuple[str, str], name: str) -> str | None:
    """Says why, if the ids could not be constrained."""
    try:
        database.write(lambda run: run(f"schema/{name}"), seconds=_BUILD_SECONDS, patience=2)
    except UnreachableError:
        raise
    except StoreError as error:
        if place in _indexes(database):  # Another process has just made it.
            return None
        if place in _PRIVATE:
            raise
        return f"The ids of {place[0]} nodes have no constraint yet. {str(error)[:300]}"
    return None
