"""Neo4j's jars: fetched once, checked at every start."""

import json
import logging
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from ppneo.errors import PpneoError

if TYPE_CHECKING:
    from jgo.maven import Artifact

VERSION = "5.26.30"
_DOWNLOADS_AT_ONCE = 8

log = logging.getLogger(__name__)


def jars(cache: Path) -> list[Path]:
    """The server's class path. Only jars that are missing or damaged are downloaded."""
    folder = cache / f"neo4j-{VERSION}"
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "lock"):
        return _complete_set(folder) or _download(folder)


def _complete_set(folder: Path) -> list[Path] | None:
    try:
        sizes = json.loads((folder / "jars.json").read_text())
        if all(
            (folder / name).stat().st_size == size and zipfile.is_zipfile(folder / name) for name, size in sizes.items()
        ):
            return [folder / name for name in sizes]
    except (OSError, ValueError):
        pass
    return None


def forget_damaged(cache: Path) -> bool:
    """Read every jar in full, remove those that are damaged, and say whether there were any."""
    damaged = [jar for jar in (cache / f"neo4j-{VERSION}").rglob("*.jar") if not _intact(jar)]
    for jar in damaged:
        jar.unlink()
    return bool(damaged)


def _download(folder: Path) -> list[Path]:
    log.info("Downloading Neo4j %s (140 MB, once) into %s", VERSION, folder)
    found: list[Path] = []
    try:
        artifacts = _resolve(folder)
        with ThreadPoolExecutor(_DOWNLOADS_AT_ONCE) as pool:
            for jar in pool.map(_fetch, artifacts):
                found.append(jar)
                if len(found) % 50 == 0 or len(found) == len(artifacts):
                    log.info("  %d of %d jars", len(found), len(artifacts))
    except (OSError, RuntimeError, SyntaxError, ValueError) as error:
        raise PpneoError(
            f"Could not download Neo4j ({type(error).__name__}: {str(error)[:200]}). Check the network and "
            "try again: finished jars are kept."
        ) from error
    sizes = {jar.relative_to(folder).as_posix(): jar.stat().st_size for jar in found}
    (folder / "jars.json").write_text(json.dumps(sizes))
    return found


def _resolve(folder: Path) -> "list[Artifact]":
    from jgo.constants import MAVEN_CENTRAL_URL
    from jgo.maven import MavenContext
    from jgo.parse import Coordinate

    _forget_cut_descriptions(folder)
    log.info("  listing the jars, which takes about a minute")
    maven = MavenContext(repo_cache=folder, local_repos=[], remote_repos={"central": MAVEN_CENTRAL_URL})
    server = maven.create_dependency(Coordinate("org.neo4j", "neo4j", VERSION, scope="compile"))
    asked, needed = maven.resolver.resolve([server])
    return [each.artifact for each in [*asked, *needed] if each.scope in ("compile", "runtime")]


def _forget_cut_descriptions(folder: Path) -> None:
    """jgo trusts whatever file it finds, also one that an interrupted download left behind."""
    for description in folder.rglob("*.pom"):
        if b"</project>" not in description.read_bytes():
            description.unlink()


def _fetch(artifact: "Artifact") -> Path:
    for _ in range(2):
        jar: Path = artifact.resolve()
        if _intact(jar):
            return jar
        jar.unlink()
    raise OSError(f"{jar.name} arrived damaged")


def _intact(jar: Path) -> bool:
    try:
        with zipfile.ZipFile(jar) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError):
        return False
