"""Chapter 2 of the thesis: running times (figure 2.4), path ratios (figure 2.6), and the objectives of section 4.1."""

import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC
from typing import NamedTuple

import numpy as np

from benchmarks.markdown import table
from benchmarks.timing import best_seconds
from ppneo.arrays import Flags, Floats, Ints
from ppneo.plan.draft import Draft
from ppneo.plan.generator import START, generate
from ppneo.plan.model import Kind, Link
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import HOUR, NEVER, to_seconds
from ppneo.plan.validation import validate
from ppneo.scheduling import engine
from ppneo.scheduling.propagation import Urgency, propagate
from ppneo.scheduling.scheduler import simulate

NOW = to_seconds(START, UTC)
DAY = 24 * HOUR

TIMED_JOBS = (10_000, 30_000, 100_000, 300_000, 1_000_000)
TIMED_RUNS = 3
THESIS_EXPONENTS = {"scheduling": 1.03, "propagation": 1.19}

HISTOGRAM_JOBS = 2_500
LOOSE_JOBS = 1_000
TENTHS = 10

OBJECTIVE_JOBS = 2_500
OBJECTIVE_PLANS = 10


def main() -> None:
    print_running_times()
    print_path_ratios()
    print_objectives("in components of 100", component_size=100)
    print_objectives("in one component", component_size=OBJECTIVE_JOBS)


def print_running_times() -> None:
    """Figure 2.4. An exponent is the slope of a line through the logarithms, as in the thesis."""
    seconds = np.array([running_times(jobs, 100) + running_times(jobs, jobs) for jobs in TIMED_JOBS])
    exponents, _ = np.polyfit(np.log(TIMED_JOBS), np.log(seconds), deg=1)
    rows = [
        *([jobs, *row] for jobs, row in zip(TIMED_JOBS, seconds.tolist(), strict=True)),
        ["Exponent", *(f"{exponent:.2f}" for exponent in exponents)],
        ["Exponent in the thesis", *THESIS_EXPONENTS.values(), *THESIS_EXPONENTS.values()],
    ]
    columns = [f"{shape}: {step}" for shape in ("components of 100", "one component") for step in THESIS_EXPONENTS]
    table(f"Figure 2.4: seconds of processor time, the best of {TIMED_RUNS}", ["jobs", *columns], rows)


def running_times(jobs: int, component_size: int) -> list[float]:
    """Of scheduling (algorithm 2.1) and of propagation (algorithm 2.2)."""
    analysis = engine.analyse(validate(generate(jobs, 1, component_size), UTC), NOW)
    steps = [
        lambda: simulate(analysis.net, analysis.urgency, preemption=True),
        lambda: propagate(analysis.plan, analysis.net),
    ]
    return [best_seconds(step, TIMED_RUNS, clock=time.process_time) for step in steps]


def print_path_ratios() -> None:
    """Figure 2.6. The thesis had real data, and puts its many low ratios down to activities outside any project."""
    in_projects = generate(HISTOGRAM_JOBS, 1, HISTOGRAM_JOBS)
    rest = HISTOGRAM_JOBS - LOOSE_JOBS
    with_loose = with_loose_activities(generate(rest, 1, rest), LOOSE_JOBS)
    halves = [half for draft in (in_projects, with_loose) for half in path_ratios_by_priority(draft)]

    shares = [np.histogram(ratios, np.arange(TENTHS + 1) / TENTHS)[0] / len(ratios) for ratios in halves]
    rows = [
        [f"{tenth / TENTHS:.1f} to {(tenth + 1) / TENTHS:.1f}", *(f"{share[tenth]:.0%}" for share in shares)]
        for tenth in range(TENTHS)
    ]
    rows.append(["Mean ratio", *(f"{ratios.mean():.2f}" for ratios in halves)])
    plans = ("all in projects", f"{LOOSE_JOBS:,} loose")
    columns = [f"{plan}: {half}" for plan in plans for half in ("higher", "lower")]
    table(f"Figure 2.6: the path ratios of {HISTOGRAM_JOBS:,} jobs, by priority", ["path ratio", *columns], rows)


def with_loose_activities(draft: Draft, count: int) -> Draft:
    """Adds activities that have a role and work, and no deliverable, link or deadline."""
    random = np.random.default_rng(1)
    hours = random.choice(draft.column("work_hours")[draft.having(Kind.ACTIVITY)], count)
    roles = random.choice(draft.handle[draft.having(Kind.ROLE)], count)
    nodes = [(Kind.ACTIVITY, {"id": f"loose{number}", "work_hours": work}) for number, work in enumerate(hours)]
    loose = Draft.of(nodes, [(Link.ASSIGNED_TO, number, role, {}) for number, role in enumerate(roles)])
    return draft + replace(loose, handle=loose.handle + len(draft), source=loose.source + len(draft))


def path_ratios_by_priority(draft: Draft) -> tuple[Floats, Floats]:
    """Those of the jobs that are more urgent than the median one, and those of the rest."""
    schedule = engine.schedule(validate(draft, UTC), NOW)
    path, whole = schedule["earliest_finish"] - NOW, schedule["finish"] - NOW
    ratios = np.divide(path, whole, out=np.ones(len(path)), where=whole > 0)
    is_higher = is_above_median(schedule)
    return ratios[is_higher], ratios[~is_higher]


def is_above_median(schedule: Schedule) -> Flags:
    """By the decision measure. A generated plan has no priorities or fixed starts, which would come first."""
    ranks = list(zip(schedule["due"], -schedule["dependent_work_hours"], -schedule["dependent_roles"], strict=True))
    median = sorted(ranks)[len(ranks) // 2]
    return np.array([rank < median for rank in ranks])


class Rules(NamedTuple):
    """A way to schedule: which parts of the decision measure count, and when work may be interrupted."""

    name: str
    by_deadlines: bool = True
    by_dependents: bool = True
    preemption: bool = True
    let_finish: int = 0

    def schedule(self, analysis: engine.Analysis) -> Schedule:
        timeline = simulate(analysis.net, self._what_counts(analysis.urgency), self.preemption, self.let_finish)
        return engine.results(analysis, timeline, UTC)

    def _what_counts(self, urgency: Urgency) -> Urgency:
        if not self.by_deadlines:
            urgency = urgency._replace(due=np.full_like(urgency.due, NEVER))
        if not self.by_dependents:
            nothing = np.zeros_like(urgency.dependent_work)
            urgency = urgency._replace(dependent_work=nothing, dependent_roles=nothing)
        return urgency


COMPARED_RULES = (
    Rules("ppneo"),
    Rules("`--let-finish 4`", let_finish=4 * HOUR),
    Rules("`--no-preemption`", preemption=False),
    Rules("Deadlines alone", by_dependents=False),
    Rules("Dependent work and roles alone", by_deadlines=False),
    Rules("No measure: by id", by_deadlines=False, by_dependents=False),
)


class Objectives(NamedTuple):
    """The measures of section 2.1, in days, and the interruptions that they cost. Less is better in each."""

    last_finish: float
    mean_finish: float
    total_lateness: float
    worst_lateness: float
    late_jobs: int
    interruptions: int

    @classmethod
    def of(cls, plan: Plan, finish: Ints, interruptions: int) -> "Objectives":
        days, lateness = (finish - NOW) / DAY, np.maximum(finish - plan.deadline, 0) / DAY
        return cls(days.max(), days.mean(), lateness.sum(), lateness.max(), np.count_nonzero(lateness), interruptions)


def print_objectives(shape: str, component_size: int) -> None:
    """Section 4.1 asks how the scheduler does on the usual measures."""
    drafts = [generate(OBJECTIVE_JOBS, seed, component_size) for seed in range(OBJECTIVE_PLANS)]
    means = np.mean([list(objectives_by_rules(draft)) for draft in drafts], axis=0)
    names = [*(rules.name for rules in COMPARED_RULES), "Lower bound: no role is ever busy"]
    rows = [[name, *(f"{mean:,.1f}" for mean in row)] for name, row in zip(names, means, strict=True)]
    title = f"Objectives, in days and counts: the mean of {OBJECTIVE_PLANS} plans of {OBJECTIVE_JOBS:,} jobs {shape}"
    table(title, ["rules", *(field.replace("_", " ") for field in Objectives._fields)], rows)


def objectives_by_rules(draft: Draft) -> Iterator[Objectives]:
    """Those of one plan under each of the rules, and last what its critical paths allow."""
    analysis = engine.analyse(validate(draft, UTC), NOW)
    for rules in COMPARED_RULES:
        schedule = rules.schedule(analysis)
        pauses = sum(len(times) // 2 - 1 for times in schedule["segments"].values())
        yield Objectives.of(analysis.plan, schedule["finish"], pauses)
    earliest_finish = engine.schedule(analysis.validated, NOW)["earliest_finish"]
    yield Objectives.of(analysis.plan, earliest_finish, interruptions=0)
