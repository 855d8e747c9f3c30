"""Looks inside xlsx and ods for what calamine does not tell, and for what it could not survive."""

import html
import io
import posixpath
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from xml.parsers import expat

from ....model.errors import FmeaError
from ....model.files import MAX_BYTES, check_bytes
from .grids import MAX_CELLS, SAVE_AGAIN, Position, check_cells, column_index

_CELL = rb"<(?:\w+:)?c [^>]*?\br=\"([A-Z]{%b})(\d{%b})\"[^>]*(?<!/)>(?!</)"
_ANY_CELL = re.compile(_CELL % (b"1,9", b"1,18"))
_FAR = re.compile(rb' r="(?:([A-Z]{2,9})(?:(\d{6,18})|\d)|[A-Z](\d{6,18}))')
_SPECIAL = re.compile(
    rb"<(?:\w+:)?c ([^>]*)(?<!/)>\s*"
    rb"(?:<(?:\w+:)?(f)\b[^>]*?(?:/>|>([^<]*)</(?:\w+:)?f>)\s*)?"
    rb"(?:<(?:\w+:)?v>([^<]*)<)?"
)
# Each begins with a fixed character, which makes the search ten times as fast as one pattern's.
_SIGNS_OF_SPECIAL = [re.compile(it) for it in (rb"<f[ >/]", rb":f[ >/]", rb'"e"')]


@dataclass(slots=True)
class Extras:
    """A sheet's error cells, formulas without a result, and merged ranges."""

    errors: dict[Position, str] = field(default_factory=dict)
    formulas: dict[Position, str] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)


def inspect_archive(data: bytes, name: str) -> tuple[dict[str, Extras], bool]:
    """Return each sheet's extras, and whether the file is ods. Raises `TooLargeError`."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = _unpacked(archive, name)
            if "content.xml" in parts:
                return _OdsScan(name).run(parts["content.xml"]), True
            return _xlsx_extras(parts, name), False
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError) as error:
        raise damaged(name, error) from None
    except (KeyError, ValueError, OSError) as error:
        raise damaged(name, f"a part is missing or broken: {error}") from None


def damaged(name: str, reason: object) -> FmeaError:
    return FmeaError(
        f"{name} cannot be opened as a workbook ({reason}). "
        f"Remove its password, if it has one. {SAVE_AGAIN}"
    )


def _unpacked(archive: zipfile.ZipFile, name: str) -> dict[str, bytes]:
    check_bytes(sum(member.file_size for member in archive.infolist()), name, "unpacks to")
    size, parts = 0, dict[str, bytes]()
    for member in archive.infolist():
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(name, "it is packed in a way that spreadsheets do not use")
        # The stated size may be false, so count the bytes, and keep no more than it says.
        stated, member.file_size, start = member.file_size, 2 * MAX_BYTES, size
        with archive.open(member) as stream, io.BytesIO() as part:
            while block := stream.read(1 << 20):
                size += len(block)
                check_bytes(size, name, "unpacks to")
                part.write(block if size - start <= stated else b"")
            parts[member.filename] = (
                part.getvalue() if size - start <= stated else archive.read(member)
            )
    return parts


def _elements(xml: bytes, tag: str) -> list[dict[str, str]]:
    """Return the attributes of each element of one name, without their prefixes."""
    found: list[dict[str, str]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        if name.rpartition(":")[2] == tag:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    parser = _parser()
    parser.StartElementHandler = start
    parser.Parse(xml, True)
    return found


def _parser() -> "expat.XMLParserType":
    def refuse(*_: object) -> None:
        raise ValueError("it declares XML entities")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    return parser


def _xlsx_extras(parts: dict[str, bytes], name: str) -> dict[str, Extras]:
    members = {member.lower().replace("\\", "/"): xml for member, xml in parts.items()}

    def part(path: str) -> bytes:
        return members[posixpath.normpath(posixpath.join("/xl", path)).lower()[1:]]

    if "xl/workbook.xml" not in members:
        raise damaged(name, "it is a zip file, but neither xlsx nor ods")
    relations = _elements(part("_rels/workbook.xml.rels"), "Relationship")
    targets = {relation["Id"]: relation["Target"] for relation in relations}
    extras, cells = {}, 0
    for sheet in _elements(part("workbook.xml"), "sheet"):
        xml = part(targets[sheet["id"]]) if sheet.get("id") else b""
        cells += _area(xml, MAX_CELLS - cells)
        check_cells(cells, f'{name}, sheet "{sheet["name"]}"')
        extras[sheet["name"]] = _special_cells(xml)
    return extras


def _area(xml: bytes, allowed: int) -> int:
    """Return the size of the rectangle around a sheet's values, or less if that is allowed.

    calamine holds the whole rectangle in memory.
    """
    far = {it.groups() for it in _FAR.finditer(xml)}
    width = 1 + max((column_index(it.decode()) for it, _, _ in far if it), default=25)
    height = max((int(row or other or 0) for _, row, other in far), default=0)
    if width * max(height, 100_000) <= allowed:
        return width * height
    width = height = 0
    for cell in _ANY_CELL.finditer(xml):
        width, height = max(width, column_index(cell[1].decode()) + 1), max(height, int(cell[2]))
    return width * height


def _special_cells(xml: bytes) -> Extras:
    extras = Extras()
    has_special = any(it.search(xml) for it in _SIGNS_OF_SPECIAL)
    for cell in _SPECIAL.finditer(xml) if has_special else ():
        attributes, is_formula, formula, value = cell.groups()
        is_error = b't="e"' in attributes
        # Programs that do not calculate leave the result out, or write 0 for it.
        lacks_result = is_formula and (value == b"0" or not (value or b't="str"' in attributes))
        if (is_error or lacks_result) and (at := re.search(rb'\br="([A-Z]+)(\d+)"', attributes)):
            position = int(at[2]) - 1, column_index(at[1].decode())
            if is_error:
                extras.errors[position] = (value or b"#N/A").decode(errors="replace")
            else:
                text = html.unescape((formula or b"").decode(errors="replace"))
                extras.formulas[position] = f"={text}"
    return extras


class _OdsScan:
    """Walks content.xml, in which rows and cells can each stand for many."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.extras: dict[str, Extras] = {}
        self.sheet = ""
        self.row = self.next_row = self.column = self.width = self.area = self.earlier_cells = 0

    def run(self, content: bytes) -> dict[str, Extras]:
        parser = _parser()
        parser.StartElementHandler = self.start
        parser.ParseFile(io.BytesIO(content))
        return self.extras

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheet = attributes.get("table:name", "")
            self.extras[self.sheet] = Extras()
            self.earlier_cells += self.area
            self.next_row = self.width = self.area = 0
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.cell(attributes)

    def cell(self, attributes: dict[str, str]) -> None:
        extras, position = self.extras[self.sheet], (self.row, self.column)
        self.column += int(attributes.get("table:number-columns-repeated", 1))
        if "office:value-type" not in attributes:
            if formula := attributes.get("table:formula"):
                plain = re.sub(r"\[\.?([^\]]*)\]", r"\1", formula.partition("=")[2])
                extras.formulas[position] = f"={plain}"
            return
        self.width = max(self.width, self.column)
        self.area = self.width * self.next_row
        check_cells(self.earlier_cells + self.area, f'{self.name}, sheet "{self.sheet}"')
        if attributes.get("calcext:value-type") == "error":
            extras.errors[position] = "#VALUE!"
        down = int(attributes.get("table:number-rows-spanned", 1)) - 1
        right = int(attributes.get("table:number-columns-spanned", 1)) - 1
        if down or right:
            extras.merged.append((position, (position[0] + down, position[1] + right)))
