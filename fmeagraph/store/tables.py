"""The stored format. A change here, or in the documents, needs a new version and a migration."""

from sqlalchemy import (
    Boolean,
    Column,
    Connection,
    ForeignKey,
    Integer,
    MetaData,
    Table,
    Text,
    select,
)

metadata = MetaData()

stamp = Table(
    "fmeagraph_format", metadata, Column("version", Integer, primary_key=True, autoincrement=False)
)
VERSION = select(stamp.c.version)

projects = Table(
    "project",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("head", Integer, nullable=False),
    sqlite_autoincrement=True,
)

resources = Table(
    "resource",
    metadata,
    Column("project", ForeignKey(projects.c.id), primary_key=True),
    Column("id", Text, primary_key=True),
    Column("document", Text, nullable=False),
)

revisions = Table(
    "revision",
    metadata,
    Column("project", ForeignKey(projects.c.id), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("time", Text, nullable=False),
    Column("author", Text),
    Column("summary", Text, nullable=False),
)

# What each revision displaced: the document before it, or null for a resource that it created.
# Undoing these from the head gives any earlier state, and an import writes each document once.
# The first revision need not be listed.
changes = Table(
    "change",
    metadata,
    Column("project", ForeignKey(projects.c.id), primary_key=True),
    Column("revision", Integer, primary_key=True),
    Column("resource", Text, primary_key=True),
    Column("previous", Text),
)

baselines = Table(
    "baseline",
    metadata,
    Column("project", ForeignKey(projects.c.id), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("revision", Integer, nullable=False),
)

# `projects` is a JSON list of names, or null for all.
tokens = Table(
    "token",
    metadata,
    Column("name", Text, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("can_write", Boolean, nullable=False),
    Column("projects", Text),
    Column("created", Text, nullable=False),
)


def has_version(connection: Connection, version: int) -> bool:
    """A database is migrated by its next write, so a read can find an earlier version."""
    return (connection.scalar(VERSION) or 0) >= version
