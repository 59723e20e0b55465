"""`ppneo server start`, `stop` and `status`. The work is in `server/local.py`."""

from pathlib import Path
from typing import TYPE_CHECKING

from ppneo.cli.command import DONE, NOTHING_DONE, Arguments, Commands, add_command, answer, port

if TYPE_CHECKING:
    from ppneo.server.local import LocalServer


def register(commands: Commands) -> None:
    summary = "Start, stop or find the local Neo4j."
    actions = commands.add_parser("server", help=summary, description=summary).add_subparsers(required=True)
    parser = add_command(actions, "start", start)
    parser.add_argument("--bolt-port", type=port, metavar="N", help="for drivers (7687, or any free one)")
    parser.add_argument("--http-port", type=port, metavar="N", help="for HTTP (7474, or any free one)")
    parser.add_argument("--browser", type=Path, metavar="PATH", help="serve a copy of this Neo4j Browser from now on")
    parser.add_argument("--no-plugin", dest="plugin", action="store_false", help="do not load ppneo's listener")
    add_command(actions, "stop", stop)
    add_command(actions, "status", status)


def start(arguments: Arguments) -> int:
    """Start the local Neo4j, which is downloaded the first time."""
    from ppneo.server.browser import install_browser

    server = _server()
    if arguments.browser:
        install_browser(arguments.browser, server)
    server.start(arguments.bolt_port, arguments.http_port, plugin=arguments.plugin)
    return status(arguments)


def stop(arguments: Arguments) -> int:
    """Stop the local Neo4j. Its data stays."""
    answer(arguments, {"running": False}, "Stopped." if _server().stop() else "It was not running.")
    return DONE


def status(arguments: Arguments) -> int:
    """Say whether the local Neo4j runs, and how to connect; --json includes the password."""
    server = _server()
    if (running := server.running()) is None:
        answer(arguments, {"running": False}, "Not running; `ppneo server start` starts it.")
        return NOTHING_DONE
    address = server.address()
    data = {"running": True, "uri": address.uri, "username": address.username, "password": address.password}
    text = f"Running at {address.uri}, user {address.username}, password in {server.password_file}"
    answer(arguments, data | {"pid": running.pid, "http_port": running.http_port}, text)
    return DONE


def _server() -> "LocalServer":
    from ppneo.server.local import LocalServer

    return LocalServer()
