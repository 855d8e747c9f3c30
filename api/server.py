"""Runs the web application."""

import logging
import socket
import sys

import uvicorn

from fmeagraph import FmeaError, Library

from .app import create_app
from .gate import is_loopback
from .limits import Limits


def serve(library: Library, host: str, port: int, limits: Limits, quiet: bool) -> None:
    if not is_loopback(host) and not library.tokens():
        raise FmeaError(
            f"{host} is not a loopback address, and without tokens anyone could read and write. "
            "Create one first: fmeagraph create-token NAME --write"
        )
    count = len(library.project_names())
    is_v6 = ":" in host
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if is_v6 else socket.AF_INET
        )
    except OSError as error:
        raise FmeaError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port."
        ) from None
    with listener:
        # Connections inherit this. Without it, each answer waits 40 ms for an acknowledgement.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        url = f"http://{f'[{host}]' if is_v6 else host}:{listener.getsockname()[1]}"
        projects = f"{count} project{'s' * (count != 1)}"
        print(
            f"Serving {projects} at {url}/ and {url}/graphql. Open the first in a browser. "
            "Ctrl+C stops.",
            file=sys.stderr,
            flush=True,
        )
        logging.basicConfig(format="%(asctime)s %(message)s")
        logging.getLogger("fmeagraph.requests").setLevel(logging.WARNING if quiet else logging.INFO)
        sys.setswitchinterval(0.001)  # A short request takes turns with a long analysis.
        app = create_app(
            library, limits, needs_token=bool(library.tokens()) or not is_loopback(host)
        )
        config = uvicorn.Config(
            app,
            log_level="warning",
            ws_max_size=1 << 16,
            server_header=False,
            timeout_graceful_shutdown=10,
        )
        uvicorn.Server(config).run(sockets=[listener])
