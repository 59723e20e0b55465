"""The routes. `/api/jobs` is public; the others serve the page, and change with it."""

import json
import logging
import mimetypes
from typing import Any

from flask import Flask, Response, g, request
from werkzeug.exceptions import BadRequest, Forbidden, HTTPException

from ppneo.errors import PpneoError
from ppneo.store import pages
from ppneo.store.errors import BlockedError, RefusedError, StoreError, UnreachableError
from ppneo.store.facts import charted, moment
from ppneo.store.lookup import find
from ppneo.store.views import jobs as stored_jobs
from ppneo.sync.options import Options
from ppneo.sync.whatif import whatif
from ppneo.web import chart, editing, views
from ppneo.web.access import OWNER, Access
from ppneo.web.forecasts import Forecasts
from ppneo.web.live import LiveGraph, version_of
from ppneo.web.offline import PAGE

MOST_BODY_BYTES = 64 * 1024
_MOST_CHOICES = 200
_MOST_ROWS = 200
"""More than a screen holds."""
_NO_LIMIT = 2**30

log = logging.getLogger(__name__)
# Windows may have .js down as plain text, which a browser refuses to run as a module.
mimetypes.add_type("text/javascript", ".js")


def create_app(access: Access, graph: LiveGraph, forecasts: Forecasts, options: Options, *, read_only: bool) -> Flask:
    app = Flask(__name__, static_folder=PAGE, static_url_path="/page")
    app.config["MAX_CONTENT_LENGTH"] = MOST_BODY_BYTES
    app.before_request(access.admit)
    app.after_request(access.seal)
    app.register_error_handler(Exception, _refusal)
    zone = options.zone

    @app.get("/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.get("/api/jobs")
    def jobs() -> Response:
        return _json({"jobs": stored_jobs(graph.database(), zone, _NO_LIMIT)})

    @app.get("/api/state")
    def state() -> Response:
        pulse = graph.pulse()
        is_forecasting = forecasts.keep_up(graph.database(), pulse)
        version = version_of(pulse._replace(has_writer=False))
        # A service is about to schedule a waiting edit. A large chart that read it now would be late for that.
        scheduled = pulse._replace(edits_waiting=0) if pulse.has_writer else pulse
        return _json(
            {
                "version": version,
                "forecast_version": version_of(scheduled, forecasts.latest.by_job and forecasts.latest.source),
                "is_forecasting": is_forecasting,
                "has_service": pulse.has_writer,
                "edits_waiting": pulse.edits_waiting,
                "now": moment(pulse.as_of, zone),
                "link_holder": None if g.author == OWNER else g.author,
                "read_only": read_only,
            }
        )

    @app.get("/api/projects")
    def projects() -> Response:
        return _json(views.projects(graph.database(), zone, _page_number(), forecasts.latest.by_job))

    @app.get("/api/attention")
    def attention() -> Response:
        return _json(views.attention(graph.database(), zone))

    @app.get("/api/chart")
    def chart_() -> Response:
        database, named = graph.database(), request.args.get("project")
        ids = charted(database, named and find(database, "job", named), None, chart.MOST_JOBS + 1)
        if len(ids) > chart.MOST_JOBS:
            raise PpneoError(f"A chart holds {chart.MOST_JOBS:,} jobs at most; choose a project, or a part of one.")
        drawn = chart.chart(database, zone, ids, request.args.get("baseline"), forecasts.latest.by_job)
        return _json(drawn | {"outside": chart.outside(database, zone, drawn["jobs"])})

    @app.get("/api/rows")
    def rows() -> Response:
        ids = sorted(set(request.args.getlist("id")))[:_MOST_ROWS]
        drawn = chart.chart(graph.database(), zone, ids, request.args.get("baseline"), forecasts.latest.by_job)
        return _json({"jobs": drawn["jobs"]})

    @app.get("/api/why")
    def why() -> Response:
        return _json({"why": chart.why(graph.database(), zone, _named_job())})

    @app.get("/api/job")
    def job() -> Response:
        id = _named_job()
        return _json(pages.inputs(graph.database().read, zone, [id])[id])

    @app.get("/api/week")
    def week() -> Response:
        return _json(views.week(graph.database(), zone, request.args.get("person", "")))

    @app.get("/api/workload")
    def workload() -> Response:
        return _json(views.workload(graph.database(), zone, _page_number()))

    @app.get("/api/changes")
    def changes() -> Response:
        return _json(views.changes(graph.database(), zone, request.args.get("baseline")))

    @app.get("/api/search")
    def search() -> Response:
        kind, text = request.args.get("kind", "job"), request.args.get("text", "")
        found = pages.search(graph.database(), kind, text, _MOST_CHOICES + 1)
        return _json({"found": found[:_MOST_CHOICES], "has_more": len(found) > _MOST_CHOICES})

    @app.get("/api/leave")
    def leave() -> Response:
        return _json(editing.leave(graph.database(), request.args.get("person", ""), request.args.get("days", "")))

    @app.post("/api/preview")
    def preview() -> Response:
        change, database = editing.read_change(request.get_json()), graph.database()
        return _json(views.moves(database, zone, whatif(database, change.edits, options)))

    @app.post("/api/save")
    def save() -> Response:
        if read_only:
            raise Forbidden("This page is read-only; start `ppneo web` without --read-only to edit.")
        editing.save(graph.database(), zone, editing.read_change(request.get_json()), g.author)
        return _json({"saved": True})

    def _named_job() -> str:
        return find(graph.database(), "job", request.args.get("id", ""))

    return app


def _page_number() -> int:
    """The address counts from 1, and the result from 0."""
    text = request.args.get("page", "1")
    if not (text.isdecimal() and len(text) < 9 and int(text) > 0):
        raise BadRequest("The page is a whole number of 1 or more.")
    return int(text) - 1


def _json(data: Any, status: int = 200) -> Response:
    text = json.dumps(data, allow_nan=False, separators=(",", ":"), default=lambda time: time.isoformat())
    return Response(text, status, mimetype="application/json")


def _refusal(error: Exception) -> Response:
    """An error as a sentence. Neo4j's own words may hold a statement or an address, so those go to the log only."""
    more = {}
    match error:
        case HTTPException():
            status, sentence = error.code or 400, error.description or error.name
        case editing.ChangedMeanwhileError():
            status, sentence, more = 409, str(error), {"theirs": error.theirs}
        case UnreachableError():
            status, sentence = 503, "Neo4j does not answer; `ppneo server status` or `ppneo status` says more."
        case RefusedError():
            status, sentence = 503, "Neo4j refuses the connection; `ppneo status` says why."
        case PpneoError() if _is_our_own_sentence(error) and g.get("author"):
            status, sentence = 422, str(error)
        case _:
            log.error("%s failed.", request.endpoint, exc_info=error)
            status, sentence = 500, "That went wrong on the server; the output of `ppneo web` says how."
    if request.path.startswith("/api/"):
        return _json({"error": sentence, **more}, status)
    return Response(sentence, status, mimetype="text/plain")


def _is_our_own_sentence(error: PpneoError) -> bool:
    is_from_the_listener = str(error).startswith("That would close a cycle")
    return not isinstance(error, StoreError) or isinstance(error, BlockedError) or is_from_the_listener
