"""Neo4j's jars: downloaded once, and compared with their SHA-256 before every start.

`jars.sha256` lists them in the order of the class path, each by its path in a Maven repository. The cache has the same
layout. `scripts/list_jars.py` writes the list.
"""

import hashlib
import logging
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from filelock import FileLock

from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from ppneo.server.repository import Repository

VERSION = "5.26.30"
LIST = Path(__file__).with_name("jars.sha256")
_DOWNLOADS_AT_ONCE = 8
_ATTEMPTS = 2

log = logging.getLogger(__name__)


class Jar(NamedTuple):
    sha256: str
    path: str

    @property
    def artifact(self) -> str:
        """Its name in Maven, such as `neo4j-kernel`."""
        return self.path.split("/")[-3]


def jars(cache: Path) -> list[Path]:
    """The server's class path."""
    return fetched(listed_jars(), cache, f"Neo4j {VERSION} (140 MB, once)")


def listed_jars() -> list[Jar]:
    return [Jar(*line.split()) for line in LIST.read_text(encoding="ascii").splitlines()]


def fetched(wanted: list[Jar], cache: Path, what: str) -> list[Path]:
    """Where these jars are. One that is missing, or is not the listed one, is downloaded first."""
    folder = cache / f"neo4j-{VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "lock"):
        missing = [jar for jar in wanted if _sha256(folder / jar.path) != jar.sha256]
        if missing:
            log.info("Downloading %s into %s", what, folder)
            _download(missing, folder)
    return [folder / jar.path for jar in wanted]


def _download(missing: list[Jar], folder: Path) -> None:
    # Only a first start needs the HTTP library, and every command imports this module.
    from ppneo.server.repository import Repository

    with Repository() as repository, ThreadPoolExecutor(_DOWNLOADS_AT_ONCE) as pool:
        finished = pool.map(lambda jar: _fetch(repository, jar, folder), missing)
        for count, _ in enumerate(finished, 1):
            if count % 50 == 0 or count == len(missing):
                log.info("  %d of %d jars", count, len(missing))


def _fetch(repository: "Repository", jar: Jar, folder: Path) -> None:
    """Download a jar. It gets its name only once it is whole and matches the list."""
    target = folder / jar.path
    target.parent.mkdir(parents=True, exist_ok=True)
    unverified = target.with_suffix(".part")
    try:
        for _ in range(_ATTEMPTS):
            repository.download(jar.path, unverified)
            if _sha256(unverified) == jar.sha256:
                unverified.replace(target)
                return
    finally:
        unverified.unlink(missing_ok=True)
    raise PpneoError(
        f"{target.name} from {repository} does not have the SHA-256 that ppneo expects, so it was not used. "
        "Check that no mirror or proxy alters downloads, and try again."
    )


def _sha256(file: Path) -> str | None:
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except FileNotFoundError:
        return None
