"""An edit as the words of `ppneo edit`, in one text, and back."""

import json
import re
import shlex
from collections.abc import Mapping
from typing import Any

from ppneo.errors import PpneoError
from ppneo.plan.values import quote


def parse_edit(words: str) -> tuple[str, dict[str, Any]]:
    """The name and the values in a text such as `change_job walls work_hours=60`."""
    try:
        name, id, *assignments = shlex.split(words)
    except ValueError:
        raise PpneoError(
            f"{quote(words)} is no edit; write one in quotes, as 'change_job walls work_hours=60'."
        ) from None
    values: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise PpneoError(f"In {quote(words)}, write {quote(assignment)} as NAME=VALUE.")
        values[key] = value or None
    return name, values | {"id": id}


def edit_in_words(name: str, values: Mapping[str, Any]) -> str:
    """Quoted for a shell, so that it can follow `ppneo edit`."""
    assignments = [f"{key}={_as_text(value)}" for key, value in values.items() if key != "id"]
    return shlex.join([name, values["id"], *assignments])


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        has_plain_ids = all(re.fullmatch(r"[^\s,=\[]([^,=]*[^\s,=])?", role["id"]) for role in value)
        if not has_plain_ids:
            return json.dumps(value, ensure_ascii=False)
        return ",".join("=".join(map(_as_text, role.values())) for role in value)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
