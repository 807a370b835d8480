"""Paragraphs and tables one after another, as in a Word file or a web page."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from ncdex_delivery.tables.grid import Cell, Merge, Sheet
from ncdex_delivery.tables.limits import check_cells, check_columns, check_rows
from ncdex_delivery.tables.reading import listed, quoted


class Box(NamedTuple):
    """A table's cell, with the rows and columns that it takes."""

    text: str
    height: int = 1
    width: int = 1


class Flow:
    def __init__(self, layout: str) -> None:
        self.sheet = Sheet(layout, printed="row")
        self.lines = self.rows = self.cells = 0
        self.unseen: list[str] = []

    def add_paragraph(self, text: str) -> None:
        for line in text.splitlines():
            if cells := [cell.strip() for cell in line.split("\t") if cell.strip()]:
                self.lines += 1
                self.sheet.add_outside(cells, self.lines)
                check_rows(len(self.sheet.rows))

    def add_table(self, rows: Iterable[Iterable[Box]]) -> None:
        """A cell that a taller one above it covers is left out of its row."""
        sheet = self.sheet
        first = len(self.sheet.rows)
        covered_until: dict[int, int] = {}
        merges: list[tuple[int, int, range]] = []
        for boxes in rows:
            self.rows += 1
            row: list[Cell] = []
            for text, height, width in boxes:
                while covered_until.get(len(row), 0) > self.rows:
                    row.append("")
                columns = range(len(row), len(row) + width)
                check_columns(columns.stop, self.rows)
                row += [text.strip(), *[""] * (width - 1)]
                if height * width > 1:
                    covered_until |= dict.fromkeys(columns, self.rows + height)
                    if text.strip():
                        merges.append((len(sheet.rows), self.rows + height, columns))
            if any(row):
                self.cells += len(row)
                sheet.add(row, self.rows)
                check_rows(len(sheet.rows))
                check_cells(self.cells)
        if len(sheet.rows) > first:
            sheet.starts.add(first)
        for at, until, columns in merges:
            sheet.merges.append(Merge(range(at, bisect_left(sheet.numbers, until, at)), columns))

    def finished(self) -> Sheet:
        if figures := [quoted(text) for text in self.unseen if any(map(str.isdigit, text))]:
            self.sheet.warnings.append(f"Hidden text is left out: {listed(figures)}.")
        if not self.sheet.starts:  # with no table, the lines themselves are all there is to read
            self.sheet.outside = set()
            self.sheet.printed = "line"
        return self.sheet
