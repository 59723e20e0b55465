"""The plans that are measured."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ppneo.plan.draft import Draft, objects
from ppneo.plan.generator import generate
from ppneo.plan.model import Kind, Link

CALENDARS = [
    {"id": zone, "timezone": zone, "days_off": ["2027-03-26", "2027-07-26..2027-08-06"]}
    for zone in ("Europe/Amsterdam", "America/New_York", "Asia/Tokyo")
]


@dataclass(frozen=True)
class Case:
    jobs: int
    giant: bool
    calendars: bool

    @property
    def shape(self) -> str:
        return ("one component" if self.giant else "components of 100") + ", calendars" * self.calendars

    def draft(self) -> Draft:
        draft = generate(self.jobs, 1, self.jobs if self.giant else 100)
        if not self.calendars:
            return draft
        calendars = Draft.of([(Kind.CALENDAR, values) for values in CALENDARS], [])
        draft += replace(calendars, handle=calendars.handle + len(draft))
        roles = np.flatnonzero(draft.having(Kind.ROLE))
        return replace(
            draft,
            link=np.append(draft.link, np.full(len(roles), Link.FOLLOWS)),
            source=np.append(draft.source, roles),
            target=np.append(draft.target, len(draft) - 1 - roles % len(CALENDARS)),
        )


def awkward(jobs: int) -> Iterator[tuple[str, Draft]]:
    """Shapes that break code which is only nearly linear. Every job has the same priority, but in the last."""
    each, one = np.arange(jobs), np.zeros(jobs, np.int64)
    rung = each[10:] // 10 * 10 - 10
    yield "one role, equal jobs", _shaped(jobs, one)
    yield "one chain", _shaped(jobs, each % 100, (each[1:], each[:-1]))
    yield "one deliverable with every job", _shaped(jobs, each % 100, inside=True)
    yield "one job that all depend on", _shaped(jobs, each % 100, (each[1:], one[1:]))
    yield (
        "diamonds, ten wide",
        _shaped(jobs, each % 100, (np.repeat(each[10:], 10), np.add.outer(rung, each[:10]).ravel())),
    )
    nested = _shaped(jobs, one, inside=True)
    releases = np.datetime_as_string(np.datetime64("2027-01-04T00:00") + np.arange(len(nested)))
    yield (
        "each job interrupts the last",
        replace(
            nested,
            values=nested.values | {"priority": objects(range(len(nested))), "release_at": objects(releases.tolist())},
        ),
    )


def _shaped(jobs: int, role: np.ndarray, needs: tuple[np.ndarray, ...] = (), inside: bool = False) -> Draft:
    each, roles = np.arange(jobs), int(role.max()) + 1
    kind = np.repeat([Kind.ACTIVITY, Kind.ROLE, Kind.DELIVERABLE], [jobs, roles, 1])
    links = {Link.ASSIGNED_TO: (each, jobs + role)}
    links |= {Link.DEPENDS_ON: needs} if needs else {}
    links |= {Link.PRODUCES: (each, np.full(jobs, jobs + roles))} if inside else {}
    values = {
        "id": objects(f"n{n:07}" for n in range(len(kind))),
        "work_hours": objects([1] * len(kind)),
        "sequential": objects([False] * len(kind)),
    }
    link = np.repeat(list(links), [len(source) for source, _ in links.values()])
    return Draft(np.arange(len(kind)), kind, values, link, *map(np.concatenate, zip(*links.values(), strict=True)))
