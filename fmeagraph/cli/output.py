"""Where an answer goes, and in which format."""

import json
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.errors import FmeaError
from ..model.text import camel_case

if TYPE_CHECKING:
    from ..diagrams.render import Diagram

REPORT = ("text", "json")
PICTURE = ("dot", "svg", "png", "pdf")
RDF = ("turtle", "json-ld", "n-triples", "rdf-xml", "trig")
WORKSHEET = ("xlsx", "csv", "markdown")

_ALIASES = {"txt": "text", "gv": "dot", "ttl": "turtle", "md": "markdown", "xml": "mef"}
_ALIASES |= {"htm": "html", "jsonld": "json-ld", "nt": "n-triples", "rdf": "rdf-xml"}
_ALIASES |= {"ntriples": "n-triples", "rdfxml": "rdf-xml", "owl": "rdf-xml"}
_CONTROL_CHARACTERS = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Keep a worksheet's text from steering the terminal."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def warn(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


@dataclass(frozen=True, slots=True)
class Destination:
    format: str
    path: Path | None

    def write(self, content: str | bytes) -> None:
        data = content.encode(errors="replace") if isinstance(content, str) else content
        if self.path is None:
            sys.stdout.flush()
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
            return
        target = Path(os.path.realpath(self.path))
        partial = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            if self.path.exists() and not self.path.is_file():  # A pipe or a device.
                self.path.write_bytes(data)
                return
            try:
                partial.write_bytes(data)
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)
        except OSError as error:
            raise FmeaError(
                f"Cannot write {self.path}: {error.strerror}. Choose a folder that exists and "
                "that you can write to."
            ) from None
        warn(f"Wrote {self.path}")

    def report(self, data: object, text: Callable[[], str]) -> None:
        self.write(to_json(data) if self.format == "json" else text())

    def picture(self, diagram: "Diagram") -> None:
        self.write(diagram.dot if self.format == "dot" else getattr(diagram, self.format)())


def destination(
    formats: tuple[str, ...], chosen: str | None, path: Path | None, files: list[str] | None = None
) -> Destination:
    """Settle the format before any work is done. The first of `formats` is the default."""
    if path:
        _check_target(path, files or [])
    asked = chosen or (path.suffix[1:] if path else formats[0])
    name = asked.lower() if asked.lower() in formats else _ALIASES.get(asked.lower(), asked.lower())
    name = "rdf-xml" if name == "mef" and asked.lower() == "xml" and "rdf-xml" in formats else name
    if name not in formats:
        problem = (
            f'There is no format "{asked}"' if chosen else f"The suffix of {path} is no format"
        )
        raise FmeaError(f"{problem} for this command. Choose from {', '.join(formats)}.")
    if name in ("png", "pdf", "xlsx", "html") and path is None and sys.stdout.isatty():
        raise FmeaError(f"The terminal cannot show {name}. Add -o FILE.{name}.")
    return Destination(name, path)


def _check_target(path: Path, files: list[str]) -> None:
    target = Path(os.path.realpath(path))
    if any(str(target) == os.path.realpath(file) for file in files):
        raise FmeaError(f"{path} is one of the files that are read. Write to another file.")
    if not target.exists() and not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
        raise FmeaError(
            f"Cannot write {path}. Choose a folder that exists and that you can write to."
        )
    if target.is_file() and os.access(target, os.R_OK):
        with target.open("rb") as file:
            if file.read(15) == b"SQLite format 3":
                raise FmeaError(f"{path} is a database. Write to another file.")


def to_json(data: object) -> str:
    def as_object(value: Any) -> dict[str, object]:
        if not is_dataclass(value):
            raise TypeError(f"{value!r} has no JSON form")
        return {camel_case(field.name): getattr(value, field.name) for field in fields(value)}

    return json.dumps(data, default=as_object, indent=2, ensure_ascii=False, allow_nan=False) + "\n"
