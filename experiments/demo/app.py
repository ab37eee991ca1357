"""The web application. It answers from memory: no request names a file, a spec or a class."""

from collections.abc import Collection
from typing import Any

from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from ...protocol.errors import BadInputError
from ..graphs.load import parse_graph
from ..graphs.specs import parse_spec
from .actors import Deliveries
from .choices import MOST_SEED, MOST_VERTICES, PRESETS
from .exercise import exercise_page
from .hosts import refusal
from .pages import served_page, static_files
from .recording import Recording
from .setup import Json, Setup, are_vertices
from .talk import record_story, record_talk

MOST_REQUEST_BYTES = 1 << 20

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def make_app(setup: Setup, hosts: Collection[str], deliveries: Deliveries | None) -> Flask:
    """Without `deliveries`, no run is played on actors."""
    page = served_page(record_talk(setup))
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES

    @app.before_request
    def refuse_others() -> Response | None:
        cause = refusal(dict(request.headers), hosts)
        return _plain(cause, 403) if cause else None

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(BadInputError)
    def explain_input(error: BadInputError) -> Response:
        return _plain(str(error), 400)

    @app.errorhandler(HTTPException)
    def explain_request(error: HTTPException) -> Response:
        if isinstance(error, RequestEntityTooLarge):
            return _plain(f"that is too much text for {MOST_VERTICES} vertices", 413)
        return _plain(error.name, error.code or 500)

    @app.get("/")
    def index() -> str:
        return page

    @app.get("/static/<path:name>")
    def static_file(name: str) -> Response:
        kind = "text/css" if name.endswith(".css") else "text/javascript"
        return Response(static_files().get(name) or abort(404), mimetype=kind)

    @app.get("/exercise")
    def exercise() -> str:
        seed = request.args.get("seed", str(setup.seed))
        if not (seed.isdecimal() and len(seed) < 20 and int(seed) <= MOST_SEED):
            raise BadInputError(f"the seed must be a whole number from 0 to {MOST_SEED:,}")
        return exercise_page(int(seed))

    @app.post("/api/story")
    def story() -> Json:
        return record_story(_setup())

    @app.post("/api/run")
    def run() -> Json:
        return Recording(_setup()).to_json()

    @app.post("/api/probe")
    def probe() -> Json:
        recording, members = Recording(_setup()), _field("members")
        if not (recording.sketching and are_vertices(members, recording.graph.n) and members):
            raise BadInputError("a probe needs a scheme with sketches, and a list of vertices")
        return recording.sketching.probe(sorted(set(members)))

    @app.post("/api/actors")
    def actors() -> Json:
        return deliveries.ask(_setup()) if deliveries else {"state": "local", "senders": []}

    @app.post("/api/graph")
    def graph() -> Json:
        text, header, preset = _field("text"), _field("header"), _field("preset")
        if isinstance(text, str):
            read = parse_graph(text, header=header if isinstance(header, bool) else None)
        elif isinstance(preset, str) and preset in PRESETS:
            read = parse_spec(PRESETS[preset]).build()
        else:
            raise BadInputError("give an edge list as text, or the name of a preset")
        drawn = Setup.of_graph(read)
        return {
            "drawing": {"names": drawn.names, "edges": drawn.edges, "positions": drawn.positions},
            "remark": "; ".join([*read.notes, *read.warnings]),
        }

    return app


def _field(name: str) -> Any:
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        raise BadInputError("the request must be a JSON object")
    return body.get(name)


def _setup() -> Setup:
    return Setup.from_json(_field("setup"))


def _plain(message: str, status: int) -> Response:
    return Response(message.encode(errors="backslashreplace"), status, mimetype="text/plain")
