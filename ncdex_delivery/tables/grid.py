"""The grid of cells that every format is turned into."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple


class Stored(NamedTuple):
    """A cell that was not text, so no question of decimal mark or date order arises.

    A number is written with a point, and a date or time in ISO form. A fault says what is wrong.
    """

    text: str
    kind: Literal["number", "date", "time", "fault"]

    def __str__(self) -> str:
        return self.text


Cell = str | Stored  # text is stripped, and an empty cell is ""
Row = Sequence[Cell]


@dataclass
class Sheet:
    """Rows that hold something. `numbers` and `pages` say where the user finds each."""

    layout: str
    name: str = ""
    hidden: bool = False
    delimiter: str = ""
    printed: Literal["", "line", "row"] = ""  # what a print-out's or a PDF's numbers count
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    pages: list[int] = field(default_factory=list)
    margin: list[Row] = field(default_factory=list)  # print that stands outside the table
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, row: Row, number: int, page: int = 0) -> None:
        self.rows.append(row)
        self.numbers.append(number)
        if page:
            self.pages.append(page)

    def place(self, at: int) -> str:
        page = f"page {self.pages[at]}, " if self.pages else ""
        return f"{page}{self.printed or 'row'} {self.numbers[at]}"

    def traces(self, rows: Sequence[int], column: int, heading: str) -> list[str]:
        """Where each of these cells of a column stands."""
        if self.printed:
            return [f"{self.place(at)}, {heading}" for at in rows]
        start, numbers = (f"{self.name}!" if self.name else "") + letters(column), self.numbers
        return [f"{start}{numbers[at]}" for at in rows]


@cache
def letters(column: int) -> str:
    """A column's name in a spreadsheet: 0 is A."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""
