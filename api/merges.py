"""The mutations that make two things one, and undo that."""

from typing import Annotated

from strawberry import ID, Info

from fmeagraph import Editor

from .edits import InProjectNamed, edit
from .fields import argument, linking_mutation, view
from .projects import Project
from .results import MergeSummary


@view
class Merging:
    """The changes to what is one thing, and what is two."""

    @linking_mutation
    def merge(
        self,
        info: Info,
        project: InProjectNamed,
        id: Annotated[ID, argument("The id of an item, a mode, an effect or a control.")],
        into: Annotated[ID, argument("The id of another of that kind, whose text stays.")],
    ) -> MergeSummary:
        """Make two things one. This outlasts new versions of the files."""
        merges: list[str] = []

        def merge(editor: Editor) -> None:
            merges.append(editor.merge(id, into))

        after = edit(info, project, merge).project
        return MergeSummary(after, after.find_merge(merges[0]))

    @linking_mutation
    def unmerge(
        self, info: Info, project: InProjectNamed, id: Annotated[ID, argument("The merge's id.")]
    ) -> Project:
        """Undo a merge. What was merged comes back with its id, its rows and its links."""
        return edit(info, project, lambda editor: editor.unmerge(id))
