"""CSV and its relatives: text with commas, semicolons, tabs or bars between cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice

from ncdex_delivery.errors import InputError, Problem
from ncdex_delivery.tables.formats.encodings import Text
from ncdex_delivery.tables.grid import Sheet
from ncdex_delivery.tables.limits import MAX_COLUMNS, MAX_ROWS, check_columns, check_rows
from ncdex_delivery.tables.vocabulary import HEADING_WITHIN, Vocabulary

MOST_SHARED = 20_000
# In order of preference: a file that has the others uses its commas inside numbers and names.
_LAYOUTS = {
    "\t": "tab-separated text",
    ";": "semicolon-separated text",
    "|": "bar-separated text",
    ",": "comma-separated text",
}
_DECLARED = re.compile(r'"?sep=([\t;|,])"?\s*', re.IGNORECASE)
_UNCLOSED = "a quotation mark opens here and is not closed in its own row"


def find_delimiter(text: Text, vocabulary: Vocabulary) -> tuple[str, int]:
    """The delimiter that shows most known headings, or else the most regular rows; its score."""
    head = [line[:5000] for line in islice(filter(str.strip, text.lines()), HEADING_WITHIN)]
    declared = _DECLARED.fullmatch(head[0]) if head else None

    def merit(delimiter: str) -> tuple[int, int, bool]:
        rows = [
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in head
        ]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        score = max(map(vocabulary.score, rows), default=0)
        return score, max(widths.values(), default=0), not widths and delimiter == ","

    merits = {mark: merit(mark) for mark in ([declared[1]] if declared else _LAYOUTS)}
    best = max(merits, key=merits.__getitem__)
    return best, merits[best][0]


def read_delimited(text: Text, delimiter: str) -> Sheet:
    if text.data.count(b"\n") + text.data.count(b"\r") > MAX_ROWS:
        # A pass that keeps nothing, so that a refusal costs no memory.
        for count, _ in enumerate(_rows(text, delimiter), 1):
            if count > MAX_ROWS:
                check_rows(count)
    sheet = Sheet(_LAYOUTS[delimiter], delimiter=delimiter)
    shared = lru_cache(MOST_SHARED)(str.strip)  # readings repeat, and one copy of each will do
    for number, row in _rows(text, delimiter):
        sheet.rows.append(tuple(map(shared, row)))
        sheet.numbers.append(number)
    check_rows(len(sheet.rows))
    return sheet


def _rows(text: Text, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # The added empty line is swallowed only by a quotation that never closes.
    reader = csv.reader(chain(text.lines(), ["\n"]), delimiter=delimiter, skipinitialspace=True)
    number = line = width = 0
    row: list[str] = []
    try:
        for number, row in enumerate(reader, 1):
            line += 1
            if reader.line_num != line:
                line = reader.line_num
                if _swallows_rows(row, delimiter, width):
                    raise InputError(Problem(_UNCLOSED, row=number))
            if not row or not (row[0].strip() or "".join(row).strip()):
                continue
            if len(row) > width:
                if len(row) > MAX_COLUMNS:
                    check_columns(max(i for i, cell in enumerate(row, 1) if cell.strip()), number)
                    del row[MAX_COLUMNS:]
                width = len(row)
            if number > 1 or not _DECLARED.fullmatch(delimiter.join(row)):
                yield number, row
    except csv.Error:
        raise InputError(Problem(_UNCLOSED, row=number + 1)) from None
    if row:
        raise InputError(Problem(_UNCLOSED, row=number))


def _swallows_rows(row: list[str], delimiter: str, width: int) -> bool:
    """Two stray quotation marks, such as ditto marks, hide the rows between them in one cell."""
    return width > 1 and any(
        line.count(delimiter) >= width - 1 and re.search(r"\d", line)
        for cell in row
        for line in cell.splitlines()[1:]
    )
