"""A project's revisions and baselines, and its earlier states."""

from collections.abc import Mapping
from dataclasses import dataclass

from sqlalchemy import Connection, select

from ..model.entities import Entities, Entity
from .records import Head, entity_of
from .tables import baselines, changes, has_version, resources, revisions


@dataclass(frozen=True, slots=True)
class Revision:
    """One write to a project. `time` is in ISO 8601, in UTC. `baselines` are its names."""

    number: int
    time: str
    author: str | None
    summary: str
    baselines: tuple[str, ...] = ()


def history(connection: Connection, head: Head, after: int = 0) -> list[Revision]:
    names: dict[int, list[str]] = {}
    for name, number in sorted(baselines_of(connection, head).items()):
        names.setdefault(number, []).append(name)
    query = select(revisions).where(revisions.c.project == head.project, revisions.c.number > after)
    return [
        Revision(
            it.number,
            f"{it.time[:19]}+00:00",
            it.author,
            it.summary,
            tuple(names.get(it.number, ())),
        )
        for it in connection.execute(query.order_by(revisions.c.number))
    ]


def head_at(connection: Connection, project: int, number: int) -> Head | None:
    query = select(revisions.c.time).where(
        revisions.c.project == project, revisions.c.number == number
    )
    time = connection.scalar(query)
    return Head(project, number, time) if time else None


def earlier(
    connection: Connection, head: Head, latest: Mapping[str, Entity], number: int
) -> Entities:
    """Undo the revisions after `number`."""
    query = select(changes.c.resource, changes.c.previous)
    query = query.where(changes.c.project == head.project, changes.c.revision > number)
    entities = dict(latest.items())
    for key, text in dict(
        connection.execute(query.order_by(changes.c.revision.desc())).all()
    ).items():
        if text is None:
            entities.pop(key, None)
        else:
            entities[key] = entity_of(key, text)
    return entities


def since(connection: Connection, old: Head) -> dict[str, Entity | None]:
    """Return the resources that are new or changed after `old`, with None for those gone."""
    is_same = (resources.c.project == changes.c.project) & (resources.c.id == changes.c.resource)
    query = select(changes.c.resource, resources.c.document).outerjoin(resources, is_same)
    query = query.where(changes.c.project == old.project, changes.c.revision > old.revision)
    rows = dict(connection.execute(query).all())
    return {key: entity_of(key, text) if text else None for key, text in rows.items()}


def baselines_of(connection: Connection, head: Head) -> dict[str, int]:
    if not has_version(connection, 2):
        return {}
    query = select(baselines.c.name, baselines.c.revision).where(
        baselines.c.project == head.project
    )
    return dict(connection.execute(query).all())


def add_baseline(connection: Connection, head: Head, name: str) -> None:
    connection.execute(
        baselines.insert().values(project=head.project, name=name, revision=head.revision)
    )


def drop_baseline(connection: Connection, head: Head, name: str) -> None:
    connection.execute(
        baselines.delete().where(baselines.c.project == head.project, baselines.c.name == name)
    )
