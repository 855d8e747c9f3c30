"""Writers that are killed, servers side by side, and a database that goes away."""

import random
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import httpx2 as httpx
import pytest

from fmeagraph import Library, StorageError
from fmeagraph.api import execute
from fmeagraph.store import records

from servers import Cluster, serving
from support import COOLING, DOOR, UNDERPASS

WRITER = """
import itertools, sys, fmeagraph
library = fmeagraph.Library()
for step in itertools.count():
    name = f"{sys.argv[1]}x{step}"
    rows = "".join(f"{name},Mode {name} {n},Cause {n}\\n" for n in range(40))
    library.import_files(fmeagraph.Upload(f"{name}.csv", f"Item,Failure mode,Cause\\n{rows}".encode()), project="p")
    print(name, flush=True)
"""


def test_killed_writers_lose_no_acknowledged_write_and_leave_no_half(database):
    rng, acknowledged = random.Random(0), set()
    for turn in range(4):
        command = [sys.executable, "-c", WRITER]
        writers = [
            subprocess.Popen([*command, f"w{turn}{it}"], stdout=subprocess.PIPE, text=True)
            for it in "ab"
        ]
        for writer in writers:
            acknowledged.add(writer.stdout.readline().strip())
            time.sleep(rng.random() * 0.15)
            writer.kill()
            acknowledged.update(writer.communicate()[0].split())
    library = Library()
    opened = library.project("p")
    items = {it.name for it in opened.items()}
    assert acknowledged <= items
    assert (
        len(opened.rows())
        == 40 * len(items)
        == 40 * opened.revision
        == 40 * len(library.revisions("p"))
    )
    assert library.search("mode", limit=0).total == len(opened.rows())


def ask(url, query):
    return httpx.post(f"{url}/graphql", json={"query": query}, timeout=60, trust_env=False).json()


def test_two_servers_on_one_database_stay_consistent(database):
    Library().import_files(*COOLING, project="cooling", mission_time=1)
    read = '{ project(name: "cooling") { revision missionTime } }'

    def increment(url):
        """Only the expected revision keeps two of these from overwriting each other."""
        while True:
            now = ask(url, read)["data"]["project"]
            arguments = f'project: "cooling", hours: {now["missionTime"] + 1}, expectedRevision: {now["revision"]}'
            answer = ask(url, f"mutation {{ setMissionTime({arguments}) {{ revision }} }}")
            if "errors" not in answer:
                return answer["data"]["setMissionTime"]["revision"]
            assert answer["errors"][0]["extensions"]["code"] == "CONFLICT"

    with serving() as one, serving() as two, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(increment, [one, two] * 8)) == list(range(2, 18))
        assert (
            ask(one, read)
            == ask(two, read)
            == {"data": {"project": {"revision": 17, "missionTime": 17}}}
        )


@pytest.mark.usefixtures("postgres")
def test_a_restart_is_ridden_out_and_a_fail_over_is_followed():
    def add(name):
        with library.edit("cooling") as edit:
            edit.create_item(name)

    with Cluster() as primary, Cluster(primary) as standby:
        library = Library(
            f"postgresql://tester@127.0.0.1:{standby.port},127.0.0.1:{primary.port}/postgres"
        )
        library.import_files(*COOLING, project="cooling")
        primary.crash()
        with pytest.raises(StorageError):
            library.ping()
        restart = threading.Timer(0.5, primary.start)
        restart.start()
        add("After the restart")
        restart.join()
        copy = Library(f"{standby.url}?target_session_attrs=any")
        while copy.project_names() != ["cooling"] or copy.project("cooling").revision < 2:
            time.sleep(0.1)
        primary.crash()
        promotion = threading.Timer(0.5, standby.promote)
        promotion.start()
        add("After the fail-over")
        promotion.join()
        assert Library(standby.url).project("cooling").revision == 3


def test_a_password_is_never_shown(postgres):
    url = postgres.url.replace("tester@", "nobody:hunter2@")
    for bad in (url, url + "?no=such", "postgresql://nobody:hunter2@[oops"):
        with pytest.raises(StorageError) as caught:
            Library(bad).project_names()
        assert "hunter2" not in str(caught.value)


def test_an_import_gets_through_on_a_busy_project(library, cooling):
    interrupted = []

    def interrupt(progress):
        if progress.step == "Storing" and not interrupted:
            with Library().edit("cooling") as edit:
                interrupted.append(edit.create_item("Spare"))

    opened = library.import_files(*DOOR, project="cooling", progress=interrupt).project
    assert (opened.revision, opened.item("Spare").id) == (3, interrupted[0])


@pytest.mark.sqlite_only
def test_a_full_disk_leaves_no_part_of_an_import(library, cooling, database, monkeypatch):
    """SQLite rolls back by itself when the disk is full, and would commit each later insert."""

    def stored():
        with closing(sqlite3.connect(database)) as connection:
            return list(connection.iterdump())

    with closing(sqlite3.connect(database)) as connection:
        connection.execute("""
            CREATE TRIGGER filling AFTER INSERT ON resource WHEN (SELECT count(*) FROM resource) > 150
            BEGIN SELECT RAISE(ROLLBACK, 'database or disk is full'); END
        """)
    before = stored()
    monkeypatch.setattr(records, "_ROWS_AT_ONCE", 10)
    monkeypatch.setattr("fmeagraph.shelf.touched", lambda *_: None)  # As for a large import.
    with pytest.raises(StorageError, match="disk is full"):
        library.import_files(*UNDERPASS, project="cooling")
    assert stored() == before


def test_a_fault_of_the_database_spoils_the_whole_batch(library, cooling, database):
    if database.startswith("postgresql"):
        import psycopg

        with psycopg.connect(database) as connection:
            connection.execute("ALTER TABLE project ADD CONSTRAINT disk CHECK (name <> 'b')")
    else:
        with closing(sqlite3.connect(database)) as connection:
            connection.execute("""
                CREATE TRIGGER filling AFTER INSERT ON project WHEN new.name = 'b'
                BEGIN SELECT RAISE(ROLLBACK, 'database or disk is full'); END
            """)

    def heedless():
        with library.transaction() as batch:
            for name in "abc":
                with suppress(StorageError):
                    batch.create_project(name)

    with pytest.raises(StorageError, match="disk"):
        heedless()
    fields = " ".join(f'{it}: createProject(name: "{it}") {{ name }}' for it in "abc")
    (error,) = execute(library, f"mutation {{ {fields} }}")["errors"]
    assert error["extensions"]["code"] == "STORAGE"
    assert library.project_names() == ["cooling"]


def test_rows_that_postgresql_refuses_leave_no_part_of_an_import(postgres):
    import psycopg

    url = postgres.new_schema("refusing")
    library = Library(url)
    library.import_files(*COOLING, project="cooling")
    with psycopg.connect(url) as connection:
        connection.execute("ALTER TABLE resource ADD CHECK (id NOT LIKE 'row-%') NOT VALID")
    with pytest.raises(StorageError, match=r"violates check.*Nothing was stored") as refusal:
        library.import_files(*DOOR, project="door")
    assert "@id" not in str(refusal.value)
    assert library.project_names() == ["cooling"]
