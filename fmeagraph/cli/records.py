"""The commands for rating schemes, and for what stored rows record: figures and actions."""

from typing import Annotated, Any

import typer

import fmeagraph

from ..analysis.results import Role
from ..model.errors import FmeaError
from . import methodtexts as texts
from .options import ConfirmLoop, Database, Output, RequiredProject, editing, formats, library
from .output import REPORT, destination, warn

commands = typer.Typer()

_Failure = Annotated[
    str, typer.Argument(help='A cause or a mode as "Item: text", or a row\'s key or id.')
]
_PAIRS = "As FIELD=VALUE. A blank value clears the field."
_Values = Annotated[list[str], typer.Argument(metavar="FIELD=VALUE...", help=_PAIRS)]
_MoreValues = Annotated[list[str] | None, typer.Argument(metavar="[FIELD=VALUE]...", help=_PAIRS)]


@commands.command()
def scheme(
    context: typer.Context,
    name: Annotated[str | None, typer.Argument(help="A built-in scheme, or a file.")] = None,
    project: Annotated[
        str | None, typer.Option("--project", "-p", metavar="NAME", help="Show this project's.")
    ] = None,
    db: Database = None,
    format_: Annotated[str | None, formats((*REPORT, "toml"))] = None,
    output: Output = None,
) -> None:
    """List the rating schemes, show one, or write one as a file to start your own from."""
    from ..model.schemefiles import DEFAULT, parse_scheme, scheme_text, storable

    to = destination((*REPORT, "toml"), format_, output, [name] if name else None)
    if (name and project) or (to.format == "toml" and not (name or project)):
        raise FmeaError("Give either a scheme or --project NAME.")
    if project:
        from ..project import snapshot_of

        stored = snapshot_of(library(context, db).project(project)).graph.chosen_scheme or DEFAULT
    elif name:
        stored = storable(name)
    else:
        every = list(map(fmeagraph.load_scheme, fmeagraph.scheme_names()))
        to.report({"schemes": every}, lambda: "".join(f"{it.name}: {it.title}\n" for it in every))
        return
    if to.format == "toml":
        to.write(scheme_text(stored, as_copy=True))
    else:
        to.report(parse_scheme(stored), lambda: texts.scheme_text(parse_scheme(stored)))


@commands.command()
def set_scheme(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help='A built-in scheme, a file, or "none".')],
    project: RequiredProject,
    db: Database = None,
) -> None:
    """Choose a project's rating scheme. No rating is converted."""
    stored = library(context, db)
    with stored.edit(project, "Set the rating scheme") as edit:
        edit.set_scheme(None if name == "none" else name)
    warn(f'The project is now judged by the scheme "{stored.project(project).scheme.name}".')


def _values(pairs: list[str] | None) -> dict[str, Any]:
    from ..editing.details import ESTIMATES, NUMBERS

    values: dict[str, Any] = {}
    for pair in pairs or ():
        name, is_pair, text = (part.strip() for part in pair.partition("="))
        field = name.lower().replace("-", "_")
        if not is_pair:
            raise FmeaError(f'"{pair}" sets nothing. Write FIELD=VALUE, as in owner=Quality.')
        values[field] = (text.replace(" ", "-") if field == "status" else text) or None
        if text and field in (*NUMBERS, *_RATINGS):
            try:
                values[field] = (
                    [*map(float, text.split("/"))] if field in ESTIMATES else _figure(field, text)
                )
            except ValueError:
                raise FmeaError(f'"{pair}" is no number. Leave out units and commas.') from None
    return values


def _figure(field: str, text: str) -> float:
    from ..formats.worksheets.units import per_hour

    digits, _, unit = text.partition(" ")
    if field == "failure_rate" and unit:
        return float(digits) * per_hour(unit, "Give it per hour, per year or in FIT.")
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


_RATINGS = ("severity", "occurrence", "detection", "probability")


def _target(opened: "fmeagraph.Project", name: str, *others: Role) -> str:
    """Return the id of the row that has this id or key, or else that of a failure."""
    from ..project import snapshot_of

    graph = snapshot_of(opened).graph
    if len(rows := graph.keyed_rows(name)) == 1:
        return rows[0].id
    if name.startswith("row-"):
        return name
    return opened.failure(name, Role.MODE, Role.CAUSE, *others).id


@commands.command()
def set_values(
    context: typer.Context,
    failure: _Failure,
    pairs: _Values,
    project: RequiredProject,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
) -> None:
    """Set ratings, FMECA figures, texts or costs, as with mode_ratio=0.3 or wage=40/50/80."""
    stored, values = library(context, db), _values(pairs)
    target = _target(stored.project(project), failure, Role.END_EFFECT)
    with editing(stored, project, f'Set values of "{failure}"', confirm_loop) as edit:
        if texts := _texts(values):
            if not target.startswith("row-"):
                raise FmeaError(f"{', '.join(texts)} is of one row. Give that row's key or id.")
            edit.set_texts(target, **texts)
        _set_figures(edit, target, values)
    warn(f'The values of "{failure}" are set.')


@commands.command()
def create_row(
    context: typer.Context,
    item: Annotated[str, typer.Argument(help="The item's name, path, key or id.")],
    pairs: _Values,
    project: RequiredProject,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
) -> None:
    """Add a row to an item, as with mode=Leaks cause="Seal worn" occurrence=4."""
    stored, values = library(context, db), _values(pairs)
    found = stored.project(project).item(item)
    with editing(stored, project, f'Create row of "{found.name}"', confirm_loop) as edit:
        row = edit.create_row(found.id, **_texts(values))
        _set_figures(edit, row, values)
    warn(f"The row is added, as {row}.")


@commands.command()
def move_row(
    context: typer.Context,
    row: Annotated[str, typer.Argument(help="The row's key or id.")],
    item: Annotated[str, typer.Argument(help="The item's name, path, key or id.")],
    project: RequiredProject,
    confirm_loop: ConfirmLoop = False,
    db: Database = None,
) -> None:
    """Put a row on another item, with its ratings, actions and key."""
    stored = library(context, db)
    opened = stored.project(project)
    moved, target = opened.row(row), opened.item(item)
    with editing(stored, project, f'Move the row "{row}" to "{target.name}"', confirm_loop) as edit:
        edit.move_row(moved.id, target.id)
    warn(f'The row is now on "{target.name}".')


def _texts(values: dict[str, Any]) -> dict[str, Any]:
    """Take a row's texts out of `values`."""
    from ..editing.texts import Texts

    return {field: values.pop(field) for field in Texts.__annotations__ if field in values}


def _set_figures(edit: "fmeagraph.Editor", target: str, values: dict[str, Any]) -> None:
    from ..editing.details import Costs

    ratings = {field: values.pop(field) for field in _RATINGS if field in values}
    costs = {field: values.pop(field) for field in Costs.__annotations__ if field in values}
    for change, own in (
        (edit.set_ratings, ratings),
        (edit.set_details, values),
        (edit.set_costs, costs),
    ):
        if own:
            change(target, **own)
    if rate := values.get("failure_rate"):
        warn(f'The rate is {rate:g} per hour. For another unit, write "failure_rate=80 FIT".')


@commands.command()
def create_action(
    context: typer.Context,
    failure: _Failure,
    name: Annotated[str, typer.Argument(help="What is to be done.")],
    project: RequiredProject,
    pairs: _MoreValues = None,
    db: Database = None,
) -> None:
    """Plan an action, with values such as owner=Quality target_date=2027-03-31."""
    stored = library(context, db)
    target = _target(stored.project(project), failure)
    with stored.edit(project, f'Add the action "{name}"') as edit:
        action = edit.create_action(target, name, **_values(pairs))
    warn(f"The action is added, as {action}.")


@commands.command()
def update_action(
    context: typer.Context,
    action: Annotated[str, typer.Argument(help="The action's id or text.")],
    pairs: _Values,
    project: RequiredProject,
    db: Database = None,
) -> None:
    """Change an action, as with status=completed revised_occurrence=2."""
    stored = library(context, db)
    found = stored.project(project).action(action)
    with stored.edit(project, f'Update the action "{found.name}"') as edit:
        edit.update_action(found.id, **_values(pairs))
    warn(f"The action is {stored.project(project).action(found.id).status.replace('-', ' ')}.")
