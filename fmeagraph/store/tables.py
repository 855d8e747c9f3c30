"""The stored format. A change here, or in the documents, needs a new version and a migration."""

from sqlalchemy import Column, ForeignKey, Integer, MetaData, Table, Text

FORMAT_VERSION = 1

metadata = MetaData()

stamp = Table("fmeagraph_format", metadata, Column("version", Integer, primary_key=True))

projects = Table(
    "project",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    Column("head", Integer, nullable=False),
    # A deleted project's id never comes back, so an id and a head name one state for good.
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
changes = Table(
    "change",
    metadata,
    Column("project", ForeignKey(projects.c.id), primary_key=True),
    Column("revision", Integer, primary_key=True),
    Column("resource", Text, primary_key=True),
    Column("previous", Text),
)
