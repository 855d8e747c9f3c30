"""Cuts a text of any script into words, and finds their stems."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from ..model.text import folded as without_case

# Scripts without spaces: kana, Han, Thai, Lao, Myanmar and Khmer. Hangul glues particles to words.
UNSPACED = "\u3040-\u30ff\u3400-\u9fff\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\uac00-\ud7af"
_INDIC = "\u0900-\u0963\u0966-\u0dff"
_LETTERS = rf"(?:[^\W\d_{UNSPACED}]|[{_INDIC}])"
_WORD = re.compile(
    rf"[{UNSPACED}]|[a-z]{{1,3}}-?\d+(?:[a-z]\b)?|\d+(?:[.,]\d+)*|{_LETTERS}+(?:'t\b)?"
)
_IS_UNSPACED = re.compile(rf"[{UNSPACED}]")
_MARKS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u0640]")
_LETTER_FORMS = str.maketrans("يىكةۀł’\u200c٫", "ییکههl' .")
_DIGITS = re.compile(r"[^\D0-9]")
_SCRIPTS = {"CYRILLIC": "russian", "ARABIC": "persian", "GREEK": "greek", "DEVANAGARI": "hindi"}


def folded(text: str) -> str:
    """Drop case, accents, and the differences between Arabic and Persian letters and digits."""
    key = without_case(text)
    if key.isascii():
        return key
    bare = unicodedata.normalize("NFC", _MARKS.sub("", unicodedata.normalize("NFD", key)))
    return _DIGITS.sub(lambda it: str(int(it[0])), bare.translate(_LETTER_FORMS))


@lru_cache(maxsize=1 << 16)
def words(text: str) -> tuple[str, ...]:
    """Return the words. A tag is one word, and so is each character of a script without spaces.

    >>> words("Pump P-101's 2.5 kW, doesn't 启动")
    ('pump', 'p101', '2.5', 'kw', "doesn't", '启', '动')
    """
    found = _WORD.findall(folded(text).replace("'s", ""))
    return tuple([it.replace("-", "").replace(",", ".") for it in found])


def is_unspaced(word: str) -> bool:
    return _IS_UNSPACED.match(word) is not None


def has_digit(word: str) -> bool:
    return not word.isalpha() and any(map(str.isdigit, word))


@cache
def _stemmer(language: str) -> Any:
    import Stemmer

    return Stemmer.Stemmer(language, 0)


@lru_cache(maxsize=1 << 16)
def stem(word: str, language: str = "english") -> str:
    """`language` is that of the Latin script. Other scripts have their own stemmers."""
    if len(word) < 4 or has_digit(word):
        return word
    if not word.isascii():
        language = _SCRIPTS.get(unicodedata.name(word[0], "").partition(" ")[0], language)
    return str(_stemmer(language).stemWord(word)) or word
