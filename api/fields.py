"""The pieces from which the GraphQL types are made."""

import inspect
from collections.abc import Callable
from enum import Enum
from functools import wraps
from operator import attrgetter
from typing import Annotated, Any, NewType, TypeVar, cast

import strawberry

import fmeagraph
from fmeagraph.model import deadline
from fmeagraph.model.entities import CitationStatus, EffectLevel

T = TypeVar("T")

BigInt = NewType("BigInt", int)
Rating = NewType("Rating", object)


def resolver(function: Callable[..., Any]) -> Any:
    """Make a method a field, described by its docstring."""

    @wraps(function)
    def resolve(*arguments: Any, **named: Any) -> Any:
        deadline.check()
        return function(*arguments, **named)

    return strawberry.field(resolve, description=_description(function))


def mutation(function: Callable[..., Any]) -> Any:
    """Make a method a mutation, which can carry the revision that it expects."""

    @wraps(function)
    def resolve(root: Any, *, expected_revision: int | None = None, **named: Any) -> Any:
        # GraphQL lets a client leave out whatever may be null.
        for name, parameter in list(own.parameters.items())[1:]:
            if parameter.default is parameter.empty and name not in named:
                raise fmeagraph.FmeaError(f'"{name}" is missing. Give it, or null to clear it.')
        context = named["info"].context
        plain, context["arguments"] = context["library"], named
        if expected_revision is not None:
            context["library"] = plain.expecting(expected_revision)
        try:
            return function(root, **named)
        finally:
            context["library"] = plain

    own = inspect.signature(function)
    kind = Annotated[int | None, argument("Refuse with CONFLICT unless the project is at this.")]
    _add_argument(resolve, function, "expected_revision", kind, None)
    return resolver(resolve)


def linking_mutation(function: Callable[..., Any]) -> Any:
    """Make a method a mutation that can close a loop, and so takes `confirmLoop`."""

    @wraps(function)
    def resolve(root: Any, *, confirm_loop: bool = False, **named: Any) -> Any:
        named["info"].context["confirms_loop"] = confirm_loop
        try:
            return function(root, **named)
        finally:
            named["info"].context["confirms_loop"] = False

    kind = Annotated[bool, argument("Make the change even if it closes a loop.")]
    _add_argument(resolve, function, "confirm_loop", kind, False)
    return mutation(resolve)


def _add_argument(
    resolve: Callable[..., Any], function: Callable[..., Any], name: str, kind: Any, default: object
) -> None:
    """Give `resolve` the signature of the function that it wraps, with one more argument."""
    signature = inspect.signature(function)
    extra = inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind
    )
    parameters = [*signature.parameters.values(), extra]
    resolve.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]


def attribute(path: str, description: str) -> Any:
    """Return a field that reads an attribute, such as "value.name", when it is asked for."""
    read = attrgetter(path)
    return strawberry.field(resolver=lambda root: read(root), description=description)


def described(description: str) -> Any:
    return strawberry.field(description=description)


def argument(description: str) -> Any:
    return strawberry.argument(description=description)


def _description(subject: object) -> str:
    return " ".join(inspect.cleandoc(subject.__doc__ or "").split())


def library(info: strawberry.Info) -> fmeagraph.Library:
    return cast(fmeagraph.Library, info.context["library"])


def view(cls: type[T]) -> type[T]:
    """Make a class an object type, described by its docstring, and keep its own constructor."""
    return _keeping_constructor(cls, strawberry.type)


def interface(cls: type[T]) -> type[T]:
    return _keeping_constructor(cls, strawberry.interface)


def _keeping_constructor(cls: type[T], decorate: Callable[..., Any]) -> type[T]:
    constructor = cls.__init__
    decorated = decorate(cls, description=_description(cls))
    decorated.__init__ = constructor
    return cast(type[T], decorated)


def _enum(kind: type[Enum], **meanings: str) -> None:
    definition = strawberry.enum(kind, description=_description(kind))
    for value in cast(Any, definition).__strawberry_definition__.values:
        value.description = meanings[value.name]


_enum(fmeagraph.ActionPriority, H="High.", M="Medium.", L="Low.")
_enum(
    fmeagraph.ControlKind,
    PREVENTION="Makes the cause less likely.",
    DETECTION="Finds the cause or the mode.",
    COMPENSATION="Lessens the effect.",
    UNSPECIFIED="From a column that does not say.",
)
_enum(
    fmeagraph.ChangeKind,
    ADDED="The row is new.",
    CHANGED="Some of its cells differ.",
    REMOVED="The file no longer has it.",
)
_enum(
    fmeagraph.Form,
    IEC="IEC 60812.",
    AIAG="AIAG, 4th edition.",
    AIAG_VDA="AIAG-VDA.",
    MIL="MIL-STD-1629A.",
)
_enum(
    fmeagraph.WorksheetFormat,
    XLSX="A sheet for each worksheet.",
    CSV="One table.",
    MARKDOWN="A table for each worksheet.",
)
_enum(
    fmeagraph.CommonCauseModel,
    BETA_FACTOR="A share β of each member's failures fails them all.",
    MGL="Multiple Greek letter.",
    ALPHA_FACTOR="A share αₖ of all failures fails k members.",
)
_enum(
    fmeagraph.CauseCategory,
    DESIGN="Design, software included.",
    MANUFACTURING="Manufacturing and materials.",
    ENVIRONMENT="The environment.",
    HUMAN_FACTORS="Operation and maintenance.",
)
_enum(EffectLevel, LOCAL="On the item.", NEXT="On the next higher level.", FINAL="The last stated.")
_enum(
    fmeagraph.GroupKind,
    DECLARED="A person gave its events a common-cause model.",
    SHARED="One failure feeds several modes.",
    SIMILAR="Separate causes have equal or near texts.",
)
_enum(
    fmeagraph.LinkOrigin,
    CAUSE_ITEM="The row names the cause's item, which has a mode of that text.",
    DESCENDANT="Exactly one mode further down has the cause's text.",
    ANCESTOR="An item further up has a mode of the effect's text.",
    DESIGN_CAUSE="A process row names the cause as the one that its mode produces.",
    KEY="A cell cites the key of the other end.",
    PERSON="A person decided it.",
)
_enum(
    fmeagraph.LinkStatus,
    ACTIVE="It counts.",
    REJECTED="A person undid it.",
    LOOP="Deprecated, and no link has it: a loop is solved with all its links.",
)
_enum(
    CitationStatus,
    ACTIVE="It counts.",
    REJECTED="A person undid it.",
    SUGGESTED="The cell only mentions the key, so it waits for a decision.",
)
_enum(
    fmeagraph.HazardKind, HAZARD="A hazard.", GOAL="A safety goal. Violating it leads to hazards."
)
_enum(
    fmeagraph.ProbabilityBasis,
    STATED="A row states it.",
    RATE="From a failure rate and the mission time.",
    OCCURRENCE="Estimated from the occurrence rank.",
    UNKNOWN="There is no data.",
)
_enum(
    fmeagraph.ActionStatus,
    OPEN="Nothing is decided or done yet.",
    DECISION_PENDING="It waits for a decision.",
    IMPLEMENTATION_PENDING="It is decided, and not done yet.",
    COMPLETED="It is done, and its revised ratings count.",
    NOT_IMPLEMENTED="It was dropped.",
)
_enum(
    fmeagraph.RdfFormat,
    TURTLE="Turtle, sorted.",
    JSON_LD="JSON-LD, with its context.",
    N_TRIPLES="N-Triples.",
    RDF_XML="RDF/XML.",
    TRIG="TriG, with the project as a named graph.",
)
_enum(fmeagraph.OntologyFile, OWL="The ontology.", SHAPES="The shapes.", CONTEXT="The context.")
_enum(
    fmeagraph.HitKind,
    MODE="A failure mode's own text.",
    CAUSE="One of its causes.",
    EFFECT="One of its effects.",
    ITEM="Its item.",
    FUNCTION="A function that it defeats.",
    CONTROL="One of its controls.",
    ACTION="One of its actions.",
    KEY="A key of its rows, its item or its requirements, or one that it cites.",
)
_enum(
    fmeagraph.Order,
    SEVERITY="The worse of the own and the rolled-up severity.",
    OCCURRENCE="The occurrence rank.",
    DETECTION="The detection rank.",
    PROBABILITY="The stated probability.",
    RPN="The RPN at that severity.",
    ACTION_PRIORITY="The Action Priority at that severity.",
    TEXT="Alphabetical; rows by their mode.",
    ITEM="As the tree of items goes, with the rows of a mode together.",
)
_enum(fmeagraph.Level, ERROR="A wrong result or a severe risk.", WARNING="A gap or a doubt.")
_enum(
    fmeagraph.RankBy,
    SEVERITY="The severity.",
    ACTION_PRIORITY="The Action Priority.",
    RPN="S × O × D, or S × O in a worksheet that rates no detection.",
    OCCURRENCE="The occurrence, or its class.",
    DETECTION="The detection.",
)
_enum(
    fmeagraph.WorksheetKind,
    DESIGN="A product's design.",
    PROCESS="A process, step by step.",
    FMECA="Criticality, from failure rates.",
)
