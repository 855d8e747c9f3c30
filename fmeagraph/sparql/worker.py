"""The worker process. It takes messages on standard input, and replies on standard output."""

import faulthandler
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph as ox

from ..model.errors import FmeaError
from .answering import answer
from .protocol import Request

_QUERY_MEMORY = 2 << 30


@contextmanager
def _confined(seconds: float) -> Iterator[None]:
    """End the process at the time limit. On Linux, bound its memory and let it open nothing."""
    faulthandler.dump_traceback_later(seconds, exit=True)  # This timer needs no GIL.
    if sys.platform != "linux":
        yield
    else:
        import resource

        used = int(Path("/proc/self/statm").read_text().split()[5]) * os.sysconf("SC_PAGE_SIZE")
        limits = {resource.RLIMIT_NOFILE: 0, resource.RLIMIT_DATA: used + _QUERY_MEMORY}
        before = {kind: resource.getrlimit(kind) for kind in limits}
        for kind, limit in limits.items():
            hard = before[kind][1]
            resource.setrlimit(kind, (limit if hard < 0 else min(limit, hard), hard))
        yield
        for kind, pair in before.items():
            resource.setrlimit(kind, pair)
    faulthandler.cancel_dump_traceback_later()


class _Graphs:
    """The engine counts a triple once for each graph of a union that has it.

    So where projects share foreign triples, they are merged into the store's default graph.
    """

    def __init__(self) -> None:
        self.store = ox.Store()
        self._foreign: dict[str, frozenset[object]] = {}
        self._merged: list[str] = []

    def put(self, name: str, triples: str, foreign: frozenset[object]) -> None:
        self.store.remove_graph(graph := ox.NamedNode(name))
        self.store.load(triples, ox.RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)
        self._foreign[name], self._merged = foreign, []
        self.store.clear_graph(ox.DefaultGraph())

    def merge(self, request: Request) -> bool:
        asked = (
            request.default_graphs
            if request.default_graphs or request.named_graphs
            else self._foreign
        )
        names = sorted(it for it in asked if self._foreign.get(it) is not None)
        own = [self._foreign[it] for it in names]
        if sum(map(len, own)) == len(frozenset[object]().union(*own)):
            self._merged = []
            self.store.clear_graph(ox.DefaultGraph())
            return False
        if names != self._merged:
            self.store.update(
                "; ".join(["CLEAR DEFAULT", *(f"ADD SILENT <{it}> TO DEFAULT" for it in names)])
            )
            self._merged = names
        return True


def main() -> None:
    graphs = _Graphs()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        message = pickle.load(sys.stdin.buffer)
        reply: object = None
        if isinstance(message, Request):
            is_merged = graphs.merge(message)
            with _confined(message.max_seconds):
                try:
                    reply = answer(graphs.store, message, is_merged)
                except FmeaError as error:
                    reply = error
        else:
            graphs.put(*message)
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
