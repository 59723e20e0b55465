"""How late each node may finish without delaying a project, while every role keeps its order.

It is the backward pass of the critical path method (section 2.4.1 of the thesis), over pieces of work rather than
jobs, with the next piece on each resource as one more successor. In a pool that is each piece which took over some of
its units, where the units that were freed first are taken first. It costs O(n + E) where little is interrupted.
"""

import numpy as np

from ppneo.arrays import NONE, Ints, Records, compiled_loop, compiled_step, with_last
from ppneo.plan.clock import advance, between, closing, retreat
from ppneo.plan.times import NEVER
from ppneo.scheduling.graph import Graph, from_edges
from ppneo.scheduling.link_kinds import latest
from ppneo.scheduling.network import Network
from ppneo.scheduling.prefetch import AHEAD, prefetch
from ppneo.scheduling.references import by_reference
from ppneo.scheduling.resources import Resources
from ppneo.scheduling.scheduler import Timeline


def latest_finishes(net: Network, timeline: Timeline) -> Ints:
    latest_start, latest_finish = np.full(len(net.job), NEVER), np.full(len(net.job), NEVER)
    # An appointment cannot move, and may have been placed before the work that it depends on.
    latest_start[net.is_appointment] = timeline.start[net.is_appointment]
    latest_finish[net.is_appointment] = timeline.finish[net.is_appointment]
    following, takers = _successors_on_resources(net.resources, timeline.pieces)
    _pass_backward(
        net, timeline.start, timeline.finish, timeline.pieces, following, takers, latest_start, latest_finish
    )
    return latest_finish


def _successors_on_resources(resources: Resources, pieces: Records) -> tuple[Ints, Graph]:
    """For each row of a resource that does one thing at a time, the next; and for each of a pool, its takers."""
    following, needs = pieces["next"].copy(), resources.needs
    is_pool = ~needs["is_exclusive"]
    rows = (
        np.flatnonzero(with_last(is_pool, False)[pieces["need"]] & (pieces["node"] != NONE))
        if is_pool.any()
        else following[:0]
    )
    following[rows] = NONE
    resource = needs["resource"][pieces["need"][rows]]
    by_start = rows[np.lexsort((pieces["start"][rows], resource))]
    by_stop = rows[np.lexsort((pieces["start"][rows], pieces["stop"][rows], resource))]
    giver, taker = np.empty((2, 2 * len(rows)), np.int64)
    count = _hand_units_on(resources, pieces, by_start, by_stop, giver, taker)
    return following, from_edges(len(pieces), giver[:count], taker[:count], taker[:count])


@compiled_loop
def _hand_units_on(
    resources: Resources, pieces: Records, by_start: Ints, by_stop: Ints, giver: Ints, taker: Ints
) -> int:
    """Fill in which row took units from which, and return how many such pairs there are. Both orders go by resource."""
    count = next_giver = 0
    resource, last_giver, on_offer = NONE, NONE, 0
    for place, row in enumerate(by_start):
        need = resources.needs[pieces[row]["need"]]
        if need["resource"] != resource:
            # At first a resource offers units that nothing has used.
            resource, last_giver, on_offer, next_giver = (
                need["resource"],
                NONE,
                resources.capacity[need["resource"]],
                place,
            )
        wanted = need["amount"]
        while wanted > 0:
            if on_offer == 0:
                # Only an appointment may find nothing that has ended.
                if next_giver >= place or pieces[by_stop[next_giver]]["stop"] > pieces[row]["start"]:
                    break
                last_giver, next_giver = by_stop[next_giver], next_giver + 1
                on_offer = resources.needs[pieces[last_giver]["need"]]["amount"]
            if last_giver != NONE:
                giver[count], taker[count] = last_giver, row
                count += 1
            taken = min(wanted, on_offer)
            wanted, on_offer = wanted - taken, on_offer - taken
    return count


@compiled_loop
def _pass_backward(
    net: Network,
    first_start: Ints,
    finish: Ints,
    pieces: Records,
    needed_at: Ints,
    takers: Graph,
    latest_start: Ints,
    latest_finish: Ints,
) -> None:
    """Go through the pieces, the last decided first, and move each as late as it can go.

    `needed_at` comes with the row that follows each row, and gets each row's latest start as the pass reaches it. Until
    then its real start counts, so a piece that a lead put before one that was decided earlier leaves that one in place.
    """
    graph, clocks = net.graph, by_reference(net.clocks)
    latest_stop, rows = NEVER, 0
    for number in range(len(pieces) - 1, -1, -1):
        soon, later = pieces[max(number - AHEAD // 2, 0)]["node"], pieces[max(number - AHEAD, 0)]["node"]
        prefetch(later, (graph.first, net.clock, net.parent, net.is_gate, finish, latest_start, latest_finish))
        prefetch(graph.first[max(soon, 0)], (graph.head, graph.label))

        following = needed_at[number]
        needed_at[number] = NEVER if following == NONE else _start_of(pieces, needed_at, following, number)
        for edge in range(takers.first[number], takers.first[number + 1]):
            needed_at[number] = min(needed_at[number], _start_of(pieces, needed_at, takers.head[edge], number))

        # A piece's extra rows are reached before its first, and all of them bind it.
        piece = pieces[number]
        latest_stop, rows = min(latest_stop if rows else NEVER, needed_at[number]), rows + 1
        if piece["is_extra"]:
            continue
        node, start, stop, own_rows, rows = piece["node"], piece["start"], piece["stop"], rows, 0
        if node == NONE or finish[node] == NEVER:
            continue
        if net.is_appointment[node]:
            needed_at[number : number + own_rows] = start
            continue

        clock, parent = net.clock[node], net.parent[node]
        length = between(clocks, clock, start, stop)
        is_last_piece = latest_finish[node] == NEVER
        latest_stop = min(latest_stop, latest_start[node])
        # A project may not move. Where the deliverable above cannot be scheduled, the job stands in for its project.
        if is_last_piece and not net.is_gate[node] and (parent == NONE or finish[parent] == NEVER):
            latest_stop = stop
        for edge in range(graph.first[node], graph.first[node + 1]):
            successor, kind = graph.head[edge], net.link_kinds[graph.label[edge]]
            bound = latest(clocks, kind, latest_start[successor], latest_finish[successor])
            if not kind["from_start"]:
                if is_last_piece:
                    latest_stop = min(latest_stop, bound)
            elif bound < NEVER:
                # A link from a start binds only the piece that makes that start.
                awaited_start = first_start[successor if net.is_beginning[successor] else node]
                if start == awaited_start:
                    latest_stop = min(latest_stop, advance(clocks, clock, bound, length))

        if latest_stop < NEVER:
            latest_stop = max(closing(clocks, clock, latest_stop) if length else latest_stop, stop)
            latest_start[node] = max(retreat(clocks, clock, latest_stop, length), start)
            needed_at[number : number + own_rows] = latest_start[node]
            if is_last_piece:
                latest_finish[node] = max(latest_stop, finish[node])


@compiled_step
def _start_of(pieces: Records, needed_at: Ints, row: int, reached: int) -> int:
    """A row's latest start if the backward pass has been there, and else its real one."""
    return int(needed_at[row] if row > reached else pieces[row]["start"])
