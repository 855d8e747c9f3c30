"""The linter: every finding, with those on the method added to those on the linking."""

from collections.abc import Iterable
from datetime import date

from ...model.errors import FmeaError
from ...model.text import choices
from ..codes import check_codes
from ..results import Finding
from ..snapshot import Snapshot
from .gaps import gap_findings
from .risks import risk_findings


def check(
    snapshot: Snapshot, today: date, only: Iterable[str], ignore: Iterable[str]
) -> list[Finding]:
    """Return the findings by file and row."""
    wanted = (_known(only) or set(check_codes())) - _known(ignore)
    every = snapshot.kept(("check", today), lambda: _every(snapshot, today))
    return [it for it in every if it.code in wanted]


def _every(snapshot: Snapshot, today: date) -> list[Finding]:
    found = (*snapshot.findings, *gap_findings(snapshot.net), *risk_findings(snapshot, today))

    def order(it: Finding) -> tuple[object, ...]:
        source = it.source
        return (
            not source.file,
            source.file or "",
            source.sheet or "",
            source.row,
            it.code,
            it.message,
        )

    return sorted(found, key=order)


def _known(codes: Iterable[str]) -> set[str]:
    given = {codes} if isinstance(codes, str) else set(codes)
    for code in sorted(given - check_codes().keys()):
        raise FmeaError(f'There is no code "{code}". {choices(code, check_codes())}')
    return given
