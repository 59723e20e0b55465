"""The mirror and the proxy in the user's ~/.m2/settings.xml, chosen by Maven's own rules."""

import logging
import os
import re
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from urllib.parse import quote, urlsplit
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from ppneo.errors import PpneoError

_CENTRAL = "central"
_USUAL_PROXY_PORT = "8080"
_ENCRYPTED = re.compile(r"(?<!\\)\{[A-Za-z0-9+/=]+\}")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Mirror:
    """A repository's address, with the login and headers that it needs."""

    url: str
    login: tuple[bytes, bytes] | None = field(default=None, repr=False)
    headers: dict[str, str] = field(default_factory=dict, repr=False)


class MavenSettings:
    """The user's settings, which are empty if there is no such file."""

    def __init__(self) -> None:
        self.file = Path.home() / ".m2" / "settings.xml"
        try:
            self._root: Element = ElementTree.fromstring(self.file.read_bytes().lstrip())
        except FileNotFoundError:
            self._root = Element("settings")
        except (ParseError, ValueError) as error:
            raise PpneoError(f"Cannot read the Maven settings in {self.file} ({error}); correct that file.") from None

    def mirror_of_central(self) -> Mirror | None:
        """The mirror that names Central alone, or else the first whose pattern covers it."""
        mirrors = self._root.findall("{*}mirrors/{*}mirror")
        by_name = [mirror for mirror in mirrors if _text(mirror, "mirrorOf") == _CENTRAL]
        by_pattern = [mirror for mirror in mirrors if _covers_central(_text(mirror, "mirrorOf"))]
        if not by_pattern:
            return None
        mirror = (by_name or by_pattern)[0]
        id, url = _text(mirror, "id"), _text(mirror, "url")
        if _text(mirror, "blocked").lower() == "true":
            raise PpneoError(f"Mirror {id!r} in {self.file} blocks Maven Central; add a mirror that has Neo4j's jars.")
        if not url.startswith(("http://", "https://", "file:")) or "${" in url:
            raise PpneoError(
                f"Mirror {id!r} in {self.file} has no usable url; give it an http, https or file address, "
                "and set any variable that it names."
            )
        for server in self._root.iterfind("{*}servers/{*}server"):
            if _text(server, "id") == id:
                properties = server.iterfind("{*}configuration/{*}httpHeaders/*")
                headers = {_text(header, "name"): _text(header, "value") for header in properties}
                return Mirror(url, self._login(server), headers)
        return Mirror(url)

    def proxy_for(self, url: str) -> str | None:
        """The address of the first active proxy for the URL's protocol. One for http also serves https."""
        address = urlsplit(url)
        usable = [
            proxy
            for proxy in self._root.iterfind("{*}proxies/{*}proxy")
            if _text(proxy, "active").lower() in ("", "true") and not _is_exempt(address.hostname or "", proxy)
        ]
        protocols = ["https", "http"] if address.scheme == "https" else [address.scheme]
        for protocol in protocols:
            for proxy in usable:
                if (_text(proxy, "protocol").lower() or "http") == protocol:
                    return self._proxy_address(proxy)
        return None

    def _proxy_address(self, proxy: Element) -> str:
        """A proxy's `protocol` is that of the traffic it carries. The proxy itself is spoken to in plain HTTP."""
        host, port = _text(proxy, "host"), _text(proxy, "port") or _USUAL_PROXY_PORT
        if not re.fullmatch(r"[\w.-]+|\[[\w:]+\]", host) or not port.isdecimal() or int(port) >= 2**16:
            raise PpneoError(f"A proxy in {self.file} has no usable host and port; write a bare name and a number.")
        login = self._login(proxy)
        if login is None:
            return f"http://{host}:{port}"
        username, password = login
        return f"http://{quote(username, safe='')}:{quote(password, safe='')}@{host}:{port}"

    def _login(self, entry: Element) -> tuple[bytes, bytes] | None:
        """The username and password of a server or a proxy, if it has usable ones."""
        username, password = _text(entry, "username"), _text(entry, "password")
        if _ENCRYPTED.search(password):
            log.warning(
                "The password of %r in %s is encrypted, which only Maven can read, so none is sent. "
                "If one is needed, write it as ${env.NAME} and set that variable.",
                _text(entry, "id"),
                self.file,
            )
            return None
        return (username.encode(), password.encode()) if username else None


def _covers_central(mirror_of: str) -> bool:
    """Whether a list such as `*,!snapshots` includes Central. The first entry that names it outright decides."""
    patterns = [pattern.strip() for pattern in mirror_of.split(",")]
    for pattern in patterns:
        if pattern in (_CENTRAL, f"!{_CENTRAL}"):
            return pattern == _CENTRAL
    return "*" in patterns or "external:*" in patterns


def _is_exempt(host: str, proxy: Element) -> bool:
    patterns = re.split(r"[|,]", _text(proxy, "nonProxyHosts").lower())
    return any(fnmatchcase(host, pattern.strip()) for pattern in patterns)


def _text(parent: Element, name: str) -> str:
    """A child's text, with `${env.NAME}` and `${user.home}` filled in. As in Maven, an unknown one stays as it is."""
    values = {f"env.{variable}": value for variable, value in os.environ.items()} | {"user.home": str(Path.home())}
    text = parent.findtext(f"{{*}}{name}", "").strip()
    return re.sub(r"\$\{([^}]+)\}", lambda found: values.get(found[1], found[0]), text)
