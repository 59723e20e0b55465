"""`ppneo web`, and its personal links. The work is in `ppneo/web/`."""

import logging
import signal
import sys
from contextlib import ExitStack, suppress

from ppneo.cli.command import DONE, Arguments, Commands, add_command, add_now, answer, port
from ppneo.cli.memory import collect_seldom

PORT = 8040

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    parser = add_command(commands, "web", web)
    parser.add_argument("--port", type=_port_or_any, default=PORT, metavar="N", help=f"0 is any free one ({PORT})")
    parser.add_argument("--read-only", action="store_true", help="refuse every edit")
    parser.add_argument("--host", metavar="ADDRESS", help="listen here (127.0.0.1), for personal links only")
    parser.add_argument("--url", metavar="URL", help="where a proxy serves the page, for personal links only")
    add_now(parser, default="for previews and forecasts; that of the stored schedule")

    actions = parser.add_subparsers(metavar="[ACTION]", title="personal links")
    of_link = add_command(actions, "link", link)
    of_link.add_argument("name", metavar="NAME", help="whom it is for; a person's id or name opens their week")
    of_link.add_argument(
        "--url", default=f"http://localhost:{PORT}", metavar="URL", help="where the page is (%(default)s)"
    )
    add_command(actions, "links", links)
    add_command(actions, "revoke", revoke).add_argument("name", metavar="NAME")


def web(arguments: Arguments) -> int:
    """Serve the page with projects, the chart, each person's week, workload and changes, until stopped."""
    from ppneo.sync.options import Options
    from ppneo.web.server import serving

    collect_seldom()
    options = Options(arguments.now, arguments.preemption, arguments.let_finish)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
        stack.callback(signal.signal, signal.SIGTERM, earlier_handler)
        server = stack.enter_context(
            serving(options, arguments.port, arguments.host, arguments.url, read_only=arguments.read_only)
        )
        answer(arguments, {"url": server.url}, server.url)
        sys.stdout.flush()
        log.info("Open %s in a browser. Ctrl-C stops the page.", "that link" if server.has_token else "a personal link")
        server.wait()
    return DONE


def link(arguments: Arguments) -> int:
    """Make a personal link, and print it this once."""
    from ppneo.web.access import origin_of
    from ppneo.web.links import Links

    origin = origin_of(arguments.url)
    url = f"{origin}/?token={Links().add(arguments.name)}"
    answer(arguments, {"name": arguments.name, "url": url}, url)
    return DONE


def links(arguments: Arguments) -> int:
    """List who has a personal link."""
    from ppneo.reports.answers import as_table
    from ppneo.web.links import Links

    rows = Links().listed()
    answer(arguments, {"links": rows}, as_table(["name", "made"], rows))
    return DONE


def revoke(arguments: Arguments) -> int:
    """End a personal link at once, also in the browsers that have it open."""
    from ppneo.web.links import Links

    Links().revoke(arguments.name)
    answer(arguments, {"name": arguments.name}, "Revoked.")
    return DONE


def _port_or_any(text: str) -> int:
    return 0 if text == "0" else port(text)
