"""Lets a file go on using its own names for items that a person has renamed or moved."""

from dataclasses import replace
from operator import attrgetter

from ..entities import Cause, Cell, Row, Worksheet
from ..graph import Graph
from ..hierarchy import FROM_TOP, PATH_SEPARATOR
from ..text import text_key
from .statements import Sheet, Statement

# Sets the name of a cause's item apart from a row's own path.
_OF_CAUSE = "cause item: "


def path_aliases(graph: Graph, row: Row) -> dict[str, str]:
    """Return the item that each beginning of a row's path means."""
    path = graph.hierarchy.lineage(row.item, row.levels)
    return {
        text_key(PATH_SEPARATOR.join(item.name for item in path[:end])): path[end - 1].id
        for end in range(1, len(path) + 1)
    }


def cause_alias(cause: Cause) -> dict[str, str]:
    return {_OF_CAUSE + text_key(cause.cause_item_name or ""): cause.cause_item or ""}


def with_aliases(worksheet: Worksheet, aliases: dict[str, str]) -> Worksheet:
    known = {cell.label for cell in worksheet.aliases}
    cells = (*worksheet.aliases, *(Cell(*it) for it in aliases.items() if it[0] not in known))
    return replace(worksheet, aliases=tuple(sorted(cells, key=attrgetter("label"))))


def follow_aliases(graph: Graph, old: Worksheet, sheet: Sheet) -> Sheet:
    """Return a new version of a worksheet with its items named as they are now."""
    hierarchy = graph.hierarchy
    items = {cell.label: cell.text for cell in old.aliases if cell.text in hierarchy.items}

    def follow(statement: Statement) -> Statement:
        if item := items.get(_OF_CAUSE + text_key(statement.cause_item or "")):
            statement = replace(statement, cause_item=hierarchy.address(item))
        names = PATH_SEPARATOR.join(statement.path).removeprefix(FROM_TOP).split(PATH_SEPARATOR)
        for end in range(len(names), 0, -1):
            if item := items.get(text_key(PATH_SEPARATOR.join(names[:end]))):
                path = (*(it.name for it in hierarchy.lineage(item)), *names[end:])
                return replace(statement, path=path, row=replace(statement.row, levels=None))
        return statement

    if not items:
        return sheet
    return Sheet(with_aliases(sheet.worksheet, items), tuple(map(follow, sheet.statements)))
