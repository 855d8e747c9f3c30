"""From RDF statements to a project's resources."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import pyoxigraph as ox

from ..model.build.linking import relink
from ..model.customers import split_customer
from ..model.declarations import DECLARATIONS, Property, class_name, properties
from ..model.edges import chain_steps
from ..model.entities import (
    FORMAT_VERSION,
    PROJECT_ID,
    Cause,
    Cell,
    Citation,
    DeclaredGroup,
    Entities,
    Entity,
    ForeignTriples,
    Item,
    Link,
    LinkOrigin,
    Named,
    ProjectRecord,
    Row,
)
from ..model.errors import FmeaError
from ..model.graph import Graph, texts_of
from ..model.hierarchy import names_of
from ..model.ids import ID, group_id, new_id
from ..model.integrity import problems
from ..model.references import identified
from ..model.text import choices, name_key, text_key
from . import triples as project
from .foreign import foreign_entities, with_steady_labels
from .parsing import Node, Statements, Term
from .terms import DERIVED, NAMESPACE, OWL, PROJECTS, RDF, project_base
from .triples import Triple, fmea
from .validation import violations

_KINDS: dict[str, type] = {
    NAMESPACE + class_name(kind): kind for kind in DECLARATIONS if kind is not ForeignTriples
}
_TYPE, _FIRST, _REST, _NIL = (RDF + name for name in ("type", "first", "rest", "nil"))
# A reasoner adds these types, and they say nothing new.
_IMPLIED = (f"{NAMESPACE}Failure", f"{NAMESPACE}Cell")
_MOST_PROBLEMS = 10


def stated_name(statements: Statements) -> str | None:
    """Return the name of the graph's project: "" if it has none, and None without a project."""
    kind = ox.NamedNode(f"{NAMESPACE}Project")
    for said in statements.values():
        if kind in said.get(_TYPE, ()):
            return next((it.value for it in said.get(f"{NAMESPACE}name", ())), "")
    return None


def with_additions(graph: Graph, statements: Statements, file: str) -> Graph:
    """Return a project with the triples of a file that holds no project itself."""
    base = project_base(graph.project.name)
    added = [
        (str(subject), f"<{predicate}>", str(value))
        for subject, said in statements.items()
        for predicate, values in said.items()
        for value in values
    ]
    for triple in added:
        is_type = triple[1] == project.TYPE
        if triple[2 if is_type else 1].startswith(f"<{NAMESPACE}"):
            raise FmeaError(
                f"{file} has no fmea:Project, so it can only add triples in other vocabularies, "
                f"not {' '.join(triple)}. Export the project, change that file, and import it."
            )
    known, implied = list(project.foreign(graph)), set(project.derived(graph))
    new = with_steady_labels([it for it in added if it not in implied], graph.project.name, known)
    return Graph({**graph.entities, **{it.id: it for it in foreign_entities(known + new, base)}})


def _without_stale_spellings(entities: Entities) -> Entities:
    """A row's own spelling of a text goes when the text is changed to another."""

    def holds(cell: Cell) -> bool:
        entity = entities.get(cell.label)
        spelt = {text_key(text) for text in (cell.text, split_customer(cell.text)[1])}
        if isinstance(entity, Item):
            return name_key(cell.text) in names_of(entity)
        return not isinstance(entity, Named) or not spelt.isdisjoint(texts_of(entity))

    return entities | {
        it.id: replace(it, spellings=tuple(filter(holds, it.spellings)))
        for it in entities.values()
        if isinstance(it, Row) and it.spellings
    }


class ProjectReader:
    """Reads the one project of a graph, under `name`. Raises `FmeaError`."""

    def __init__(self, statements: Statements, file: str, name: str) -> None:
        self.statements, self.file, self.name = statements, file, name
        self.base = self.old_base = project_base(name)
        self.resources: dict[Node, type] = {}
        self.ids: dict[Term, str] = {}
        self.parts: set[Node] = set()

    def read(self, migrate: Callable[[Entities], Graph]) -> tuple[Graph, list[str]]:
        """Return the project, and notes on what was left out. `migrate` takes an old export."""
        self._refuse(self._classify())
        self._refuse(self._unknown_properties())
        self._refuse(
            (node, f"fmea:{name} {value}. {message}")
            for node, name, value, message in violations(self.statements, self.resources)
        )
        self._identify()
        entities: Entities = {self.ids[it]: self._entity(it) for it in self.resources}
        nodes = {self.ids[node]: node for node in self.resources}
        entities[PROJECT_ID] = self._with_format(Graph(entities).project, nodes[PROJECT_ID])
        self._refuse((nodes[key], problem) for key, problem in problems(Graph(entities)))
        entities = self._renamed(_without_stale_spellings(entities))
        stated = Graph(entities)
        graph = relink(entities) if stated.project.format_version else migrate(entities)
        others, notes = self._others(stated, graph)
        kept = foreign_entities(with_steady_labels(others, self.name, []), self.base)
        return Graph({**graph.entities, **{it.id: it for it in kept}}), notes

    def _with_format(self, record: ProjectRecord, node: Node) -> ProjectRecord:
        """An export that states no format is an old one, unless another tool wrote it."""
        if (record.format_version or 0) > FORMAT_VERSION:
            problem = f"It has format {record.format_version}, which is newer. Upgrade fmeagraph."
            self._refuse([(node, problem)])
        is_old = (record.format_version or 0) < FORMAT_VERSION and node.value.startswith(PROJECTS)
        return replace(record, format_version=None if is_old else FORMAT_VERSION)

    def _refuse(self, found: Iterable[tuple[Node, str]]) -> None:
        lines = [f"{self._told(node)}: {text}" for node, text in islice(found, _MOST_PROBLEMS)]
        if lines:
            raise FmeaError("\n  ".join([f"{self.file} does not fit the model:", *lines]))

    def _told(self, node: Node) -> str:
        said = self.statements[node]
        kind = class_name(self.resources[node]) if node in self.resources else "resource"
        names = (f' "{it.value}"' for it in said.get(f"{NAMESPACE}name", ()))
        places = (f" {it.value}" for it in said.get(f"{NAMESPACE}position", ()))
        return f"The {kind}{next(names, next(places, ''))} {node}"

    def _classify(self) -> Iterator[tuple[Node, str]]:
        for node, said in self.statements.items():
            types = [it.value for it in said.get(_TYPE, ()) if it.value.startswith(NAMESPACE)]
            types = [it for it in types if it not in _IMPLIED]
            if f"{NAMESPACE}Hazard" in types:
                types = [name for name in types if name != f"{NAMESPACE}EndEffect"]
            if unknown := [it[len(NAMESPACE) :] for it in types if it not in _KINDS]:
                offer = choices(unknown[0], map(class_name, _KINDS.values()))
                yield node, f"There is no class fmea:{unknown[0]}. {offer}"
            elif len(types) > 1:
                yield node, "It is of several of our classes. Give it one."
            elif types:
                self.resources[node] = _KINDS[types[0]]
        for node in [it for it, kind in self.resources.items() if kind is ProjectRecord][1:]:
            yield node, "It is a second project in one graph. Give each its own graph, in TriG."

    def _unknown_properties(self) -> Iterator[tuple[Node, str]]:
        known: dict[type, set[str]] = {
            kind: {it.name for it in properties(kind)}
            | {name for name, (owners, _, _) in DERIVED.items() if kind.__name__ in owners}
            for kind in (*_KINDS.values(), Cell)
        }
        for node, said in self.statements.items():
            allowed = known[self.resources.get(node, Cell)]
            for name in (it[len(NAMESPACE) :] for it in said if it.startswith(NAMESPACE)):
                if name not in allowed and node in self.resources:
                    yield node, f"It cannot have fmea:{name}. {choices(name, sorted(allowed))}"
                elif name not in allowed:
                    yield node, f"It has fmea:{name}, but none of our classes. Give it its type."

    def _identify(self) -> None:
        """An IRI that is not one of ours gets an id, and stays as `owl:sameAs`."""
        top = next(node for node, kind in self.resources.items() if kind is ProjectRecord)
        if re.fullmatch(f"{re.escape(PROJECTS)}[^/]+/{PROJECT_ID}", top.value):
            self.old_base = top.value.removesuffix(PROJECT_ID)
        for node in self.resources:
            if ID.fullmatch(key := node.value.removeprefix(self.old_base)):
                self.ids[node] = key
        self.ids[top] = PROJECT_ID
        taken = set(self.ids.values())
        for place, (node, kind) in enumerate(self.resources.items()):
            if node not in self.ids:
                mark = node.value if isinstance(node, ox.NamedNode) else place
                taken.add(self.ids.setdefault(node, new_id(kind, mark, self.name, taken)))

    def _entity(self, node: Node) -> Entity:
        kind, said = self.resources[node], self.statements[node]
        values: dict[str, Any] = {}
        for it in properties(kind):
            value = next(iter(said.get(NAMESPACE + it.name, ())), None)
            if it.is_list:
                values[it.field] = tuple(self._value(it, m) for m in self._members(node, it, value))
            elif value is not None:
                values[it.field] = self._value(it, value)
        entity: Entity = kind(self.ids[node], **values)
        return entity

    def _members(self, owner: Node, property_: Property, node: Term | None) -> Iterator[Term]:
        seen = set()
        while node is not None and node.value != _NIL:
            said = {} if isinstance(node, ox.Literal) else self.statements.get(node, {})
            counts = {key: len(values) for key, values in said.items() if key != _TYPE}
            if isinstance(node, ox.Literal) or node in seen or counts != {_FIRST: 1, _REST: 1}:
                self._refuse([(owner, f"fmea:{property_.name} is a broken list. Write ( a b ).")])
                return
            seen.add(node)
            self.parts.add(node)
            yield next(iter(said[_FIRST]))
            node = next(iter(said[_REST]))

    def _value(self, property_: Property, term: Term) -> Any:
        if property_.term.refers:
            return self.ids[term]
        if not isinstance(term, ox.Literal):
            self.parts.add(term)
            said = self.statements[term]
            return Cell(*(next(iter(said[NAMESPACE + it])).value for it in ("label", "text")))
        if property_.value_type is bool:
            return term.value in ("true", "1")
        return property_.value_type(term.value)

    def _renamed(self, entities: Entities) -> Entities:
        """The ids of links and groups follow from the project's name, so they change with it."""
        entities[PROJECT_ID] = replace(Graph(entities).project, name=self.name)
        renamed: Entities = {}
        for node in self.resources:
            entity = identified(entities[self.ids[node]], self.name)
            if isinstance(entity, DeclaredGroup):
                entity = replace(entity, id=group_id(self.name, entity.name))
            is_overruled = isinstance(entity, Link) and entity.origin is not LinkOrigin.PERSON
            if not (is_overruled and entity.id in renamed):
                renamed[entity.id] = entity
            self.ids[node] = entity.id
        return renamed

    def _term(self, term: Term) -> str:
        if term in self.ids:
            return f"<{self.base}{self.ids[term]}>"
        is_own = isinstance(term, ox.NamedNode) and term.value.startswith(self.old_base)
        return f"<{self.base}{term.value[len(self.old_base) :]}>" if is_own else str(term)

    def _others(self, stated: Graph, graph: Graph) -> tuple[list[Triple], list[str]]:
        """Return the foreign triples, and notes on the edges that no longer follow."""
        implied, others, stale = set(project.derived(graph)), list[Triple](), 0
        # Some steps that the rows state are left out of an export, and a key may no longer link.
        steps = [*chain_steps(stated, stated.rows)]
        steps += ((citation.lower, citation.upper) for citation in stated.all(Citation))
        implied.update(
            (f"<{self.base}{a}>", fmea("leadsTo"), f"<{self.base}{b}>") for a, b in steps
        )
        for node, said in self.statements.items():
            if node in self.parts:
                continue
            kind, subject = self.resources.get(node), self._term(node)
            read = {NAMESPACE + it.name for it in properties(kind)} if kind else set()
            if kind and isinstance(node, ox.NamedNode) and not node.value.startswith(self.old_base):
                others.append((subject, f"<{OWL}sameAs>", str(node)))
            for predicate, value in ((p, it) for p in said if p not in read for it in said[p]):
                triple = subject, f"<{predicate}>", self._term(value)
                is_our_type = kind and predicate == _TYPE and value.value.startswith(NAMESPACE)
                if triple in implied or is_our_type:
                    continue
                if triple[1] == fmea("leadsTo"):
                    cure = "Put it among the fmea:effects of a row, or remove the statement."
                    self._refuse([(node, f"No row says that it leads to {value}. {cure}")])
                elif kind and predicate.startswith(NAMESPACE):
                    stale += 1
                else:
                    others.append(triple)
        stale += len(stated.linked.items() - graph.linked.items())
        naming = (cause for cause in stated.all(Cause) if cause.cause_item)
        stale += sum(
            it.cause_item != getattr(graph.find(it.id), "cause_item", None) for it in naming
        )
        note = (
            f"{self.file}: {stale} statements on links, end effects and causes' items do not "
            "follow from the rows, and are left out. To keep a link, give it the origin person."
        )
        return others, [note] * bool(stale)
