"""Colours, and users' text made safe and wrapped for Graphviz's HTML-like labels."""

import html
import unicodedata

import graphviz

from ..analysis.snapshot import Snapshot
from ..model.scheme import Scheme

INK, MUTED, LINE, PALE = "#1c2733", "#566573", "#6b7785", "#f1f4f7"
DARK, ALERT, MARK, MARK_FILL = "#27415c", "#b3261e", "#a85400", "#ffe9cc"
FONT = "Helvetica"

_SEVERITY_FILLS = ((9, "#f6b8b3"), (7, "#fbd7a8"), (4, "#fdf1bd"), (1, "#d8ecd3"))
_MOST_LINES = 12


def new_digraph(name: str, **attributes: str) -> graphviz.Digraph:
    return graphviz.Digraph(
        name,
        graph_attr={"fontname": FONT, "fontcolor": INK, "pad": "0.3", **attributes},
        node_attr={"fontname": FONT, "fontcolor": INK, "fontsize": "11", "shape": "plain"},
        edge_attr={"fontname": FONT, "fontcolor": MUTED, "fontsize": "9", "color": LINE},
    )


def severity_fill(snapshot: Snapshot, node: str) -> str:
    """Return the colour of a failure's rolled-up severity, stretched to a scale of 10."""
    reach, severity = snapshot.reach[node], 0.0
    if reach.severity and reach.decided_by:
        severity = snapshot.scale(reach.decided_by).out_of_ten(reach.severity)
    return next((fill for least, fill in _SEVERITY_FILLS if severity >= least), PALE)


def acceptance_fill(scheme: Scheme, acceptance: str | None) -> str:
    """Return a colour from green for the scheme's first acceptance class to red for its last."""
    if acceptance is None:
        return PALE
    share = scheme.acceptance.index(acceptance) / max(len(scheme.acceptance) - 1, 1)
    return _SEVERITY_FILLS[round(3 * (1 - share))][1]


def text_width(text: str, size: float) -> float:
    """Return a generous width in points. Graphviz measures only ASCII."""

    def ems(character: str) -> float:
        if unicodedata.east_asian_width(character) in "WF" or character in "MW@%m":
            return 1.0
        if character in " .,:;'|!()ijltfrI-":
            return 0.33
        return 0.72 if character.isupper() else 0.57 if character.isascii() else 0.62

    return size * sum(map(ems, text))


def wrap(text: str, width: float, size: float) -> list[str]:
    """Break a text into lines of at most `width` points. A very long one ends in an ellipsis."""
    printable = "".join(" " if unicodedata.category(c) in ("Cc", "Cn") else c for c in text[:2000])
    lines = [""]
    for word in printable.split():
        pieces = [word] if text_width(word, size) <= width else list(word)
        for index, piece in enumerate(pieces):
            joined = f"{lines[-1]}{'' if index else ' '}{piece}".lstrip()
            if text_width(joined, size) <= width:
                lines[-1] = joined
            else:
                lines.append(piece)
    lines = lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]
    ways = (it for it in map(unicodedata.bidirectional, printable) if it in ("L", "R", "AL"))
    # Unmarked, a right-to-left line has its numbers and Latin words on the wrong side.
    return lines if next(ways, "L") == "L" else [f"\u202b{it}\u202c" for it in lines]


def markup(
    lines: list[str], size: float = 11, colour: str = INK, bold: bool = False, left: bool = False
) -> str:
    # Graphviz expands \N, \G and the like even inside HTML-like labels.
    escaped = (html.escape(line or " ").replace("\\", "\\\\") for line in lines)
    ending = '<BR ALIGN="LEFT"/>' if left else "<BR/>"
    body = ending.join(f"<B>{line}</B>" if bold else line for line in escaped)
    return f'<FONT POINT-SIZE="{size}" COLOR="{colour}">{body}{ending if left else ""}</FONT>'


def cell(
    text: str,
    width: int,
    size: float = 11,
    colour: str = INK,
    bold: bool = False,
    left: bool = True,
    fill: str = "white",
    span: int = 1,
) -> str:
    content = markup(wrap(text, width - 10, size), size, colour, bold, left)
    return (
        f'<TD WIDTH="{width}" COLSPAN="{span}" BGCOLOR="{fill}" '
        f'ALIGN="{"LEFT" if left else "CENTER"}">{content}</TD>'
    )


def table(rows: list[str], colour: str = LINE, border: int = 1, padding: int = 4) -> str:
    """Return a label made of rows of cells."""
    body = "".join(f"<TR>{row}</TR>" for row in rows)
    return (
        f'<<TABLE BORDER="{border}" COLOR="{colour}" CELLBORDER="0" CELLSPACING="0" '
        f'CELLPADDING="{padding}">{body}</TABLE>>'
    )


def heading(title: str, *explanation: str) -> str:
    """Return the label of a whole drawing."""
    rows = [cell(title, 640, 17, bold=True), *(cell(line, 640, 10, MUTED) for line in explanation)]
    return table([*rows, cell("", 640, 6)], border=0, padding=2)
