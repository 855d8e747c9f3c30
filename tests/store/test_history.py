import json
import random
from contextlib import suppress
from pathlib import Path

import pytest
from pytest import approx

from fmeagraph import ConflictError, FmeaError, Library, NotFoundError, Upload
from fmeagraph.analysis.snapshot import Snapshot
from fmeagraph.api import execute
from fmeagraph.model.graph import Graph
from fmeagraph.project import Project, snapshot_of
from fmeagraph.store import records

from support import COOLING, DOOR, METHOD, UNDERPASS, sheet


def entities(opened):
    return snapshot_of(opened).graph.entities


def rate(library, name, **ratings):
    with library.edit("cooling", f"Rate {name}") as edit:
        edit.set_ratings(library.project("cooling").failure(name).id, **ratings)


def test_every_revision_comes_back_as_it_was(library, cooling):
    states = [cooling]
    rate(library, "Main breaker trips", probability=0.5)
    states.append(library.project("cooling"))
    states.append(library.import_files(*DOOR, project="cooling").project)
    with library.edit("cooling") as edit:
        edit.delete(cooling.item("Pump B").id, cascade=True)
    states.append(library.project("cooling"))
    states.append(library.revert("cooling", 1))
    assert [it.revision for it in states] == [1, 2, 3, 4, 5]
    for state in states:
        assert entities(Library().project("cooling", state.revision)) == entities(state)
    assert entities(states[-1]) == entities(cooling)
    assert not library.search("wax").hits


def test_a_comparison_has_the_risks_that_moved_elsewhere(library, cooling):
    rate(library, "Batch takes longer", severity=9)
    rate(library, "Exchanger fouled", probability=0.5)
    found = library.compare("cooling", 1)
    [effect] = found.effects
    assert (effect.name, effect.before.severity, effect.after.severity) == (
        "Batch takes longer",
        5,
        9,
    )
    assert (effect.before.probability, effect.after.probability) == approx(
        (1 - 0.98 * 0.99, 1 - 0.5 * 0.99)
    )
    assert {it.label: (it.before.rpn, it.after.rpn) for it in found.risks} == {
        "Cooling loop: Coolant flow too low": (5 * 5 * 4, 9 * 5 * 4),
        "Pump A: Head too low": (5 * 4 * 7, 9 * 4 * 7),
    }
    assert [(it.field, it.before, it.after) for it in found.rows[0].cells] == [
        ("severity", "5", "9"),
        ("probability", "0.02", "0.5"),
        ("resulting_rpn", str(5 * 5 * 4), str(9 * 5 * 4)),
        ("resulting_action_priority", "L", "H"),
    ]
    assert [it.field for it in library.compare("cooling").rows[0].cells] == ["probability"]


def test_a_comparison_has_what_is_in_no_row(library, cooling):
    with library.edit("cooling") as edit:
        edit.set_gate(cooling.failure("No pump delivers", "mode").id, "OR")
        edit.unlink(cooling.failure("Pump B: No 400 V output", "cause").id)
        edit.set_mission_time(100)
    found = library.compare("cooling")
    assert sorted((it.subject, it.before, it.after) for it in found.others) == [
        ("gate", None, "OR"), ("link", "linked", "rejected"), ("setting", None, "100 h"),
    ]  # fmt: skip
    pump = next(it for it in found.risks if it.label == "Pump A: Pump stops")
    assert (pump.before.single_point_for, pump.after.single_point_for) == (
        (),
        ("Reactor overheats",),
    )
    notes = library.import_files(
        Upload("old.ttl", cooling.to_turtle().encode()), project="cooling"
    ).notes
    assert any(it.startswith("The gate removed: Pump set: No pump delivers") for it in notes)


def test_who_changed_one_thing(library, cooling):
    rate(Library(author="Ann"), "Impeller worn", detection=1)
    rate(Library(author="Bo"), "Main breaker trips", detection=1)
    log = library.revisions("cooling", of=cooling.failure("Head too low").id)
    assert [(it.number, it.author) for it in log] == [(1, "tester"), (2, "Ann")]


def test_baselines(library, cooling):
    library.create_baseline("cooling", "Design freeze")
    rate(library, "Impeller worn", detection=1)
    assert library.project("cooling", "Design freeze").revision == 1
    assert [it.baselines for it in library.revisions("cooling")] == [("Design freeze",), ()]
    for name in ("Design freeze", "7"):
        with pytest.raises(FmeaError, match="already|no number"):
            library.create_baseline("cooling", name)
    for revision in (0, 3, -1, 10**30, "Desing freeze"):
        with pytest.raises(NotFoundError, match="Give 1 to 2"):
            library.project("cooling", revision)
    library.delete_baseline("cooling", "Design freeze")
    assert library.revisions("cooling")[0].baselines == ()


def test_a_write_that_expects_another_revision_is_refused(library, cooling):
    rate(library.expecting(1), "Impeller worn", detection=1)
    stale = library.expecting(1)
    for write in (
        lambda: rate(stale, "Impeller worn", detection=2),
        lambda: stale.import_files(*DOOR, project="cooling"),
        lambda: stale.import_files(*DOOR, project="absent"),
        lambda: library.expecting(0).import_files(*DOOR, project="cooling"),
        lambda: stale.revert("cooling", 1),
        lambda: stale.create_baseline("cooling", "A"),
        lambda: stale.reuse("cooling", project="cooling", item="Pump A", name="C"),
        lambda: stale.delete_project("cooling"),
    ):
        with pytest.raises(ConflictError, match="expected"):
            write()
    assert (library.project_names(), library.project("cooling").revision) == (["cooling"], 2)


def test_a_transaction_is_all_or_nothing(library, cooling):
    with pytest.raises(ZeroDivisionError), library.transaction() as batch:
        rate(batch, "Impeller worn", detection=1)
        batch.import_files(*DOOR, project="door")
        assert batch.search("wax").hits
        raise ZeroDivisionError
    rate(Library(), "Impeller worn", detection=2)
    assert (library.project_names(), library.search("wax").total) == (["cooling"], 0)
    assert [
        it.detection for it in library.project("cooling").rows() if it.cause == "Impeller worn"
    ] == [2]
    with library.transaction() as batch:
        rate(batch.expecting(2), "Impeller worn", detection=3)
        with suppress(FmeaError):
            batch.import_files(sheet("Item,Failure mode,Severity\nA,B,11"), project="cooling")
        rate(batch.expecting(2), "Impeller worn", detection=4)
    assert Library().project("cooling").revision == 4


def test_another_writers_edit_is_caught_up_without_loading(library, cooling, monkeypatch):
    other = Library()
    rate(other, "Batch takes longer", severity=9)
    with other.edit("cooling") as edit:
        edit.delete(cooling.failure("Main line blocked").id)
    monkeypatch.delattr(records, "load")
    assert library.project("cooling").rollup() == other.project("cooling").rollup()


def test_the_cache_is_bounded(database):
    small = Library(cache_rows=250)
    for number in range(5):
        small.import_files(*COOLING, project=str(number))
    assert len(small._cache.states()) == 2
    assert [small.project(str(number)).name for number in range(5)] == list("01234")


@pytest.mark.sqlite_only
@pytest.mark.parametrize("seed", range(12))
def test_what_is_recomputed_in_part_equals_a_full_recompute(library, seed):
    rng = random.Random(seed)
    five = [
        sheet(
            "Item,Failure mode,Effect,Severity,Cause,Occurrence,Detection\n"
            + "".join(f"Fan,Stops,Hot,3,C{n},2,2\n" for n in range(3))
        )
    ]
    files = [UNDERPASS, COOLING, DOOR, [METHOD / "landing-gear.csv"], five][seed % 5]
    opened, light = library.import_files(*files, project="p", mission_time=100).project, 0
    for _ in range(12):
        opened.rollup()
        target = rng.choice(
            [*opened.rows(), *opened.failures("end-effect"), *opened.failures("mode")]
        ).id
        field = rng.choice(
            ["severity", "severity", "occurrence", "detection", "probability", "failure_rate"]
        )
        value = rng.choice(
            [None, *([rng.randint(1, 10)] * 3 if "l" not in field else [rng.random() / 100] * 3)]
        )
        with suppress(FmeaError), library.edit("p") as edit:
            edit.set_ratings(target, **{field: value})
        for action in rng.sample(opened.actions(), bool(opened.actions())):
            status, rank = rng.choice(["open", "completed"]), rng.randint(1, 10)
            with library.edit("p") as edit:
                edit.update_action(
                    action.id, status=status, revised_severity=rank, revised_occurrence=11 - rank
                )
        opened = library.project("p")
        light += snapshot_of(opened).rerolled is not None
        full = Project(Snapshot(Graph(dict(entities(opened)))))
        assert (opened.rollup(), opened.rows(), opened.ranking()) == (
            full.rollup(),
            full.rows(),
            full.ranking(),
        )
        assert (opened.criticality(), opened.check()) == (full.criticality(), full.check())
    assert light
    assert entities(Library().project("p")) == entities(opened)


def test_backup_and_restore(library, cooling, tmp_path, run):
    rate(library, "Impeller worn", detection=1)
    library.create_baseline("cooling", "A", 1)
    secret = library.create_token("ci")
    run("backup", "saved.db")
    assert "exists" in run("backup", "saved.db", status=1).err
    rate(library, "Impeller worn", detection=2)
    assert "not empty" in run("restore", "saved.db", status=1).err
    assert "no backup" in run("restore", "absent.db", "--replace", status=1).err
    run("restore", "saved.db", "--replace")
    rate(
        Library(), "Impeller worn", detection=9
    )  # A second revision 3, which the cache must not mistake.
    assert [
        it.detection for it in library.project("cooling").rows() if it.cause == "Impeller worn"
    ] == [9]
    assert entities(library.signed_in(secret).project("cooling", "A")) == entities(cooling)
    assert library.import_files(*DOOR, project="door").changed
    assert library.search("impeller").hits[0].project == "cooling"


def test_watching(library, cooling):
    notices = library.watch("cooling", after=0)
    assert next(notices).revision.number == 1
    rate(Library(author="Ann"), "Impeller worn", detection=1)
    assert next(notices).revision.author == "Ann"
    library.delete_project("cooling")
    assert next(notices).revision is None


def test_the_commands(run, cooling):
    run("create-baseline", "Freeze", "-p", "cooling")
    run("set-values", "Main breaker trips", "probability=0.5", "-p", "cooling")
    assert (
        "expected 1" in run("--expect-revision", "1", "revert", "1", "-p", "cooling", status=1).err
    )
    assert "Freeze" in run("revisions", "-p", "cooling", "--of", "Switchboard").out
    assert "0.003297 → 0.5" in run("compare", "Freeze", "-p", "cooling").out
    old = run(
        "fault-tree",
        "-p",
        "cooling",
        "--revision",
        "Freeze",
        "--top",
        "Reactor overheats",
        "--format",
        "json",
    )
    assert json.loads(old.out)["probability"] == approx(0.00329728024)
    run("revert", "Freeze", "-p", "cooling")
    assert "no difference" in run("compare", "1", "3", "-p", "cooling").out


def test_graphql(library, cooling):
    cause = cooling.failure("Impeller worn").id
    step = 'setRatings(project: "cooling", id: "%s", detection: %d, expectedRevision: 1) { id }'
    failed = execute(library, f"mutation {{ a: {step % (cause, 1)} b: {step % (cause, 11)} }}")
    assert (failed["data"], "extensions" in failed, library.project("cooling").revision) == (
        None,
        False,
        1,
    )
    done = execute(library, f"mutation {{ a: {step % (cause, 1)} b: {step % (cause, 2)} }}")
    assert done["extensions"] == {"revisions": {"cooling": 3}}
    assert execute(library, f"mutation {{ {step % (cause, 3)} }}")["errors"][0]["extensions"] == {
        "code": "CONFLICT"
    }
    execute(
        library,
        'mutation { createBaseline(project: "cooling", name: "A", revision: 2) { number } revert(project: "cooling", revision: 1) { revision } }',
    )
    answer = execute(
        library,
        """{ project(name: "cooling", baseline: "A") {
        revisions { totalCount } comparison { risks { nodes { before { rpn } after { rpn } } } }
    } }""",
    )["data"]["project"]
    assert answer["revisions"]["totalCount"] == 2
    assert answer["comparison"]["risks"]["nodes"] == [
        {"before": {"rpn": 140}, "after": {"rpn": 20}}
    ]
    assert library.project("cooling").revision == 4


def numbers(library, of, name="cooling"):
    return [it.number for it in library.revisions(name, of=of)]


def test_the_log_of_a_thing_has_its_deletion_its_links_and_what_is_under_it(library, cooling):
    cause = cooling.failure("Main line blocked")
    with library.edit("cooling") as edit:
        edit.delete(cause.id)
    linked = cooling.failure("No pump delivers", "cause").id
    with library.edit("cooling") as edit:
        edit.unlink(linked)
    rate(library, "Impeller worn", occurrence=9)
    assert numbers(library, cause.id) == numbers(library, "main line BLOCKED") == [1, 2]
    assert numbers(library, linked) == [1, 3]
    assert numbers(library, cooling.item("Pump set").id) == [1, 3, 4]
    with pytest.raises(NotFoundError, match="never had"):
        numbers(library, "Nothing")


def test_a_row_put_in_above_is_no_change(library):
    for rows in ("P,Stops", "Q,Leaks\nP,Stops"):
        stored = library.import_files(sheet(f"Item,Failure mode\n{rows}"), project="p").project
    assert numbers(library, stored.failure("Stops").id, "p") == [1]
    assert numbers(library, stored.failure("Leaks").id, "p") == [2]


def test_a_comparison_has_kinds_titles_and_each_row_s_own_risk(library):
    head = (
        "Item,Failure mode,Cause,S,O,D,Prevention control,Detection control\nP,Stops,Wear,9,9,9,,"
    )
    library.import_files(sheet(f"Draft\n{head}\nP,Stops,Dust,9,2,2,Look,"), project="p")
    library.import_files(
        sheet(f"Released\n{head}\nP,Stops,Dust,9,8,2,,Look\nP,Leaks,Age,2,3,4,,"), project="p"
    )
    found = library.compare("p")
    changed, added = ({it.field: (it.before, it.after) for it in row.cells} for row in found.rows)
    assert changed == {
        "prevention_control": ("Look", None),
        "detection_control": (None, "Look"),
        "occurrence": ("2", "8"),
        "resulting_rpn": ("36", "144"),
        "resulting_action_priority": ("L", "H"),
    }
    assert (added["severity"], added["resulting_rpn"]) == ((None, "2"), (None, "24"))
    assert any("Released" in it.after for it in found.others)


def test_a_damaged_backup_replaces_nothing(library, cooling, tmp_path):
    library.backup(saved := tmp_path / "saved.db")
    saved.write_bytes(saved.read_bytes().replace(b'"Main breaker trips"', b'XMain breaker trips"'))
    with pytest.raises(FmeaError, match="damaged. Nothing is restored"):
        library.restore(saved, replace=True)
    assert entities(Library().project("cooling")) == entities(cooling)


def test_an_error_after_a_write_says_that_it_is_stored(library, cooling):
    mode = cooling.failure("Head too low").id
    [error] = execute(
        library,
        """mutation($mode: ID!) { createCause(project: "cooling", mode: $mode, name: "Rust") {
        paths(to: "Nothing") { totalCount } } }""",
        {"mode": mode},
    )["errors"]
    assert error["extensions"] == {"code": "NOT_FOUND", "stored": True}
    assert (
        library.revisions("cooling")[-1].summary == 'Create cause "Rust" of "Pump A: Head too low"'
    )


def test_a_watcher_ahead_of_the_log_starts_again(library, cooling):
    notices = library.watch("cooling", after=42)
    assert [next(notices).revision, next(notices).revision.number] == [None, 1]


def test_origin_changes_are_of_the_revision_and_never_hidden(library, cooling):
    library.create_project("copy")
    library.reuse("cooling", project="copy", item="Pump A")
    rate(library, "Impeller worn", occurrence=9)
    assert [len(library.origin_changes("copy", at)) for at in (1, 2)] == [0, 1]
    with pytest.raises(FmeaError, match="not for the origin"):
        library.signed_in(library.create_token("t", projects="copy")).origin_changes("copy")


@pytest.mark.sqlite_only
def test_a_database_that_disappears_is_not_empty(library, cooling, database):
    library.ping()
    Path(database).unlink()
    for use in (library.project_names, lambda: library.create_project("p")):
        with pytest.raises(FmeaError, match="is gone"):
            use()
