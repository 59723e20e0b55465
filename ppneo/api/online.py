"""`ppneo.connect`: a connection to the stored plan."""

import os
from collections.abc import Mapping
from datetime import date
from typing import Any, Self

from ppneo import settings
from ppneo.api.improving import json_path
from ppneo.api.opening import open_database
from ppneo.errors import PpneoError
from ppneo.forecasting.forecast import RUNS, Sampling
from ppneo.improving.finder import Effort
from ppneo.settings import Address
from ppneo.store import listener
from ppneo.store.database import Database
from ppneo.sync import baselines, edits, once, whatif
from ppneo.sync.edit_words import parse_edit
from ppneo.sync.options import Options
from ppneo.sync.stored_forecast import forecast_graph
from ppneo.sync.stored_order import StoredOrder, improve_graph


class Connection:
    """What `ppneo.connect()` returns. Use it in a `with` block, or call `close`."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def sync(
        self,
        *,
        now: str | date | None = None,
        full: bool = False,
        only: str | None = None,
        preemption: bool = True,
        let_finish: float = 0,
        adopt: bool = False,
        ranks: int = 1,
    ) -> dict[str, Any]:
        """Bring the stored schedule up to date. Returns what `ppneo sync --json` prints."""
        options = Options(now, preemption, let_finish)
        return vars(once.sync(self._database, options, full=full, only=only, adopt=adopt, ranks=ranks))

    def forecast(
        self,
        *,
        now: str | date | None = None,
        runs: int = RUNS,
        seed: int = 0,
        write: bool = False,
        baseline: str | bool = True,
        ranks: int = 1,
        preemption: bool = True,
        let_finish: float = 0,
    ) -> dict[str, Any]:
        """Forecast the stored plan, and with `write` store that. Returns what `ppneo forecast --json` prints."""
        options = Options(now, preemption, let_finish)
        return forecast_graph(self._database, options, Sampling(runs, seed, ranks), write=write, baseline=baseline)

    def improve(
        self,
        *,
        now: str | date | None = None,
        seconds: float | None = None,
        iterations: int | None = None,
        seed: int = 0,
        only: str | None = None,
        apply: bool = False,
        clear: bool = False,
        out: str | os.PathLike[str] | None = None,
        preemption: bool = True,
        let_finish: float = 0,
    ) -> dict[str, Any]:
        """Search for a better order, and with `apply` store it; or `clear` it. Returns what `improve --json` prints."""
        options, effort = Options(now, preemption, let_finish), Effort(seconds, iterations, seed)
        if not clear:
            return improve_graph(self._database, options, effort, only=only, apply=apply, out=json_path(out))
        if apply or out:
            raise PpneoError("clear only removes the turns; leave out apply and out.")
        return {"cleared": StoredOrder(self._database, options, only, will_write=True).clear()}

    def edit(self, name: str, /, **values: Any) -> None:
        """Make one of the edits in `cypher/edits/`, or raise PpneoError and change nothing."""
        edits.edit(self._database, name, values)

    def plugin_status(self) -> dict[str, bool]:
        """Whether the server has loaded the listener. Returns what `ppneo plugin status --json` prints."""
        return listener.plugin_status(self._database)

    def refuse_cycles(self, refuse: bool = True) -> None:
        """Have the listener refuse every commit that closes a cycle, or stop that."""
        listener.refuse_cycles(self._database, refuse)

    def save_baseline(self, name: str) -> dict[str, Any]:
        """Keep the plan and its dates as they are now. Returns its row of `baselines()`."""
        return baselines.save(self._database, name, settings.zone())

    def baselines(self) -> list[dict[str, Any]]:
        """A row for each baseline, the oldest first."""
        return baselines.listed(self._database, settings.zone())

    def drop_baseline(self, name: str) -> None:
        baselines.drop(self._database, name)

    def diff(self, name: str | None = None) -> dict[str, Any]:
        """What has moved since a baseline, by default the newest, and why. Returns what `ppneo diff --json` prints."""
        return baselines.compare(self._database, name, settings.zone())

    def whatif(
        self,
        *edits: str | tuple[str, Mapping[str, Any]],
        now: str | date | None = None,
        preemption: bool = True,
        let_finish: float = 0,
    ) -> dict[str, Any]:
        """What these edits and a sync would move. Each is the words of `ppneo edit`, or a name and its values."""
        named = [parse_edit(each) if isinstance(each, str) else each for each in edits]
        return whatif.whatif(self._database, named, Options(now, preemption, let_finish))

    def advise(
        self, job: str, *, now: str | date | None = None, preemption: bool = True, let_finish: float = 0
    ) -> dict[str, Any]:
        """The moves that would make a job finish sooner. Returns what `ppneo advise --json` prints."""
        return whatif.advise(self._database, job, Options(now, preemption, let_finish))


def connect(
    uri: str | None = None,
    *,
    username: str = "neo4j",
    password: str | None = None,
    database: str | None = None,
) -> Connection:
    """Connect to a Neo4j. Without a `uri`, it is the one that the commands use."""
    return Connection(open_database() if uri is None else Database(Address(uri, username, password, database)))
