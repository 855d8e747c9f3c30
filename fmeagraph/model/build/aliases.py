"""Lets a file go on using its own names for items that a person has renamed, moved or merged."""

from dataclasses import replace
from functools import cache
from operator import attrgetter

from ..entities import Cause, Cell, Merge, Row, Worksheet
from ..graph import Graph
from ..hierarchy import FROM_TOP, PATH_SEPARATOR
from ..text import name_key
from .statements import Sheet, Statement

# Sets the name of a cause's item apart from a row's own path.
_OF_CAUSE = "cause item: "


def path_aliases(graph: Graph, row: Row) -> dict[str, str]:
    """Return the item that each beginning of a row's path means."""
    path = graph.hierarchy.lineage(row.item, row.levels)
    return {
        name_key(PATH_SEPARATOR.join(item.name for item in path[:end])): path[end - 1].id
        for end in range(1, len(path) + 1)
    }


def cause_alias(cause: Cause) -> dict[str, str]:
    return {_OF_CAUSE + name_key(cause.cause_item_name or ""): cause.cause_item or ""}


def with_aliases(worksheet: Worksheet, aliases: dict[str, str]) -> Worksheet:
    known = {cell.label for cell in worksheet.aliases}
    cells = (*worksheet.aliases, *(Cell(*pair) for pair in aliases.items() if pair[0] not in known))
    return replace(worksheet, aliases=tuple(sorted(cells, key=attrgetter("label"))))


def follow_aliases(graph: Graph, old: Worksheet, sheet: Sheet) -> Sheet:
    """Return a new version of a worksheet with its items named as they are now."""
    hierarchy = graph.hierarchy
    merged = {merge.former_id: merge for merge in graph.all(Merge) if merge.former_path}
    items = {
        alias.label: alias.text
        for alias in old.aliases
        if alias.text in hierarchy.items or alias.text in merged
    }

    def path_of(item: str) -> tuple[str, ...]:
        if item in merged:
            return former_path(graph, merged[item])
        return tuple(upper.name for upper in hierarchy.lineage(item))

    def follow(statement: Statement) -> Statement:
        if item := items.get(_OF_CAUSE + name_key(statement.cause_item or "")):
            address = (
                PATH_SEPARATOR.join(path_of(item)) if item in merged else hierarchy.address(item)
            )
            statement = replace(statement, cause_item=address)
        names = PATH_SEPARATOR.join(statement.path).removeprefix(FROM_TOP).split(PATH_SEPARATOR)
        for end in range(len(names), 0, -1):
            if item := items.get(name_key(PATH_SEPARATOR.join(names[:end]))):
                path = (*path_of(item), *names[end:])
                return replace(statement, path=path, row=replace(statement.row, levels=None))
        return statement

    if not items:
        return sheet
    return Sheet(with_aliases(sheet.worksheet, items), tuple(map(follow, sheet.statements)))


def former_path(graph: Graph, merge: Merge) -> tuple[str, ...]:
    """Return the path that a merged item would have now."""
    if not merge.former_parent:
        return merge.former_path
    return *(item.name for item in graph.hierarchy.lineage(merge.former_parent)), merge.name


def follow_merges(graph: Graph, sheet: Sheet) -> Sheet:
    """Return a worksheet with each item that a person has merged named as the one that stayed."""
    merges = sorted(
        (merge for merge in graph.all(Merge) if merge.former_path), key=attrgetter("id")
    )
    if not merges:
        return sheet
    tree = graph.hierarchy

    def is_meant(merge: Merge, names: list[str]) -> bool:
        """A part of a path means the merged item only if no other item answers to it."""
        for path in (merge.former_path, former_path(graph, merge)):
            former = list(map(name_key, path))
            if former[-len(names) :] == names:
                others = (item.id for item in tree.named(PATH_SEPARATOR.join(names)))
                return former == names or set(others) <= {merge.into}
        return False

    @cache
    def followed(path: tuple[str, ...]) -> tuple[tuple[str, ...], str] | None:
        names = PATH_SEPARATOR.join(path).removeprefix(FROM_TOP).split(PATH_SEPARATOR)
        for end in range(len(names), 0, -1):
            for merge in merges:
                if is_meant(merge, list(map(name_key, names[:end]))):
                    return (
                        *(item.name for item in tree.lineage(merge.into)),
                        *names[end:],
                    ), merge.id
        return None

    def follow(statement: Statement) -> Statement:
        if (meant := followed(statement.path)) is None:
            return statement
        row = replace(statement.row, levels=None, from_top=None, merged_from=(meant[1],))
        return replace(statement, path=meant[0], row=row)

    return Sheet(sheet.worksheet, tuple(map(follow, sheet.statements)))
