"""The plan that is being edited, and how edits find its nodes or refuse."""

from collections.abc import Mapping
from typing import Any

from ppneo.comparing.plan_graph import Node, PlanGraph
from ppneo.comparing.snapshot import Dated
from ppneo.errors import PpneoError
from ppneo.plan.draft import Draft
from ppneo.plan.model import Kind, Link, id_space
from ppneo.plan.properties import MADE

Properties = Mapping[str, Any]
_YES = ("true", "yes", "1")


class Editing(PlanGraph):
    """Some edits look at the last sync's results, so those come along."""

    def __init__(self, draft: Draft, dates: Mapping[str, Dated]) -> None:
        super().__init__(draft)
        self._dates = dict(dates)

    def create(self, kind: Kind, id: object, properties: Properties) -> Node:
        self.refuse_taken(kind, id)
        return self.add(kind, {**properties, "id": id, MADE: True})

    def refuse_taken(self, kind: Kind, id: object) -> None:
        if not isinstance(id, str) or not id:
            raise PpneoError("Give an id in text.")
        if self.find(id_space(kind), id):
            raise PpneoError(f"The id '{id}' is taken; choose another.")

    def delete_job(self, job: Node) -> None:
        self.delete(job)
        self._dates.pop(job.id, None)

    def subject(self, kinds: Kind, id: str | None) -> Node:
        """The node that an edit is about."""
        if node := self.find(kinds, id):
            return node
        raise PpneoError(f"There is no {_noun(kinds)} '{id or ''}'; check the id.")

    def required(self, kind: Kind, id: str | None) -> Node:
        """A node that an edit links to."""
        if node := self.find(kind, id):
            return node
        raise PpneoError(
            f"There is no {_noun(kind)} '{id or ''}'; add {'them' if kind is Kind.PERSON else 'it'} first."
        )

    def optional(self, kind: Kind, id: str | None) -> Node | None:
        return None if id is None else self.required(kind, id)

    def own(self, kind: Kind, id: str | None) -> Node:
        """The person or the calendar, if ppneo made it or the plan uses it."""
        found = [node for node in self.with_id(kind, id) if MADE in node.values or _takes_part(node)]
        is_person = kind is Kind.PERSON
        if not found:
            mend = "give them a role" if is_person else "have a role follow it"
            raise PpneoError(f"The plan has no {_noun(kind)} '{id or ''}'; check the id, or {mend} first.")
        if len(found) > 1:
            whose = "their" if is_person else "its"
            raise PpneoError(f"More than one {_noun(kind)} has the id '{id}'; give each {whose} own.")
        return found[0]

    def chosen_candidate(self, activity: Node) -> Node | None:
        dated = self._dates.get(activity.id)
        candidates = activity.targets(Link.CAN_BE_DONE_BY)
        return next((role for role in candidates if dated and role.id == dated.chosen_role), None)

    def is_over(self, activity: Node) -> bool:
        """Done, or an appointment that had taken place by the last sync."""
        is_appointment = activity.values.keys() >= {"fixed_start", "duration_hours"}
        return is_done(activity) or (is_appointment and activity.id in self._dates and self._dates[activity.id].is_done)


def is_done(activity: Node) -> bool:
    done = activity.values.get("done")
    return "actual_finish" in activity.values if done is None else str(done).strip().lower() in _YES


def _takes_part(node: Node) -> bool:
    if node.kind is Kind.PERSON:
        return bool(node.targets(Link.HAS_ROLE))
    return any(each.kind is not Kind.PERSON or _takes_part(each) for each in node.sources(Link.FOLLOWS))


def _noun(kinds: Kind) -> str:
    return "job" if len(kinds) > 1 else kinds.label.lower()
