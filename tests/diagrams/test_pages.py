"""Large trees in parts."""

import io
import re

import pypdf

import fmeagraph

from support import COOLING
from trees import gates, mef


def large():
    shapes = {"Top": ("or", *(f"G{n}" for n in range(6)))}
    shapes |= {f"G{n}": ("and", "Shared", *(f"E{n}x{k}" for k in range(12))) for n in range(6)}
    events = {f"E{n}x{k}": 0.5 for n in range(6) for k in range(12)}
    return fmeagraph.load_mef(mef(gates(**shapes, Shared=("not", "E0x0")), **events))


def test_a_depth_limit_leaves_transfer_symbols():
    dot = large().fault_tree_diagram(depth=1).dot
    assert (dot.count("shape=triangle"), "E0x1" in dot) == (6, False)


def test_pages_hold_every_event_and_point_at_each_other():
    pages = [page.dot for page in large().fault_tree_pages()]
    assert len(set(re.findall(r"E\dx\d+", "".join(pages)))) == 72
    pointed = {int(number) for number in re.findall(r">p\. (\d+)<", "".join(pages))}
    assert pointed >= set(range(2, len(pages) + 1)) > set()


def test_the_pdf_has_those_pages_with_their_text():
    pages = large().fault_tree_pages(depth=1)
    book = pypdf.PdfReader(io.BytesIO(fmeagraph.to_pdf(pages)))
    assert len(book.pages) == len(pages) == 8
    assert "page 2 of 8" in " ".join(book.pages[1].extract_text().split())


def test_the_leading_cut_sets_are_marked():
    dot = fmeagraph.load(*COOLING).fault_tree_diagram("Reactor overheats", highlight=2).dot
    assert sorted(re.findall(r"Cut set (\d)", dot)) == ["1", "2", "2"]


def test_a_gate_that_the_cut_set_does_not_trip_is_not_marked():
    model = fmeagraph.load_mef(mef(gates(Top=("or", "A", "G"), G=("and", "A", "B")), A=0.1, B=0.1))
    boxes = [
        line
        for line in model.fault_tree_diagram(highlight=1).dot.splitlines()
        if "shape=box" in line
    ]
    marked = [re.search(r">(\w+)</FONT>", it)[1] for it in boxes if 'color="#b3261e"' in it]
    assert set(marked) == {"Top", "A"}
