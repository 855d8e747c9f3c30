"""The standard forms, as `forms.toml` describes them."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any


class Form(StrEnum):
    """A standard worksheet form: IEC 60812, AIAG 4th edition, AIAG-VDA or MIL-STD-1629A."""

    IEC = "iec"
    AIAG = "aiag"
    AIAG_VDA = "aiag-vda"
    MIL = "mil"


@dataclass(frozen=True, slots=True)
class Slot:
    """A column to write. Without a `field`, it holds the cells that are kept under its label."""

    field: str | None
    label: str
    group: str = ""


@dataclass(frozen=True, slots=True)
class FormLayout:
    title: str
    header: list[str]
    slots: list[Slot]


@cache
def _data() -> dict[str, Any]:
    import tomllib  # Every command imports `Form`, and few need the layouts.
    from importlib.resources import files

    return tomllib.loads(files(__package__).joinpath("forms.toml").read_text("utf-8"))


def standard_labels() -> dict[str, str]:
    """Return each field's label, in the order of a table that follows no form."""
    return dict(_data()["labels"])


def form_layout(form: Form) -> FormLayout:
    data, labels = _data()["forms"][form], standard_labels()

    def slot(entry: str | list[str], group: str) -> Slot:
        if isinstance(entry, list):
            return Slot(entry[0], entry[1], group)
        return Slot(entry, labels[entry], group) if entry in labels else Slot(None, entry, group)

    slots = [slot(entry, group) for group, entries in data["groups"] for entry in entries]
    return FormLayout(data["title"], data["header"], slots)
