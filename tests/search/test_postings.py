"""Texts are cut into pieces, or passed over, for speed. That must give the same postings."""

import csv
import random
from dataclasses import fields

from fmeagraph.search.cards import Card
from fmeagraph.search.postings import differing, postings_of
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


def card(text, **others):
    blank = {it.name: [] for it in fields(Card)}
    return Card(**blank | {"id": text, "item": text, "mode": None, "badness": 0} | others)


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


def test_the_difference_of_cards_is_that_of_their_postings():
    rng, texts = random.Random(0), [*ODD, "pump leaks", "pump stops", "seal " * 40]

    def drawn():
        lists = {it: rng.choices(texts, k=rng.randrange(4)) for it in ("causes", "effects")}
        return card(rng.choice(texts), badness=rng.randrange(3), **lists)

    def pairs(postings):
        return {(term, it) for term, own in postings.items() for it in own.tolist()}

    for _ in range(200):
        old, new = ([(it, drawn()) for it in range(3) if rng.random() < 0.7] for _ in range(2))
        assert pairs(differing(old, new)) == pairs(postings_of(old)) ^ pairs(postings_of(new))
