"""The script that `test_declarations` runs on a copy of the package that declares the toys."""

from dataclasses import replace

from fmeagraph import Library, Upload
from fmeagraph.editing.editor import advance, state_of
from fmeagraph.model.entities import Item, Sticker
from fmeagraph.model.incremental.graph import with_changes
from fmeagraph.project import snapshot_of

SHEET = "Item,Failure mode,Severity\nPump,Leaks,4\nPump,Stops,7\nFan,Hums,2"


def toys(name):
    """Return each sticker with its item's colour and its mode, as a fresh library reads them."""
    graph = snapshot_of(Library("toys.db").project(name)).graph
    return [
        (
            sticker.slogan,
            graph.get(Item, sticker.item).colour,
            sticker.about and graph.entities[sticker.about].name,
        )
        for sticker in graph.all(Sticker)
    ]


library = Library("toys.db")
project = library.import_files(Upload("a.csv", SHEET.encode()), project="p").project
pump, leaks = project.item("Pump").id, project.failure("Leaks").id
with library.edit("p") as edit:
    graph = state_of(edit)
    sticker = Sticker("sticker-000000000001", pump, "Wet!", leaks)
    red_pump = replace(graph.get(Item, pump), colour="red")
    advance(edit, with_changes(graph, {sticker.id: sticker, pump: red_pump}))
WHOLE = [("Wet!", "red", "Leaks")]
assert toys("p") == WHOLE, "stored"

with_toys = library.import_files(Upload("a.csv", SHEET.replace("4", "5").encode()), project="p")
assert toys("p") == WHOLE, "imported"

library.reuse("p", project="copy", item="Pump")
assert toys("copy") == WHOLE, "copied"

library.import_files(Upload("p.ttl", with_toys.project.to_turtle().encode()), project="from RDF")
assert toys("from RDF") == WHOLE, "through RDF"

with library.edit("p") as edit:
    edit.delete(leaks)
assert toys("p") == [("Wet!", "red", None)], "its mode deleted"
with library.edit("p") as edit:
    edit.delete(pump, cascade=True)
assert toys("p") == [], "its owner deleted"

library.revert("p", with_toys.project.revision)
assert toys("p") == WHOLE, "reverted"
