import numpy as np
import pytest

from ppneo import compiling


@pytest.fixture
def interpreted(monkeypatch):
    """Run loops as Python. Compiling each small part of the scheduler by itself would take far longer than its test."""
    monkeypatch.setattr(
        compiling.Loop, "__call__", lambda loop, *arguments, **named: loop.interpreted(*arguments, **named)
    )
    with np.errstate(over="ignore"):  # Hashes wrap around on purpose.
        yield
