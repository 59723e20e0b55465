"""`ppneo gantt` and `browser`: the schedule as a chart, and in Neo4j Browser."""

import logging
import sys
from pathlib import Path

from ppneo.cli.command import DONE, Arguments, Commands, add_command, answer, complain, port
from ppneo.errors import PpneoError

GUIDE_PORT = 8001

log = logging.getLogger(__name__)


def register(commands: Commands) -> None:
    parser = add_command(commands, "gantt", gantt)
    parser.add_argument("file", type=Path, metavar="OUT.html", help="the page to write")
    parser.add_argument("--project", metavar="JOB", help="only this job and what is inside it")
    parser.add_argument("--role", metavar="ROLE", help="only this role's activities")

    serve_help = f"keep serving the guide, for a Browser other than the local server's (port {GUIDE_PORT})"
    parser = add_command(commands, "browser", browser)
    parser.add_argument("--serve", type=port, nargs="?", const=GUIDE_PORT, metavar="PORT", help=serve_help)


def gantt(arguments: Arguments) -> int:
    """Draw the schedule as one HTML file that works offline."""
    from ppneo import settings
    from ppneo.api.opening import open_database
    from ppneo.replacing import replace_text
    from ppneo.reports.table import cell
    from ppneo.store.facts import charted
    from ppneo.store.lookup import find
    from ppneo.sync.report import count
    from ppneo.web.chart import MOST_JOBS, chart
    from ppneo.web.offline import offline_page, reasons

    if arguments.file.suffix.lower() not in (".html", ".htm"):
        raise PpneoError(f"The chart is a web page; end the name {arguments.file} in .html.")
    with open_database() as database:
        project = arguments.project and find(database, "job", arguments.project)
        role = arguments.role and find(database, "role", arguments.role)
        ids = charted(database, project, role, MOST_JOBS + 1)
        if len(ids) > MOST_JOBS:
            raise PpneoError(f"A chart holds {MOST_JOBS:,} jobs at most; choose fewer with --project or --role.")
        drawn = chart(database, settings.zone(), ids)
        jobs = drawn["jobs"]
        if drawn["now"] is None:
            raise PpneoError("There is no schedule yet; run `ppneo sync`." if jobs else "There are no jobs to draw.")
        # The reasons name other projects' work, which a filtered chart is not meant to give away.
        why = {} if project or role else reasons(database, settings.zone(), jobs)
        page = offline_page(drawn, why)
    replace_text(arguments.file, page)
    data = {"file": str(arguments.file), "jobs": len(jobs)}
    answer(arguments, data, f"Drew {count(len(jobs), 'job')} in {arguments.file}.")
    problems = [cell(job["problem"]) for job in jobs if "problem" in job]
    return complain(problems, len(problems))


def browser(arguments: Arguments) -> int:
    """Write the style, favourites and guide for Neo4j Browser, and print the links."""
    from ppneo import settings
    from ppneo.reports.browser import browser_for, instructions, link, write_kit
    from ppneo.server.browser import kit_folder, local_links
    from ppneo.server.guide import guide_server
    from ppneo.server.local import LocalServer
    from ppneo.store.saved_queries import NAMES, SavedQuery

    server = LocalServer()
    named = settings.named_address()
    address = named or server.address()
    files = write_kit(kit_folder(server), {name: SavedQuery(name).text for name in NAMES})
    page, guide = (browser_for(named.uri), None) if named else local_links(server)
    http_server = arguments.serve and guide_server(files["guide"].read_bytes(), arguments.serve)
    if http_server:
        guide = f"http://localhost:{arguments.serve}/guide.html"
    url = link(page, address.uri, guide)
    login = f"user {address.username}, password in {'NEO4J_PASSWORD' if named else server.password_file}"
    data = {"browser": url, "guide_url": guide} | {name: str(file) for name, file in files.items()}
    answer(arguments, data, instructions(files, url, guide, address.uri, login))
    if http_server:
        sys.stdout.flush()
        log.info("Serving the guide until Ctrl-C.")
        with http_server:
            http_server.serve_forever()
    return DONE
