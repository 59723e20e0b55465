"""What goes into the listener's jar: the Java files, and the plan's declared names in a form that Java reads."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ppneo.plan.model import Link
from ppneo.plan.properties import ALL_LINK_PROPERTIES, INPUTS, RESULT_NAMES

JAVA_FILES = sorted(Path(__file__).with_name("java").glob("*.java"))
_VERSION_DIGITS = 12


@cache
def version() -> str:
    """Changes with the source and with the declared names. A listener of another version could miss an edit."""
    texts = [_declared_names(), *(file.read_text(encoding="utf-8") for file in JAVA_FILES)]
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:_VERSION_DIGITS]


def declarations() -> str:
    """The properties file that `Declared.java` reads."""
    return _line("version", [version()]) + _declared_names()


def _declared_names() -> str:
    return (
        _line("inputs", (each.name for each in INPUTS))
        + _line("results", RESULT_NAMES)
        + _line("links", (link.name for link in Link))
        + _line("link_inputs", ALL_LINK_PROPERTIES)
    )


def _line(key: str, words: Iterable[str]) -> str:
    return f"{key}={' '.join(words)}\n"
