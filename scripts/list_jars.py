"""Writes ppneo/server/jars.sha256: the jars that Neo4j's server needs, each with its SHA-256.

Run `.venv/bin/python scripts/list_jars.py` after a change of VERSION in ppneo/server/jars.py. It asks Maven Central
itself, never a mirror or a cache, and stops unless every jar matches the checksum that Central publishes beside it.
"""

import hashlib
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from jgo.constants import MAVEN_CENTRAL_URL
from jgo.maven import MavenContext
from jgo.parse import Coordinate
from jgo.util import http

from ppneo.server.jars import LIST, VERSION

DOWNLOADS_AT_ONCE = 8


def main() -> None:
    with ThreadPoolExecutor(DOWNLOADS_AT_ONCE) as pool:
        lines = list(pool.map(verified_line, class_path()))
    LIST.write_text("".join(lines), encoding="ascii", newline="\n")
    print(f"Listed {len(lines)} jars of Neo4j {VERSION} in {LIST}")


def class_path(version: str = VERSION) -> list[str]:
    """The repository paths of the server's jar and of all that it needs to run, in Maven's order."""
    with tempfile.TemporaryDirectory() as folder:
        maven = MavenContext(repo_cache=Path(folder), local_repos=[], remote_repos={"central": MAVEN_CENTRAL_URL})
        server = maven.create_dependency(Coordinate("org.neo4j", "neo4j", version, scope="compile"))
        asked, needed = maven.resolver.resolve([server])
        artifacts = [each.artifact for each in [*asked, *needed] if each.scope in ("compile", "runtime")]
        return [f"{artifact.component.path_prefix.as_posix()}/{artifact.filename}" for artifact in artifacts]


def verified_line(path: str) -> str:
    """A jar's line in the format of `sha256sum`. SHA-1 is the one checksum that Central has for every jar."""
    jar = download(path)
    published = download(f"{path}.sha1").decode().split()[0].lower()
    if hashlib.sha1(jar).hexdigest() != published:
        sys.exit(f"{path} does not match its published SHA-1, so the list was left as it is.")
    return f"{hashlib.sha256(jar).hexdigest()}  {path}\n"


def download(path: str) -> bytes:
    response = http.get(f"{MAVEN_CENTRAL_URL}/{path}", timeout=60)
    response.raise_for_status()
    return response.content


if __name__ == "__main__":
    main()
