"""Runs the web application on a loopback address."""

import socket
import sys

import uvicorn

from fmeagraph import FmeaError, Library

from .app import create_app, is_loopback


def serve(library: Library, host: str, port: int) -> None:
    if not is_loopback(host):
        raise FmeaError(
            f"{host} is not a loopback address, and the server has no access control. "
            "Use 127.0.0.1, with an SSH tunnel if other machines need it."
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
        url = f"http://{f'[{host}]' if is_v6 else host}:{listener.getsockname()[1]}/graphql"
        projects = f"{count} project{'s' * (count != 1)}"
        print(f"Serving {projects} at {url} (Ctrl+C stops)", file=sys.stderr, flush=True)
        config = uvicorn.Config(create_app(library), log_level="warning", ws="none")
        uvicorn.Server(config).run(sockets=[listener])
