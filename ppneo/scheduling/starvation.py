"""Keeps work that needs a lot from being starved by work that needs little.

Two roles that are each kept busy with small jobs may never be free at once. So work does not start if it would still be
in the way when waiting work that outranks it could start. This is backfilling, as in the batch queues of clusters.
"""

from ppneo.arrays import NONE, compiled_loop
from ppneo.plan.clock import between, opening
from ppneo.plan.times import NEVER
from ppneo.scheduling.contention import Contest, expected_start, shortage_of
from ppneo.scheduling.ledger import needs_of
from ppneo.scheduling.policy import may_interrupt
from ppneo.scheduling.queues import Queues, top_of_heap
from ppneo.scheduling.standing import may_take_from, outranks


@compiled_loop
def held_back_until(contest: Contest, queues: Queues, node: int, crew: int, finish: int) -> int:
    """If a node that started now and ran until `finish` would delay such work: when that could start. Otherwise now."""
    problem, policy, progress, ledger, now = contest
    for need in needs_of(ledger.crews, crew):
        rival_need = queues.first_waiting[ledger.needs[need]["resource"]]
        while rival_need != NONE:
            rival_crew = ledger.needs[rival_need]["crew"]
            if rival_crew != crew and ledger.crews[rival_crew]["can_starve"]:
                for rival in (queues.of_crew[rival_crew]["front"], top_of_heap(queues, rival_crew)):
                    if rival in (NONE, node) or problem.crew[rival] != rival_crew:
                        continue
                    can_always_interrupt = policy.let_finish == 0 and may_interrupt(policy, rival, node)
                    if not can_always_interrupt and outranks(problem, policy, progress, rival, node, NEVER):
                        until = _delayed_start(contest, queues, node, need, finish, rival, rival_need)
                        if until > now:
                            return until
            rival_need = queues.waiting[rival_need]["next"]
    return now


@compiled_loop
def _delayed_start(
    contest: Contest, queues: Queues, node: int, need: int, finish: int, rival: int, rival_need: int
) -> int:
    """When the rival could start, if the node's need would then be in its way. Otherwise now."""
    problem, policy, progress, ledger, now = contest
    crew, rival_crew = ledger.needs[need]["crew"], ledger.needs[rival_need]["crew"]
    clock, rival_clock = ledger.crews[crew]["clock"], ledger.crews[rival_crew]["clock"]
    start, in_its_way = expected_start(contest, rival, rival_crew, max(now, queues.of_crew[rival_crew]["held_until"]))
    if finish <= start or opening(problem.clocks, clock, start) > start:
        return now
    left = between(problem.clocks, clock, start, finish)
    if may_take_from(problem, policy, progress, rival, rival_clock, node, now, left):
        return now
    if shortage_of(contest, rival, rival_need, start).amount + ledger.needs[need]["amount"] <= 0:
        return now
    queues.of_crew[rival_crew]["holds_back_others"] = True
    queues.of_crew[crew]["held_behind"] = in_its_way
    return start
