"""Writes over a file so that an error or Ctrl-C leaves the old one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """The path to write to. A new file, a device, and a file that we could not replace are written in place."""
    real = Path(os.path.realpath(path))
    if not (real.is_file() and os.access(real, os.W_OK) and os.access(real.parent, os.W_OK)):
        yield path
        return
    new = real.with_name(f".ppneo-{secrets.token_hex(4)}{path.suffix}")
    try:
        new.touch(0o600, exist_ok=False)
        yield new
        shutil.copymode(real, new)
        new.replace(real)
    finally:
        new.unlink(missing_ok=True)
