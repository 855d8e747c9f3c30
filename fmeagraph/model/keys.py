"""The author's own ids, and how a cell cites them.

`mentions` finds the groups of ids in a text: lists, ranges, and words such as "all goals". It
judges each group by the words around it, as a claim, a denial or a remark in passing. It knows
nothing of the project, so what it finds may be no key at all; `build.citations` decides that.
"""

import re
import unicodedata
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from .caching import memo
from .entities import HazardKind
from .text import name_key

# A range that spans more than this is taken for a slip. Its ends count, and it is reported.
_LONGEST_RANGE = 1000

# Keys are written in Latin, Greek or Cyrillic letters. Chinese or Japanese may touch them.
_LETTER = "A-Za-zÀ-ÖØ-öø-ɏͰ-ԯ"
_WORD = rf"[{_LETTER}0-9]"
_ID = (
    rf"(?<![{_LETTER}0-9_])(?<![{_LETTER}0-9_]\.)(?:"
    rf"(?P<spaced>[A-Z]{{2,4}} \d{{1,4}}(?![.,]\d))"
    rf"|[{_LETTER}]+(?:[-_][{_LETTER}]+){{0,4}}[-_.]?\d{_WORD}*(?:[-_.]\d{_WORD}*|[-_][A-Z]+\d*){{0,6}}"
    rf"|[A-Z]+(?:[-_][A-Z]+){{1,4}}"
    rf")(?!{_WORD})"
)
_IN_TEXT = re.compile(_ID)
_IN_REFERENCE = re.compile(
    rf"{_ID}|(?:^|(?<=[,;/、\n])) ?(?P<number>\d+(?:\.\d+)*)(?= ?(?:$|[,;/、\n(]))"
)
_HAS_ID = re.compile(rf"[{_LETTER}][-_.]?\d|[A-Z][-_ ][A-Z\d]")
_NUMBERED = re.compile(r"(.*?)(\d+)")
_PARTS = re.compile(r"[^\W\d_]+|\d+")
# "SG-1-SG-3" is a range, and "SG–1" one key.
_JOINED_RANGE = re.compile(rf"\b([{_LETTER}]+[-_]?)(\d+)-(?=\1\d)")
_DASH_IN_KEY = re.compile(rf"[‐‑]|(?<=[{_LETTER}])[–−](?=\d)")

_TO = r" ?(?:\.{2,3}|[-–—~〜]|to|through|thru|bis|à|至|到|から) ?"
_AND = r"[ ,;/&+、・\n]*(?:(?:and|or|nor|und|oder|noch|et|ou|y|и|和|及び?|と|또는|및) ?)?"
_RANGE, _LIST = re.compile(_TO, re.IGNORECASE), re.compile(_AND, re.IGNORECASE)


def _further(number: str, longer: str) -> re.Pattern[str]:
    """Return the pattern of a number that continues a list or a range, and counts nothing.

    `longer` matches what would make it the start of a longer number.
    """
    return re.compile(
        rf"(?:(?P<to>{_TO})|(?=[,/&、]| (?:and|or|und|&)){_AND})(?P<number>{number})"
        rf"(?![{_LETTER}0-9%°]|{longer}| (?!and\b|or\b|und\b|are\b|violat|verletzt|\W))",
        re.IGNORECASE,
    )


# A bare number continues a key, as in "SG-1, 2" or "H-01..04".
_FURTHER_NUMBER = _further(r"\d+", r"[.-]\d")
# A dotted number continues a key that has one, as in "HE-1.1–1.4".
_DOTTED = re.compile(r"(.*?)\d+(?:\.\d+)+")
_FURTHER_DOTTED = _further(r"\d+(?:\.\d+)+", r"\.\d")
_ALL = re.compile(
    r"(?i)(?:\b(?:all|every|alle[rn]?|tous les|todos los)\s+(?:the )?|全ての|すべての|全部|所有|全)"
    r"(?:(?P<goal>(?:safety )?goals?\b|SGs?(?![-_]?[A-Za-z0-9])|Sicherheitsziele|安全目[標标])"
    r"|hazards?\b|Gefährdungen|ハザード|危害)"
)

_HARMS = (
    r"(?:violat|breach|affect|impact|compromis|lead|caus|contribut|trigger|relat|relevan|result)"
)
_DENIED_BEFORE = re.compile(
    rf"(?:(?:\bnot|n't|n’t|\bnever|\bcannot|\bwithout|\bno longer|\bneither)"
    rf"(?: \w+ly| be)? {_HARMS}\w*"
    r"|\bno (?:direct )?(?:violation|breach|impact|effect|contribution|relation|risk|link)s?"
    r"|\bkeine? (?:verletzung|auswirkung)\w*|\bverletzt nicht|\bne viole pas|\bno viola"
    r"|\bне (?:нарушает|приводит)|不违反|不違反|不会(?:违反|导致)|不影响|不导致"
    r"|(?<!not )\b(?:safe|harmless|benign|uncritical|irrelevant)(?: fault| failure)?"
    r" (?:for|to|with (?:respect|regard) to|w\.?r\.?t\.?|regarding)"
    r"|\b(?:not|no|neither|nicht|except|excluding|außer|other than))"
    r"(?: (?:of|on|to|in|for|the|safety|goals?|hazards?|either|von|auf|des|к))*[ :(]*$"
)
_DENIED_AFTER = re.compile(
    rf"[ :)(-]*(?:(?:is|are|was|will|would|remains?|stays?|wird|ist|bleibt) )?(?:still |thus )?"
    rf"(?:(?:not|never|isn't|aren't|cannot)(?: be| \w+ly)? (?:{_HARMS}|applic|at risk|reach)"
    r"|no (?:violation|breach|impact)|n/a\b|unaffected|upheld|maintained|preserved|satisfied"
    r"|holds\b"
    r"|(?:no|nein|false) *(?:$|[;,.)\n])"
    r"|met\b|nicht (?:verletzt|betroffen)|eingehalten|не наруш"
    r"|[にはのをへも]*(?:違反|侵害|影響)(?:に?は?(?:しない|せず|なし|ない|無し|ならない|至らない))"
    r"|[はを]維持(?!でき|不))"
)
_IN_PASSING = re.compile(
    r"(?:^(?:as|wie)\b|\b(?:see|cf|compare|unlike|like|siehe|vgl|voir|refer to"
    r"|similar to|same as|as (?:in|for|with)"
    r"|together with|combined with|in combination with|independent of|instead of|rather than|unless"
    r"|(?:mask|detect|cover|mitigat|prevent|handl|caught|guard|protect|monitor|limit|address"
    r"|compensat|control|block|hidden)\w* (?:by|in|through|via|under)|prevents|masks|avoids"
    r"|(?:erkannt|abgedeckt|verhindert) durch)\b\.?|参照|参见|同)"
    r"(?: (?:also|the|row|id|no\.?|safety|goals?|hazards?))*[ :(]*$"
)
_PASSING_AFTER = re.compile(r" ?(?:を?参照|と同様|(?:masks|detects|covers|mitigates|prevents)\b)")
_VERDICT_BEFORE = re.compile(
    r"(?:violat\w*|breach\w*|hazards?|goals?|verletz\w*|нарушает|违反|違反)(?: of| von)?[ :]*$"
)
_VERDICT_AFTER = re.compile(r" ?(?:is |wird |[にを])?(?:viol|breach|verletz|違反|违反|侵害)")
_CLAIMED_BEFORE = re.compile(
    r"(?:lead(?:s|ing)? to|caus(?:es|ing|ed by)|due to|result(?:s|ing)? in|→|->|=>|[(\[])[ :]*$"
)


class Stance(Enum):
    """What a text says of the ids that it mentions."""

    # A word such as "violates" says that the id is a hazard or a goal.
    VERDICT = auto()
    # A reference column, brackets or a word such as "due to" mark the id as a reference.
    CLAIM = auto()
    # A claim by its position alone: no word such as "violates" marks the id as a reference.
    BARE = auto()
    DENIAL = auto()
    PASSING = auto()


class Mention(NamedTuple):
    """One id in a text, or with `every` all hazards or all goals.

    One that `is_implied` lies inside a range, and is not spelled out.
    """

    key: str
    stance: Stance
    every: HazardKind | None = None
    is_implied: bool = False


def _loose_key(key: str) -> str:
    parts = _PARTS.findall(name_key(key))
    return ".".join(part.lstrip("0") or "0" for part in parts) or name_key(key)


# The form in which "SG-001", "sg 1" and "SG_01" are equal.
loose_key = memo(_loose_key, 1 << 17)


def family_of(key: str) -> str:
    """Return the letters that a key starts with, which those of its table share.

    >>> family_of("REQ-LIN-001"), family_of("H01-1")
    ('req.lin', 'h')
    """
    return re.split(r"\.?\d", loose_key(key))[0]


def key_order(key: str) -> list[tuple[int, str]]:
    """Return a sort key that puts "H-2" before "H-10"."""
    return [(len(part) * part.isdecimal(), part) for part in loose_key(key).split(".")]


def is_key(text: str) -> bool:
    """Tell whether a text is one id and nothing else."""
    return len(text) < 40 and _IN_TEXT.fullmatch(_plain(text)) is not None


def _plain(text: str) -> str:
    if not text.isascii():
        text = _DASH_IN_KEY.sub("-", unicodedata.normalize("NFKC", text))
    return _JOINED_RANGE.sub(r"\1\2..", re.sub(r"\*+|`", "", text))


def mentions(text: str, is_reference: bool = False) -> list[Mention]:
    """Return the ids that a text mentions. In a reference column, bare numbers count too.

    >>> [mention.key for mention in mentions("Violates SG-1..3 and H-07")]
    ['SG-1', 'SG-2', 'SG-3', 'H-07']
    >>> mentions("Does not violate SG-2")[0].stance
    <Stance.DENIAL: 4>
    """
    if not (is_reference or _HAS_ID.search(text) or _may_say_all(text)):
        return []
    text = _plain(text)
    found = []
    groups = list(_groups(text, _IN_REFERENCE if is_reference else _IN_TEXT))
    stances = [_stance(text, start, end, is_reference) for start, end, _ in groups]
    for (start, _, keys), stance in zip(groups, stances, strict=True):
        # Where a text says outright what it violates, an id within a remark in brackets is none.
        is_in_brackets = text.count("(", 0, start) > text.count(")", 0, start)
        if stance is Stance.BARE and is_in_brackets and Stance.VERDICT in stances:
            stance = Stance.PASSING
        found += [Mention(key, stance, None, is_implied) for key, is_implied in keys]
    for match in _ALL.finditer(text):
        kind = HazardKind.GOAL if match["goal"] else HazardKind.HAZARD
        found.append(Mention(match[0], _stance(text, *match.span(), is_reference), kind))
    return found


def _may_say_all(text: str) -> bool:
    return (not text.isascii() or "ll" in text.lower() or "very" in text) and bool(
        _ALL.search(text)
    )


def _groups(
    text: str, pattern: re.Pattern[str]
) -> Iterator[tuple[int, int, list[tuple[str, bool]]]]:
    """Yield each list of ids with its start and end. An id is paired with whether it is implied."""
    keys: list[tuple[str, bool]] = []
    start = end = 0
    while match := pattern.search(text, end):
        key, between = match[0].strip(), text[end : match.start()]
        if keys and _RANGE.fullmatch(between) and family_of(key) == family_of(keys[-1][0]):
            keys += _between(keys[-1][0], key)
        elif (
            not keys
            or not _LIST.fullmatch(between)
            or _starts_clause(text, start, between, match.end())
        ):
            if keys:
                yield start, end, keys
            keys, start = [], match.start()
        keys.append((key, False))
        end = match.end()
        while continued := _continuation(text, end, keys[-1][0]):
            key, further = continued
            keys += _between(keys[-1][0], key) if further["to"] else ()
            keys.append((key, False))
            end = further.end()
    if keys:
        yield start, end, keys


def _continuation(text: str, end: int, key: str) -> tuple[str, re.Match[str]] | None:
    """Return the key that a bare number after `key` stands for, with the match of that number."""
    for numbered, following in ((_DOTTED, _FURTHER_DOTTED), (_NUMBERED, _FURTHER_NUMBER)):
        if (further := following.match(text, end)) and (parts := numbered.fullmatch(key)):
            return parts[1] + further["number"], further
    return None


def _starts_clause(text: str, start: int, between: str, end: int) -> bool:
    """Tell whether an id has a verdict of its own, apart from the list that began at `start`.

    So has SG-2 in "SG-1; SG-2 is not affected", and in "Safe for SG-1; SG-2 only warns".
    """
    after = text[end : end + 60].lower()
    if any(mark in between for mark in ",;\n") and _DENIED_AFTER.match(after):
        return True
    if not any(mark in between for mark in ";\n"):
        return False
    return bool(_DENIED_BEFORE.search(text[max(0, start - 80) : start].lower()))


def _between(first: str, last: str) -> list[tuple[str, bool]]:
    """Return the ids inside a range. One that cannot be counted through is itself an unknown id."""
    low, high = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(last)
    if not (low and high and loose_key(low[1]) == loose_key(high[1])):
        return [(f"{first}..{last}", False)]
    if len(high[2]) > 9 or len(low[2]) > 9 or int(high[2]) - int(low[2]) > _LONGEST_RANGE:
        return [(f"{first}..{last}", False)]
    numbers = range(int(low[2]) + 1, int(high[2]))
    return [(f"{low[1]}{number:0{len(low[2])}}", True) for number in numbers]


def _stance(text: str, start: int, end: int, is_reference: bool) -> Stance:
    before, after = text[max(0, start - 80) : start].lower(), text[end : end + 60].lower()
    is_struck_out = text.count("~~", 0, start) % 2 == 1 and "~~" in text[end:]
    if is_struck_out or _DENIED_BEFORE.search(before) or _DENIED_AFTER.match(after):
        return Stance.DENIAL
    is_whole_cell = not after.strip(" .") and before.strip() in ("see", "refer to", "siehe")
    if (_IN_PASSING.search(before) and not (is_reference and is_whole_cell)) or (
        _PASSING_AFTER.match(after)
    ):
        return Stance.PASSING
    if _VERDICT_BEFORE.search(before) or _VERDICT_AFTER.match(after):
        return Stance.VERDICT
    is_alone = not before.strip() and after.strip()[:1] in ("", ":", ".")
    is_marked = _CLAIMED_BEFORE.search(before)
    return Stance.CLAIM if is_reference or is_alone or is_marked else Stance.BARE
