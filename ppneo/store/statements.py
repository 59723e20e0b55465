"""The text of the statements in `cypher/`, with the fragments that they share written out.

A private statement may say `@name` or `@name(variable)` for `cypher/fragments/name.cypher`, in which that variable is
called `n`. The public statements are plain Cypher, so they spell their fragments out, and a test holds them to these.
"""

import re
from functools import cache
from typing import Any

from ppneo.bundled import CYPHER
from ppneo.plan.model import RESULT_NAMES

_FRAGMENT = re.compile(r"@(?P<name>\w+)(?:\((?P<variable>\w+)\))?")


@cache
def statement(name: str) -> Any:
    """The statement in `cypher/<name>.cypher`. It is a `str`; the driver's types ask for a literal one."""
    return _FRAGMENT.sub(_written_out, _read(name))


def fragment(name: str, variable: str = "n") -> str:
    """A fragment without its comments, about the given variable."""
    lines = [line for line in _read(f"fragments/{name}").splitlines() if not line.startswith("//")]
    text = re.sub(r"\bn\b", variable, "\n".join(lines))
    return _FRAGMENT.sub(_written_out, text)


def _written_out(use: re.Match[str]) -> str:
    if use["name"] == "result_names":
        return repr(list(RESULT_NAMES))
    if use["variable"] is None:
        return fragment(use["name"])
    return f"({fragment(use['name'], use['variable'])})"


def _read(name: str) -> str:
    return (CYPHER / f"{name}.cypher").read_text(encoding="utf-8")
