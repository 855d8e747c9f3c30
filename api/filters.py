"""The arguments that filter and sort a project's lists."""

from collections.abc import Callable, Sequence
from operator import methodcaller
from typing import TYPE_CHECKING, Annotated, Any, get_args, get_type_hints

import strawberry

import fmeagraph
from fmeagraph.analysis.selection import selected, selected_rows
from fmeagraph.analysis.snapshot import Snapshot
from fmeagraph.model.entities import Row
from fmeagraph.project import snapshot_of

from .fields import argument


def _input() -> Any:
    hints = {
        name: get_args(it)
        for name, it in get_type_hints(fmeagraph.Where, include_extras=True).items()
    }
    members: dict[str, Any] = {
        name: strawberry.field(default=None, description=text) for name, (_, text) in hints.items()
    }
    members["__annotations__"] = {name: kind for name, (kind, _) in hints.items()}
    members["__annotations__"]["of"] = list[strawberry.ID] | None
    return strawberry.input(
        type("Where", (), members), description=" ".join((fmeagraph.Where.__doc__ or "").split())
    )


if TYPE_CHECKING:
    Filter = object
else:
    Filter = Annotated[_input() | None, argument("Only those that fit.")]
OrderBy = Annotated[fmeagraph.Order | None, argument("Another order.")]

_LISTS: dict[str, Callable[[fmeagraph.Project], Sequence[Any]]] = {
    **{name: methodcaller(name) for name in ("items", "functions", "controls")},
    "failure_modes": lambda it: snapshot_of(it).graph.modes,
    "causes": lambda it: snapshot_of(it).graph.causes,
    "effects": lambda it: snapshot_of(it).graph.effects,
}


def chosen_rows(snapshot: Snapshot, given: object, order: fmeagraph.Order | None) -> Sequence[Row]:
    where = fmeagraph.Where(**vars(given)) if given else None
    if where and where.of is not None:  # This is quick, and would push the slow ones out.
        return selected_rows(snapshot, where, order)
    return snapshot.kept(("rows", where, order), lambda: selected_rows(snapshot, where, order))


def chosen_ids(
    project: fmeagraph.Project, name: str, given: object, order: fmeagraph.Order | None
) -> Sequence[str]:
    snapshot, where = snapshot_of(project), fmeagraph.Where(**vars(given)) if given else None

    def compute() -> Sequence[str]:
        ids = [it.id for it in _LISTS[name](project)] if name in _LISTS else snapshot.end_effects
        return selected(snapshot, ids, where, order)

    return snapshot.kept((name, repr(where), order), compute)
