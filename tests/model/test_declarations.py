"""A new entity and a new field need nothing but their declaration in `entities.py`."""

import shutil
import subprocess
import sys
from pathlib import Path

import fmeagraph

from support import ROOT

TOY_ENTITY = '''

@entity(Lifetime.DECISION, owner="item")
class Sticker(Entity):
    """A toy."""

    item: OfItem
    slogan: A[str, Term("What it says.")]
    about: A[str | None, Term("The mode that it warns of.", "FailureMode", "warnsOf")] = None
'''
ITEM_END = '    standalone: Standalone = None\n    aliases: Aliases = ()\n\n\n@entity(Lifetime.USE, owner="item")\nclass Function('
TOY_FIELD = '    colour: A[str | None, Term("A toy.")] = None\n'


def test_a_toy_entity_and_field_go_through_import_delete_copy_revert_and_rdf(tmp_path):
    package = tmp_path / "fmeagraph"
    shutil.copytree(Path(fmeagraph.__file__).parent, package)
    shutil.copytree(ROOT / "ontology", package / "ontology", dirs_exist_ok=True)
    entities = package / "model" / "entities.py"
    source = entities.read_text("utf-8")
    assert source.count(ITEM_END) == 1
    source = source.replace(ITEM_END, TOY_FIELD + ITEM_END)
    source = source.replace(
        '\n\n@entity(Lifetime.DECISION, owner="about"',
        TOY_ENTITY + '\n\n@entity(Lifetime.DECISION, owner="about"',
        1,
    )
    entities.write_text(source, "utf-8")
    shutil.copy(Path(__file__).with_name("toy_journey.py"), tmp_path)
    journey = subprocess.run(
        [sys.executable, "toy_journey.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert journey.returncode == 0, journey.stderr
