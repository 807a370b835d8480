"""The grid of cells that every format is turned into."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from operator import itemgetter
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
# Struck and raised text keep their look in the text itself, whatever format they came from.
STRUCK = "\u0336"
RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠ"
_RAISED = str.maketrans("0123456789abcdefo", f"{RAISED_DIGITS}{RAISED_LETTERS}°")


class Merge(NamedTuple):
    """A merged cell: its rows by their index in the sheet, and its columns."""

    rows: range
    columns: range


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
    # Rows are named below by their index in `rows`.
    outside: set[int] = field(default_factory=set)  # print that stands in no table
    starts: set[int] = field(default_factory=set)  # where the format shows that a table begins
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, row: Row, number: int, page: int = 0, hidden: bool = False) -> None:
        if hidden:
            self.hidden_rows.add(len(self.rows))
        self.rows.append(row)
        self.numbers.append(number)
        if page:
            self.pages.append(page)

    def add_outside(self, row: Row, number: int, page: int = 0) -> None:
        self.outside.add(len(self.rows))
        self.add(row, number, page)

    def merge(self, numbers: range, columns: range) -> None:
        """By row numbers, once a workbook's rows are all in."""
        first, end = (bisect_left(self.numbers, n) for n in (numbers.start, numbers.stop))
        if first < end and self.numbers[first] == numbers.start:
            self.merges.append(Merge(range(first, end), columns))

    def add_comment(self, address: str, text: str) -> None:
        """A comment that holds a figure may correct its cell."""
        if any(map(str.isdigit, text)):
            shown = " ".join(text.split())[:100]
            self.warnings.append(f"Cell {address} has a comment, which is not read: '{shown}'.")

    def place(self, at: int) -> str:
        page = f"page {self.pages[at]}, " if self.pages else ""
        counted = "line" if at in self.outside else self.printed or "row"
        return f"{page}{counted} {self.numbers[at]}"

    def traces(self, rows: Sequence[int], column: int, heading: str) -> list[str]:
        """Where each of these cells of a column stands."""
        if self.printed:
            return [f"{self.place(at)}, {heading}" for at in rows]
        start = (f"{self.name}!" if self.name else "") + letters(column)
        numbers = self.numbers
        return [f"{start}{numbers[at]}" for at in rows]


def struck(text: str) -> str:
    return "".join(letter if letter.isspace() else letter + STRUCK for letter in text)


def raised(text: str) -> str:
    """As superscript letters, so that a footnote's 1 is never a digit of the figure before it."""
    return text if text.strip() in ("st", "nd", "rd", "th") else text.translate(_RAISED)


def as_seen(text: str, is_struck: bool, is_raised: bool) -> str:
    text = raised(text) if is_raised else text
    return struck(text) if is_struck else text


@cache
def letters(column: int) -> str:
    """A column's name in a spreadsheet: 0 is A."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def cells_at(rows: Sequence[Row], column: int) -> list[Cell]:
    try:
        return list(map(itemgetter(column), rows))
    except IndexError:
        return [cell_at(row, column) for row in rows]
