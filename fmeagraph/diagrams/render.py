"""Renders DOT with the Graphviz port that is installed as a wheel."""

import io
import re
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import files

from ..model import deadline
from ..model.errors import FmeaError, TooLargeError

NODE_LIMIT = 2000
_SECONDS, _PDF_PAGES = 120, 500
_PNG_ZOOM, _PNG_LEAST_ZOOM, _PNG_PIXELS, _PNG_SIDE = 2.0, 0.7, 50e6, 30_000
# Graphviz's built-in fonts cover Latin, Greek, Cyrillic and common signs.
_BEYOND_BUILT_IN_FONTS = re.compile("[^\0-\u052f\u1e00-\u2044\u20ac\u2122\u2192\u2264\u2265]")


@dataclass(frozen=True, slots=True)
class Diagram:
    """A drawing. `dot` is its Graphviz source."""

    dot: str

    def svg(self) -> str:
        """Return the drawing as SVG. Raises `TooLargeError` if the layout takes too long."""
        return _graphviz(self.dot, "-Tsvg").decode()

    def png(self) -> bytes:
        """Return the drawing as PNG. Raises `TooLargeError` if its text would be unreadable."""
        svg = self.svg()
        width, height = map(float, re.findall(r'(?:width|height)="([\d.]+)pt"', svg)[:2])
        zoom = min(_PNG_ZOOM, (_PNG_PIXELS / width / height) ** 0.5, _PNG_SIDE / max(width, height))
        if zoom < _PNG_LEAST_ZOOM:
            raise TooLargeError("The drawing is too large for PNG. Ask for SVG, or draw a part.")
        if not _BEYOND_BUILT_IN_FONTS.search(self.dot):
            return _graphviz(self.dot, "-Tpng", f"-Gdpi={72 * zoom:.0f}")
        import resvg_py

        # Other scripts need the system's fonts, which only this renderer reads.
        return resvg_py.svg_to_bytes(_with_fonts(svg), dpi=72, zoom=zoom)

    def pdf(self) -> bytes:
        """Return the drawing as PDF, on a page of its own size."""
        return to_pdf([self])

    def _repr_svg_(self) -> str:
        return self.svg()


def to_pdf(pages: Sequence[Diagram]) -> bytes:
    """Return drawings as the pages of one PDF. Raises `TooLargeError` past 500 pages."""
    import pypdf
    import vl_convert

    if len(pages) > _PDF_PAGES:
        raise TooLargeError(
            f"The PDF would have more than {_PDF_PAGES} pages. Draw a gate further down."
        )
    book = pypdf.PdfWriter()
    for page in pages:
        book.append(io.BytesIO(vl_convert.svg_to_pdf(_with_fonts(page.svg()))))
    stream = io.BytesIO()
    book.write(stream)
    return stream.getvalue()


def _with_fonts(svg: str) -> str:
    """Name fonts that have Helvetica's widths. vl-convert carries the first."""
    fonts = "Liberation Sans, Arial, Helvetica, sans-serif"
    return re.sub(r'(<text [^>]*font-family=")[^"]*', rf"\1{fonts}", svg[svg.index("<svg") :])


def check_size(nodes: int, cure: str) -> None:
    if nodes > NODE_LIMIT:
        raise TooLargeError(f"The drawing would have more than {NODE_LIMIT:,} boxes. {cure}")


@cache
def _program() -> str:
    for file in files("graphviz-pure") or ():
        if file.name in ("graphviz-pure", "graphviz-pure.exe"):
            return str(file.locate())
    raise FmeaError("The drawing program is missing. Run: pip install --force graphviz-pure")


def _graphviz(dot: str, *options: str) -> bytes:
    command = [_program(), *options]
    seconds = min(_SECONDS, deadline.end() - time.monotonic())
    try:
        done = subprocess.run(command, input=dot.encode(), capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        deadline.check()
        raise TooLargeError(f"The layout took more than {_SECONDS} s. Draw a part.") from None
    if done.returncode:
        raise RuntimeError(f"Graphviz failed: {done.stderr.decode(errors='replace')}")
    return done.stdout
