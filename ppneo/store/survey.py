"""What only a look at the whole graph can tell: ids that repeat or are missing, and nodes that are left alone."""

from dataclasses import dataclass, field, replace

from ppneo.arrays import Ints
from ppneo.plan.values import quote
from ppneo.store.batches import in_batches, records
from ppneo.store.database import Run
from ppneo.store.ownership import LeftAlone, left_alone

_MOST_REPORTED = 100


@dataclass(frozen=True)
class Survey:
    repeated: frozenset[tuple[str, str]] = frozenset()
    """A noun and an id, such as ("Job", "roof"), for each id that is used twice."""
    missing: tuple[tuple[str, str], ...] = ()
    """A noun and a name for each role, person or calendar without an id."""
    left_alone: LeftAlone = field(default_factory=LeftAlone)

    def id_complaints(self) -> list[str]:
        repeated = sorted(self.repeated)[:_MOST_REPORTED]
        return [
            *(f"{noun} id {quote(id)} is used more than once; give each its own." for noun, id in repeated),
            *(f"{noun} {quote(name)} has no id in text; give it one." for noun, name in self.missing),
        ]


def repeated_after_edits(read: Run, before: frozenset[tuple[str, str]], edited: Ints) -> frozenset[tuple[str, str]]:
    """The ids that repeat now, if nothing but these nodes has changed since those were the ones that did."""
    rows = records(read, "schema/repeated_among", edited, ids=sorted({id for _, id in before}))
    return frozenset((row["noun"], row["id"]) for row in rows) if len(edited) else before


def survey(read: Run) -> Survey:
    return replace(survey_ids(read), left_alone=left_alone(read))


def survey_ids(read: Run) -> Survey:
    """The part that scheduling needs."""
    [(used_twice, is_any_missing)] = read("schema/suspect_ids")
    batches = in_batches(len(used_twice), lambda part: read("schema/repeated_among", handles=[], ids=used_twice[part]))
    missing = read("schema/missing_ids", most=_MOST_REPORTED) if is_any_missing else []
    return Survey(
        repeated=frozenset((row["noun"], row["id"]) for batch in batches for row in batch),
        missing=tuple((row["noun"], row["name"]) for row in missing),
    )
