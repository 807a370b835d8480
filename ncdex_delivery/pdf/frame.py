"""The page around every document: letterhead, check code, and page n of m."""

import io
import threading
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import segno
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate, Spacer

from ncdex_delivery.pdf.blocks import (
    GREY,
    MARGIN,
    NAVY,
    RED,
    RULE,
    SMALL,
    WIDTH,
    Padding,
    Story,
    grid,
)
from ncdex_delivery.pdf.text import REGULAR, Style, Text, font, printable

QR_SIDE = 23 * mm
# ReportLab's fonts are shared by the process, and keep a read position while they are embedded.
_drawing = threading.Lock()


@dataclass(frozen=True)
class Letterhead:
    issuer: str
    title: str
    number: str
    issued: str
    check_url: str
    warning: str = ""


class QrCode(Flowable):
    def __init__(self, url: str) -> None:
        super().__init__()
        self.url = url
        self.width = QR_SIDE
        self.height = QR_SIDE

    def draw(self) -> None:
        # Any mask reads; scoring all eight to choose one would take longer than the page does.
        matrix = segno.make(self.url, error="m", micro=False, mask=4).matrix
        self.canv.linkURL(self.url, (0, 0, QR_SIDE, QR_SIDE), relative=1)
        self.canv.scale(QR_SIDE / len(matrix), QR_SIDE / len(matrix))
        bars = []
        for y, row in enumerate(reversed(matrix)):
            x = 0
            for dark, modules in groupby(row):
                length = len(list(modules))
                if dark:
                    bars.append(f"{x} {y} {length} 1 re")
                x += length
        self.canv.addLiteral(f"0 g {' '.join(bars)} f")


def _masthead(head: Letterhead) -> Story:
    titles: Story = [
        Text(head.issuer, Style(10, True, GREY)),
        Text(head.title, Style(19, True, NAVY)),
        Text(f"No. {head.number}  ·  issued {head.issued}", Style(9)),
    ]
    if head.warning:
        titles.append(Text(head.warning, Style(8, True, RED)))
    row: list[Story] = [titles, [QrCode(head.check_url)]]
    rule = ("LINEBELOW", (0, -1), (-1, -1), 1.4, NAVY)
    return [
        grid([row], [WIDTH - QR_SIDE, QR_SIDE], rule, padding=Padding(0, 0, 9, 0)),
        Spacer(0, 7),
    ]


def _place(canvas: Canvas, text: Text, width: float, x: float = MARGIN) -> None:
    text.drawOn(canvas, x, 11 * mm - text.wrap(width, 0)[1])


def render(head: Letterhead, story: Callable[[], Story]) -> bytes:
    class CountedCanvas(Canvas):
        """Each page draws a form of its own, filled in once the page count is known."""

        def save(self) -> None:
            pages = self.getPageNumber() - 1
            for page in range(1, pages + 1):
                self.beginForm(f"count{page}")
                count = Text(f"Page {page} of {pages}", SMALL._replace(right=True))
                _place(self, count, 60, MARGIN + WIDTH - 60)
                self.endForm()
            super().save()

    def footer(canvas: Canvas, _: object) -> None:
        canvas.saveState()
        canvas.setStrokeColor(RULE)
        canvas.line(MARGIN, 12 * mm, MARGIN + WIDTH, 12 * mm)
        line = f"{head.title} {head.number}. Check it at {head.check_url}"
        _place(canvas, Text(line, SMALL), WIDTH - 64)
        canvas.doForm(f"count{canvas.getPageNumber()}")
        canvas.restoreState()

    output = io.BytesIO()
    frame = Frame(MARGIN, 14 * mm, WIDTH, A4[1] - 24 * mm, 0, 0, 0, 0)
    with _drawing:
        font(REGULAR)
        BaseDocTemplate(
            output,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPage=footer)],
            title=printable(f"{head.title} {head.number}"),
            author=printable(head.issuer),
            creator="ncdex-delivery",
            lang="en-IN",
            initialFontName=REGULAR,
        ).build([*_masthead(head), *story()], canvasmaker=CountedCanvas)
    return output.getvalue()


def render_bare(title: str, size: tuple[float, float], draw: Callable[[Canvas], None]) -> bytes:
    """Pages with no letterhead, as for labels."""
    output = io.BytesIO()
    with _drawing:
        font(REGULAR)
        options: dict[str, Any] = {"initialFontName": REGULAR, "lang": "en-IN"}
        canvas = Canvas(output, size, **options)
        canvas.setTitle(title)
        canvas.setViewerPreference("PrintScaling", "None")
        draw(canvas)
        canvas.save()
    return output.getvalue()
