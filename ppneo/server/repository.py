"""Downloads from Maven Central, or from the mirror that the user's Maven settings put in its place.

`requests` adds what the environment says: HTTPS_PROXY, NO_PROXY, REQUESTS_CA_BUNDLE and their like, and ~/.netrc.
"""

import shutil
from http import HTTPStatus
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit
from urllib.request import url2pathname

import requests
from jgo import constants
from requests.adapters import HTTPAdapter
from requests.auth import HTTPBasicAuth
from requests.utils import get_environ_proxies, select_proxy
from urllib3.util import Retry

from ppneo.errors import PpneoError
from ppneo.server.maven_settings import MavenSettings, Mirror

_TIMEOUT_SECONDS = 30
_CHUNK_BYTES = 2**18
# A busy repository answers 429, and may say in Retry-After how long to stay away.
_RETRY = Retry(total=3, connect=1, read=1, status_forcelist=[429, 502, 503, 504], backoff_factor=1)


class Repository:
    """One repository, over connections that stay open. Several threads may download at once."""

    def __init__(self) -> None:
        self._settings = MavenSettings()
        self._mirror = self._settings.mirror_of_central()
        source = self._mirror or Mirror(constants.MAVEN_CENTRAL_URL)
        self._url = source.url.rstrip("/")
        # The environment's proxy goes first, as it does for pip and every other download of this user.
        from_environment = select_proxy(self._url, get_environ_proxies(self._url))
        self._proxy = None if from_environment else self._settings.proxy_for(self._url)
        self._session = requests.Session()
        self._session.auth = HTTPBasicAuth(*source.login) if source.login else None
        self._session.headers.update(source.headers)
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, HTTPAdapter(max_retries=_RETRY))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()

    def __str__(self) -> str:
        """For messages, and so without any password that the address holds."""
        address = urlsplit(self._url)
        name = address.netloc.rpartition("@")[2] or address.path
        if self._mirror:
            name += f", the mirror in {self._settings.file}"
        if self._proxy:
            name += f", through the proxy in {self._settings.file}"
        return name

    def download(self, path: str, into: Path) -> None:
        """Copy the file at this path in the repository."""
        url = f"{self._url}/{path}"
        try:
            if url.startswith("file:"):
                shutil.copyfile(url2pathname(urlsplit(url).path), into)
            else:
                self._get(url, into)
        except (OSError, ValueError) as error:
            raise self._failure(f"{type(error).__name__}: {str(error)[:200]}") from error

    def _get(self, url: str, into: Path) -> None:
        proxies = {"http": self._proxy, "https": self._proxy} if self._proxy else {}
        with self._session.get(url, proxies=proxies, stream=True, timeout=_TIMEOUT_SECONDS) as response:
            if response.status_code != HTTPStatus.OK:
                raise self._failure(f"{response.status_code} {response.reason} for {url.rpartition('/')[2]}")
            with into.open("wb") as file:
                file.writelines(response.iter_content(_CHUNK_BYTES))

    def _failure(self, cause: str) -> PpneoError:
        suspects = "those settings and the network" if self._mirror or self._proxy else "the network"
        return PpneoError(
            f"Could not download Neo4j from {self} ({cause}). Check {suspects} and try again: finished jars are kept."
        )
