"""The one gate through which text reaches a PDF.

ReportLab's Paragraph reads markup, and shapes a whole word in the font of its first letter, which
garbles a word of two scripts. Here text is never markup, and each run is shaped in its own font.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from bidi.mirror import MIRRORED
from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont, shapeFragWord
from reportlab.platypus import Flowable

from ncdex_delivery.pdf.direction import left_to_right, levels_of

FONTS = Path(__file__).with_name("fonts")
REGULAR = "NotoSans-Regular"
BOLD = "NotoSans-Bold"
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
ARABIC = "NotoSansArabic-Regular"
# Tried in this order for what neither Noto Sans nor one of those scripts has.
OTHER_FONTS = (
    "NotoSansMath-Regular",
    "NotoSansSymbols-Regular",
    "NotoSansSymbols2-Regular",
    ARABIC,
    "NotoSansOlChiki-Regular",
    "NotoSansMeeteiMayek-Regular",
)
JOINERS = "\u200c\u200d"
# Hints that no screen shows. Some could turn a figure round, so none is obeyed.
UNSEEN = re.compile("[\u00ad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]")
INK = HexColor("#1c2430")


class Style(NamedTuple):
    size: float = 8
    bold: bool = False
    colour: Color = INK
    right: bool = False

    @property
    def leading(self) -> float:
        return self.size * 1.28


class Run(NamedTuple):
    font: str
    text: str
    width: float


@cache
def font(name: str) -> Any:
    loaded = TTFont(name, FONTS / f"{name}.ttf")
    pdfmetrics.registerFont(loaded)
    return loaded


@lru_cache(maxsize=20_000)
def _font_for(character: str, latin: str) -> str | None:
    # Shaping lends private-use code points to glyphs, so typed ones must not reach a font.
    if unicodedata.category(character) in ("Co", "Cc", "Cn"):
        return None
    block = (ord(character) - 0x900) // 128
    script = [f"NotoSans{SCRIPTS[block]}-Regular"] if 0 <= block < len(SCRIPTS) else []
    names = (*script, latin, *OTHER_FONTS)
    return next((name for name in names if ord(character) in font(name).face.charToGlyph), None)


def printable(line: str, latin: str = REGULAR) -> str:
    """A character that no font of ours has is spelt out as its code, never dropped."""
    # Noto Sans has no minus sign; the dash is as wide.
    line = UNSEEN.sub("", line).replace("−", "–").replace("\t", " ")
    return re.sub(
        "[^ -~]",
        lambda found: found[0] if _font_for(found[0], latin) else f"[U+{ord(found[0]):04X}]",
        line,
    )


def _lettered(word: str, levels: bytes, latin: str) -> Iterator[tuple[str, int, str]]:
    """Each character with its font and level. Among Urdu, brackets and the like turn round."""
    name = latin
    for character, level in zip(word, levels, strict=True):
        if level % 2 and character in MIRRORED and _font_for(MIRRORED[character], latin):
            character = MIRRORED[character]
        if character not in JOINERS or ord(character) not in font(name).face.charToGlyph:
            name = _font_for(character, latin) or latin
        yield name, level, character


def _shaped(name: str, text: str, size: float) -> Run:
    width = font(name).stringWidth(text, size)
    word = [width, (SimpleNamespace(fontName=name, fontSize=size), text)]
    shaped: Any = shapeFragWord(word, features={})  # without ReportLab's ornamental ligatures
    return Run(name, shaped[1][1], shaped[0])


@lru_cache(maxsize=20_000)
def _runs(word: str, levels: bytes, latin: str, size: float) -> tuple[tuple[int, Run], ...]:
    runs = []
    for (name, level), letters in groupby(_lettered(word, levels, latin), lambda each: each[:2]):
        text = "".join(letter for *_, letter in letters)
        # The shaper turns round whatever is of Urdu's script, which its digits must not be.
        figures = name == ARABIC and not any(unicodedata.category(c) == "Lo" for c in text)
        if name == latin or figures or (level % 2 and name != ARABIC):
            text = text[::-1] if level % 2 else text
            runs.append((level, Run(name, text, font(name).stringWidth(text, size))))
        else:
            runs.append((level, _shaped(name, text, size)))
    return tuple(runs)


def _width(runs: Sequence[tuple[int, Run]]) -> float:
    return sum(run.width for _, run in runs)


def _pieces(
    word: str, levels: bytes, latin: str, size: float, room: float
) -> Iterator[tuple[tuple[int, Run], ...]]:
    """A word too long for a line is broken, but not before a mark that belongs to a letter."""
    while word:
        end = min(len(word), int(room))
        while end > 1 and (width := _width(_runs(word[:end], levels[:end], latin, size))) > room:
            end = max(1, min(end - 1, int(end * room / width)))
        while 1 < end < len(word) and unicodedata.category(word[end]).startswith("M"):
            end -= 1
        yield _runs(word[:end], levels[:end], latin, size)
        word = word[end:]
        levels = levels[end:]


def _wrapped(paragraph: str, latin: str, size: float, room: float) -> list[list[tuple[int, Run]]]:
    """Lines of runs in reading order, each run with its level."""
    space = Run(latin, " ", font(latin).stringWidth(" ", size))
    levels = levels_of(paragraph)
    lines: list[list[tuple[int, Run]]] = [[]]
    used = 0.0
    for word in re.finditer("[^ ]+", paragraph):
        start, end = word.span()
        for number, runs in enumerate(_pieces(word[0], levels[start:end], latin, size, room)):
            if lines[-1] and (number or used + space.width + _width(runs) > room):
                lines.append([])
                used = 0.0
            if lines[-1]:
                runs = ((levels[start - 1], space), *runs)
            lines[-1].extend(runs)
            used += _width(runs)
    return lines


def _joined(runs: list[Run], latin: str) -> list[Run]:
    line: list[Run] = []
    for run in runs:
        if line and line[-1].font == run.font == latin:
            line[-1] = Run(latin, line[-1].text + run.text, line[-1].width + run.width)
        else:
            line.append(run)
    return line


@lru_cache(maxsize=2000)
def lay_out(text: str, style: Style, room: float) -> list[list[Run]]:
    """Labels, limits and terms recur in every document. The lines are shared, so change none."""
    latin = BOLD if style.bold else REGULAR
    return [
        _joined(left_to_right(line), latin)
        for paragraph in text.splitlines() or [""]
        for line in _wrapped(printable(paragraph, latin), latin, style.size, max(room, 1))
    ]


class Text(Flowable):
    """Plain text that wraps, and runs on over pages."""

    def __init__(self, text: object, style: Style | None = None) -> None:
        super().__init__()
        self.text = "" if text is None else str(text)
        self.style = style or Style()
        self.lines: list[list[Run]] = []
        self.is_part = False

    def wrap(self, availWidth: float, availHeight: float) -> tuple[float, float]:
        if not self.lines or (availWidth != self.width and not self.is_part):
            self.lines = lay_out(self.text, self.style, availWidth)
        self.width = availWidth
        self.height = len(self.lines) * self.style.leading
        return self.width, self.height

    def split(self, availWidth: float, availHeight: float) -> list[Flowable]:
        self.wrap(availWidth, availHeight)
        fitting = int(availHeight // self.style.leading)
        if not 0 < fitting < len(self.lines):
            return [self] if fitting > 0 else []
        parts: list[Flowable] = []
        for lines in (self.lines[:fitting], self.lines[fitting:]):
            part = Text("", self.style)
            part.lines = lines
            part.is_part = True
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
