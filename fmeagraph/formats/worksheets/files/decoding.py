"""Turns bytes into text, and says so where the encoding is a guess."""

import codecs
import re
from collections.abc import Callable

from ....model.errors import FmeaError
from .grids import SAVE_AGAIN

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Where the evidence is equal, the earlier one wins.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1256", "gb18030", "cp950", "cp932", "cp949"),
    *("iso8859_2", "koi8_r", "cp866", "iso8859_5", "iso8859_6", "euc_jp", "cp850", "mac_roman"),
    *("cp1254", "cp1253", "cp1255"),
)
_LATIN = ("cp1252", "cp1250", "iso8859_2", "cp850", "mac_roman", "cp1254")
_SAMPLE = 20_000
_FOREIGN_WORD = re.compile(r"[^\W\d_]*[^\x00-\x7f][^\s,;|\"]*")
# Latin text has no sign between letters, no capital after a small letter, and few accents in a row.
_LETTER = r"[^\W\d_ªºµ¹²³¼½¾]"
_GARBLED = re.compile(
    rf"[¹³¼¾¿¡£¥¦¨¯¸¤¶±ƒ†‡ˆ˜‰‹›]{_LETTER}{{2}}(?<=[a-z].{{3}})|{_LETTER}[¹¼¾¿¥¦¨¯¸¤¶ƒ†‡ˆ˜Ÿ]"
    r"|[a-z]{2}³|[a-z]³[a-z]|[a-z][À-Þ‚„][a-z]|[^\x00-\x7f]{4}"
)


def decode(
    data: bytes, name: str, encoding: str | None, familiarity: Callable[[str], int]
) -> tuple[str, list[str]]:
    """Return the text, and notes on how it was read. A byte-order mark wins over `encoding`."""
    known = next((code for mark, code in _MARKS if data.startswith(mark)), encoding)
    known, notes = known or _unmarked_utf16(data), []
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        if known or _is_mostly_utf8(data):
            line = data[: error.start].count(b"\n") + 1
            raise FmeaError(
                f"{name}, line {line}: a character is not {known or 'utf-8'}. Retype it, or name "
                "the file's encoding with --encoding."
            ) from None
        code_page, text = _guess(data, name, familiarity)
        notes.append(
            f"The file is not UTF-8, so it was read as {code_page}. If letters look wrong, name "
            "its encoding with --encoding."
        )
    text = text.rstrip("\x1a\0").lstrip("\ufeff")
    if "\0" in text:
        raise FmeaError(f"{name} is neither text nor a workbook. {SAVE_AGAIN}")
    return text, notes


def checked_encoding(encoding: str) -> str:
    try:
        "x".encode(encoding).decode(encoding)
    except (LookupError, ValueError):
        raise FmeaError(
            f'There is no encoding "{encoding}". Give one such as cp1252, cp1251, gbk or cp932.'
        ) from None
    return encoding


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) < max(3, len(data[:2000]) // 50, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(data: bytes) -> bool:
    text = data[:1_000_000].decode(errors="replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 4 * broken


def _guess(data: bytes, name: str, familiarity: Callable[[str], int]) -> tuple[str, str]:
    """Choose the code page under which the most labels make sense, or else the likeliest text."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:200])
    texts = {}
    for code_page in _CODE_PAGES:
        try:
            data.decode(code_page)
        except UnicodeDecodeError:
            continue
        texts[code_page] = sample.decode(code_page, errors="ignore")[:_SAMPLE]
    scores = {
        code_page: familiarity(" ".join(w for w in _FOREIGN_WORD.findall(text) if len(w) > 1))
        for code_page, text in texts.items()
    }
    best = max(scores.values(), default=0)
    likely = [code_page for code_page in texts if scores[code_page] == best or best < 2]
    clean = [it for it in likely[:2] if it in _CODE_PAGES[:2] and not _GARBLED.search(texts[it])]
    if len(likely) > 1 and not clean:
        from charset_normalizer import from_bytes

        if re.search(rb"[\x80-\xff]{4}", sample):  # No Latin text has so many accents in a row.
            likely = [it for it in likely if it not in _LATIN] or likely
        if match := from_bytes(sample or data, cp_isolation=likely).best():
            clean = [it for it in likely if it in match.could_be_from_charset]
    if b"\0" in data.rstrip(b"\0") or not likely:
        raise FmeaError(f"{name} is neither text nor a workbook. {SAVE_AGAIN}")
    chosen = (clean or likely)[0]
    return chosen, data.decode(chosen)
