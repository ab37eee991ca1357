"""Serve the page until interrupted. Requests have threads; the main thread plays on Ray."""

import errno
import logging
import socket
import time
import webbrowser
from collections.abc import Iterable
from threading import Thread

from waitress.server import create_server

from ...protocol.errors import BadInputError
from .actors import Deliveries
from .app import MOST_REQUEST_BYTES, make_app
from .choices import DEFAULT_PORT
from .hosts import WILDCARDS, allowed_hosts
from .setup import Setup

_POLL_SECONDS = 0.2


def serve(
    setup: Setup, host: str, port: int | None, allow: Iterable[str], on_ray: bool, browser: bool
) -> None:
    hosts = allowed_hosts(host, allow)
    deliveries = Deliveries() if on_ray else None
    with _listen(host, port) as listener:
        app = make_app(setup, hosts, deliveries)
        # A browser asks for all the scripts at once, of which waitress would warn.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(
            app, sockets=[listener], max_request_body_size=64 * MOST_REQUEST_BYTES
        )
        requests = Thread(target=server.run, daemon=True)
        requests.start()
        shown = WILDCARDS.get(host, host)
        address = f"http://{f'[{shown}]' if ':' in shown else shown}:{listener.getsockname()[1]}/"
        print(f"The demo is at {address} (Ctrl-C ends it)", flush=True)
        if browser:
            Thread(target=webbrowser.open, args=[address], daemon=True).start()
        if deliveries:
            deliveries.ask(setup)
        # On Windows, Ctrl-C interrupts a sleep, but not a wait for a thread or a queue.
        while requests.is_alive():
            if deliveries:
                deliveries.play_latest()
            time.sleep(_POLL_SECONDS)


def _listen(host: str, port: int | None) -> socket.socket:
    if port is not None and not 0 <= port <= 65535:
        raise BadInputError(f"--port must be from 0 to 65535, not {port}")
    if not host:
        raise BadInputError("--host is empty; give 0.0.0.0 to listen on every address")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    wanted = DEFAULT_PORT if port is None else port
    try:
        return socket.create_server((host, wanted), family=family)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None)
        taken = number == errno.EADDRINUSE
        # Windows denies access to a port that it has reserved, or that a service holds.
        if port is None and (taken or number == errno.EACCES):
            return _listen(host, 0)
        cause = "it is in use; give another --port" if taken else str(error).partition(" (")[0]
        raise BadInputError(f"cannot listen on {host}, port {wanted}: {cause}") from error
