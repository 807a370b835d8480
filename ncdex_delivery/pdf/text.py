"""The one gate through which text reaches a PDF.

ReportLab's Paragraph reads markup, and shapes a whole word in the font of its first letter, which
garbles a word of two scripts. Here text is never markup, and each run is shaped in its own font.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont, shapeFragWord
from reportlab.platypus import Flowable

FONTS = Path(__file__).with_name("fonts")
REGULAR, BOLD = "NotoSans-Regular", "NotoSans-Bold"
# Unicode gives these scripts 128 code points each, in this order, from U+0900.
SCRIPTS = (
    "Devanagari",
    "Bengali",
    "Gurmukhi",
    "Gujarati",
    "Oriya",
    "Tamil",
    "Telugu",
    "Kannada",
    "Malayalam",
)
JOINERS = "\u200c\u200d"
INK = HexColor("#1c2430")


class Style(NamedTuple):
    size: float = 8.5
    bold: bool = False
    colour: Color = INK
    right: bool = False

    @property
    def leading(self) -> float:
        return self.size * 1.4


class Run(NamedTuple):
    font: str
    text: str
    width: float


@cache
def font(name: str) -> Any:
    loaded = TTFont(name, FONTS / f"{name}.ttf")
    pdfmetrics.registerFont(loaded)
    return loaded


def _lettered(word: str, latin: str) -> Iterator[tuple[str, str]]:
    """Each character with its font. One that no font has is spelt out, never dropped."""
    name = latin
    for character in word.replace("−", "–"):  # Noto Sans has no minus sign; this is as wide
        block = (ord(character) - 0x900) // 128
        if character not in JOINERS:
            name = f"NotoSans{SCRIPTS[block]}-Regular" if 0 <= block < len(SCRIPTS) else latin
        # Shaping lends private-use code points to glyphs, so typed ones must not reach a font.
        if ord(character) in font(name).face.charToGlyph and unicodedata.category(
            character
        ) not in ("Co", "Cc"):
            yield name, character
        else:
            yield latin, f"[U+{ord(character):04X}]"


@lru_cache(maxsize=20_000)
def _runs(word: str, latin: str, size: float) -> tuple[Run, ...]:
    runs = []
    for name, letters in groupby(_lettered(word, latin), key=lambda pair: pair[0]):
        text = "".join(letter for _, letter in letters)
        width = font(name).stringWidth(text, size)
        if name != latin:
            shaped: Any = shapeFragWord(
                [width, (SimpleNamespace(fontName=name, fontSize=size), text)]
            )
            width, text = shaped[0], shaped[1][1]
        runs.append(Run(name, text, width))
    return tuple(runs)


def _pieces(word: str, latin: str, size: float, room: float) -> Iterator[tuple[Run, ...]]:
    """A word too long for a line is broken, but not before a mark that belongs to a letter."""
    while word:
        end = min(len(word), int(room))
        while (
            end > 1 and (width := sum(run.width for run in _runs(word[:end], latin, size))) > room
        ):
            end = max(1, min(end - 1, int(end * room / width)))
        while 1 < end < len(word) and unicodedata.category(word[end]).startswith("M"):
            end -= 1
        yield _runs(word[:end], latin, size)
        word = word[end:]


def lay_out(text: str, style: Style, room: float) -> list[list[Run]]:
    latin = BOLD if style.bold else REGULAR
    space = Run(latin, " ", font(latin).stringWidth(" ", style.size))
    lines: list[list[Run]] = []
    for paragraph in text.splitlines() or [""]:
        lines.append([])
        used = 0.0
        for word in re.findall(r"[^ \t]+", paragraph):
            for runs in _pieces(word, latin, style.size, max(room, 1)):
                width = sum(run.width for run in runs)
                if lines[-1] and used + space.width + width > room:
                    lines.append([])
                    used = 0.0
                for run in (space, *runs) if lines[-1] else runs:
                    line = lines[-1]
                    if line and line[-1].font == run.font == latin:
                        line[-1] = Run(latin, line[-1].text + run.text, line[-1].width + run.width)
                    else:
                        line.append(run)
                    used += run.width
    return lines


class Text(Flowable):
    """Plain text that wraps, and runs on over pages."""

    def __init__(self, text: object, style: Style | None = None) -> None:
        super().__init__()
        self.text, self.style = "" if text is None else str(text), style or Style()
        self.lines: list[list[Run]] = []
        self.is_part = False

    def wrap(self, availWidth: float, availHeight: float) -> tuple[float, float]:
        if not self.lines or (availWidth != self.width and not self.is_part):
            self.lines = lay_out(self.text, self.style, availWidth)
        self.width, self.height = availWidth, len(self.lines) * self.style.leading
        return self.width, self.height

    def split(self, availWidth: float, availHeight: float) -> list[Flowable]:
        self.wrap(availWidth, availHeight)
        fitting = int(availHeight // self.style.leading)
        if not 0 < fitting < len(self.lines):
            return [self] if fitting > 0 else []
        parts: list[Flowable] = []
        for lines in (self.lines[:fitting], self.lines[fitting:]):
            part = Text("", self.style)
            part.lines, part.is_part = lines, True
            part.wrap(availWidth, availHeight)
            parts.append(part)
        return parts

    def drawOn(self, canvas: Any, x: float, y: float, _sW: float = 0) -> None:
        style = self.style
        pen = canvas.beginText()
        pen.setFillColor(style.colour)
        for number, line in enumerate(self.lines):
            at = x + (self.width - sum(run.width for run in line) if style.right else 0)
            baseline = y + self.height - number * style.leading - style.size * 1.05
            for run in line:
                pen.setTextOrigin(at, baseline)
                pen.setFont(run.font, style.size)
                pen.textOut(run.text)
                at += run.width
        canvas.drawText(pen)
