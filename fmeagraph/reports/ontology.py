"""The ontology as a page to read."""

from functools import cache
from inspect import cleandoc

from jinja2 import Environment, PackageLoader

from ..model.declarations import class_name, properties
from ..rdf.alignment import ALIGNMENT, OTHER_PREFIXES
from ..rdf.shapes import value_shape
from ..rdf.terms import DERIVED, NAMESPACE, PREFIXES
from ..rdf.vocabulary import CLASSES


@cache
def ontology_html() -> str:
    classes = [
        {
            "name": class_name(kind),
            "meaning": cleandoc(kind.__doc__ or ""),
            "properties": [
                (it.name, f"{'list of: ' * it.is_list}{value_shape(it)[1]}", it.term.meaning)
                for it in properties(kind)
            ]
            + [
                (name, f"{values}; derived", meaning)
                for name, (owners, values, meaning) in DERIVED.items()
                if kind.__name__ in owners
            ],
        }
        for kind in CLASSES
    ]
    templates = Environment(loader=PackageLoader(__package__), autoescape=True)
    return templates.get_template("ontology.html").render(
        namespace=NAMESPACE, classes=classes, matches=ALIGNMENT, prefixes=PREFIXES | OTHER_PREFIXES
    )
