"""Labels for sealed samples and cards for stacks. A scan of either code opens its row."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from django.conf import settings
from django.urls import reverse
from reportlab.graphics.barcode.code128 import Code128
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from ncdex_delivery.pdf.frame import QR_SIDE, QrCode, render_bare
from ncdex_delivery.pdf.text import Style, Text

# A label is drawn at this size, and scaled to its paper.
WIDTH = 100 * mm
HEIGHT = 44 * mm
EDGE = 4 * mm


class Paper(NamedTuple):
    """Labels stand in the middle of the page, with `gap` between their columns."""

    page: tuple[float, float]
    label: tuple[float, float]
    columns: int = 1
    rows: int = 1
    gap: float = 0


PAPERS = {
    "a4-12": Paper(A4, (100 * mm, 44 * mm), 2, 6, 2.5 * mm),
    "a4-24": Paper(A4, (63.5 * mm, 33.9 * mm), 3, 8, 2.5 * mm),
    "roll": Paper((100 * mm, 50 * mm), (100 * mm, 50 * mm)),
}
CARDS = Paper(A4, (200 * mm, 140 * mm), 1, 2)


class Label(NamedTuple):
    code: str  # what the barcode holds
    title: str
    lines: Sequence[str]
    to_fill: Sequence[str] = ()  # each gets a line to write on


def labels_pdf(title: str, labels: Sequence[Label], paper: Paper, used: int = 0) -> bytes:
    """`used` labels are already gone from the first sheet."""
    (page_width, page_height) = paper.page
    (width, height) = paper.label
    left = (page_width - paper.columns * (width + paper.gap) + paper.gap) / 2
    top = (page_height + paper.rows * height) / 2
    on_a_page = paper.columns * paper.rows
    scale = min(width / WIDTH, height / HEIGHT)

    def draw(canvas: Canvas) -> None:
        for place, label in enumerate(labels, used % on_a_page):
            if place and not place % on_a_page:
                canvas.showPage()
            row, column = divmod(place % on_a_page, paper.columns)
            canvas.saveState()
            canvas.translate(left + column * (width + paper.gap), top - (row + 1) * height)
            canvas.scale(scale, scale)
            _draw(canvas, label, height / scale)
            canvas.restoreState()

    return render_bare(title, paper.page, draw)


def _write(canvas: Canvas, text: str, style: Style, x: float, top: float, room: float) -> None:
    """On one line, made smaller if it is too long for it."""
    piece = Text(" ".join(text.split()), style)
    width = room
    line = piece.wrap(100 * room, 0)[1]
    while piece.wrap(width, 0)[1] > line:
        width *= 1.1
    canvas.saveState()
    canvas.translate(x, top)
    canvas.scale(room / width, room / width)
    piece.drawOn(canvas, 0, -line)
    canvas.restoreState()


def _draw(canvas: Canvas, label: Label, height: float) -> None:
    top = height - 2.5 * mm
    side = 21 * mm
    room = WIDTH - 2 * EDGE - side - 4 * mm
    _write(canvas, label.title, Style(15, True), EDGE, top, room)
    for number, line in enumerate(label.lines):
        _write(canvas, line, Style(8), EDGE, top - 7 * mm - number * 3.7 * mm, room)
    bars = Code128(label.code, barWidth=1, barHeight=9 * mm, quiet=False)
    canvas.saveState()
    canvas.translate(EDGE + 2 * mm, 11 * mm if label.to_fill else 5 * mm)
    canvas.scale((room - 4 * mm) / bars.width, 1)
    bars.drawOn(canvas, 0, 0)
    canvas.restoreState()
    canvas.saveState()
    canvas.translate(WIDTH - EDGE - side, top - side - mm)
    canvas.scale(side / QR_SIDE, side / QR_SIDE)
    QrCode(f"{settings.PUBLIC_URL}{reverse('find')}?{urlencode({'q': label.code})}").drawOn(
        canvas, 0, 0
    )
    canvas.restoreState()
    canvas.setLineWidth(0.4)
    for number, caption in enumerate(label.to_fill):
        share = (WIDTH - 2 * EDGE) / len(label.to_fill)
        x = EDGE + number * share
        canvas.line(x, 5 * mm, x + share - 3 * mm, 5 * mm)
        _write(canvas, caption, Style(6), x, 5 * mm, share)
