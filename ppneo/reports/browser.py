"""The style, favourites and guide for Neo4j Browser, and the words that hand them over."""

import html
import zipfile
from collections.abc import Mapping
from pathlib import Path
from string import Template
from urllib.parse import urlencode, urlsplit

from ppneo.bundled import CYPHER
from ppneo.replacing import replace_text, replacing

HOSTED_BROWSER = "https://browser.neo4j.io/"


def write_kit(folder: Path, queries: Mapping[str, str]) -> dict[str, Path]:
    """Write the three files into the folder, and return their paths. `queries` has each saved query's text by name."""
    files = {"style": folder / "ppneo.grass", "favourites": folder / "favourites.zip", "guide": folder / "guide.html"}
    style = (CYPHER / "browser" / "ppneo.grass").read_text(encoding="utf-8")
    guide = Template((CYPHER / "browser" / "guide.html").read_text(encoding="utf-8"))
    blocks = {**queries, "style": " ".join(style.split())}
    snippets = {name: html.escape(text.strip()) for name, text in blocks.items()}
    folder.mkdir(parents=True, exist_ok=True)
    replace_text(files["style"], style)
    replace_text(files["guide"], guide.substitute(snippets))
    with replacing(files["favourites"]) as new, zipfile.ZipFile(new, "w") as favourites:
        for name, text in queries.items():
            favourites.writestr(f"ppneo/{name}.cypher", text)
    return files


def browser_for(uri: str) -> str | None:
    """The likely address of a database's own Browser: on the usual HTTP port, if Bolt is on its usual one."""
    parts = urlsplit(uri)
    is_usual = "+s" not in parts.scheme and parts.port in (None, 7687)
    return f"http://{parts.netloc.removesuffix(':7687')}:7474/browser/" if is_usual else None


def link(browser: str | None, uri: str, guide: str | None) -> str:
    """A link that opens Browser with the database's address filled in, and the guide's command in its editor."""
    values = {"dbms": uri} | ({"cmd": "play", "arg": guide} if guide else {})
    return f"{browser or HOSTED_BROWSER}?{urlencode(values, safe=':/')}"


def instructions(files: Mapping[str, Path], url: str, guide: str | None, uri: str, login: str) -> str:
    """What `ppneo browser` prints."""
    lines = [f"Browser     {url}"]
    if url.startswith(HOSTED_BROWSER):
        lines += [
            f"            That is the hosted Browser. Or add {uri} to Neo4j Desktop as a remote connection,",
            "            or have the local server serve a copy: ppneo server start --browser PATH",
        ]
    return "\n".join(
        [
            *lines,
            f"Log in      {login}",
            f"Style       drop {files['style']} on Browser's window",
            f"Favourites  drop {files['favourites']} on it too",
            f"Guide       :play {guide}" if guide else "Guide       `ppneo browser --serve` offers it to that Browser",
        ]
    )
