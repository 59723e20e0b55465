"""Neo4j Browser is not among the server's jars, so the local server serves a copy that the user brings."""

import shutil
import zipfile
from pathlib import Path

from ppneo.errors import PpneoError
from ppneo.server.local import LocalServer

_PAGE = "index.html"


def local_links(server: LocalServer) -> tuple[str | None, str | None]:
    """The addresses of Browser and the guide, if the server has them.

    Browser plays guides only from `localhost` by name.
    """
    if (running := server.running()) and (server.browser / _PAGE).is_file():
        page = f"http://localhost:{running.http_port}/browser/"
        return page, f"{page}ppneo/guide.html"
    return None, None


def kit_folder(server: LocalServer) -> Path:
    """Where the style, favourites and guide go: beside Browser, so that the server serves the guide too."""
    server.make_home()
    return server.browser / "ppneo"


def install_browser(source: Path, server: LocalServer) -> None:
    """Copy Browser from its jar, from a folder that holds `browser/`, or from that folder itself."""
    server.make_home()
    folder = next((folder for folder in (source / "browser", source) if (folder / _PAGE).is_file()), None)
    if folder is None:
        _unpack(source, server.browser)
    elif folder.resolve() != server.browser.resolve():
        shutil.copytree(folder, server.browser, dirs_exist_ok=True)


def _unpack(source: Path, target: Path) -> None:
    if zipfile.is_zipfile(source):
        with zipfile.ZipFile(source) as jar:
            if f"browser/{_PAGE}" in jar.namelist():
                jar.extractall(target.parent, [name for name in jar.namelist() if name.startswith("browser/")])
                return
    raise PpneoError(
        f"{source} holds no Neo4j Browser. Give --browser the neo4j-browser jar from the lib folder of a "
        f"Neo4j download, or a folder with Browser's {_PAGE}."
    )
