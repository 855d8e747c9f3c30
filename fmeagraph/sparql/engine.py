"""Keeps a worker process supplied with projects, and puts queries to it one at a time."""

import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress

from ..model.errors import FmeaError, TooLargeError
from ..model.graph import Graph
from ..rdf.formats import RdfFormat
from ..rdf.triples import foreign
from ..rdf.writing import rdf_text
from .protocol import OF_GRAPHS, OF_TABLES, Request, SparqlResult

_LONGEST_QUERY = 1_000_000


def request(
    query: str,
    format: str | Iterable[str] | None,
    max_seconds: float,
    max_results: int,
    default_graphs: Iterable[str] = (),
    named_graphs: Iterable[str] = (),
) -> Request:
    formats = (format,) if isinstance(format, str) else tuple(format or ())
    for name in formats:
        if name not in (known := OF_TABLES | OF_GRAPHS):
            raise FmeaError(f'There is no format "{name}". Choose from {", ".join(known)}.')
    if not 0 < max_seconds <= 86_400 or max_results < 1:
        raise FmeaError("A limit is impossible. Give 1 or more results, and up to 86,400 seconds.")
    if len(query) > _LONGEST_QUERY:
        raise TooLargeError(f"The query has more than {_LONGEST_QUERY:,} characters. Shorten it.")
    text = query.encode(errors="replace").decode()
    graphs = tuple(dict.fromkeys(default_graphs)), tuple(dict.fromkeys(named_graphs))
    return Request(text, formats, *graphs, max_seconds, max_results)


class Engine:
    """The process starts with the first query, and again after one that had to be ended."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._loaded: dict[str, Hashable] = {}

    def ask(
        self, request: Request, versions: Mapping[str, Hashable], load: Callable[[str], Graph]
    ) -> SparqlResult:
        """`versions` has a mark of each graph's state, by IRI. `load` gives a graph's project."""
        if not self._lock.acquire(timeout=request.max_seconds):
            raise TooLargeError("Other queries have kept the engine busy. Try again.")
        try:
            if self._process and self._process.poll() is not None:
                self.close()
            asked = {*request.default_graphs, *request.named_graphs} or versions.keys()
            for name in [it for it, had in self._loaded.items() if versions.get(it) != had]:
                self._send((name, "", frozenset()))
                del self._loaded[name]
            for name in sorted(asked & (versions.keys() - self._loaded.keys())):
                graph = load(name)
                self._send((name, rdf_text(graph, RdfFormat.N_TRIPLES), frozenset(foreign(graph))))
                self._loaded[name] = versions[name]
            reply = self._send(request, request.max_seconds)
        finally:
            self._lock.release()
        if isinstance(reply, FmeaError):
            raise reply
        assert isinstance(reply, SparqlResult)
        return reply

    def _send(self, message: object, seconds: float | None = None) -> object:
        process, started = self._process or self._start(), time.monotonic()
        assert process.stdin and process.stdout
        try:
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            if seconds and time.monotonic() - started >= seconds:
                problem = f"The query took more than {seconds:g} s, which is the limit"
            else:
                problem = "The engine ran out of memory, or the query is nested too deeply"
            raise TooLargeError(f"{problem}. Narrow the query, or name one project.") from None
        except BaseException:  # Its reply would be taken for that of the next message.
            self.close()
            raise

    def _start(self) -> "subprocess.Popen[bytes]":
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self._end = weakref.finalize(self, _end, self._process)
        return self._process

    def close(self) -> None:
        if self._process:
            self._end()
        self._process, self._loaded = None, {}


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    with suppress(OSError), process:
        pass
