"""Serves the page to a browser on this machine."""

import logging
import socket
import threading
from collections.abc import Callable
from pathlib import Path

from flask import Flask, Response, abort, jsonify, request, send_from_directory
from waitress import create_server

from divsmith import UsageError
from divsmith_host.process import stopping_all

from .commands import JOBS
from .form import State, form
from .running import Runner

PAGE = Path(__file__).with_name("page")
LARGEST_REQUEST = 64 * 1024
_LOOPBACK = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; form-action 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def serve(port: int, when_ready: Callable[[str], None]) -> None:
    """Serve until an interrupt. Port 0 is any free port. `when_ready` is given the address."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise UsageError(f"cannot use port {port} ({error.strerror}): drop --port") from None
    port = listener.getsockname()[1]
    logging.getLogger("waitress").setLevel(logging.ERROR)
    server = create_server(
        create_app(port, Runner()),
        sockets=[listener],
        threads=12,
        max_request_body_size=LARGEST_REQUEST,
    )
    when_ready(f"http://{_LOOPBACK}:{port}/")
    # In the main thread, waitress would catch Ctrl-C and wait for the jobs to end.
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(0.5)  # Windows cannot interrupt an endless wait
    finally:
        with stopping_all():
            server.task_dispatcher.shutdown()


def create_app(port: int, runner: Runner) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = LARGEST_REQUEST
    hosts = {name if port == 80 else f"{name}:{port}" for name in (_LOOPBACK, "localhost")}

    @app.before_request
    def refuse_other_sites() -> None:
        """Another site can make a browser send a request here, but not with these headers."""
        host = request.headers.get("Host")
        if host not in hosts or request.headers.get("Origin") not in (None, f"http://{host}"):
            abort(403)

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.get("/")
    @app.get("/<name>")
    def page_file(name: str = "index.html") -> Response:
        if name not in {path.name for path in PAGE.iterdir()}:
            abort(404)
        # Windows takes this type from its registry, where it can be wrong.
        kind = "text/javascript" if name.endswith(".js") else None
        return send_from_directory(PAGE, name, mimetype=kind)

    @app.get("/form.json")
    def form_file() -> Response:
        return jsonify(form())

    @app.post("/answer/<any(design, testbench):question>")
    def answer(question: str) -> Response:
        return Response(runner.answer(question, _state()), mimetype="application/x-ndjson")

    @app.post(f"/run/<any({', '.join(JOBS)}):job>")
    def run(job: str) -> Response:
        return Response(runner.job(job, _state()), mimetype="application/x-ndjson")

    return app


def _state() -> State:
    try:
        state = request.get_json()
    except RecursionError:
        state = None
    if not isinstance(state, dict) or not all(isinstance(text, str) for text in state.values()):
        abort(400, "the request must be a JSON object whose values are strings")
    return state
