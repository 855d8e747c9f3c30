"""Gives rows the author's own ids for them and for their items."""

from collections.abc import Mapping, Sequence

from ...model.build.statements import Statement
from ...model.frozen import changed
from .layout.contents import says_nothing
from .layout.references import is_id_label, key_role

ROLES = ("key", "item_key")
# No id is longer, so a longer cell is a text that stands under such a label.
_LONGEST_KEY = 60


def key_labels(fields: Mapping[str, str | None], statements: Sequence[Statement]) -> dict[str, str]:
    """Return the label of the column for each of `ROLES`. `fields` has each label's field."""
    labels = {field: label for label, field in fields.items() if field in ROLES}
    candidates = [label for label, field in fields.items() if field == "id"]
    candidates += (label for label, field in fields.items() if not field and is_id_label(label))
    for label in candidates:
        rows = [
            (_key_in(statement, label) or "", statement.path, statement.mode)
            for statement in statements
        ]
        if any(text for text, _, _ in rows):
            labels.setdefault(key_role(label, rows), label)
    return labels


def _key_in(statement: Statement, label: str) -> str | None:
    for cell in statement.row.other_columns:
        if cell.label == label and len(cell.text) <= _LONGEST_KEY and not says_nothing(cell.text):
            return " ".join(cell.text.split())
    return None


def keyed(statement: Statement, labels: Mapping[str, str]) -> Statement:
    """Return a row with its keys. Their cells stay among those that it keeps."""
    keys = {role: _key_in(statement, label) for role, label in labels.items()}
    return changed(statement, row=changed(statement.row, **keys))
