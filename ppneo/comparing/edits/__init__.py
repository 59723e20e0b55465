"""The statements of `cypher/edits/`, made on a plan in memory.

A user who may only read cannot try an edit in a transaction and roll it back. So each statement has a function here, of
the same name and with the same parameters, which refuses in the same words. `tests/comparing/test_whatif.py` holds the
two to the same outcome. Cycles are left to the engine's check.
"""

from collections.abc import Mapping
from typing import Any

from ppneo.comparing.edits import jobs, progress, staff
from ppneo.comparing.edits.lookup import Editing


def apply(plan: Editing, name: str, parameters: Mapping[str, Any]) -> None:
    """Raises PpneoError where the statement would refuse."""
    module = next(module for module in (jobs, progress, staff) if hasattr(module, name))
    getattr(module, name)(plan, **parameters)
