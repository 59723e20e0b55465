"""What each appointment clashes with. It stays where it is all the same, so this is a report and no problem."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ppneo.arrays import NONE, Flags, Ints, with_last
from ppneo.plan.plan import Plan
from ppneo.plan.times import NEVER
from ppneo.plan.values import quote
from ppneo.scheduling.critical_path import Waits
from ppneo.scheduling.network import Network
from ppneo.scheduling.scheduler import NodePairs, Timeline


def clashes(
    plan: Plan, net: Network, timeline: Timeline, waits: Waits, interruptions: NodePairs, is_off_hours: Flags
) -> dict[int, str]:
    """A sentence for each job that has any. `net` has its choices made, and `is_off_hours` goes by job."""
    if not net.is_appointment.any():
        return {}
    found = defaultdict(list)
    complaints = [
        *_too_early(plan, net, timeline, waits),
        *_outside_hours(plan, net, timeline, is_off_hours),
        *_overlaps(plan, net, timeline, interruptions),
    ]
    for node, complaint in complaints:
        if timeline.finish[node] < NEVER:
            found[int(net.job[node])].append(complaint)
    return {job: f"Appointment {quote(plan.ids[job])} {', and '.join(found[job])}." for job in found}


def _too_early(plan: Plan, net: Network, timeline: Timeline, waits: Waits) -> Iterator[tuple[int, str]]:
    is_too_early = net.is_appointment & (np.maximum(waits.ready, net.allowed_from) > timeline.start)
    for node in np.flatnonzero(is_too_early).tolist():
        if waits.awaited[node] != NONE and waits.ready[node] > timeline.start[node]:
            yield node, f"comes too early for {quote(plan.ids[net.job[waits.awaited[node]]])}, which it waits for"
        else:
            yield node, "comes before its release, the end of a lag, or the first day of its role"


def _outside_hours(plan: Plan, net: Network, timeline: Timeline, is_off_hours: Flags) -> Iterator[tuple[int, str]]:
    nodes = np.flatnonzero(net.is_appointment)
    for node in nodes[is_off_hours[net.job[nodes]]].tolist():
        yield node, "starts outside its working hours, or on a day off"
    available_until = with_last(plan.crews.available_until, NEVER)[net.crew[nodes]]
    for node in nodes[timeline.finish[nodes] > available_until].tolist():
        yield node, "ends after the last day of its role"


def _overlaps(plan: Plan, net: Network, timeline: Timeline, interruptions: NodePairs) -> Iterator[tuple[int, str]]:
    def in_order_of_ids(nodes: Ints, others: Ints) -> list[tuple[int, str]]:
        return sorted(
            {(node, plan.ids[job]) for node, job in zip(nodes.tolist(), net.job[others].tolist(), strict=True)}
        )

    one, another = timeline.clashes
    for node, id in in_order_of_ids(np.append(one, another), np.append(another, one)):
        yield node, f"needs the same people at the same time as {quote(id)}"
    interrupted, by = interruptions
    breaks_fixed_work = net.is_appointment[by] & (net.fixed_start[interrupted] < NEVER)
    for node, id in in_order_of_ids(by[breaks_fixed_work], interrupted[breaks_fixed_work]):
        yield node, f"interrupts {quote(id)}, whose start is fixed"
