"""How the local server is set up: it listens on loopback only, and sends no usage reports."""

import re
import socket
from contextlib import suppress
from pathlib import Path

import psutil

from ppneo.errors import PpneoError

HOST = "127.0.0.1"
_MEGABYTE = 2**20
_HEAP = "server.memory.heap.max_size"
_BYTES_PER_UNIT = {"": 1, "k": 2**10, "m": 2**20, "g": 2**30}


def java_options(own: Path) -> list[str]:
    """The options for Java.

    `own` is the user's settings file, whose heap size Neo4j's own launcher would have passed on.
    """
    heap = _own_settings(own).get(_HEAP, f"{_quarter_of_memory()}m")
    if not (size := re.fullmatch(r"(\d+(?:\.\d+)?)\s*([kmg]?)i?b?", heap.strip().lower())):
        raise PpneoError(f"{_HEAP} is {heap!r} in {own}; write a size such as 4g or 512m.")
    amount, unit = size.groups()
    megabytes = round(float(amount) * _BYTES_PER_UNIT[unit] / _MEGABYTE)
    return [
        *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in ("java.nio", "java.io", "sun.nio.ch")),
        f"-Xmx{megabytes}m",
        # G1 keeps its pauses shorter, but takes more of the processor in a large write.
        "-XX:+UseParallelGC",
        "-XX:+ExitOnOutOfMemoryError",
        "-Dfile.encoding=UTF-8",
    ]


def neo4j_conf(bolt_port: int, http_port: int, own: Path) -> str:
    """The text of neo4j.conf: our settings, overridden by the lines of the user's own file."""
    settings = {
        "server.default_listen_address": HOST,
        "server.default_advertised_address": HOST,
        "server.bolt.listen_address": f"{HOST}:{bolt_port}",
        "server.bolt.advertised_address": f"{HOST}:{bolt_port}",
        "server.http.listen_address": f"{HOST}:{http_port}",
        "server.http.advertised_address": f"{HOST}:{http_port}",
        "server.memory.pagecache.size": f"{_quarter_of_memory()}m",
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "512M size",
        # Else Neo4j plans a statement anew whenever one of its texts or lists is ten times as long as the last time.
        "internal.cypher.use_parameter_size": "false",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
    }
    return "".join(f"{name}={value}\n" for name, value in (settings | _own_settings(own)).items())


def _own_settings(own: Path) -> dict[str, str]:
    lines = own.read_text(encoding="utf-8").splitlines() if own.exists() else []
    parts = (line.strip().partition("=") for line in lines)
    return {name.strip(): value for name, equals, value in parts if equals and not name.startswith("#")}


def _quarter_of_memory() -> int:
    """In megabytes. The heap and the page cache each grow to this only as they need to."""
    return psutil.virtual_memory().total // 4 // _MEGABYTE


def choose_port(asked: int | None, usual: int, flag: str, last: int | None = None) -> int:
    """The port that was asked for; else the usual one. If that is taken, the last, which a service may still use."""
    for port in (usual, last or 0, 0) if asked is None else (asked,):
        with suppress(OSError, OverflowError):
            return _try_port(port)
    raise PpneoError(f"Port {asked or usual} is taken or not allowed; choose another with {flag}.")


def last_port(conf: Path, protocol: str) -> int | None:
    """The "bolt" or "http" port in a `neo4j.conf`, if there is one."""
    text = conf.read_text(errors="replace") if conf.exists() else ""
    found = re.search(rf"^server\.{protocol}\.listen_address=.*:(\d+)$", text, re.MULTILINE)
    return int(found[1]) if found else None


def free_port() -> int:
    return _try_port(0)


def _try_port(port: int) -> int:
    """Listen on a port for a moment, and return its number. For 0 the system picks a free one."""
    with socket.create_server((HOST, port)) as listener:
        return int(listener.getsockname()[1])
