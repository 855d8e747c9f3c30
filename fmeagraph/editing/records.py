"""Checks the records that other tools put by key."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, get_args, get_type_hints

from ..model.errors import FmeaError
from ..model.text import checked_text, choices


@contextmanager
def naming_record(number: int, record: object) -> Iterator[None]:
    """Say in an error which record it is about."""
    try:
        yield
    except FmeaError as error:
        key = record.get("key") if isinstance(record, Mapping) else None
        place = f'Record {number} ("{key}")' if key else f"Record {number}"
        raise type(error)(f"{place}: {error}") from None


def checked_fields(record: Mapping[str, Any], form: type) -> str:
    """Return a record's key, or raise `FmeaError` unless it fits its form, a `TypedDict`."""
    if not isinstance(record, Mapping):
        raise FmeaError("It has no fields. Give an object with a key.")
    hints = get_type_hints(form)
    for field, value in record.items():
        if field not in hints:
            raise FmeaError(f'There is no field "{field}". {choices(str(field), hints)}')
        kinds = get_args(hints[field]) or (hints[field],)
        is_number = int in kinds or float in kinds
        if isinstance(value, bool) or not isinstance(
            value, (*kinds, int, float) if is_number else kinds
        ):
            raise FmeaError(
                f"The {field} {value!r} is wrong. Give a {'number' if is_number else 'text'}."
            )
    if not record.get("key"):
        raise FmeaError("It has no key. Give one.")
    return checked_text(record["key"])
