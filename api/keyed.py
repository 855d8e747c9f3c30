"""The mutations with which other tools create or update by their own keys."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

import strawberry
from strawberry import UNSET, Info

from fmeagraph import Editor, HazardKind, HazardRecord, ItemRecord, RowRecord

from .connections import Connection
from .edits import InProjectNamed, edit, fields_set
from .failures import EndEffect
from .fields import argument, linking_mutation, view
from .structure import Item, Row


def _records(name: str, form: type, description: str) -> Any:
    """Return the type of an argument that lists inputs with the fields of a record's `form`."""
    hints = get_type_hints(form)
    members: dict[str, Any] = {
        field: strawberry.field(default=UNSET, description=f"The {field.replace('_', ' ')}.")
        for field in hints
    }
    members["key"] = strawberry.field(description="The author's own id for it.")
    kinds = {
        field: (HazardKind if field == "kind" else hint) | None for field, hint in hints.items()
    }
    members["__annotations__"] = kinds | {"key": str}
    told = f"{description} A field that is left out stays as it is, and null clears one."
    listing: Any = list
    made = strawberry.input(type(name, (), members), description=told)
    return Annotated[listing[made], argument("The records.")]


if TYPE_CHECKING:
    _Rows = list[object]
    _Items = list[object]
    _Hazards = list[object]
else:
    _Rows = _records("RowInput", RowRecord, "A row. Its item is a name, a path or a key.")
    _Items = _records("ItemInput", ItemRecord, "An item. Its parent is a name, a path or a key.")
    _Hazards = _records("HazardInput", HazardRecord, "A hazard, or a goal that cites hazards.")


def _put(
    info: Info, project: str, put: Callable[[Editor, Any], list[str]], records: list[object]
) -> Connection[Any]:
    ids: list[str] = []
    after = edit(info, project, lambda editor: ids.extend(put(editor, map(fields_set, records))))
    resources: Connection[Any] = after.many(ids, None, None)
    return resources


@view
class Keyed:
    """The changes by key. Each can be repeated, and then changes nothing."""

    @linking_mutation
    def put_rows(self, info: Info, project: InProjectNamed, rows: _Rows) -> Connection[Row]:
        """Create or update rows by their keys. A reworded row keeps its ids, links and actions."""
        return _put(info, project, Editor.put_rows, rows)

    @linking_mutation
    def put_items(self, info: Info, project: InProjectNamed, items: _Items) -> Connection[Item]:
        """Create, rename or move items by their keys, parents first."""
        return _put(info, project, Editor.put_items, items)

    @linking_mutation
    def put_hazards(
        self, info: Info, project: InProjectNamed, hazards: _Hazards
    ) -> Connection[EndEffect]:
        """Create or update hazards and goals by their keys. What is put wins over the files."""
        return _put(info, project, Editor.put_hazards, hazards)
