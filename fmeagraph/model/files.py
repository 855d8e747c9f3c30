"""The files that a user gives, by path or as bytes, and the limit on their size."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PurePath, PurePosixPath

from .errors import FmeaError, TooLargeError
from .text import checked_text

MAX_BYTES = 200_000_000

StrPath = str | os.PathLike[str]


@dataclass(frozen=True, slots=True)
class Upload:
    """A file that is held in memory."""

    name: str
    content: bytes


@dataclass(frozen=True, slots=True)
class Given:
    name: str
    path: PurePath
    content: bytes
    is_upload: bool


def given_files(sources: Iterable[StrPath | Upload]) -> list[Given]:
    """Take each file once, in order of name, with as much of its path as tells it apart."""
    by_path: dict[PurePath, StrPath | Upload] = {}
    for source in sources:
        if not isinstance(source, Upload):
            by_path[Path(os.path.realpath(source))] = source
        elif by_path.setdefault(PurePosixPath(checked_text(source.name)), source) != source:
            raise FmeaError(f'Two files are named "{source.name}". Give each its own name.')
    if not by_path:
        raise FmeaError("No worksheet was given. Name one or more files.")
    given = []
    for path, source in by_path.items():
        others = [other for other in by_path if other != path and other.name == path.name]
        parts = 1
        while any(other.parts[-parts:] == path.parts[-parts:] for other in others):
            parts += 1
        name = "/".join(path.parts[-parts:]).encode(errors="replace").decode()
        content = source.content if isinstance(source, Upload) else file_content(source)
        given.append(Given(name, path, content, isinstance(source, Upload)))
    return sorted(given, key=lambda one: one.name)


def file_content(path: StrPath) -> bytes:
    try:
        check_bytes(Path(path).stat().st_size, str(path))
        with Path(path).open("rb") as stream:
            blocks, size = [], 0
            while size <= MAX_BYTES and (block := stream.read(1 << 20)):  # A pipe has no size.
                blocks.append(block)
                size += len(block)
    except OSError as error:
        problem = "it is a folder" if Path(path).is_dir() else error.strerror
        raise FmeaError(f"Cannot read {path}: {problem}. Give the path of a worksheet.") from None
    check_bytes(size, str(path))
    return b"".join(blocks)


def check_bytes(size: int, name: str, verb: str = "has") -> None:
    if size > MAX_BYTES:
        raise TooLargeError(
            f"{name} {verb} more than {MAX_BYTES // 1_000_000} MB, which is the limit. "
            "Split it, or remove its pictures and the sheets that hold no FMEA."
        )
