"""How the local server is set up: loopback only, and silent towards the outside."""

import socket
from pathlib import Path

import psutil

from ppneo.errors import PpneoError

HOST = "127.0.0.1"
_MEGABYTE = 2**20

JAVA_OPTIONS = (
    *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in ("java.nio", "java.io", "sun.nio.ch")),
    "-XX:+UseParallelGC",
    "-XX:+ExitOnOutOfMemoryError",
    "-Dfile.encoding=UTF-8",
)


def neo4j_conf(bolt_port: int, http_port: int, own: Path) -> str:
    """Our settings, and over them the lines of the user's own file."""
    settings = {
        "server.default_listen_address": HOST,
        "server.default_advertised_address": HOST,
        "server.bolt.listen_address": f"{HOST}:{bolt_port}",
        "server.bolt.advertised_address": f"{HOST}:{bolt_port}",
        "server.http.listen_address": f"{HOST}:{http_port}",
        "server.http.advertised_address": f"{HOST}:{http_port}",
        "server.memory.pagecache.size": f"{psutil.virtual_memory().total // 8 // _MEGABYTE}m",
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.retention_policy": "512M size",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
    }
    for line in own.read_text(encoding="utf-8").splitlines() if own.exists() else ():
        name, equals, value = line.strip().partition("=")
        if equals and not name.startswith("#"):
            settings[name.strip()] = value
    return "".join(f"{name}={value}\n" for name, value in settings.items())


def choose_port(asked: int | None, usual: int, flag: str) -> int:
    """The port that was asked for; else the usual one, or any other if that is taken."""
    try:
        return _try_port(usual if asked is None else asked)
    except (OSError, OverflowError) as error:
        if asked is not None:
            raise PpneoError(f"Port {asked} is taken or not allowed; choose another with {flag}.") from error
        return _try_port(0)


def _try_port(port: int) -> int:
    with socket.create_server((HOST, port)) as listener:
        return int(listener.getsockname()[1])
