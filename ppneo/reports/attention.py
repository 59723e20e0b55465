"""What needs attention in a schedule that was made from a file.

For a stored schedule that is `cypher/queries/attention.cypher`. The sentences here are the same, and in the same order.
"""

from datetime import tzinfo

import numpy as np

from ppneo.plan.draft import Draft
from ppneo.plan.plan import Plan
from ppneo.plan.schedule import Schedule
from ppneo.plan.times import NEVER, to_datetime
from ppneo.plan.values import quote
from ppneo.reports.workload import Workload


def attention(draft: Draft, plan: Plan, schedule: Schedule, now: int, zone: tzinfo) -> list[str]:
    """Appointments that clash, people who are booked past their time, and open work with no hours left."""

    def by_day(jobs: list[int]) -> list[int]:
        return sorted(jobs, key=lambda job: (to_datetime(int(schedule["start"][job]), zone).date(), job))

    used_up = np.flatnonzero(plan.is_used_up & (schedule["finish"] < NEVER)).tolist()
    return [
        *(schedule["ppneo_clash"][job] for job in by_day(list(schedule["ppneo_clash"]))),
        *(sentence for *_, sentence in sorted(Workload(draft, plan, schedule, now, zone).overbooked())),
        *(
            f"Activity {quote(plan.ids[job])} is open with no hours left, so it takes no time; "
            "finish it, or give it remaining_hours."
            for job in by_day(used_up)
        ),
    ]
