"""The pieces that documents are laid out from."""

import re
from collections.abc import Collection, Sequence
from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Spacer, Table

from ncdex_delivery.pdf.text import REGULAR, Style, Text

MARGIN = 16 * mm
WIDTH = A4[0] - 2 * MARGIN
NAVY, GREY = HexColor("#17365d"), HexColor("#5a6472")
RULE, TINT = HexColor("#ccd2da"), HexColor("#eef2f7")
RED, AMBER = HexColor("#a61b1b"), HexColor("#8a5a00")
BODY, SMALL = Style(), Style(7.2, colour=GREY)
Story = list[Flowable]


def _table(rows: list[list[Any]], shares: Sequence[float], *commands: Any, **options: Any) -> Table:
    padding = [
        (f"{side}PADDING", (0, 0), (-1, -1), points)
        for side, points in (("TOP", 2), ("BOTTOM", 2), ("LEFT", 4), ("RIGHT", 4))
    ]
    style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("FONTNAME", (0, 0), (-1, -1), REGULAR)]
    widths = [WIDTH * share / sum(shares) for share in shares]
    return Table(rows, widths, style=[*style, *padding, *commands], **options)


def heading(title: str, room: int = 70) -> Story:
    """It starts a new page unless `room` points are left, to keep a short section whole."""
    return [Spacer(0, 8), CondPageBreak(room), Text(title, Style(10, True, NAVY)), Spacer(0, 2)]


def facts(*pairs: tuple[str, object], columns: int = 4) -> Table:
    """Small labels over their values. A pair with no value is left out."""
    cells: list[Any] = [[Text(label, SMALL), Text(value)] for label, value in pairs if value]
    cells += [""] * (-len(cells) % columns)
    rows = [cells[start : start + columns] for start in range(0, len(cells), columns)]
    return _table(rows, [1] * columns, ("LINEABOVE", (0, 0), (-1, 0), 0.5, RULE))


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
    grid = ("GRID", (0, 0), (-1, -1), 0.5, RULE)
    return _table([cells], [1] * len(cells), grid, splitInRow=1)


def headline(*pairs: tuple[str, str]) -> Table:
    cells = [[Text(label, SMALL), Text(value, Style(12, True, NAVY))] for label, value in pairs]
    room = [(f"{side}PADDING", (0, 0), (-1, -1), 6) for side in ("TOP", "BOTTOM", "LEFT")]
    return _table([cells], [1] * len(cells), ("BACKGROUND", (0, 0), (-1, -1), TINT), *room)


def table(
    headings: Sequence[str],
    shares: Sequence[float],
    rows: Sequence[Sequence[object]],
    right: Collection[int] = (),
    strong: Collection[int] = (),
) -> Table:
    """`right` are the columns of figures, and `strong` the rows that are totals."""

    def cells(row: Sequence[object], style: Style) -> list[Text]:
        return [
            cell if isinstance(cell, Text) else Text(cell, style._replace(right=index in right))
            for index, cell in enumerate(row)
        ]

    body = [cells(row, Style(bold=index in strong)) for index, row in enumerate(rows)]
    return _table(
        [cells(headings, Style(7.5, True, NAVY)), *body],
        shares,
        ("BACKGROUND", (0, 0), (-1, 0), TINT),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, RULE),
        repeatRows=1,
        # A row is cut across pages only when it is too long to move whole.
        splitInRow=any(len(cell.text) > 600 for row in body for cell in row),
    )
