"""After any edit, going on from the cached plan gives what scheduling the edited plan afresh does."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace
from datetime import UTC

import numpy as np
import pytest

from ppneo.formats.json_plan import parse_plan
from ppneo.plan.draft import Draft, objects
from ppneo.plan.generator import generate
from ppneo.plan.model import JOB, RELATIONSHIPS, SCHEDULED, Kind, Link
from ppneo.plan.properties import INPUT_BY_NAME
from ppneo.scheduling import replay
from ppneo.scheduling.new_step import with_new_step
from ppneo.store import fingerprints
from ppneo.store.differences import Differences
from ppneo.store.results import Results
from ppneo.sync.grouping import group
from ppneo.sync.options import Options
from ppneo.sync.plan_cache import PlanCache, StoredPlan
from ppneo.sync.pulling import Pulled, with_edit
from ppneo.sync.updating import update
from tests.support.plans import NOW, at, many_team_plans, random_plan, with_calendars_and_links, with_random_turns

KEY = "0123456789abcdef"
VALUES = {
    "work_hours": [0, 1, 2, 3, 7, 20, -1],
    "spent_hours": [0, 1, None],
    "done": [True, False],
    "position": [0, 2, 9, None],
    "priority": [-1, 3, None],
    "sequential": [True, False],
    "hours_per_week": [84, 168],
    **{name: [at(3), at(40), None] for name in ("deadline", "release_at", "fixed_start")},
    **{name: [at(-3), at(5), None] for name in ("actual_start", "actual_finish")},
    **{name: [0, 2, None] for name in ("remaining_hours", "duration_hours", "tie_break")},
}


def plans_with_links(seed):
    documents = [with_calendars_and_links(random_plan(seed + n), seed + n, prefix=f"{n}:") for n in range(6)]
    return {name: [row for document in documents for row in document[name]] for name in documents[0]}


PLANS = {
    "generated": lambda seed: generate(300, seed, 300),
    "links": lambda seed: parse_plan(plans_with_links(6 * seed), "plan"),
    "teams": lambda seed: parse_plan(many_team_plans(range(6 * seed, 6 * seed + 6)), "plan"),
}


class Editor:
    """Keeps a plan as records, and edits it at random. Each edit returns the nodes that a mark would name."""

    def __init__(self, draft, seed, link_types):
        self._rng, self._link_types = random.Random(seed), link_types
        # The gaps leave room for new nodes in between, since Neo4j uses the ids of deleted ones again.
        self._nodes = {2 * row: (Kind(int(draft.kind[row])), draft.record(row)) for row in range(len(draft))}
        self._links = [
            (Link(draft.link[row]), 2 * int(draft.source[row]), 2 * int(draft.target[row]), draft.link_record(row))
            for row in range(len(draft.link))
        ]
        self._free_handles = self._rng.sample(range(1, 2 * len(draft), 2), len(draft))
        for _ in range(8):
            self.new_link()

    def draft(self, kinds, only=None):
        handles = sorted(each for each in only or self._nodes if self._nodes[each][0] & kinds)
        links = [link for link in self._links if link[1] in set(handles)] if only else self._links
        draft = Draft.of([self._nodes[each] for each in handles], [e for e in links if self._nodes[e[1]][0] & kinds])
        keys = objects([KEY] * len(handles))
        return replace(draft, handle=np.array(handles, np.int64), values=draft.values | {"component": keys})

    def edit(self):
        edits = [self.value] * 4 + [self.new_job] * 2 + [self.new_link, self.removed_link, self.moved_link]
        return {node for edit in self._rng.choices(edits, k=self._rng.choice([1, 1, 2])) for node in edit()}

    def value(self):
        name = self._rng.choice(["work_hours"] * 6 + [*VALUES])
        node = self._any(INPUT_BY_NAME[name].labels)
        values = self._nodes[node][1]
        name = "duration_hours" if name == "work_hours" and "duration_hours" in values else name
        values[name] = self._rng.choice(VALUES[name])
        return [node]

    def new_job(self):
        job, whole, role = self._free_handles.pop(), self._any(Kind.DELIVERABLE), self._any(Kind.ROLE)
        id = f"{self._nodes[self._any(JOB)][1]['id']}+{job}"
        if self._rng.random() < 0.2:
            self._nodes[job] = Kind.DELIVERABLE, {"id": id}
            self._links += [(Link.PART_OF, job, whole, {}), (Link.OWNS, role, job, {})]
        else:
            values = {"id": id, "work_hours": self._rng.randint(0, 9), "position": self._rng.choice([0, 99, 99])}
            self._nodes[job] = Kind.ACTIVITY, values
            self._links += [(Link.PRODUCES, job, whole, {}), (Link.ASSIGNED_TO, job, role, {})][
                : self._rng.randint(1, 2)
            ]
        return [job, whole, role]

    def new_link(self):
        job, other = sorted([self._any(Kind.ACTIVITY), self._any(Kind.ACTIVITY)])
        type = self._rng.choice(self._link_types)
        lag = self._rng.choice([0, 0, 3, -3 if len(self._link_types) > 1 else 1])
        self._links.append((Link.DEPENDS_ON, job, other, {"type": type, "lag_hours": lag}))
        return [job, other]

    def removed_link(self):
        return [self._take_link()[1]]

    def moved_link(self):
        link, source, _, values = self._take_link()
        target = self._any(Kind.CALENDAR if link == Link.FOLLOWS else RELATIONSHIPS[link].target)
        self._links.append((link, source, target, values))
        return [source]

    def _any(self, kinds):
        return self._rng.choice([handle for handle, (kind, _) in self._nodes.items() if kind & kinds])

    def _take_link(self):
        link = self._rng.choice([each for each in self._links if self._nodes[each[1]][0] & SCHEDULED])
        self._links.remove(link)
        return link


def afresh(editor, stored_results, options):
    draft, shared = editor.draft(SCHEDULED), editor.draft(Kind.CALENDAR | Kind.PERSON)
    stored = StoredPlan(draft, shared, (), fingerprints.of_plan(draft, shared, ()), group(draft, shared, split=False))
    return update(Pulled(stored, stored_results(draft.handle), {KEY}, {}, None, set()), options.now(), options)


def results_of(results, nodes):
    """Those of some nodes, which may be new."""
    return Results.blank(nodes).updated(nodes, results.select(np.isin(results.handle, nodes)))


def statements(differences: Differences):
    """What would be written, in a form that does not depend on the order of the waits."""
    found, rows = [], np.flatnonzero(differences.changed)

    def run(name, **columns):
        sent = {key: column for key, column in columns.items() if column}
        found.append((name, list(sent), sorted(map(repr, zip(*sent.values(), strict=True)))))

    differences.write_nodes(run, rows)
    differences.write_waits(run, rows)
    return found


def as_lists(layout):
    """In a form that can be compared. Clocks may have other numbers, so the link kinds are left out."""
    precedence = layout.precedence
    columns = [
        getattr(layout, each.name) for each in fields(layout) if each.name not in ("precedence", "causes", "graph")
    ]
    columns += [*layout.graph, *precedence.graph, precedence.job, precedence.entry, precedence.done]
    return [column.tolist() for column in columns], layout.causes, precedence.first_beginning


def check_edits(kind, seed, steps, ways):
    options = Options(NOW, preemption=seed % 2 == 0, let_finish_hours=2 * (seed % 4 == 3), zone=UTC)
    editor = Editor(PLANS[kind](seed), seed, ["FS"] if kind == "generated" else ["FS", "FS", "SS", "FF", "SF"])
    cached = afresh(editor, Results.blank, options).once_written
    for step in range(steps):
        fresh = editor.draft(SCHEDULED, only=editor.edit())
        pulled = with_edit(cached, fresh, results_of(cached.results, fresh.handle), UTC)
        found = update(pulled, options.now(), options)
        expected = afresh(editor, lambda nodes, old=cached.results: results_of(old, nodes), options)

        assert statements(found.differences) == statements(expected.differences), (seed, step)
        assert found.once_written.schedules == expected.once_written.schedules, (seed, step)
        assert (found.once_written.results.fingerprints == expected.once_written.result_fingerprints).all()

        assert as_lists(found.once_written.analysis.layout) == as_lists(expected.once_written.analysis.layout)

        old, cached = cached.analysis, found.once_written
        ways["new step"] += with_new_step(old.layout, old.plan, cached.analysis.plan) is not None
        run = cached.true_schedule.run
        has_spared_work = run.replayed is not None and 0 < run.replayed < run.problem.graph.size
        ways["amended" if pulled.amendment.plan else "validated"] += 1
        ways["replayed" if has_spared_work else "whole", cached.analysis.layout is old.layout] += 1


@pytest.mark.parametrize("kind", PLANS)
def test_an_edit_of_a_cached_plan_writes_what_a_fresh_schedule_would(kind, monkeypatch):
    monkeypatch.setattr(replay, "NODES_FOR_A_WAVE", 0)
    monkeypatch.setattr(replay, "MOST_SHARE", 10)
    ways = Counter()
    for seed in range(4):
        check_edits(kind, seed, 14, ways)
    assert ways["amended"] > ways["validated"] > 0
    assert min(ways["replayed", True], ways["replayed", False]) >= 3
    assert ways["new step"] or kind != "generated"


def test_edits_of_a_plan_with_turns_do_so_too(monkeypatch):
    def with_turns(seed):
        document = with_random_turns(many_team_plans(range(6 * seed, 6 * seed + 6)), seed, 0.8)
        for job in document["activities"][::2]:
            job["ppneo_turn_role"] = job.get("candidates", [None])[-1]
        return parse_plan(document, "plan")

    monkeypatch.setattr(replay, "NODES_FOR_A_WAVE", 0)
    monkeypatch.setattr(replay, "MOST_SHARE", 10)
    monkeypatch.setitem(PLANS, "turns", with_turns)
    monkeypatch.setitem(VALUES, "turn", [0, 15, None])
    ways = Counter()
    for seed in range(2):
        check_edits("turns", seed, 14, ways)
    assert ways["replayed", True] and ways["whole", True]


def test_a_beginning_that_was_placed_before_its_first_job_leaves_the_chains_the_same(monkeypatch):
    monkeypatch.setattr(replay, "NODES_FOR_A_WAVE", 0)
    monkeypatch.setattr(replay, "MOST_SHARE", 30)
    check_edits("links", 225, 4, Counter())


def test_an_edit_that_reaches_far_gets_a_whole_run(monkeypatch):
    monkeypatch.setattr(replay, "NODES_FOR_A_WAVE", 0)
    monkeypatch.setattr(replay, "MOST_SHARE", 0.001)
    ways = Counter()
    check_edits("generated", 0, 5, ways)
    assert not ways["replayed", True] + ways["replayed", False]


def test_threads_that_share_a_cache_leave_its_count_of_nodes_right():
    cached = afresh(Editor(generate(30, 1, 30), 1, ["FS"]), Results.blank, Options(NOW, zone=UTC)).once_written
    size = len(cached.plan.draft)
    cache = PlanCache(most_nodes=3 * size)

    def keep_and_forget(key):
        for _ in range(2000):
            cache.forget([key])
            cache.keep(replace(cached, schedules={key: cached.schedules[KEY]}))
            cache.largest([key])

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(keep_and_forget, "abcd"))
    assert cache.nodes == size * len(cache.held("abcd")) <= 3 * size
