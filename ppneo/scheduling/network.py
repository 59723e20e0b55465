"""The work that can be scheduled: a layout with the plan's hours and dates filled in, as a column for each property.

Every later step of the engine reads this rather than the plan.

A node here is a vertex of the precedence graph, and not one of Neo4j's. Each job has one. A deliverable may have two
more: its gate, which all its contents pass first, and its beginning, for links that count from the start of its work.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ppneo.arrays import NONE, Flags, Floats, Ints, Records, compiled_loop, record_type, with_last
from ppneo.plan.clock import Clocks, opening, openings, shifted
from ppneo.plan.plan import Plan
from ppneo.plan.times import HORIZON, NEVER
from ppneo.scheduling.graph import Graph
from ppneo.scheduling.layout import Layout
from ppneo.scheduling.past import Limits, limits_from_the_past
from ppneo.scheduling.readiness import release_times
from ppneo.scheduling.resources import Resources, tabulate_crews

# What a node takes from the option that is chosen for it.
_FROM_OPTION = ("role", "crew", "clock", "duration", "remaining", "work", "must_finish_by")
OPTION = record_type(
    node=np.int64, available_from=np.int64, is_off_hours=np.bool_, **dict.fromkeys(_FROM_OPTION, np.int64)
)


class Network(NamedTuple):
    """The open nodes of the precedence graph. Every edge leads to a higher node. From `job` on, fields go by node."""

    graph: Graph
    now: int
    link_kinds: Records
    """What the label of an edge stands for."""
    clocks: Clocks
    resources: Resources
    options: Records
    """The candidates that are still to be chosen from, by node. Until then a node has the values of its quickest."""
    job: Ints
    is_gate: Flags
    """Whether it is a moment rather than a job. That is true of beginnings too."""
    is_beginning: Flags
    is_deliverable: Flags
    """The finish of a deliverable, and not its gate or beginning."""
    is_appointment: Flags
    cluster: Ints
    """Nodes that edges connect, whatever their roles, are one cluster and stand together."""
    component: Ints
    """Clusters that share resources are one component, and stand together too."""
    parent: Ints
    """The finish of the deliverable that a job is directly inside, or NONE."""
    role: Ints
    """The role that does it, or a team's first. It is NONE also where the job has a role but no work left."""
    crew: Ints
    """The same for all that it takes."""
    work: Ints
    """What is left, in seconds of work."""
    remaining: Ints
    """What is left, in seconds of work or else of duration."""
    clock: Ints
    duration: Ints
    """The open seconds of its clock that this work takes."""
    started: Flags
    allowed_from: Ints
    """Before when its dates, its roles and the past do not let it start."""
    release: Ints
    """It does not start earlier, whatever its links: the opening that follows, or the time of an appointment."""
    finish_from: Ints
    """Before when the past does not let it finish, or -NEVER."""
    fixed_start: Ints
    deadline: Ints
    """Its own, or the end of its role if that is sooner."""
    must_finish_by: Ints
    """Work that cannot finish by then is not done at all."""
    priority: Floats
    """Its own, or else that of the nearest deliverable above it that has one, or else 0."""
    turn: Floats
    """Its own, or infinity. So is `tie_break`."""
    tie_break: Floats

    @property
    def rows(self) -> int:
        """The length of a pass through it, which decides whether a loop is worth compiling."""
        return self.graph.rows

    def of_role(self, by_role: NDArray[Any], without_role: float) -> NDArray[Any]:
        """A column that goes by role, as one that goes by node."""
        return with_last(by_role, without_role)[self.role]

    def with_choices(self, is_chosen: Flags) -> "Network":
        """The network in which these options, one for a node at most, are how their nodes are done."""
        if not is_chosen.any():
            return self
        chosen = self.options[is_chosen]
        node = chosen["node"]
        columns: dict[str, Any] = {
            name: getattr(self, name).copy() for name in (*_FROM_OPTION, "allowed_from", "release")
        }
        for name in _FROM_OPTION:
            columns[name][node] = chosen[name]
        allowed_from = columns["allowed_from"][node] = np.maximum(self.allowed_from[node], chosen["available_from"])
        opens = openings(self.clocks, columns["clock"][node], allowed_from)
        columns["release"][node] = np.where(self.is_appointment[node], self.release[node], opens)
        return self._replace(options=self.options[:0], **columns)


BY_NODE = Network._fields[Network._fields.index("job") :]
"""The names of the fields that go by node."""


def network(plan: Plan, layout: Layout, now: int) -> Network:
    """`plan` must be as of now."""
    job = layout.job
    is_gate = layout.nodes >= len(plan)
    is_beginning = layout.nodes >= layout.precedence.first_beginning
    is_activity = ~plan.is_deliverable[job]
    is_appointment, fixed_start = plan.is_appointment[job], plan.fixed_start[job]
    crew, work, duration = plan.crew[job], plan.work[job], plan.duration[job]
    clock = np.where(is_activity, plan.clock[job], NONE)

    options = _options(plan, layout, is_appointment)
    choosing = options["node"]
    available_until = with_last(plan.crews.available_until, NEVER)[crew]
    np.maximum.at(available_until, choosing, plan.crews.available_until[options["crew"]])
    available_until[is_appointment] = NEVER

    # Until a candidate is chosen, no role's first day holds the activity back.
    allowed_from = release_times(plan, job, now)
    allowed_from[choosing] = release_times(plan, job[choosing], now, of_roles=False)
    release = allowed_from.copy()
    if len(plan.clocks.stretches):
        _release_when_open(plan.clocks, clock, layout.parent, allowed_from, release)

    crew = np.where(duration > 0, crew, NONE)
    net = Network(
        graph=layout.graph,
        now=now,
        job=job,
        link_kinds=layout.precedence.link_kinds,
        clocks=plan.clocks,
        resources=tabulate_crews(plan.crews, crew, options["crew"]),
        options=options,
        is_gate=is_gate,
        is_beginning=is_beginning,
        is_deliverable=~is_activity & ~is_gate,
        is_appointment=is_appointment,
        clock=clock,
        cluster=layout.cluster,
        component=layout.component,
        parent=layout.parent,
        role=np.where(work > 0, plan.role[job], NONE),
        crew=crew,
        work=work,
        remaining=plan.remaining[job] if plan.is_duration.any() else work,
        duration=duration,
        started=plan.started[job],
        allowed_from=allowed_from,
        release=release,
        finish_from=np.full(len(job), -NEVER),
        fixed_start=fixed_start,
        deadline=np.where(is_gate, NEVER, np.minimum(plan.deadline[job], available_until)),
        must_finish_by=np.minimum(available_until, HORIZON),
        priority=np.where(is_beginning, -np.inf, _priorities(plan, layout)),
        turn=_last_if_missing(plan.inputs["turn"], job),
        tie_break=_last_if_missing(plan.inputs["tie_break"], job),
    )
    if limits := limits_from_the_past(plan, layout.precedence.done, now):
        _add_limits(net, limits)
    if is_appointment.any():
        _let_appointments_stay_put(net)
    return net


def _options(plan: Plan, layout: Layout, is_appointment: Flags) -> Records:
    """Those of the open activities. One that its quickest candidate finishes at once has nothing to choose."""
    node = layout.node_of_job[plan.options.job]
    rows = np.flatnonzero((node != NONE) & (plan.duration[plan.options.job] > 0))
    rows = rows[np.argsort(node[rows], kind="stable")]
    options = np.zeros(len(rows), OPTION)
    options["node"] = node[rows]
    for name in set(plan.options._fields) - {"job"}:
        options[name] = getattr(plan.options, name)[rows]
    options["available_from"] = plan.crews.available_from[options["crew"]]
    available_until = np.minimum(plan.crews.available_until[options["crew"]], HORIZON)
    options["must_finish_by"] = np.where(is_appointment[node[rows]], HORIZON, available_until)
    return options


def _priorities(plan: Plan, layout: Layout) -> Floats:
    has_priority = ~np.isnan(plan.priority)
    if not has_priority.any():
        return np.zeros(len(layout.job))
    return np.nan_to_num(plan.priority[nearest_above(layout.parent_job, has_priority)])[layout.job]


def _last_if_missing(given: Floats, job: Ints) -> Floats:
    """An input of which the lower goes first, by node. An activity without one comes after those that have one."""
    is_missing = np.isnan(given)
    return np.full(len(job), np.inf) if is_missing.all() else np.where(is_missing, np.inf, given)[job]


def _add_limits(net: Network, limits: Limits) -> None:
    """They act as links do: one on a start holds back a deliverable's gate, and one on a finish delays work's start."""
    holds_start = ~net.is_deliverable & ~net.is_beginning
    start = np.where(holds_start, limits.start[net.job], -NEVER)
    net.finish_from[:] = np.where(net.is_gate, -NEVER, limits.finish[net.job])

    has_duration = net.finish_from > net.now
    has_duration[net.options["node"]] = False
    held = np.flatnonzero(has_duration)
    start[held] = np.maximum(
        start[held], shifted(net.clocks, net.clock[held], net.finish_from[held], -net.duration[held])
    )

    held = np.flatnonzero(start > net.allowed_from)
    net.allowed_from[held] = start[held]
    workable = np.where(net.duration[held] > 0, openings(net.clocks, net.clock[held], start[held]), start[held])
    net.release[held] = np.maximum(net.release[held], workable)


def _let_appointments_stay_put(net: Network) -> None:
    """No release moves one, so neither may it move the finish of the deliverables around it."""
    net.release[net.is_appointment] = np.maximum(net.fixed_start[net.is_appointment], net.now)
    with_contents = net.parent[net.parent != NONE]
    net.release[with_contents] = net.allowed_from[with_contents] = net.now


@compiled_loop
def _release_when_open(clocks: Clocks, clock: Ints, parent: Ints, allowed_from: Ints, release: Ints) -> None:
    """Even an activity without work waits for an opening, if only a release holds it: its own or one above it."""
    for node in range(len(release) - 1, -1, -1):
        if parent[node] != NONE:
            allowed_from[node] = max(allowed_from[node], allowed_from[parent[node]])
        release[node] = opening(clocks, clock[node], allowed_from[node])


def nearest_above(parent: Ints, wanted: Flags) -> Ints:
    """For each member of a forest: itself or its nearest ancestor that is wanted, or else its root.

    Each round doubles how far every member has looked, so it costs O(n log depth), and it ends on a cycle too.
    """
    found = np.where(wanted | (parent == NONE), np.arange(len(parent)), parent)
    for _ in range(len(parent).bit_length()):
        further = found[found]
        if np.array_equal(further, found):
            break
        found = further
    return found
