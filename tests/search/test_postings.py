"""Texts are cut into pieces for speed. That must give the terms of each text read whole."""

import csv
from dataclasses import fields

from fmeagraph.search.cards import Card
from fmeagraph.search.postings import postings_of
from fmeagraph.search.terms import BADNESS, CARD_SHIFT, LENGTH_BITS, piece

from support import ROOT

ODD = [
    "does not",
    "open",
    "fails to-open",
    "no  flow",
    "P-101 leaks",
    "泵 泄漏",
    "Läuft nicht",
    "- -",
]


def card(text):
    blank = {it.name: [] for it in fields(Card)}
    return Card(**blank | {"id": text, "item": text, "mode": None, "badness": 0})


def test_pieces_add_up_to_their_text():
    with (ROOT / "benchmarks" / "data" / "worksheets-tuning.csv").open(encoding="utf-8") as file:
        texts = [*ODD, *dict.fromkeys(it for row in csv.reader(file) for it in row if it)]
    found = {
        (term, it >> CARD_SHIFT, it % 2**LENGTH_BITS)
        for term, own in postings_of(enumerate(map(card, texts))).items()
        if term not in BADNESS
        for it in own.tolist()
    }
    assert found == {
        (term, number, min(whole.length, 2**LENGTH_BITS - 1))
        for number, whole in enumerate(map(piece, texts))
        for term in whole.terms
    }
