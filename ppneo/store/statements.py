"""The text of the statements in `cypher/`, with the parts that they share written out.

A statement may say `@name` or `@name(variable)`. That stands for `cypher/fragments/name.cypher`, in which the variable
is called `n`; or, if there is no such file, for what `declared_cypher.py` makes of the declared properties.

The public statements must be plain Cypher. Their sources are in `cypher/templates/`, and `scripts/generate` writes
them out into `cypher/edits/` and `cypher/queries/`.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from ppneo.bundled import CYPHER
from ppneo.store.declared_cypher import DECLARED

_USE = re.compile(r"@(?P<name>\w+)(?:\((?P<variable>\w+)\))?")
_VARIABLE = re.compile(r"\bn\b")


@cache
def statement(name: str) -> Any:
    """The statement in `cypher/<name>.cypher`. It is a `str`; the driver's types ask for a literal one."""
    return written_out(source(name))


def source(name: str) -> str:
    return (CYPHER / f"{name}.cypher").read_text(encoding="utf-8")


def written_out(text: str, instead: Mapping[str, str] = DECLARED) -> str:
    """The text with each use of a fragment replaced, at the indentation of its line."""

    def replacement(use: re.Match[str]) -> str:
        name = use["name"]
        fragment = instead[name] if name in instead else _without_heading(source(f"fragments/{name}"))
        about_variable = _VARIABLE.sub(use["variable"] or "n", fragment)
        line = text[text.rfind("\n", 0, use.start()) + 1 : use.start()]
        indentation = line[: len(line) - len(line.lstrip())]
        return written_out(about_variable, instead).replace("\n", "\n" + indentation)

    return _USE.sub(replacement, text)


def _without_heading(fragment: str) -> str:
    """A fragment's opening comment is about the fragment. Comments further down belong to its text."""
    return re.sub(r"\A(//.*\n)+", "", fragment).strip()
