"""Writes a file so that an error or Ctrl-C leaves the old one whole, and never half of a new one."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PRIVATE, _AS_THE_UMASK_ALLOWS = 0o600, 0o666


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give the path to write to. What is written there takes the place of `path` if the block ends well.

    A device, a pipe, and a file that we could not replace are written in place.
    """
    real = Path(os.path.realpath(path))
    exists = path.exists()
    is_replaceable = real.is_file() and os.access(real, os.W_OK)
    if (exists and not is_replaceable) or not os.access(real.parent, os.W_OK | os.X_OK):
        yield path
        return
    new = real.with_name(f".ppneo-{secrets.token_hex(4)}{path.suffix}")
    new.touch(_PRIVATE if exists else _AS_THE_UMASK_ALLOWS, exist_ok=False)
    try:
        yield new
        if exists:
            shutil.copymode(real, new)
        new.replace(real)
    finally:
        new.unlink(missing_ok=True)


def replace_text(path: Path, text: str) -> None:
    """Write the text as UTF-8, in place of any earlier file."""
    with replacing(path) as new:
        new.write_text(text, encoding="utf-8")
