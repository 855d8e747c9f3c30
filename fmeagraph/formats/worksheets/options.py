"""What a user can tell the reader, and the mapping file that saves it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...model.entities import WorksheetKind
from ...model.errors import FmeaError
from ...model.scales import parse_scale
from ...model.text import camel_case, checked_text, listing
from .files.decoding import checked_encoding
from .layout.fields import field_named
from .units import per_hour

_FORMAT = 1
_TYPES = {"columns": dict, "sheets": list, "headerRow": int, "under": str, "scale": str}
_TYPES |= {"encoding": str, "format": int, "kind": str, "rateUnit": str, "tabs": str}
_TABS = ("parents", "pages")


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """Overrides for how worksheets are read. Raises `FmeaError` for one that cannot be right.

    `columns` maps a column's label, or its letter, to a field. Each must be in some file, whereas
    `saved_columns` apply where they are found. `header_row` counts from 1. `under` is the item
    that the worksheets' top items belong to. `scale` is a range such as "1-5", or "classes".
    `rate_unit`, such as "FIT", is for a column of failure rates whose label names none.
    `tabs` says whether a workbook's tabs are the "parents" of their items or only "pages".
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    saved_columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Sequence[str] = ()
    header_row: int | None = None
    under: str | None = None
    scale: str | None = None
    encoding: str | None = None
    kind: WorksheetKind | str | None = None
    rate_unit: str | None = None
    tabs: str | None = None

    def __post_init__(self) -> None:
        for name in ("columns", "saved_columns"):
            checked = {label: field_named(it) for label, it in getattr(self, name).items()}
            object.__setattr__(self, name, checked)
        sheets = [self.sheets] if isinstance(self.sheets, str) else self.sheets
        object.__setattr__(self, "sheets", tuple(sheets))
        if self.header_row is not None and self.header_row < 1:
            raise FmeaError(f"There is no row {self.header_row}. Rows count from 1.")
        if self.under is not None:
            checked_text(self.under.replace(">", ""))
        if self.scale is not None:
            parse_scale(self.scale)
        if self.encoding is not None:
            checked_encoding(self.encoding)
        if self.kind is not None and self.kind not in list(WorksheetKind):
            raise FmeaError(
                f'There is no kind "{self.kind}". Choose from {", ".join(WorksheetKind)}.'
            )
        if self.tabs not in (None, *_TABS):
            raise FmeaError(f'Tabs cannot be "{self.tabs}". Choose from {", ".join(_TABS)}.')
        if self.rate_unit is not None:
            per_hour(self.rate_unit, 'Give "per hour", "per million hours", "per year" or "FIT".')

    @classmethod
    def from_file(cls, path: str | PathLike[str]) -> "ReadOptions":
        """Read a mapping file. Its columns become `saved_columns`."""
        try:
            return from_json(Path(path).read_bytes())
        except OSError as error:
            raise FmeaError(f"Cannot read {path}: {error.strerror}. Give a mapping file.") from None
        except FmeaError as error:
            raise FmeaError(f"{path}: {error}") from None

    def to_json(self) -> str:
        """Return the text of a mapping file."""
        data = {camel_case(it.name): getattr(self, it.name) for it in fields(self)}
        data["columns"] = {**data.pop("savedColumns"), **self.columns}
        given = {"format": _FORMAT} | {key: value for key, value in data.items() if value}
        return json.dumps(given, indent=2, ensure_ascii=False) + "\n"


def from_json(text: str | bytes) -> ReadOptions:
    example = 'Write it as {"columns": {"Problem": "mode"}}, or make one with --save-mapping.'
    try:
        data: Any = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FmeaError(f"The mapping is not JSON ({error}). {example}") from None
    if not isinstance(data, dict):
        raise FmeaError(f"The mapping is not a JSON object. {example}")
    for key, value in data.items():
        if key not in _TYPES:
            raise FmeaError(f'The mapping has the key "{key}". Use {listing(_TYPES, most=10)}.')
        parts = value.values() if isinstance(value, dict) else value if key == "sheets" else ()
        if type(value) is not _TYPES[key] or not all(isinstance(it, str) for it in parts):
            raise FmeaError(f'The mapping\'s "{key}" has the wrong form. {example}')
    if data.get("format", _FORMAT) > _FORMAT:
        raise FmeaError("The mapping is from a later fmeagraph. Upgrade fmeagraph.")
    return ReadOptions(
        saved_columns=data.get("columns", {}),
        sheets=data.get("sheets", ()),
        header_row=data.get("headerRow"),
        under=data.get("under"),
        scale=data.get("scale"),
        encoding=data.get("encoding"),
        kind=data.get("kind"),
        rate_unit=data.get("rateUnit"),
        tabs=data.get("tabs"),
    )


def overlay(base: ReadOptions, top: ReadOptions) -> ReadOptions:
    """Return `base` with whatever `top` sets."""
    given = {it.name: value for it in fields(top) if (value := getattr(top, it.name))}
    given["saved_columns"] = {**base.saved_columns, **base.columns, **top.saved_columns}
    given["columns"] = top.columns
    return replace(base, **given)
