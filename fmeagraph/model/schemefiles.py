"""Reads rating schemes from TOML: those in `schemes/`, and users' own."""

import os
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

from .errors import FmeaError, NotFoundError
from .files import StrPath, Upload, file_content
from .scales import RATINGS, parse_scale
from .scheme import FrequencyClass, Rank, RankBy, RatingScale, Scheme, SeverityClass
from .text import choices, listing

T = TypeVar("T")

DEFAULT = "iec-60812"
BUILT_IN = (DEFAULT, "aiag-4-design", "aiag-4-process", "aiag-vda", "mil-std-1629a")

_FORMAT = 1
_KEYS = (
    *("format", "name", "title", "note", "based_on", "ranking", *RATINGS),
    *("severity_classes", "frequency_classes", "acceptance"),
)
_WANTED = {str: "a text in quotes", int: "a whole number", float: "a number", dict: "a table"}


def scheme_text(stored: str, as_copy: bool = False) -> str:
    """Return the TOML of what a project stores: a built-in scheme's name, or a file's text."""
    from importlib.resources import files

    if stored not in BUILT_IN:
        return stored
    text = files(__package__).joinpath("schemes", f"{stored}.toml").read_text("utf-8")
    return text.replace('name = "', f'format = {_FORMAT}\nname = "my-', 1) if as_copy else text


def storable(given: StrPath | Upload) -> str:
    """Return what a project stores for a scheme's name or file. Raises `FmeaError`."""
    if isinstance(given, str) and given.lower() in BUILT_IN:
        return given.lower()
    if isinstance(given, Upload):
        name, content = given.name, given.content
    elif os.path.exists(given):  # noqa: PTH110 (Path.exists raises for a name that is too long.)
        name, content = str(given), file_content(Path(given))
    else:
        raise NotFoundError(
            f'There is no rating scheme "{given}". Give a file, or one of {", ".join(BUILT_IN)}.'
        )
    try:
        is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = content.decode("utf-16" if is_wide else "utf-8-sig").replace("\r\n", "\n")
        parse_scheme(text := text.rstrip("\n") + "\n")
    except UnicodeDecodeError:
        raise FmeaError(f"{name} is not UTF-8. Save it as UTF-8.") from None
    except FmeaError as error:
        raise FmeaError(f"{name}: {error}") from None
    return text


@lru_cache(maxsize=32)
def parse_scheme(stored: str) -> Scheme:
    data = _data(stored)
    name = _one(data, "name", str)
    if stored not in BUILT_IN and name.lower() in BUILT_IN:
        raise FmeaError(f'name is "{name}", as a built-in scheme\'s is. Give yours its own.')
    severity = _scale(data, "severity")
    acceptance = _many(data, "acceptance", str)
    severities = _severity_classes(_many(data, "severity_classes", dict), severity)
    ranking = _many(data, "ranking", str) if "ranking" in data else ["severity", "rpn"]
    for key in ranking:
        if key not in list(RankBy):
            raise FmeaError(f'ranking has "{key}". Choose from {", ".join(RankBy)}.')
    return Scheme(
        name=name,
        title=_one(data, "title", str) if "title" in data else name,
        note=_one(data, "note", str) if "note" in data else None,
        severity=severity,
        occurrence=_scale(data, "occurrence") if "occurrence" in data else None,
        detection=_scale(data, "detection") if "detection" in data else None,
        ranking=tuple(map(RankBy, ranking)),
        severity_classes=severities,
        frequency_classes=_frequency_classes(data, len(severities), acceptance),
        acceptance=tuple(acceptance),
    )


def _data(stored: str) -> dict[str, Any]:
    import tomllib

    try:
        data = tomllib.loads(scheme_text(stored))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FmeaError(
            f"this is not TOML ({error}). Start from: fmeagraph scheme {DEFAULT} -o mine.toml"
        ) from None
    _only(data, _KEYS, "")
    if "format" in data and _one(data, "format", int) > _FORMAT:
        raise FmeaError("the scheme is from a later fmeagraph. Upgrade fmeagraph.")
    if "based_on" not in data:
        return data
    if (base := _one(data, "based_on", str)) not in BUILT_IN:
        raise FmeaError(f'based_on is "{base}". Choose from {", ".join(BUILT_IN)}.')
    return {k: v for k, v in _data(base).items() if k not in ("name", "title", "note")} | data


def _only(table: dict[str, Any], keys: tuple[str, ...], place: str) -> None:
    for key in table.keys() - keys:
        raise FmeaError(f"there is no key {place}{key}. {choices(key, keys)}")


def _checked(value: Any, kind: type[T], key: str) -> T:
    if kind is float and type(value) is int and abs(value) < 10:
        value = float(value)
    if type(value) is not kind or (kind is str and not str(value).strip()):
        problem = "is missing" if value is None else "has the wrong form"
        raise FmeaError(f"{key} {problem}. Give {_WANTED[kind]}.")
    return value


def _one(table: dict[str, Any], key: str, kind: type[T], place: str = "") -> T:
    return _checked(table.get(key), kind, place + key)


def _many(
    table: dict[str, Any], key: str, kind: type[T], place: str = "", count: int | None = None
) -> list[T]:
    values = table.get(key)
    if not isinstance(values, list) or not values or len(values) != (count or len(values)):
        size = f" of {count} entries" if count else ""
        raise FmeaError(f"{place}{key} is missing or does not fit. Give a list{size}.")
    return [_checked(it, kind, f"entry {n} of {place}{key}") for n, it in enumerate(values, 1)]


def _scale(data: dict[str, Any], rating: str) -> RatingScale:
    table, place = _one(data, rating, dict), f"{rating}."
    _only(
        table, ("range", "worst", "criteria", *["probabilities"] * (rating == "occurrence")), place
    )
    stated = _one(table, "range", str, place)
    try:
        top = parse_scale(stated).top
    except FmeaError:
        top = None
    if top is None:
        raise FmeaError(f'{place}range is "{stated}". Give a range from "1-2" to "1-10".')
    if (worst := table.get("worst", "highest")) not in ("highest", "lowest"):
        raise FmeaError(f'{place}worst is "{worst}". Give "highest" or "lowest".')
    criteria = _many(table, "criteria", str, place, top) if "criteria" in table else []
    odds = _many(table, "probabilities", float, place, top) if "probabilities" in table else []
    if sorted(odds, reverse=worst == "lowest") != odds or not all(0 < it <= 1 for it in odds):
        raise FmeaError(
            f"{place}probabilities do not fit. Give one for each rank from 1, above 0 and up to 1, "
            "and growing towards the worst rank."
        )
    ranks = (
        Rank(n + 1, criteria[n] if criteria else None, odds[n] if odds else None)
        for n in range(top)
    )
    return RatingScale(top, worst == "lowest", tuple(ranks))


def _names(tables: list[dict[str, Any]], key: str, *more: str) -> list[tuple[str, str]]:
    for table in tables:
        _only(table, ("name", "meaning", *more), f"{key}.")
    names = [_one(it, "name", str, f"{key}.") for it in tables]
    if len({it.casefold() for it in names}) < len(names) or not 2 <= len(names) <= 10:
        raise FmeaError(f"{key} has {listing(names)}. Give 2 to 10 classes with different names.")
    meanings = (_one(it, "meaning", str, f"{key}.") if "meaning" in it else "" for it in tables)
    return list(zip(names, meanings, strict=True))


def _severity_classes(
    tables: list[dict[str, Any]], scale: RatingScale
) -> tuple[SeverityClass, ...]:
    names = _names(tables, "severity_classes", "ranks")
    falls = scale.lowest_is_worst
    ranks = [sorted(_many(it, "ranks", int, "severity_classes."), reverse=falls) for it in tables]
    if [it for own in ranks for it in own] != sorted(range(1, scale.top + 1), reverse=falls):
        raise FmeaError(
            f"severity_classes do not fit severity. List them from the mildest to the worst, with "
            f"each rank from 1 to {scale.top} in one of them."
        )
    pairs = zip(names, ranks, strict=True)
    return tuple(SeverityClass(*name, tuple(sorted(own))) for name, own in pairs)


def _frequency_classes(
    data: dict[str, Any], width: int, acceptance: list[str]
) -> tuple[FrequencyClass, ...]:
    tables, place = _many(data, "frequency_classes", dict), "frequency_classes."
    names = _names(tables, "frequency_classes", "from", "acceptance")
    limits = [_one(it, "from", float, place) for it in tables]
    if limits[0] != 0 or not all(low < high <= 1 for low, high in pairwise(limits)):
        raise FmeaError(f"{place}from does not fit. Start at 0, and rise to at most 1.")
    rows = [tuple(_many(it, "acceptance", str, place, width)) for it in tables]
    for verdict in sorted(set().union(*rows) - set(acceptance)):
        raise FmeaError(f'{place}acceptance has "{verdict}". {choices(verdict, acceptance)}')
    return tuple(
        FrequencyClass(*name, limit, row)
        for name, limit, row in zip(names, limits, rows, strict=True)
    )


def load_scheme(scheme: StrPath | Upload) -> Scheme:
    """Return a built-in rating scheme by name, or read a scheme's file. Raises `FmeaError`.

    >>> load_scheme("mil-std-1629a").severity_classes[-1].name
    'I'
    """
    return parse_scheme(storable(scheme))


def scheme_names() -> list[str]:
    """Return the names of the built-in rating schemes."""
    return list(BUILT_IN)
