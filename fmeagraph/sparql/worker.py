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


def main() -> None:
    store = ox.Store()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        message = pickle.load(sys.stdin.buffer)
        reply: object = None
        if isinstance(message, Request):
            with _confined(message.max_seconds):
                try:
                    reply = answer(store, message)
                except FmeaError as error:
                    reply = error
        else:
            name, triples = ox.NamedNode(message[0]), message[1]
            store.remove_graph(name)
            store.load(triples, ox.RdfFormat.N_TRIPLES, to_graph=name, lenient=True)
        pickle.dump(reply, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
