"""Finds the columns that a user has named."""

import re
from collections.abc import Mapping

from ....model.text import folded
from ..files.grids import column_index
from .fields import KEEP, REPEATABLE


class ColumnMap:
    """Maps labels, or column letters, to fields. `found` collects the names that matched."""

    def __init__(
        self, columns: Mapping[str, str], saved: Mapping[str, str], rate_unit: str | None = None
    ) -> None:
        self.rate_unit = rate_unit
        self.fields = {name: field for name, field in saved.items() if name not in columns}
        self.fields.update(columns)
        self.by_label = {folded(name): field for name, field in self.fields.items()}
        self._strict = set(columns)
        self.found: set[str] = set()

    def field_of(self, label: str) -> str | None:
        return self.by_label.get(folded(label)) if self.by_label else None

    def letter_of(self, name: str) -> int | None:
        """Return the index that "column F" means. A bare "F" will do, except in a saved mapping."""
        match = re.fullmatch(r"(column )?([a-z]{1,2})", folded(name))
        if match and (match[1] or (name in self._strict and name.isupper())):
            return column_index(match[2].upper())
        return None

    def gives_mode_by_letter(self) -> bool:
        named = (name for name, field in self.fields.items() if field == "mode")
        return any(self.letter_of(name) is not None for name in named)

    def apply(self, labels: list[tuple[str, ...]]) -> dict[int, str]:
        """Return the field of each named column. `labels` has the names that each answers to."""
        saved: dict[int, str] = {}
        given: dict[int, str] = {}
        for name, field in self.fields.items():
            key = folded(name)
            matches = (
                index
                for form in range(len(labels[0]))
                for index, forms in enumerate(labels)
                if folded(forms[form]) == key
            )
            index = next(matches, self.letter_of(name))
            if index is not None and index < len(labels):
                (given if name in self._strict else saved)[index] = field
                self.found.add(name)
        displaced = set(given.values()) - {KEEP, *REPEATABLE}
        return {index: it for index, it in saved.items() if it not in displaced} | given
