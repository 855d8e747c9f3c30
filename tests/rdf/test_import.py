"""RDF out and in again. rdflib and pySHACL judge what we write."""

import difflib
import json
import socket

import pyshacl
import pytest
import rdflib
from rdflib.compare import isomorphic

import fmeagraph
from fmeagraph import FmeaError, Library, Upload
from fmeagraph.project import snapshot_of

from roundtrip import graph_of
from support import COOLING, DOOR, FIVE_CLASSES, METHOD, ROOT, UNDERPASS, csv_file, shared

SYNTAXES = {
    "turtle": ("ttl", "turtle"),
    "json-ld": ("jsonld", "json-ld"),
    "n-triples": ("nt", "nt"),
    "rdf-xml": ("rdf", "xml"),
    "trig": ("trig", "trig"),
}
HEAD = """@prefix fmea: <https://w3id.org/fmeagraph/ontology#> . @prefix ex: <http://example.org/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> ."""
SMALL = """
ex:p a fmea:Project ; fmea:name "small" .
ex:sheet a fmea:Worksheet .
ex:pump a fmea:Item ; fmea:name "Pump" .
ex:stops a fmea:FailureMode ; fmea:name "Stops" ; fmea:item ex:pump .
ex:dry a fmea:Effect ; fmea:name "No flow" ; fmea:item ex:pump ; fmea:level "final" .
ex:row a fmea:Row ; fmea:worksheet ex:sheet ; fmea:position 1 ; fmea:item ex:pump ;
    fmea:mode ex:stops ; fmea:effects ( ex:dry ) ; fmea:severity 8 ; fmea:probability 0.25 .
"""


def turtle(text):
    return Upload("in.ttl", (HEAD + text).encode())


def exported(opened, syntax):
    return Upload(f"out.{SYNTAXES[syntax][0]}", opened.to_rdf_text(syntax).encode())


def judged(file, syntax):
    graph = rdflib.Graph()
    dataset = rdflib.Dataset().parse(data=file.content, format=SYNTAXES[syntax][1])
    return graph.addN((*quad[:3], graph) for quad in dataset.quads())


def conforms(graph):
    return pyshacl.validate(graph, shacl_graph=str(ROOT / "ontology" / "shapes.ttl"))[0]


def entities(opened):
    return snapshot_of(opened).graph.entities


@pytest.fixture
def rich(library, cooling):
    """The cooling case with decisions, awkward texts and foreign triples."""
    rows = [["Item", "Failure mode", "Probability", "Note"],
            ["پمپ", 'a """ \\ <b> &amp; .\n\t@prefix 泵 😀"', "0.12345678901234566", "x"]]  # fmt: skip
    library.import_files(csv_file(rows), project="cooling", mission_time=1e-7)
    with library.edit("cooling") as edit:
        edit.unlink(cooling.failure("Pump B: No 400 V output", "cause").id)
        edit.set_gate(cooling.failure("No pump delivers", "mode").id, "1oo2")
        seizures = [it.id for it in cooling.failures("cause") if it.name == "Pump seizes"]
        edit.declare_group("Bearings", seizures, "beta-factor", [0.1])
        edit.create_action(seizures[0], "Line one\r\nline two", owner="Quality")
        edit.set_costs(seizures[0], frequency=(0.1, 0.2, 0.5))
    pump = cooling.iri + cooling.item("Pump A").id
    notes = f"""<{pump}> a ex:Asset ; ex:tag "P-101"@en, "007"^^xsd:integer, " a\\r\\n " ;
        ex:maker [ ex:name "Acme" ; ex:sites ( 1 2 1 ) ], [ ] . ex:plant ex:has <{pump}> ."""
    return library.import_files(turtle(notes), project="cooling").project


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_export_then_import_is_isomorphic(rich, syntax, tmp_path):
    file = exported(rich, syntax)
    again = Library(tmp_path / "other.db").import_files(file, project="cooling")
    assert again.notes == ()
    assert isomorphic(judged(file, syntax), judged(exported(again.project, syntax), syntax))
    assert isomorphic(judged(file, syntax), rich.to_rdf())
    assert graph_of(again.project) == graph_of(rich)
    assert conforms(judged(file, syntax))


@pytest.mark.parametrize(
    "files",
    [UNDERPASS, DOOR, [ROOT / "examples/open-psa/cooling-tree.xml"], *([it] for it in METHOD.iterdir())],
    ids=lambda files: files[0].name,
)  # fmt: skip
def test_every_example_comes_back_whole_and_fits_the_shapes(files):
    scheme = FIVE_CLASSES if files[0].name.startswith("motor") else None
    opened = fmeagraph.load(*files, scheme=scheme)
    assert entities(fmeagraph.load(exported(opened, "turtle"))) == entities(opened)
    assert conforms(opened.to_rdf())


def test_the_public_worksheets_come_back_whole():
    for path in shared("worksheets").iterdir():
        if path.suffix != ".json":
            opened = fmeagraph.load(path)
            assert entities(fmeagraph.load(exported(opened, "n-triples"))) == entities(opened), path


def test_turtle_is_stable_and_a_change_shows_in_its_own_lines(library, cooling):
    assert fmeagraph.load(*COOLING).to_turtle() == fmeagraph.load(*COOLING[::-1]).to_turtle()
    with library.edit("cooling") as edit:
        edit.set_ratings(cooling.rows()[0].id, severity=3)
    lines = (it.to_turtle().splitlines() for it in (cooling, library.project("cooling")))
    assert [it for it in difflib.ndiff(*lines) if it[0] in "+-"] == [
        f"-     fmea:severity {cooling.rows()[0].severity} ;",
        "+     fmea:severity 3 ;",
        "+     fmea:imported (",
        f'+         [ fmea:label "severity" ; fmea:text "{cooling.rows()[0].severity}" ]',
        "+     ) ;",
    ]


def test_foreign_triples_survive_edits_imports_and_a_new_name(library, rich):
    ex = rdflib.Namespace("http://example.org/")
    assert not library.import_files(exported(rich, "turtle"), project="cooling").changed
    with library.edit("cooling") as edit:
        edit.rename(rich.item("Pump A").id, "Duty pump")
    edited = library.import_files(*COOLING, project="cooling").project
    copy = library.import_files(exported(edited, "json-ld"), project="copy").project
    for opened in (edited, copy):
        pump, graph = rdflib.URIRef(opened.iri + opened.item("Duty pump").id), opened.to_rdf()
        assert rdflib.Literal("P-101", "en") in graph.objects(pump, ex.tag)
        assert (ex.plant, ex.has, pump) in graph
        assert len(list(graph.objects(pump, ex.maker))) == 2
    source = copy.failure("Pump A: No 400 V output".replace("Pump A", "Duty pump"), "cause").id
    with library.edit("copy") as edit:
        edit.unlink(source)
    assert [k.status for k in library.project("copy").links() if k.source.id == source] == [
        "rejected"
    ]


def test_additions_can_be_imported_twice(library, cooling):
    notes = turtle(f"<{cooling.iri}project> ex:by [ ex:steps ( 1 1 1 2 ) ] .")
    assert library.import_files(notes, project="cooling").changed
    assert not library.import_files(notes, project="cooling").changed


def test_a_library_goes_through_trig(library, rich, tmp_path):
    library.import_files(*DOOR, project="در / door")
    library.create_project("empty")
    other = Library(tmp_path / "other.db")
    other.import_projects(Upload("all.trig", library.to_trig().encode()))
    assert other.project_names() == ["cooling", "empty", "در / door"]
    ours, theirs = (
        rdflib.Dataset().parse(data=it.to_trig(), format="trig") for it in (library, other)
    )
    for name in other.project_names():
        iri = rdflib.URIRef(library.project(name).iri)
        assert len(ours.graph(iri)) > 1
        assert isomorphic(ours.graph(iri), theirs.graph(iri))


def test_one_bad_project_keeps_the_whole_file_out(library, cooling, tmp_path):
    library.import_files(*DOOR, project="door")
    head, _, tail = library.to_trig().rpartition("fmea:severity 7")
    other = Library(tmp_path / "other.db")
    with pytest.raises(FmeaError, match="from 1 to 10"):
        other.import_projects(Upload("all.trig", f"{head}fmea:severity 70{tail}".encode()))
    assert other.project_names() == []


def test_another_project_is_not_replaced_unasked(library, cooling):
    with pytest.raises(FmeaError, match='would replace all of "cooling"'):
        library.import_files(turtle(SMALL), project="cooling")
    report = library.import_files(turtle(SMALL), project="cooling", replaces="cooling")
    assert [it.kind for it in report.changes] == ["added"] + ["removed"] * len(cooling.rows())


def test_rdf_that_another_tool_wrote():
    opened = fmeagraph.load(turtle(SMALL.replace("ex:p a", "ex:project a")))
    [effect] = opened.rollup().end_effects
    assert (opened.name, effect.name, effect.severity, effect.probability) == (
        "small",
        "No flow",
        8,
        0.25,
    )
    pump = rdflib.URIRef(opened.iri + opened.item("Pump").id)
    assert str(opened.to_rdf().value(pump, rdflib.OWL.sameAs)) == "http://example.org/pump"


@pytest.mark.parametrize(
    ("old", "new", "message", "is_shacl"),
    [
        ("severity 8", "severity 11", "Row 1 <http://example.org/row>: fmea:severity is '11'. Give at most one whole number from 1 to 10", True),
        ("severity 8", "severity 8, 9", "at most one", True),
        ("severity 8", "severity 'high'", "whole number", True),
        ("severity 8", "severity 'x'^^xsd:integer", "whole number", True),
        ("0.25", "1.5", "from 0 to 1", True),
        ("0.25", "'NaN'^^xsd:double", "from 0 to 1", False),
        ('fmea:name "Stops" ;', "", "fmea:name is missing", True),
        ('"Stops"', '"Stops"@en', "without a language tag", True),
        ('"final"', '"last"', "local, next, final", True),
        ("fmea:mode ex:stops", "fmea:mode ex:dry", "one FailureMode", True),
        ("( ex:dry )", "ex:dry", "one list", True),
        ("( ex:dry )", "( ex:dry ex:gone )", "each member", True),
        ("fmea:position 1", "fmea:position 1 ; fmea:otherColumns ( [ fmea:label 'a' ] )", "one label and one text", True),
        ("fmea:severity", "fmea:severty", 'Did you mean "severity"', False),
        ("a fmea:Item", "a fmea:Itme", 'Did you mean "Item"', False),
        ("ex:pump a fmea:Item ;", "ex:pump", "none of our classes", False),
        ('"Pump"', '"Pump" ; fmea:parent ex:pump', "loop", False),
        ('"Pump"', '" "', "empty", False),
        ("fmea:mode ex:stops ;", "", "No row uses it", False),
        ('"Stops" ;', '"Stops" ; fmea:leadsTo ex:stops ;', "No row says", False),
        ("fmea:position 1", "fmea:position 1 ; fmea:gate 'XOR'", "gate", False),
        ('"small"', '"small" ; fmea:scheme "pyproject.toml"', "not TOML", False),
        ("ex:sheet a", "ex:q a fmea:Project . ex:sheet a", "second project", False),
        ("severity 8", "severity '8'^^xsd:int", "of the type xsd:int", True),
        ("ex:sheet a", "ex:g a fmea:DeclaredGroup ; fmea:name 'G' ; fmea:model 'mgl' ; fmea:members ( ex:stops ) . ex:sheet a", "fmea:factors is missing", True),
        ("ex:sheet a", "ex:g a fmea:DeclaredGroup ; fmea:name 'G' ; fmea:model 'mgl' ; fmea:members ( ex:stops ) ; fmea:factors () . ex:sheet a", "lacks", False),
        ("ex:sheet a", "ex:r a fmea:Reuse ; fmea:originProject 'a' ; fmea:originResource 'a b' ; fmea:originLabel 'a' ; fmea:originRevision 1 ; fmea:time '' . ex:sheet a", "is no id", False),
        ("ex:sheet a", "ex:sheet a a", "in.ttl is not turtle.*line", False),
    ],
)  # fmt: skip
def test_bad_rdf_gets_a_message(library, old, new, message, is_shacl):
    bad = turtle(SMALL.replace(old, new))
    with pytest.raises(FmeaError, match=message):
        library.import_files(bad, project="p")
    assert library.project_names() == []
    assert not is_shacl or not conforms(rdflib.Graph().parse(data=bad.content))


@pytest.mark.parametrize("bad", ["0", "11", "5.5", "ex:five", "5, 6"])
def test_one_bad_value_among_many_rows_is_found(bad):
    rows = (
        f"ex:r{n} a fmea:Row ; fmea:worksheet ex:sheet ; fmea:position {n} ; fmea:item ex:pump ;"
        f" fmea:detection {bad if n == 77 else n % 10 + 1} ."
        for n in range(2, 200)
    )
    with pytest.raises(FmeaError, match="Row 77 .*fmea:detection"):
        fmeagraph.load(turtle(SMALL + "\n".join(rows)))


@pytest.mark.parametrize(
    "entry",
    ['"severty": 4', '"odd key": 4', '"x:odd": {"@id": "x:a b"}', '"x:odd": {"@value": "a", "@language": "odd_US"}'],
)  # fmt: skip
def test_a_json_entry_does_not_vanish(cooling, entry):
    text = cooling.to_rdf_text("json-ld").replace('"severity": 4', entry)
    with pytest.raises(FmeaError, match="severty|odd|a b"):
        fmeagraph.load(Upload("a.jsonld", text.encode()))


def test_a_file_cannot_make_us_open_anything(tmp_path):
    (tmp_path / "secret").write_text("{}")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        for place in (
            f"http://127.0.0.1:{listener.getsockname()[1]}/",
            (tmp_path / "secret").as_uri(),
        ):
            for context in (place, [{"@import": place}], {"a": {"@id": "x:a", "@context": place}}):
                document = json.dumps({"@context": context, "a": {}}).encode()
                with pytest.raises(FmeaError, match="is not loaded"):
                    fmeagraph.load(Upload("a.jsonld", document))
            xml = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{place}">]><rdf:RDF>&e;</rdf:RDF>'
            with pytest.raises(FmeaError, match="entity"):
                fmeagraph.load(Upload("a.rdf", xml.encode()))
            assert fmeagraph.load(turtle(f"{SMALL} ex:p <{rdflib.OWL.imports}> <{place}> .")).rows()
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_rdf_xml_refuses_what_xml_cannot_hold():
    opened = fmeagraph.load(csv_file([["Item", "Failure mode"], ["Pump", "a\x1bb"]]))
    with pytest.raises(FmeaError, match="Choose another format"):
        opened.to_rdf_text("rdf-xml")
    assert fmeagraph.load(exported(opened, "turtle")).rows()[0].mode == "a\x1bb"


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_file_is_known_by_its_content(cooling, syntax):
    content = b"\xef\xbb\xbf" + cooling.to_rdf_text(syntax).replace("\n", "\r\n").encode()
    assert entities(fmeagraph.load(Upload("download", content))) == entities(cooling)


def test_the_commands(run, cooling, tmp_path):
    run("export", "--all", "-o", "all.trig")
    assert "cooling" in run("import", "all.trig", "--db", "other.db").out
    run("export", "-p", "cooling", "--db", "other.db", "-o", "cooling.xml")
    answer = run("fault-tree", "cooling.xml", "--top", "Reactor overheats", "--format", "json")
    assert json.loads(answer.out)["probability"] == pytest.approx(0.00329728024)
    assert "--project" in run("import", COOLING[0], status=1).err
    assert "sh:targetClass fmea:Row" in run("ontology", "shapes").out


def test_a_name_that_is_changed_by_hand_changes_on_every_row():
    opened = fmeagraph.load(
        csv_file([["Item", "Failure mode", "Cause"], ["A", "Stops", "x"], ["A", "stops", "y"]])
    )
    text = opened.to_turtle().replace('fmea:name "Stops"', 'fmea:name "Jams"')
    assert [row.mode for row in fmeagraph.load(Upload("a.ttl", text.encode())).rows()] == [
        "Jams"
    ] * 2


def test_triples_that_a_rewording_leaves_behind_are_named(library, cooling):
    library.import_files(
        turtle(f"<{cooling.iri}{cooling.failure('Impeller worn').id}> ex:a 1 ."), project="cooling"
    )
    edited = Upload(COOLING[2].name, COOLING[2].read_bytes().replace(b"Impeller worn", b"Erosion"))
    assert 'triples are about "Impeller worn"' in " ".join(
        library.import_files(edited, project="cooling").notes
    )
