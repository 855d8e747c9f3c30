"""XML as elements that know their place. Nothing outside the file is ever loaded."""

import re
from xml.parsers import expat

from ..model.errors import FmeaError


class Element:
    __slots__ = ("attributes", "children", "file", "label", "line", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], file: str, line: int) -> None:
        self.tag, self.attributes, self.file, self.line = tag, attributes, file, line
        self.children: list[Element] = []
        self.label = ""

    def error(self, problem: str) -> FmeaError:
        return FmeaError(f"{self.file}, line {self.line}: {problem}")

    def unsupported(self, cure: str = "Remove it") -> FmeaError:
        return self.error(f"<{self.tag}> is not supported. {cure}.")

    def get(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute, "").strip()):
            raise self.error(f'<{self.tag}> has no "{attribute}". Add it.')
        return value

    def only_child(self) -> "Element":
        if len(self.children) != 1:
            raise self.error(f"<{self.tag}> holds {len(self.children)} elements. Give it one.")
        return self.children[0]


def is_mef(content: bytes) -> bool:
    start = content[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and b"<opsa-mef" in start


def parse(content: bytes, file: str) -> Element:
    """Return the root. A <label> becomes its parent's `label`, and <attributes> are dropped."""
    parser = expat.ParserCreate()
    stack = [Element("", {}, file, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, attributes, file, parser.CurrentLineNumber)
        if tag == "label":
            parser.CharacterDataHandler = text
        elif tag != "attributes":
            stack[-1].children.append(element)
        stack.append(element)

    def text(data: str) -> None:
        stack[-1].label += data

    def end(tag: str) -> None:
        element = stack.pop()
        if tag == "label":
            stack[-1].label, parser.CharacterDataHandler = " ".join(element.label.split()), None

    def refuse(*_: object) -> None:
        raise FmeaError(
            f"{file}, line {parser.CurrentLineNumber}: XML entities are not supported, and none "
            "is loaded. Write their content out."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", content)
        # expat itself knows no encoding with several bytes to a character, other than Unicode's.
        is_foreign = declared and not declared[1].lower().startswith(b"utf")
        parser.Parse(
            content.decode(declared[1].decode()) if declared and is_foreign else content, True
        )
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise FmeaError(
            f"{file}, line {error.lineno}: the XML is broken ({reason}). Correct it."
        ) from None
    except (ValueError, LookupError):
        raise FmeaError(
            f"{file}: it is not in the encoding that it declares. Save it as UTF-8."
        ) from None
    root = stack[0].children[0] if stack[0].children else stack[0]
    if root.tag != "opsa-mef":
        raise root.error(
            f"this is no Open-PSA model: it starts with <{root.tag}>. Give one in <opsa-mef>."
        )
    return root
