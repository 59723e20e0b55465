"""Reads a task's links. One that leads through inactive tasks joins the active tasks at its two ends."""

from ppneo.formats.findings import Findings, Harm
from ppneo.formats.msproject.fields import LAG_UNITS_IN_AN_HOUR, LINK_TYPES, Fields
from ppneo.formats.outline.model import Predecessor


class Links:
    """The links among these tasks, which go by UID."""

    def __init__(self, tasks: dict[str, Fields], findings: Findings) -> None:
        self._tasks, self._findings = tasks, findings

    def of(self, task: Fields) -> list[Predecessor]:
        links = []
        for link in self._stated(task):
            links += [link] if self._is_active(link.task) else self._through(link, task)
        return links

    def _stated(self, task: Fields) -> list[Predecessor]:
        return [link for each in task.all("PredecessorLink") if (link := self._read(each))]

    def _read(self, link: Fields) -> Predecessor | None:
        other = self._tasks.get(uid := link.text("PredecessorUID"))
        if other is None:
            self._findings.leave_out("links from tasks that are not in the file", harm=Harm.LOSES_WORK)
            return None
        if not 0 <= (type := link.whole("Type", LINK_TYPES.index("FS"))) < len(LINK_TYPES):
            raise ValueError(f"its link from UID {uid} has Type {type}; use 0 to 3")
        lag = link.number("LinkLag") / LAG_UNITS_IN_AN_HOUR
        if lag and link.is_percent("LagFormat"):
            self._findings.leave_out("lags as a percentage (they become hours)", harm=Harm.NONE)
            lag = link.number("LinkLag") / 100 * other.hours("Duration")
        return Predecessor(uid, LINK_TYPES[type], lag, bool(lag) and link.is_elapsed("LagFormat"))

    def _through(self, last: Predecessor, task: Fields) -> list[Predecessor]:
        """What a link from an inactive task stands for. That task takes no time, and the lags before it go with it."""
        found, inactive, seen = [], [last.task], {last.task}
        while inactive:
            for first in self._stated(self._tasks[inactive.pop()]):
                if self._is_active(first.task):
                    found.append(last._replace(task=first.task, type=first.type[0] + last.type[1]))
                elif first.task not in seen:
                    seen.add(first.task)
                    inactive.append(first.task)
        kept = [link for link in found if self._is_kept_to(link, task)]
        if not kept:
            self._findings.leave_out("links from inactive tasks", harm=Harm.NONE)
        return kept

    def _is_kept_to(self, link: Predecessor, task: Fields) -> bool:
        """Older versions of MS Project cut the chain at an inactive task, which their stored dates give away."""
        theirs = self._tasks[link.task].time("Finish" if link.type.startswith("F") else "Start")
        ours = task.time("Finish" if link.type.endswith("F") else "Start")
        return not theirs or not ours or ours >= theirs or link.lag_hours < 0

    def _is_active(self, uid: str) -> bool:
        return self._tasks[uid].text("Active") not in ("0", "false")
