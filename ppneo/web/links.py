"""Personal links. They are kept in a file and not in the graph, so that they hold while Neo4j is down."""

import hashlib
import json
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from filelock import FileLock

from ppneo import settings
from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.replacing import replace_text

Stored = dict[str, dict[str, str]]
"""For each name, the `digest` of its token and the day on which it was `made`."""


def new_token() -> str:
    return secrets.token_urlsafe(32)


def digest(token: str) -> str:
    """What is kept of a token. Tokens are random, so a plain hash cannot be turned back."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class Links:
    """The links in `PPNEO_HOME`. The file is read at each use, so a running server sees a change at once."""

    def __init__(self) -> None:
        self._file = settings.home() / "web" / "links.json"

    def add(self, name: str) -> str:
        """Returns the new link's token."""
        if not name.strip():
            raise PpneoError("Give the link the name of whoever it is for.")
        token = new_token()
        with self._changing() as stored:
            if name in stored:
                raise PpneoError(f"{quote(name)} has a link already; `ppneo web revoke` it to make another.")
            stored[name] = {"digest": digest(token), "made": date.today().isoformat()}
        return token

    def revoke(self, name: str) -> None:
        with self._changing() as stored:
            if stored.pop(name, None) is None:
                raise PpneoError(f"{quote(name)} has no link; `ppneo web links` lists those who do.")

    def listed(self) -> list[dict[str, str]]:
        return [{"name": name, "made": link["made"]} for name, link in sorted(self._read().items())]

    def holder(self, token: str) -> str | None:
        """The name on the link with this token, if there is one."""
        given = digest(token)
        return next(
            (name for name, link in self._read().items() if secrets.compare_digest(link["digest"], given)), None
        )

    def _read(self) -> Stored:
        try:
            stored = json.loads(self._file.read_text(encoding="utf-8"))
            return {name: {"digest": link["digest"], "made": link["made"]} for name, link in stored.items()}
        except FileNotFoundError:
            return {}
        except (ValueError, KeyError, TypeError, AttributeError):
            raise PpneoError(f"{self._file} is damaged; restore it, or delete it and make the links anew.") from None

    @contextmanager
    def _changing(self) -> Iterator[Stored]:
        self._file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(self._file.with_suffix(".lock")):
            stored = self._read()
            yield stored
            replace_text(self._file, json.dumps(stored, indent=2))
