"""Runs a ppneo command, and adds up the seconds that it waits for each statement and for its commits.

`python -m benchmarks.accounted FILE.json sync ...` writes them to the file. Threads wait at the same time, so the
sum can be more than the command took.
"""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ppneo import cli
from ppneo.store.database import Database

COMMITS = "commits"


def main(file: Path, arguments: list[str]) -> int:
    seconds: Counter[str] = Counter()
    plain_read, plain_write = Database.read, Database.write

    @contextmanager
    def timing(name: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        seconds[name] += time.perf_counter() - started

    def read(self: Database, name: str, /, **parameters: Any) -> Any:
        with timing(name):
            return plain_read(self, name, **parameters)

    def write(self: Database, work: Any, **options: Any) -> Any:
        work_ended = 0.0

        def timed_work(run: Any) -> Any:
            nonlocal work_ended

            def timed_run(name: str, /, **parameters: Any) -> Any:
                with timing(name):
                    return run(name, **parameters)

            result = work(timed_run)
            work_ended = time.perf_counter()
            return result

        result = plain_write(self, timed_work, **options)
        seconds[COMMITS] += time.perf_counter() - work_ended
        return result

    Database.read, Database.write = read, write
    status = cli.main(arguments)
    file.write_text(json.dumps(seconds))
    return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
