"""The edits that add, change, move, link and delete jobs."""

from ppneo.comparing.edits.lookup import Editing, Properties, is_done
from ppneo.comparing.plan_graph import INSIDE, Node, as_in_a_draft, in_order, number_or_none
from ppneo.errors import PpneoError
from ppneo.plan.model import JOB, Kind, Link
from ppneo.plan.properties import LINK_TYPES


def add_activity(plan: Editing, id: str, deliverable: str | None, role: str | None, properties: Properties) -> None:
    plan.refuse_taken(Kind.ACTIVITY, id)
    whole, doer = plan.optional(Kind.DELIVERABLE, deliverable), plan.optional(Kind.ROLE, role)
    position = _next_position(whole, Link.PRODUCES)
    activity = plan.create(Kind.ACTIVITY, id, {"position": position, **properties})
    if whole:
        plan.link(activity, Link.PRODUCES, whole)
    if doer:
        plan.link(activity, Link.ASSIGNED_TO, doer)


def add_deliverable(plan: Editing, id: str, parent: str | None, owner: str | None, properties: Properties) -> None:
    plan.refuse_taken(Kind.DELIVERABLE, id)
    whole, role = plan.optional(Kind.DELIVERABLE, parent), plan.optional(Kind.ROLE, owner)
    deliverable = plan.create(Kind.DELIVERABLE, id, properties)
    if whole:
        plan.link(deliverable, Link.PART_OF, whole)
    if role:
        plan.link(role, Link.OWNS, deliverable)


def change_job(plan: Editing, id: str, properties: Properties) -> None:
    job = plan.subject(JOB, id)
    was_done = is_done(job)
    job.update(properties)
    is_reopened = "done" in properties and (properties["done"] is None or not is_done(job))
    if was_done and is_reopened and "actual_finish" not in properties:
        job.update({"actual_finish": None, "ppneo_finish_stamp": None})


def delete_job(plan: Editing, id: str, contents: bool | None) -> None:
    jobs = plan.subject(JOB, id).with_all_inside()
    if len(jobs) > 1 and not contents:
        raise PpneoError(f"'{id}' has {len(jobs) - 1} jobs inside; move them out, or set contents to true.")
    for job in jobs:
        plan.delete_job(job)


def move_job(plan: Editing, id: str, parent: str | None) -> None:
    job, whole = plan.subject(JOB, id), plan.optional(Kind.DELIVERABLE, parent)
    if whole and job in (around := whole.with_all_around()):
        ring = [job, *around[: around.index(job) + 1]]
        raise PpneoError("That would close a cycle: " + " inside ".join(f"'{each.id}'" for each in ring) + ".")
    link = _link_to_parent(job)
    plan.unlink(job.edges_out(*INSIDE))
    job.update({"position": _next_position(whole, link)})
    if whole:
        plan.link(job, link, whole)


def reorder_job(plan: Editing, id: str, before: str | None) -> None:
    job = plan.subject(JOB, id)
    siblings = {each for whole in job.targets(*INSIDE) for each in whole.sources(_link_to_parent(job))} - {job}
    ordered = in_order(list(siblings))
    ids = [each.id for each in ordered]
    if before is not None and before not in ids:
        raise PpneoError(f"'{before}' is no other job of the same kind in the same deliverable; move the job first.")
    ordered.insert(len(ids) if before is None else ids.index(before), job)
    for position, each in enumerate(ordered, 1):
        each.update({"position": position})


def add_dependency(
    plan: Editing, id: str, on: str, type: str | None, lag_hours: float | None, elapsed: bool | None
) -> None:
    job, other = plan.subject(JOB, id), plan.subject(JOB, on)
    if (type or "FS") not in LINK_TYPES:
        raise PpneoError("The type must be FS, SS, FF or SF.")
    lag = {"lag_hours": lag_hours, "elapsed": elapsed}
    to_other = [edge for edge in job.edges_out(Link.DEPENDS_ON) if edge.target is other]
    same_type = [edge for edge in to_other if edge.values.get("type", "FS") == (type or "FS")]
    for edge in same_type:
        edge.values = as_in_a_draft(edge.values | lag)
    if not same_type:
        plan.link(job, Link.DEPENDS_ON, other, {"type": type, **lag})


def remove_dependency(plan: Editing, id: str, on: str | None) -> None:
    edges = [edge for job in plan.with_id(JOB, id) for edge in job.edges_out(Link.DEPENDS_ON) if edge.target.id == on]
    if not edges:
        raise PpneoError(f"'{id}' does not depend on '{on or ''}'; check the ids.")
    plan.unlink(edges)


def _link_to_parent(job: Node) -> Link:
    return Link.PRODUCES if job.kind & Kind.ACTIVITY else Link.PART_OF


def _next_position(whole: Node | None, link: Link) -> int | None:
    """After all that a deliverable holds by this link. Any without a position get one, to keep their order."""
    if whole is None:
        return None
    siblings = whole.sources(link)
    last = int(max([0, *(number_or_none(each.values.get("position")) or 0 for each in siblings)]))
    unplaced = in_order([each for each in siblings if "position" not in each.values])
    for position, each in enumerate(unplaced, last + 1):
        each.update({"position": position})
    return last + len(unplaced) + 1
