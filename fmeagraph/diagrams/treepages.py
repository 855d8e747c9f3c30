"""Cuts a fault tree into pages, each of which develops some of its gates."""

from ..faulttree.tree import Tree

# About this many boxes stay readable on a sheet of A3.
PAGE_BOXES = 36

# The nodes of one page, level by level, each with whether its inputs follow on this page.
Page = list[tuple[str, bool]]


def develop(tree: Tree, top: str, depth: int | None, room: int | None, done: set[str]) -> Page:
    """Develop the gates that are not `done`, as far as depth and room allow, and add them to it."""
    nodes, page = [(top, 0)], Page()
    for node, level in nodes:
        inputs = tree.gates[node].inputs if node in tree.gates else ()
        # A gate over a few events is not worth a page of its own.
        slack = 1.6 if not any(it in tree.gates and it not in done for it in inputs) else 1
        has_room = room is None or len(nodes) + len(inputs) <= room * slack
        fits = has_room and (depth is None or level < depth)
        is_developed = bool(inputs) and (level == 0 or (fits and node not in done))
        page.append((node, is_developed))
        if is_developed:
            done.add(node)
            nodes += ((below, level + 1) for below in inputs)
    return page


def paginate(tree: Tree, depth: int | None, room: int) -> list[Page]:
    """Return pages on which every gate is developed once."""
    tops, done, pages = [tree.top], {tree.top}, []
    for top in tops:
        pages.append(develop(tree, top, depth, room, done))
        for node, _ in pages[-1]:
            if node not in done and node in tree.gates and tree.gates[node].inputs:
                done.add(node)
                tops.append(node)
    return pages
