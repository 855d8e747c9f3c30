"""Keeps the triples that are not in our vocabulary."""

from collections import Counter
from collections.abc import Iterable

import networkx as nx

from ..model.entities import Cell, ForeignTriples
from ..model.ids import digest
from .triples import OWN, Triple, by_subject

_ROUNDS = 8


def foreign_entities(triples: Iterable[Triple], base: str) -> list[ForeignTriples]:
    def relative(term: str) -> str:
        return OWN + term[len(base) + 1 :] if term.startswith(f"<{base}") else term

    own = by_subject((relative(s), relative(p), relative(o)) for s, p, o in triples)
    return [
        ForeignTriples(
            f"foreigntriples-{digest(subject)}", subject, tuple(Cell(*it) for it in said)
        )
        for subject, said in own.items()
    ]


def with_steady_labels(triples: list[Triple], project: str, known: list[Triple]) -> list[Triple]:
    """Name blank nodes after what is said of them, and leave out the clusters that `known` has.

    So an export does not change from one import to the next, and a file can be imported twice.
    """
    touching: dict[str, list[Triple]] = {}
    clusters: nx.Graph[str] = nx.Graph()
    for triple in triples:
        blanks = [term for term in triple if term.startswith("_:")]
        nx.add_path(clusters, blanks)
        for blank in blanks:
            touching.setdefault(blank, []).append(triple)
    marks = dict.fromkeys(touching, "")
    for _ in range(_ROUNDS):
        marks = {
            blank: digest(
                sorted([("" if t == blank else marks.get(t, t)) for t in it] for it in own)
            )
            for blank, own in touching.items()
        }
    order = {blank: (marks[blank], place) for place, blank in enumerate(touching)}
    labels, seen = dict[str, str](), Counter[str]()
    for cluster in nx.connected_components(clusters):
        seen[mark := digest(project, sorted(marks[it] for it in cluster))] += 1
        for place, blank in enumerate(sorted(cluster, key=order.__getitem__)):
            labels[blank] = f"_:b{digest(mark, seen[mark])}-{place}"
    had = {term for triple in known for term in triple if term.startswith("_:")}
    named = ((labels.get(s, s), p, labels.get(o, o)) for s, p, o in triples)
    return [triple for triple in named if had.isdisjoint(triple)]
