"""The mutations that write a row's texts, as a spreadsheet's cells have them."""

from typing import TYPE_CHECKING, Annotated, Any

import strawberry
from strawberry import ID, UNSET, Info

from fmeagraph.editing.texts import Texts

from .edits import InProjectNamed, edit, fields_set
from .fields import argument, linking_mutation, view
from .structure import Row


def _input() -> Any:
    members: dict[str, Any] = {
        name: strawberry.field(default=UNSET, description=f"The {name.replace('_', ' ')}.")
        for name in Texts.__annotations__
    }
    members["__annotations__"] = dict.fromkeys(members, str | None)
    return strawberry.input(
        type("TextsInput", (), members),
        description="A row's texts. Null clears one. Effects and controls have one to a line.",
    )


if TYPE_CHECKING:
    _Texts = object
else:
    _Texts = Annotated[_input(), argument("The texts.")]


@view
class Typing:
    """The changes to a row's texts."""

    @linking_mutation
    def create_row(
        self,
        info: Info,
        project: InProjectNamed,
        item: Annotated[ID, argument("The item's id.")],
        values: _Texts,
        like: Annotated[ID | None, argument("A row whose mode and effects it takes.")] = None,
    ) -> Row:
        """Add a row to an item."""
        return edit(info, project, lambda it: it.create_row(item, like=like, **fields_set(values)))

    @linking_mutation
    def set_texts(
        self,
        info: Info,
        project: InProjectNamed,
        id: Annotated[ID, argument("The row's id.")],
        values: _Texts,
    ) -> Row:
        """Make one row say something else. To reword a thing in all its rows, use `rename`."""
        return edit(info, project, lambda it: it.set_texts(id, **fields_set(values)), id)

    @linking_mutation
    def move_row(
        self,
        info: Info,
        project: InProjectNamed,
        id: Annotated[ID, argument("The row's id.")],
        item: Annotated[ID, argument("The id of the item that takes it.")],
    ) -> Row:
        """Put a row on another item, with its ratings, actions and key."""
        return edit(info, project, lambda editor: editor.move_row(id, item), id)
