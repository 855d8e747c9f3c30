"""How texts are compared, and how they are listed in messages."""

import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from .caching import memo
from .errors import FmeaError

# Zero-width space, word joiner, byte-order mark, soft hyphen and direction marks.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad\u200e\u200f"))


def _text_key(text: str) -> str:
    """Return the form in which two texts are compared.

    >>> text_key(" Pump\\n STOPS ") == text_key("pump stops")
    True
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_INVISIBLE))
        text = unicodedata.normalize("NFKC", text.casefold())
    return " ".join(text.lower().split())


text_key = memo(_text_key, 1 << 18)


def checked_text(text: str) -> str:
    """Return a name without its outer white space, or raise `FmeaError` if it cannot be one."""
    if not text_key(text):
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
