"""Serves the workbench's files. They hold no data, so they need no token."""

from functools import cache
from importlib.resources import files

from fastapi import APIRouter, Response

from fmeagraph import NotFoundError

PREFIX = "/workbench/"

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
# No script or style that is not one of these files can run, and no text can become markup.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types diagram"
)
_HEADERS = {"Content-Security-Policy": _POLICY, "Referrer-Policy": "no-referrer"}


@cache
def _contents() -> dict[str, bytes]:
    found, folders = {}, [("", files(__package__).joinpath("workbench"))]
    for path, folder in folders:
        for it in folder.iterdir():
            if it.is_dir():
                folders.append((f"{path}{it.name}/", it))
            elif it.name.rpartition(".")[2] in _TYPES:
                found[path + it.name] = it.read_bytes()
    return found


def _file(path: str) -> Response:
    if path not in _contents():
        raise NotFoundError("The workbench has no such file. Open / instead.")
    return Response(_contents()[path], headers=_HEADERS, media_type=_TYPES[path.rpartition(".")[2]])


def router() -> APIRouter:
    routes = APIRouter()

    @routes.get("/")
    def workbench() -> Response:
        return _file("index.html")

    @routes.get(PREFIX + "{path:path}")
    def part(path: str) -> Response:
        return _file(path)

    return routes
