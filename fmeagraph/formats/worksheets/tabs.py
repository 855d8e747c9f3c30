"""Tells whether the tabs of a workbook are subsystems, and so the parents of their items."""

import re
from collections.abc import Sequence

from ...model.build.statements import Sheet
from ...model.text import name_key
from .layout.vocabulary import meaning, words

# Words for a tab that is a page, a version, a level or a phase, and no part of the product.
_NO_SUBSYSTEM = re.compile(
    r"sheets?|tabs?|tab(?:le|elle)n?|blatt|feuil(?:le)?|hoja|planilha|foglio|лист|pages?|seite|data|main"
    r"|rev(?:ision)?|v(?:er(?:sion)?)?|draft|final|old|new|copy|backup|original|current|updated?"
    r"|levels?|l|top|design|interfaces?|worksheets?|template|summary|overview|phases?|initial"
    r"|hw|sw|parts?|components?|subsystems?|systems?|items?|assembl(?:y|ies)|functional|equipment"
    r"|[dps]?fme[cd]?a|amdec|工作表|シート|\d+|[a-z]"
)
_VERSIONS = re.compile(r"(?i)\b(?:rev|v\d|version|draft|old|copy|backup|phase|20\d\d)")


def _names_a_subsystem(tab: str) -> bool:
    parts = [part for word in words(tab) for part in re.findall(r"\d+|\D+", word)]
    is_label = not meaning(tab).unknown and len(parts) < 2
    return not (is_label or _VERSIONS.search(tab) or all(map(_NO_SUBSYSTEM.fullmatch, parts)))


def are_subsystems(sheets: Sequence[Sheet]) -> bool:
    """They are where several tabs have names of their own, and list items without a hierarchy."""
    flat = [sheet for sheet in sheets if takes_its_tab(sheet)]
    return len({sheet.worksheet.sheet for sheet in flat}) > 1 or any(
        name_key(sheet.worksheet.sheet or "") == name_key(statement.path[-1])
        for sheet in flat
        for other in sheets
        if other.worksheet.sheet != sheet.worksheet.sheet
        for statement in other.statements
    )


def takes_its_tab(sheet: Sheet) -> bool:
    """Tell whether a worksheet's tab could be the parent of its items."""
    tab = sheet.worksheet.sheet
    if not tab or sheet.worksheet.names_parents or not _names_a_subsystem(tab):
        return False
    paths = {statement.path for statement in sheet.statements}
    return all(len(path) == 1 for path in paths) and {name_key(path[0]) for path in paths} != {
        name_key(tab)
    }
