"""Making two items, modes, effects or controls one, and undoing that.

The one that stays gets the other's text among its `aliases`, so that every later row with that
text means it. Rows keep their own spelling, and rows of a merged item are marked with the merge.
So undoing a merge is identifying those rows again without the alias. What rows cannot tell, such
as ids and people's decisions, the `Merge` holds: each resource as it was before and after.
"""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..model.build.aliases import former_path
from ..model.build.assembly import assembled, reidentified, with_successors
from ..model.build.identities import spelling_in
from ..model.build.statements import Sheet, statement_of
from ..model.build.succession import contradicts, is_decided, turned_decisions
from ..model.declarations import DECLARATIONS, Lifetime, properties
from ..model.documents import from_document, to_document
from ..model.entities import (
    Cause,
    Cell,
    Control,
    Effect,
    EndEffect,
    Entity,
    FailureMode,
    Hazard,
    Item,
    Link,
    Merge,
    Named,
    Row,
    Worksheet,
)
from ..model.errors import FmeaError
from ..model.frozen import changed
from ..model.graph import Graph
from ..model.hierarchy import PATH_SEPARATOR, Hierarchy
from ..model.incremental.graph import with_changes
from ..model.incremental.indexes import grouped
from ..model.references import identified, references
from ..model.text import name_key
from .draft import Draft
from .items import finish_placing

_Mergeable = Item | FailureMode | Effect | EndEffect | Control
# A resource before and after a merge. None stands for one that was not there.
_Displaced = tuple[Entity | None, Entity | None]
# The fields that identifying the rows again settles.
_LEFT_TO_ROWS = {"name", "item", "mode", "split_by", "cause_item", "same_event", "aliases"}


def merge(draft: Draft, absorbed: Entity, kept: Entity, author: str | None) -> tuple[Graph, str]:
    """Return the project with one resource merged into another, and the id of the merge."""
    before = draft.graph
    absorbed, kept = _checked(before, absorbed, kept)
    record = Merge(
        draft.new_id(Merge, (absorbed.id, kept.id)),
        kept.id,
        absorbed.name,
        absorbed.id,
        author=author,
    )
    texts = (absorbed.name, *absorbed.aliases)
    if isinstance(absorbed, Item):
        path = tuple(item.name for item in before.hierarchy.lineage(absorbed.id))
        record = replace(record, former_path=path, former_parent=absorbed.parent)
        texts = (PATH_SEPARATOR.join(path), *absorbed.aliases)
    record = replace(record, former_texts=texts)
    kept = replace(kept, aliases=(*kept.aliases, *texts))
    if isinstance(absorbed, Item) and isinstance(kept, Item):
        draft.put(record)
        _merge_items(draft, absorbed, kept, record)
    elif isinstance(absorbed, FailureMode | Effect):
        is_mode = isinstance(kept, FailureMode)
        draft.put(changed(kept, split_by=None) if is_mode else kept, replace(absorbed, aliases=()))
        draft.entities.changes.update(reidentified(draft.state(), [absorbed.item]))
    else:
        draft.put(kept, *_with_control(before, absorbed, kept))
        del draft.entities[absorbed.id]
        draft.entities.changes.update(turned_decisions(before, {absorbed.id: kept.id}, {}))
    after = finish_placing(draft)
    if not after.find(kept.id):
        raise FmeaError(f'"{kept.name}" would not outlast this merge. Merge it into the other.')
    pairs = [
        [old and to_document(old), new and to_document(new)] for old, new in _changed(before, after)
    ]
    record = replace(
        record,
        former_parent=record.former_parent if after.find(record.former_parent or "") else None,
    )
    return with_changes(after, {record.id: replace(record, displaced=json.dumps(pairs))}), record.id


def _checked(graph: Graph, absorbed: Entity, kept: Entity) -> tuple[_Mergeable, _Mergeable]:
    """Return the two that are to be one. Effects of different items stand for their end effects."""
    if not (isinstance(absorbed, _Mergeable) and isinstance(kept, _Mergeable)):
        raise FmeaError("Only items, failure modes, effects and controls can be merged. Give two.")
    names = f'"{absorbed.name}" and "{kept.name}"'
    if isinstance(absorbed, Effect | EndEffect) and isinstance(kept, Effect | EndEffect):
        ends = [
            part if isinstance(part, EndEffect) else graph.end_effect_of(part.id)
            for part in (absorbed, kept)
        ]
        if ends[0] and ends[1]:
            absorbed, kept = (
                (ends[1], ends[0]) if isinstance(ends[0], Hazard) else (ends[0], ends[1])
            )
    cure = None
    if absorbed.id == kept.id:
        cure = "are one already. Give two."
    elif isinstance(absorbed, Hazard):
        cure = "have keys of their own. Let the one lead to the other, or correct the hazard list."
    elif type(absorbed) is not type(kept) and not isinstance(absorbed, EndEffect):
        cure = "are not of one kind. Give two items, modes, effects or controls."
    elif isinstance(absorbed, EndEffect):
        cure = None if isinstance(kept, EndEffect) else "are not both end effects. Give two."
    elif isinstance(absorbed, Item):
        is_above = graph.hierarchy.contains(absorbed.id, kept.id)
        cure = "lie one under the other. Merge the lower into the upper." if is_above else None
    elif getattr(absorbed, "item", None) != getattr(kept, "item", None):
        cure = "are of different items. Merge the items, move the rows, or link them."
    elif any(
        getattr(absorbed, field, None) != getattr(kept, field, None) for field in ("level", "kind")
    ):
        cure = "stand in different columns. Move one of the texts to the other's column first."
    elif isinstance(absorbed, FailureMode):
        namesakes = {
            mode.id
            for part in (absorbed, kept)
            for mode in graph.modes_named(absorbed.item, part.name)
        }
        if len(namesakes) > 2:
            cure = "share a text with a mode of another function. Reword that one first."
    if cure:
        raise FmeaError(f"{names} {cure}")
    return absorbed, kept


def _with_control(graph: Graph, absorbed: _Mergeable, kept: _Mergeable) -> Iterator[Row]:
    """Yield the rows of a merged control, each with the other under its own spelling."""
    for row in graph.rows_of(absorbed.id) if isinstance(absorbed, Control) else ():
        assert isinstance(absorbed, Control)
        controls = dict.fromkeys(
            kept.id if control == absorbed.id else control for control in row.controls
        )
        cells = [cell for cell in row.spellings if cell.label != absorbed.id]
        cells += [Cell(kept.id, spelling_in(row, absorbed))] * (kept.id not in row.controls)
        yield replace(row, controls=tuple(controls), spellings=tuple(cells))


def _merge_items(draft: Draft, absorbed: Item, kept: Item, record: Merge) -> None:
    """Items of one name under the two become one too. The others move under the one that stays."""
    tree = draft.graph.hierarchy
    draft.fix_paths([absorbed, kept])
    for row in (row for item in tree.subtree(absorbed.id) for row in draft.graph.rows_of(item.id)):
        latest = draft.get(Row, row.id)
        draft.put(replace(latest, merged_from=(*latest.merged_from, record.id)))
    graph = draft.state()
    items = {**tree.items, kept.id: replace(kept, standalone=True, key=kept.key or absorbed.key)}
    successors, pending = {}, [(absorbed.id, kept.id)]
    for gone, heir in pending:
        successors[gone] = heir
        if items.pop(gone).standalone:
            items[heir] = replace(items[heir], standalone=True)
        namesakes = {
            name_key(sibling.name): sibling.id
            for sibling in tree.children(heir)
            if sibling.id != absorbed.id
        }
        for child in tree.children(gone):
            if twin := namesakes.get(name_key(child.name)):
                pending.append((child.id, twin))
            else:
                items[child.id] = replace(child, parent=heir)
    changes = with_successors(graph, Hierarchy(items.values()), successors)
    changes |= {key: items.get(key) for key, item in tree.items.items() if items.get(key) != item}
    draft.entities.changes.update(changes)
    for cause in graph.all(Cause):
        if cause.cause_item in successors and (latest_cause := draft.entities.get(cause.id)):
            draft.put(changed(latest_cause, cause_item=successors[cause.cause_item]))
    # A mode that lists one cause for each of the two items now lists it once.
    graph = draft.state()
    naming = (cause for cause in graph.all(Cause) if cause.cause_item in successors.values())
    listing = {graph.item_of(cause) or "" for cause in naming}
    draft.entities.changes.update(reidentified(graph, listing))


def _changed(before: Graph, after: Graph) -> Iterator[_Displaced]:
    """Yield what a merge changed, but for what the rows and the rules can tell again."""
    for key in sorted(after.changed_from(before)):
        old, new = before.find(key), after.find(key)
        if isinstance(old, Row) and isinstance(new, Row):  # It may have listed both.
            is_needed = len(old.effects + old.controls) > len(new.effects + new.controls)
            is_needed |= statement_of(before, old).cause_item != statement_of(after, new).cause_item
        elif isinstance(link := old or new, Link):
            is_needed = is_decided(link)
        elif isinstance(old or new, EndEffect | Merge):
            is_needed = bool(old)
        else:
            is_needed = DECLARATIONS[type(old or new)].lifetime is not Lifetime.RULES
        if is_needed:
            yield old, new


def displaced_by(record: Merge) -> list[_Displaced]:
    """Return each resource as it was before and after a merge."""
    try:
        pairs = json.loads(record.displaced or "[]")
        return [(old and from_document(old), new and from_document(new)) for old, new in pairs]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise FmeaError(
            f'The record of the merge of "{record.name}" is damaged. Export it again.'
        ) from None


def unmerge(draft: Draft, record: Merge) -> Graph:
    """Return the project with a merge undone. What was changed since stays as far as it can."""
    before, pairs = draft.graph, displaced_by(record)
    _refuse_out_of_order(before, record)
    kept = before.entities[record.into]
    aliases = list(getattr(kept, "aliases", ()))
    for text in filter(aliases.__contains__, record.former_texts):
        aliases.remove(text)
    is_last = sum(other.into == kept.id for other in before.all(Merge)) == 1
    draft.put(changed(kept, aliases=() if is_last else tuple(aliases)))
    restored = [old for old, _ in pairs if isinstance(old, Named) and old.id != kept.id]
    if isinstance(kept, Item):
        _unmerge_items(draft, record, pairs, restored)
    elif not isinstance(kept, EndEffect):
        items = {row.item for row in before.rows_of(kept.id)}
        draft.entities.changes.update(reidentified(draft.state(), items, restored))
    del draft.entities[record.id]
    # What the merge made goes first, and what others refer to comes back before them.
    kinds = [type(None), *DECLARATIONS]
    for old, new in sorted(pairs, key=lambda pair: kinds.index(type(pair[0]))):
        _restore(draft, old, new)
    return finish_placing(draft)


def _refuse_out_of_order(graph: Graph, record: Merge) -> None:
    for later in graph.all(Merge):
        for old, new in displaced_by(later):
            if isinstance(old, Merge) and isinstance(new, Merge) and old.id == record.id:
                raise FmeaError(
                    f'"{later.name}" was merged after "{record.name}", and that builds on it. '
                    f'Unmerge "{later.name}" first.'
                )


def _unmerge_items(
    draft: Draft, record: Merge, pairs: list[_Displaced], restored: Sequence[Entity]
) -> None:
    before, path = draft.graph, former_path(draft.graph, record)
    for old, new in pairs:
        if isinstance(old, Item) and not (new or before.find(old.id)):
            draft.put(old)
    for old, new in pairs:
        if isinstance(old, Item) and new:
            _restore(draft, old, new)
    for item in draft.written(Item):
        if item.parent and item.parent not in draft.entities:
            raise FmeaError(
                f'The parent of "{item.name}" was deleted since. Revert to before that.'
            )
        Draft(before).refuse_twin(item)
    graph = draft.state()
    tree, statements = graph.hierarchy, []
    cause_items = _former_cause_items(before, pairs)
    rows = {*before.rows_of(record.id), *(before.get(Row, row) for row in cause_items)}
    for row in before.rows_in_order(rows):
        others = tuple(merge for merge in row.merged_from if merge != record.id)
        statement = statement_of(graph, replace(row, merged_from=others))
        is_back = record.former_id in tree.items and tree.contains(record.former_id, row.item)
        statement = replace(statement, cause_item=cause_items.get(row.id, statement.cause_item))
        if record.id in row.merged_from and tree.contains(record.into, row.item) and not is_back:
            below = tree.lineage(row.item)[tree.depth[record.into] + 1 :]
            whole = replace(statement.row, levels=None, from_top=None)
            statement = replace(statement, row=whole, path=(*path, *(item.name for item in below)))
        statements.append((row.worksheet, statement))
    sheets = [
        Sheet(graph.get(Worksheet, key), tuple(rows)) for key, rows in grouped(statements).items()
    ]
    draft.entities.changes.update(assembled(graph, sheets, (), restored)[0])
    # The causes that name these items are to find them by name again.
    for cause in before.all(Cause):
        if (
            cause.cause_item
            and tree.contains(record.into, cause.cause_item)
            and cause.id in draft.entities
        ):
            draft.put(changed(draft.entities[cause.id], cause_item=None))


def _former_cause_items(graph: Graph, pairs: list[_Displaced]) -> dict[str, str | None]:
    """Return how rows named their cause's item before a merge joined their cause with another."""
    names = {old.id: old.cause_item_name for old, _ in pairs if isinstance(old, Cause)}
    return {
        old.id: names[old.cause]
        for old, new in pairs
        if isinstance(old, Row) and isinstance(new, Row) and old.cause in names
        if getattr(graph.find(old.id), "cause", None) == new.cause
    }


def _restore(draft: Draft, old: Entity | None, new: Entity | None) -> None:
    """Take back what a merge did to one resource, unless that has been changed since."""
    project, entities = draft.graph.project.name, draft.entities
    if new and not old:
        if DECLARATIONS[type(new)].lifetime is not Lifetime.USE:
            entities.pop(identified(new, project).id, None)
    elif old and not new:
        old = identified(old, project)
        is_made_by_rows = isinstance(old, Named | Item) and not getattr(old, "standalone", None)
        has_its_ends = all(key in entities for key in references(old))
        is_overruled = isinstance(old, Link) and contradicts(draft.graph, old, entities.changes)
        if old.id not in entities and has_its_ends and not (is_made_by_rows or is_overruled):
            draft.put(old)
    elif old and new and (now := entities.get(old.id)):
        fields = [
            declared.field
            for declared in properties(type(old))
            if declared.field not in _LEFT_TO_ROWS
        ]
        values = {
            declared: getattr(old, declared)
            for declared in fields
            if getattr(now, declared) == getattr(new, declared)
        }
        if isinstance(old, Row):  # It listed both, and does so again if it has not been edited.
            values = (
                {field: getattr(old, field) for field in ("effects", "controls", "spellings")}
                if draft.graph.find(old.id) == new
                else {}
            )
        undone = changed(now, **values)
        if all(key in entities for key in references(undone)):
            draft.put(undone)
