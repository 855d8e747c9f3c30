"""How texts are compared, and how they are listed in messages."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from .caching import memo
from .errors import FmeaError

# Zero-width space, word joiner, byte-order mark, soft hyphen and direction marks.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad\u200e\u200f"))


# A bullet. A dash or a plus before a number is a sign, even with a space between.
_BULLET = re.compile(r"[•●○▪■◦·・‣➢►] ?|\* |[-–—+] (?![\d.,])")
# A dash right before a word. In "-Vcc", "-ve" and "-X" it is a sign.
_DASH = re.compile(r"[-–—](?!v(?:cc|dd|ee|ss|in|out|ref|bat|e|s)\b)(?=[^\W\d_]{2})")
# A list's number. German writes an ordinal in the same way, as in "2. Gang".
_NUMBER = re.compile(
    r"(?:\((?:\d\d?|[a-h])\)|(?:\d\d?|[a-h])\)|\d\d?[.、](?!\d)) ?(?=\S)"
    r"(?!(?:gang|stufe|zylinder|achse|kanal|phase|ebene|lage|reihe)\b)"
)
_EMPHASIS = re.compile(r"(?<![a-z0-9*_])(\*{1,3}|_{1,3})(?=[^\s*_])(.+?)(?<=\S)\1(?![a-z0-9*_])")
_CODE = re.compile(r"`([^`]+)`")
_CLOSING_PUNCTUATION = " .,;:!?。、؛،؟"


def _folded(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
        text = unicodedata.normalize("NFKC", text.casefold())
    return " ".join(text.lower().split())


def _name_key(text: str) -> str:
    key = bare = _folded(text)
    if "*" in bare or "_" in bare or "`" in bare:
        bare = _EMPHASIS.sub(r"\2", _CODE.sub(r"\1", bare))
    if not bare[:1].isalnum() and (mark := _BULLET.match(bare) or _DASH.match(bare)):
        bare = bare[mark.end() :]
    return bare.rstrip(_CLOSING_PUNCTUATION) or key


def _text_key(text: str) -> str:
    key = _name_key(text)
    if not key[:2].isalpha() and (number := _NUMBER.match(key)):
        return key[number.end() :]
    return key


# A text after Unicode normalisation, with its case and its white space folded.
folded = memo(_folded, 1 << 17)
# The form in which items' names are compared: folded, and without bullets, Markdown marks or
# closing punctuation. A number stays, as "10. Inspect" and "20. Inspect" are two process steps.
name_key = memo(_name_key, 1 << 16)
# The form in which all other texts are compared. It also leaves out the number of a list.
text_key = memo(_text_key, 1 << 18)


def checked_text(text: str) -> str:
    """Return a name without its outer white space, or raise `FmeaError` if it cannot be one."""
    if not folded(text):
        raise FmeaError("The name is empty. Give a text.")
    if any(unicodedata.category(character) == "Cs" or character == "\0" for character in text):
        raise FmeaError(f"The name {text!a} holds a character that is not text. Retype it.")
    return text.strip()


def listing(texts: Iterable[str], most: int = 6) -> str:
    """Return the first few texts, quoted, and the number left out."""
    every = list(texts)
    shown = ", ".join(f'"{text}"' for text in every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"


def choices(wanted: str, texts: Iterable[str]) -> str:
    """Return a sentence that offers the texts closest to `wanted`, or else the first few."""
    by_key = {text_key(text): text for text in texts}
    if close := get_close_matches(text_key(wanted), by_key, n=3):
        return f"Did you mean {listing(by_key[key] for key in close)}?"
    return f"Choose from {listing(by_key.values())}." if by_key else "There are none yet."


def spell_loop(names: list[str]) -> str:
    """Return a loop as a chain of names that ends where it began."""
    if len(names) > 20:
        names = [*names[:10], f"({len(names) - 20} more)", *names[-10:]]
    return " → ".join([*names, names[0]])


@lru_cache(maxsize=256)
def camel_case(name: str) -> str:
    """Return a field's name as JSON and RDF write it."""
    first, *rest = name.split("_")
    return first + "".join(word.title() for word in rest)


def is_right_to_left(text: str) -> bool:
    """Tell whether most of a text's letters are of a script such as Persian or Hebrew."""
    ways = [unicodedata.bidirectional(character) for character in text]
    return ways.count("R") + ways.count("AL") > ways.count("L")
