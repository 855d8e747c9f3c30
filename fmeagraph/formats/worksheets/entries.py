"""Cells that list several entries, and the apostrophe that makes a cell one plain text."""

import re

from .layout.vocabulary import meaning
from .values import FORMULA_STARTS, is_ditto, is_filler, says_no_control, western_digits

_BULLET = re.compile(r"^[ \t]*(?:[•●○▪■◦·・‣➢►]|[-–*+](?=\s|[^\W\d]))[ \t]*", re.MULTILINE)
_COUNTER = re.compile(
    r"(?:^|(?<=[\s;；,，。]))(?:[(（]?(\d{1,2}|[a-h])(?:[)）、．]|[.:-](?!\d)(?<=\d.))|([①-⑳]))\s*"
)
_MARK_FIRST = re.compile(
    r"(?:^|(?<=[\n;,])|(?= [PD]: ))\s*"
    r"(?:\(([PD])\)|([PD])(?:revention|etection)? ?[:)]|([PD]) [-–])\s*"
)
_MARK_LAST = re.compile(r"(.+?) ?\(([PD])\)", re.DOTALL)
_NEW_SENTENCE = re.compile(r"; +(?=[^\W\d_])")


def split_entries(text: str) -> list[str]:
    """Return a cell's bulleted or numbered entries, or its lines if each is a phrase of its own."""
    if not _may_be_a_list(text) or text.startswith("'"):
        return [text]
    for entries in (_bulleted(text), _numbered(text), _phrases(text)):
        if cleaned := [it for entry in entries if (it := entry.strip().rstrip(";；").strip())]:
            return cleaned
    return [text]


def _may_be_a_list(text: str) -> bool:
    return "\n" in text or "; " in text or not text[:2].isalpha()


def _bulleted(text: str) -> list[str]:
    entries = _BULLET.split(text) if _BULLET.match(text) else []
    if len(entries) == 2 and text[0] == "•":
        return text.split("•")
    return entries if len(entries) > 2 else []  # One dash may be a minus sign.


def _numbered(text: str) -> list[str]:
    cuts: list[re.Match[str]] = []
    for match in _COUNTER.finditer(text):
        mark = western_digits(match[1] or "")
        base = ord("①") if match[2] else ord("a")
        count = int(mark) if mark.isdecimal() else ord(mark or match[2]) - base + 1
        if count == len(cuts) + 1 and (cuts or match.start() == 0):
            cuts.append(match)
    ends = [cut.start() for cut in cuts[1:]] + [len(text)]
    entries = [text[cut.end() : end] for cut, end in zip(cuts, ends, strict=False)]
    return [entry.strip().rstrip(",，") for entry in entries] if len(cuts) > 1 else []


def _phrases(text: str) -> list[str]:
    """A line that only wraps starts with a small letter, is one word, or follows a linking word."""

    def opens(part: str) -> bool:
        return part[:1].isupper() and not part[:2].isupper() and " " in part

    def closes(line: str) -> bool:
        last = meaning(line.rpartition(" ")[2])
        return line[-1] not in ",:/&(" and not (last.known and not last.concepts)

    paragraphs = [part.strip() for part in re.split(r"\n\s*\n", text)]
    if len(paragraphs) > 1:
        return paragraphs
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > 1:
        is_list = all(line[0].isupper() and " " in line for line in lines)
        return lines if is_list and all(map(closes, lines[:-1])) else []
    parts = _NEW_SENTENCE.split(text)
    return parts if len(parts) > 1 and all(map(opens, parts)) else []


def marked_entries(text: str) -> list[tuple[str, str]]:
    """Return the entries of a controls cell, each with its mark: "P", "D" or none."""
    if _MARK_FIRST.match(text):
        pieces = _MARK_FIRST.split(text)
        return [
            (next(filter(None, pieces[at : at + 3])), pieces[at + 3].strip(" \n;,"))
            for at in range(1, len(pieces), 4)
        ]
    entries = []
    for entry in split_entries(text):
        last = None if entry.startswith("'") else _MARK_LAST.fullmatch(entry)
        if entry != text and _MARK_FIRST.match(entry):
            entries += marked_entries(entry)
        else:
            entries.append((last[2], last[1]) if last else ("", entry))
    return entries


def _is_mark(text: str) -> bool:
    return says_no_control(text) or is_ditto(text) or is_filler(text)


def _is_list(text: str) -> bool:
    return marked_entries(text) != [("", text)]


def unguarded(text: str) -> str:
    """Drop the apostrophe that kept a cell from being a formula, a mark or a list."""
    if not text.startswith("'") or not (bare := text.lstrip("'")):
        return text
    return text[1:] if bare.startswith(FORMULA_STARTS) or _is_mark(bare) or _is_list(bare) else text


def guarded(text: str) -> str:
    """Return what to write in a cell so that it is read as this name."""
    return f"'{text}" if _is_mark(text) or unguarded(text) != text else text


def joined_entries(entries: list[str]) -> str:
    """Return what to write in a cell so that it is read as these effects or controls."""
    if len(entries) > 1:
        entries = [" ".join(entry.split()) if _BULLET.search(entry) else entry for entry in entries]
    cells = [f"'{entry}" if _is_list(entry) else guarded(entry) for entry in entries]
    return "\n".join(f"• {cell}" for cell in cells) if len(cells) > 1 else "".join(cells)
