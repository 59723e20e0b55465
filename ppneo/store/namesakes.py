"""Which stored node each node of an import updates, and the imports that must be refused for what they would harm."""

from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.properties import PROPERTIES
from ppneo.plan.values import quote
from ppneo.store.batches import in_batches
from ppneo.store.database import Database, Run
from ppneo.store.surplus import Update

_NOUNS = {kind.value: "Job" if kind in JOB else kind.label for kind in Kind}
_COMPARED = sorted({*PROPERTIES[Kind.PERSON], *PROPERTIES[Kind.CALENDAR]})


@dataclass(frozen=True)
class Namesake:
    """A stored node with the id of one in the draft."""

    noun: str
    id: str
    handle: int
    labels: list[str]
    is_plans: bool
    lacks_label: bool
    """Whether `init --only-label` shuts it out, though ppneo has written to it."""
    values: list[tuple[str, Any]]
    """Only of a person or a calendar that is not the plan's."""

    def __str__(self) -> str:
        return f"{self.noun} {quote(self.id)}"


def namesakes(run: Run, draft: Draft, part: slice) -> dict[int, Namesake]:
    """The stored node for each row of this part of the draft that has one. The plan's own goes before any other."""
    nouns = [_NOUNS[kind] for kind in draft.kind[part].tolist()]
    ids = draft.column("id")[part].tolist()
    asked: dict[str, list[str]] = {noun: [] for noun in _NOUNS.values()}
    for noun, id in zip(nouns, ids, strict=True):
        asked[noun].append(id)

    candidates: dict[tuple[str, str], list[Namesake]] = defaultdict(list)
    for fields in run("transfer/read_namesakes", names=_COMPARED, **asked)[0]["rows"]:
        stored = Namesake(*fields)
        candidates[stored.noun, stored.id].append(stored)
    keys = enumerate(zip(nouns, ids, strict=True), part.start)
    return {row: _choose(candidates[key]) for row, key in keys if key in candidates}


def check_import(database: Database, draft: Draft, update: Update, merged: Set[str]) -> None:
    """Refuse, before anything is written, a draft that would change another program's node or strand a job.

    `merged` has the ids of the shares that become part of a team.
    """
    has_role = draft.source[draft.link == Link.HAS_ROLE]
    is_followed = draft.target[draft.link == Link.FOLLOWS]
    joins_plan = np.isin(draft.handle, np.concatenate([has_role, is_followed]))
    other_kind = []
    for batch in in_batches(len(draft), lambda part: namesakes(database.read, draft, part)):
        for row, stored in batch.items():
            kind = Kind(int(draft.kind[row]))
            if not stored.is_plans:
                _check_bystander(stored, update.blank(PROPERTIES[kind]) | draft.record(row), joins_plan[row])
            if kind.label not in stored.labels:
                other_kind.append(stored)
    if other_kind:
        _check_change_of_kind(database, draft, update, other_kind, merged)


def _choose(candidates: list[Namesake]) -> Namesake:
    labelled = [stored for stored in candidates if not stored.lacks_label]
    if not labelled:
        _refuse(
            f"{candidates[0]} is stored already and was scheduled, but lacks the label of `ppneo init --only-label`; "
            "set that label on the plan's nodes, or import with a --prefix."
        )
    best = [stored for stored in labelled if stored.is_plans] or labelled
    if best[0].noun in ("Job", "Role") and not best[0].is_plans:
        _refuse(
            f"{best[0]} is stored already, with results that ppneo did not write; import with a --prefix, "
            "keep other programs' nodes out with `ppneo init --only-label`, or run `ppneo sync --adopt` first."
        )
    if len(best) > 1:
        _refuse(f"{best[0]} is stored {len(best)} times; give each its own id, or import with a --prefix.")
    return best[0]


def _check_bystander(stored: Namesake, wanted: dict[str, Any], joins_plan: bool) -> None:
    """A person without a role, or a calendar that nothing follows, may be another program's.

    None of its values is overwritten. It may gain values only from a file that also takes it into the plan.
    """
    values = dict(stored.values)
    for name, value in wanted.items():
        if values.get(name) != value and (name in values or not joins_plan):
            _refuse(
                f"{stored} is stored already, with another {name}, and is not part of the plan; make the file agree "
                "with it, import with a --prefix, or keep other programs' nodes out with `ppneo init --only-label`."
            )


def _check_change_of_kind(
    database: Database, draft: Draft, update: Update, jobs: list[Namesake], merged: Set[str]
) -> None:
    """An activity may become a deliverable and back, unless that strands contents which the draft does not hold."""
    contents = dict(_contents(database, jobs))
    in_draft = {*draft.column("id"), *merged}
    for job in jobs:
        stranded = [
            id
            for id in contents.get(job.handle, ())
            if not (id.startswith(update.prefix) if update.replace else id in in_draft)
        ]
        if stranded or not (update.stated or update.replace):
            inside = f", with {quote(stranded[0])} inside" if stranded else ""
            mend = "move that out" if update.replace else "give one of them another id, or add --replace"
            _refuse(f"{job} is stored already, as the other kind of job{inside}; {mend}.")


def _contents(database: Database, jobs: list[Namesake]) -> Iterator[tuple[int, list[str]]]:
    for row in database.read("transfer/read_contents", handles=[job.handle for job in jobs]):
        yield row["handle"], row["contents"]


def _refuse(why: str) -> NoReturn:
    raise PpneoError(f"{why} Nothing was written.")
