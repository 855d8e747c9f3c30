"""Lists, a page at a time."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Annotated, Generic, TypeVar

import strawberry

from fmeagraph import FmeaError, TooLargeError

from .fields import BigInt, argument, described, resolver
from .limits import spend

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
    listed: strawberry.Private[Callable[[], list[T]]]
    total_count: int = described("The length of the whole list.")
    page_info: PageInfo = described("Where this page stands.")

    @resolver
    def nodes(self) -> list[T]:
        """The entries on this page."""
        return self.listed()


@strawberry.type(name="Connection", description="A page of a list that can run to billions.")
class LongConnection(Generic[T]):
    listed: strawberry.Private[Callable[[], list[T]]]
    total_count: BigInt = described("The exact length of the whole list.")
    page_info: PageInfo = described("Where this page stands.")

    @resolver
    def nodes(self) -> list[T]:
        """The entries on this page."""
        return self.listed()


def page(
    entries: Sequence[S], wrap: Callable[[S], T], first: int | None, after: str | None
) -> Connection[T]:
    listed, info = _window(len(entries), lambda a, b: map(wrap, entries[a:b]), first, after)
    return Connection(listed=listed, total_count=len(entries), page_info=info)


def fetched_page(
    fetch: Callable[[int, int], tuple[list[T], int]], first: int, after: str | None
) -> Connection[T]:
    """`fetch(offset, limit)` returns those entries, and the length of the whole list."""
    entries, count = fetch(_start(after), min(max(first, 0), PAGE_LIMIT))
    listed, info = _window(count, lambda *_: entries, first, after)
    return Connection(listed=listed, total_count=count, page_info=info)


def _start(after: str | None) -> int:
    if after is not None and not (after.isdecimal() and len(after) < 12):
        raise FmeaError(f'"{after}" is not a cursor. Pass the endCursor of the page before.')
    return int(after or 0)


def long_page(
    count: int,
    leading: Callable[[int], Iterable[S]],
    wrap: Callable[[S], T],
    first: int | None,
    after: str | None,
) -> LongConnection[T]:
    """`leading(n)` yields at least the first n entries."""

    def between(start: int, end: int) -> Iterable[T]:
        if end > _DEEPEST_LISTING:
            raise TooLargeError(f"Only the first {_DEEPEST_LISTING:,} entries can be listed.")
        return map(wrap, islice(leading(end), start, end))

    listed, info = _window(count, between, first, after)
    return LongConnection(listed=listed, total_count=BigInt(count), page_info=info)


def _window(
    count: int, between: Callable[[int, int], Iterable[T]], first: int | None, after: str | None
) -> tuple[Callable[[], list[T]], PageInfo]:
    start = min(_start(after), count)
    size = count - start if first is None else first
    end = min(start + size, count)

    def listed() -> list[T]:
        # A list is never cut short unasked: a client that ignores pageInfo would miss failures.
        if not 0 <= size <= PAGE_LIMIT:
            raise (TooLargeError if size > 0 else FmeaError)(
                f"The list has {count:,} entries, and a page holds 0 to {PAGE_LIMIT:,}. "
                "Page through it with first and after."
            )
        spend(end - start)
        return list(between(start, end))

    return listed, PageInfo(
        has_next_page=end < count,
        has_previous_page=start > 0,
        end_cursor=str(end) if end > start else None,
    )
