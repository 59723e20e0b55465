"""The chart as one file, for `ppneo gantt`. It holds the page's own modules, so both draw the same chart."""

import base64
import json
import posixpath
import re
import secrets
from collections.abc import Iterable, Mapping
from datetime import tzinfo
from pathlib import Path
from string import Template
from typing import Any

from ppneo.store.database import Database
from ppneo.store.facts import Job
from ppneo.web.chart import why

PAGE = Path(__file__).parent / "page"
MOST_EXPLAINED = 20
_STYLES = ("vendor/gantt.css", "style.css", "chart/chart.css")
_IMPORT = re.compile(r'(?P<keyword>from |import\()"(?P<path>\.\.?/[\w/.]+\.js)"')


def reasons(database: Database, zone: tzinfo, jobs: Iterable[Job]) -> dict[str, Any]:
    """`why` for the first projects. It reads a job's whole component, so a file cannot have it for every job."""
    projects = [job["id"] for job in jobs if "whole" not in job and "finish" in job]
    return {id: why(database, zone, id) for id in projects[:MOST_EXPLAINED]}


def offline_page(chart: Mapping[str, Any], why_by_job: Mapping[str, Any]) -> str:
    """The HTML of a chart."""
    data = json.dumps({**chart, "why": list(why_by_job.items())}, default=str, separators=(",", ":"))
    return Template(_read("offline.html")).substitute(
        nonce=secrets.token_hex(16),
        licences=_read("vendor/LICENSES.txt").replace("--", ""),
        style="\n".join(map(_read, _STYLES)),
        modules=json.dumps({"imports": _modules("offline.js")}),
        # With no `<` in it, a name cannot end the script element that holds the data.
        data=data.replace("<", "\\u003c"),
    )


def _modules(entry: str) -> dict[str, str]:
    """An import map with a module and all that it imports, each as a data address under its path in `page/`."""
    addresses: dict[str, str] = {}
    wanted = [entry]

    def by_path(found: re.Match[str]) -> str:
        # A data address has no folder, so nothing can be imported relative to it.
        path = posixpath.normpath(posixpath.join(posixpath.dirname(name), found["path"]))
        wanted.append(path)
        return f'{found["keyword"]}"{path}"'

    while wanted:
        if (name := wanted.pop()) not in addresses:
            source = _IMPORT.sub(by_path, _read(name))
            addresses[name] = "data:text/javascript;base64," + base64.b64encode(source.encode()).decode()
    return addresses


def _read(name: str) -> str:
    return (PAGE / name).read_text(encoding="utf-8")
