"""Keeps people's words from acting as commands to a terminal. All that a command prints passes through here."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, cast

_CONTROLS = r"\x00-\x08\x0b-\x1f\x7f-\x9f"
_LINE_SEPARATORS = r"\u2028\u2029"
_REORDERING = r"\u202a-\u202e\u2066-\u2069"
_UNSAFE = re.compile(f"[{_CONTROLS}{_LINE_SEPARATORS}{_REORDERING}]")


def visible(text: str) -> str:
    """The text, with an escape such as `\\x1b` for each character that could steer a terminal.

    Line feeds and tabs stay.
    """
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def one_line(text: str) -> str:
    """As `visible`, with line feeds and tabs as escapes too."""
    return visible(text).replace("\n", r"\n").replace("\t", r"\t")


@contextmanager
def guarding_output() -> Iterator[None]:
    """Pass through `visible` all that any thread writes to standard output and error within the block."""
    output, errors = cast(TextIO, _Guarded(sys.stdout)), cast(TextIO, _Guarded(sys.stderr))
    with redirect_stdout(output), redirect_stderr(errors):
        yield


def print_data(text: str, end: str = "\n") -> None:
    """Print CSV or other data unchanged to a file or a pipe. On a terminal it is still guarded."""
    output = sys.stdout
    if isinstance(output, _Guarded) and not output.isatty():
        output = output.stream
    print(text, end=end, file=output)


class _Guarded:
    """A text stream that writes through `visible`, and is otherwise the stream that it wraps."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        self.stream.write(visible(text))
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)
