"""Lists, a page at a time."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Annotated, Generic, TypeVar

import strawberry

from fmeagraph import FmeaError

from .fields import BigInt, argument, described

S = TypeVar("S")
T = TypeVar("T")

PAGE_LIMIT = 10_000
_DEEPEST_LISTING = 1_000_000

First = Annotated[
    int | None, argument(f"The page's size, up to {PAGE_LIMIT:,}. Without it, the whole list.")
]
After = Annotated[str | None, argument("The endCursor of the page before.")]


@strawberry.type(description="Where a page stands in its list.")
class PageInfo:
    has_next_page: bool = described("Whether more follows.")
    has_previous_page: bool = described("Whether the page starts after the list's beginning.")
    end_cursor: str | None = described("Pass this as `after` to get the next page.")


@strawberry.type(description="A page of a list.")
class Connection(Generic[T]):
    nodes: list[T] = described("The entries on this page.")
    total_count: int = described("The length of the whole list.")
    page_info: PageInfo = described("Where this page stands.")


@strawberry.type(name="Connection", description="A page of a list that can run to billions.")
class LongConnection(Generic[T]):
    nodes: list[T] = described("The entries on this page.")
    total_count: BigInt = described("The exact length of the whole list.")
    page_info: PageInfo = described("Where this page stands.")


def page(
    entries: Sequence[S], wrap: Callable[[S], T], first: int | None, after: str | None
) -> Connection[T]:
    start, end, info = _window(len(entries), first, after)
    nodes = [wrap(entry) for entry in entries[start:end]]
    return Connection(nodes=nodes, total_count=len(entries), page_info=info)


def long_page(
    count: int,
    leading: Callable[[int], Iterable[S]],
    wrap: Callable[[S], T],
    first: int | None,
    after: str | None,
) -> LongConnection[T]:
    """`leading(n)` yields at least the first n entries."""
    start, end, info = _window(count, first, after)
    if end > _DEEPEST_LISTING:
        raise FmeaError(f"Only the first {_DEEPEST_LISTING:,} entries can be listed.")
    nodes = [wrap(entry) for entry in islice(leading(end), start, end)]
    return LongConnection(nodes=nodes, total_count=BigInt(count), page_info=info)


def _window(count: int, first: int | None, after: str | None) -> tuple[int, int, PageInfo]:
    if after is not None and not (after.isdecimal() and len(after) < 12):
        raise FmeaError(f'"{after}" is not a cursor. Pass the endCursor of the page before.')
    start = min(int(after or 0), count)
    size = count - start if first is None else first
    # A list is never cut short unasked: a client that ignores pageInfo would miss failures.
    if not 0 <= size <= PAGE_LIMIT:
        raise FmeaError(
            f"The list has {count:,} entries, and a page holds 0 to {PAGE_LIMIT:,}. "
            "Page through it with first and after."
        )
    end = min(start + size, count)
    info = PageInfo(
        has_next_page=end < count,
        has_previous_page=start > 0,
        end_cursor=str(end) if end > start else None,
    )
    return start, end, info
