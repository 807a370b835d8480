"""The pieces that documents are laid out from."""

import re
from collections.abc import Collection, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Spacer, Table

from ncdex_delivery.pdf.text import REGULAR, Style, Text

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN
NAVY = HexColor("#17365d")
GREY = HexColor("#5a6472")
RULE = HexColor("#ccd2da")
TINT = HexColor("#eef2f7")
RED = HexColor("#a61b1b")
AMBER = HexColor("#8a5a00")
BODY = Style()
SMALL = Style(6.8, colour=GREY)
TALLEST = 160.0  # points in one row of a table; a page has room for four and more
Story = list[Flowable]
Cell = Sequence[Flowable]


class Padding(NamedTuple):
    top: float
    right: float
    bottom: float
    left: float


CLOSE = Padding(1, 4, 1.2, 4)


def _slices(cell: Cell, width: float) -> list[list[Flowable]]:
    """A cell's content, cut into heights of at most TALLEST."""
    slices: list[list[Flowable]] = [[]]
    room = TALLEST
    for rest in cell:
        while rest.wrap(width, room)[1] > room:
            if parts := rest.split(width, room):
                slices[-1].append(parts[0])
                rest = parts[1]
            slices.append([])
            room = TALLEST
        slices[-1].append(rest)
        room -= rest.height
    return slices


def grid(
    rows: Sequence[Sequence[Cell]],
    shares: Sequence[float],
    *commands: Any,
    padding: Padding = CLOSE,
    headed: bool = False,
) -> Table:
    """Every table is made here, so that no text can make one too tall to draw.

    ReportLab fails on a row taller than a page, and cutting inside a row fails in other ways. So
    a tall row becomes several, with nothing between them. A `headed` table has its rows ruled.
    """
    widths = [WIDTH * share / sum(shares) for share in shares]
    style: list[Any] = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        *(
            (f"{side.upper()}PADDING", (0, 0), (-1, -1), points)
            for side, points in padding._asdict().items()
        ),
    ]
    cut: list[list[Any]] = []
    ends = []
    for row in rows:
        columns = [
            _slices(cell, width - padding.left - padding.right)
            for cell, width in zip(row, widths, strict=True)
        ]
        first = len(cut)
        cut += ([cell or "" for cell in cells] for cells in zip_longest(*columns))
        last = len(cut) - 1
        if last > first:
            style.append(("BOTTOMPADDING", (0, first), (-1, last - 1), 0))
            style.append(("TOPPADDING", (0, first + 1), (-1, last), 0))
        ends.append(last)
    if headed:
        style.append(("BACKGROUND", (0, 0), (-1, ends[0]), TINT))
        style += [("LINEBELOW", (0, end), (-1, end), 0.4, RULE) for end in ends]
    # Headings that had to be cut are not repeated, as they might fill every page.
    repeated = 1 if headed and ends[0] == 0 else 0
    return Table(cut, widths, style=[*style, *commands], repeatRows=repeated)


def heading(title: str, room: int = 70) -> Story:
    """It starts a new page unless `room` points are left, to keep a short section whole."""
    return [Spacer(0, 4), CondPageBreak(room), Text(title, Style(9.5, True, NAVY)), Spacer(0, 1)]


def facts(*pairs: tuple[str, object], columns: int = 4) -> Table:
    """Small labels over their values. A pair with no value is left out."""
    cells: list[Cell] = [[Text(label, SMALL), Text(value)] for label, value in pairs if value]
    cells += [[]] * (-len(cells) % columns)
    rows = [cells[start : start + columns] for start in range(0, len(cells), columns)]
    return grid(rows, [1] * columns, ("LINEABOVE", (0, 0), (-1, 0), 0.5, RULE))


def panels(*columns: tuple[str, str, str]) -> Table:
    """Side by side, each a label, a name in bold and lines of detail."""
    cells = [
        [
            Text(label, SMALL),
            Text(name, Style(9.5, True)),
            Text(re.sub(r"\n\s*\n", "\n", detail.strip())),
        ]
        for label, name, detail in columns
    ]
    rules = [(rule, (0, 0), (-1, -1), 0.5, RULE) for rule in ("BOX", "LINEBEFORE")]
    return grid([cells], [1] * len(cells), *rules)


def headline(*pairs: tuple[str, str]) -> Table:
    cells = [[Text(label, SMALL), Text(value, Style(12, True, NAVY))] for label, value in pairs]
    tint = ("BACKGROUND", (0, 0), (-1, -1), TINT)
    return grid([cells], [1] * len(cells), tint, padding=Padding(3, 4, 3, 6))


def banner(title: str, detail: str) -> Table:
    cell = [Text(title, Style(14, True, RED)), Text(detail, Style(bold=True, colour=RED))]
    return grid([[cell]], [1], ("BOX", (0, 0), (-1, -1), 2, RED), padding=Padding(3, 6, 4, 6))


def table(
    headings: Sequence[str],
    shares: Sequence[float],
    rows: Sequence[Sequence[object]],
    right: Collection[int] = (),
    strong: Collection[int] = (),
) -> Table:
    """`right` are the columns of figures, and `strong` the rows that are totals."""

    def cells(row: Sequence[object], style: Style) -> list[Cell]:
        return [
            [cell if isinstance(cell, Text) else Text(cell, style._replace(right=index in right))]
            for index, cell in enumerate(row)
        ]

    body = [cells(row, Style(bold=index in strong)) for index, row in enumerate(rows)]
    return grid([cells(headings, Style(7.5, True, NAVY)), *body], shares, headed=True)
