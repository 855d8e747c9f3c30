"""What one request may ask for."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import NamedTuple

from graphql import (
    DocumentNode,
    FieldNode,
    FragmentDefinitionNode,
    FragmentSpreadNode,
    InlineFragmentNode,
    OperationDefinitionNode,
    SelectionSetNode,
)

from fmeagraph import Budget, TooLargeError
from fmeagraph.model import deadline


@dataclass(frozen=True, slots=True)
class Limits:
    """The most that a server allows one request. `body` is in bytes.

    `depth`, `fields` and `aliases` count a fragment wherever it is used, and a repeated field as an
    alias. `nodes` are the entries of all lists in the answer.
    """

    body: int = 64_000_000
    tokens: int = 20_000
    depth: int = 30
    fields: int = 5_000
    aliases: int = 200
    nodes: int = 200_000
    seconds: float = 120.0


class _TooManyNodes(BaseException):
    """Ends the whole execution. An `Exception` would only fail one field of thousands."""


_left: ContextVar[list[int] | None] = ContextVar("nodes", default=None)


@contextmanager
def enforced(limits: Limits | None) -> Iterator[None]:
    if limits is None:
        yield
        return
    token = _left.set([limits.nodes])
    try:
        with deadline.within(limits.seconds):
            yield
    except _TooManyNodes:
        raise TooLargeError(
            f"The answer would have more than {limits.nodes:,} nodes, which is the limit. Ask for "
            "smaller pages."
        ) from None
    finally:
        _left.reset(token)


def spend(nodes: int) -> None:
    if left := _left.get():
        left[0] -= nodes
        if left[0] < 0:
            raise _TooManyNodes


def check_budget(budget: Budget) -> Budget:
    if _left.get() and budget.nodes > Budget().nodes:
        raise TooLargeError(f"A server allows a budget of {Budget().nodes:,} nodes. Give no more.")
    return budget


class _Size(NamedTuple):
    depth: int = 0
    fields: int = 0
    aliases: int = 0


def check_size(document: DocumentNode, limits: Limits) -> None:
    """Takes time in proportion to the text, and so comes before validation, which does not."""
    fragments = {
        it.name.value: it for it in document.definitions if isinstance(it, FragmentDefinitionNode)
    }
    sizes: dict[str, _Size] = {}

    def size(selections: SelectionSetNode | None) -> _Size:
        parts, seen = [_Size()], set[str]()
        for it in selections.selections if selections else ():
            if isinstance(it, FieldNode):
                inner, is_alias = size(it.selection_set), bool(it.alias) or it.name.value in seen
                parts.append(_Size(inner.depth + 1, inner.fields + 1, inner.aliases + is_alias))
                seen.add(it.name.value)
            elif isinstance(it, InlineFragmentNode):
                inner = size(it.selection_set)
                parts.append(inner._replace(aliases=inner.aliases + 1))
            elif isinstance(it, FragmentSpreadNode) and (name := it.name.value) in fragments:
                if name not in sizes:
                    sizes[name] = _Size()  # Validation refuses a fragment that uses itself.
                    sizes[name] = size(fragments[name].selection_set)
                parts.append(sizes[name])
        depths, fields, aliases = zip(*parts, strict=True)
        return _Size(max(depths), sum(fields), sum(aliases))

    kinds = OperationDefinitionNode | FragmentDefinitionNode
    found = [size(it.selection_set) for it in document.definitions if isinstance(it, kinds)]
    for count, most, what in (
        (max((it.depth for it in found), default=0), limits.depth, "levels"),
        (max((it.fields for it in found), default=0), limits.fields, "fields"),
        (max((it.aliases for it in found), default=0), limits.aliases, "aliases or repeats"),
        (len(found), limits.aliases, "operations and fragments"),
    ):
        if count > most:
            raise TooLargeError(f"The query has more than {most:,} {what}. Ask for less at a time.")
