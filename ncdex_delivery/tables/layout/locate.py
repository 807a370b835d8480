"""Finding the table in a file: its sheet, its heading row and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress

from ncdex_delivery.errors import Problem
from ncdex_delivery.tables.asides import is_figure
from ncdex_delivery.tables.formats.detect import open_sheets
from ncdex_delivery.tables.grid import Row, Sheet, cell_at, letters
from ncdex_delivery.tables.layout.rows import sort_rows
from ncdex_delivery.tables.layout.table import Column, Table, examples
from ncdex_delivery.tables.reading import Progress, ReadOptions, Survey, TableError, listed, quoted
from ncdex_delivery.tables.vocabulary import (
    HEADING_WITHIN,
    LONGEST_HEADING,
    Field,
    Vocabulary,
    heading_key,
)
from ncdex_delivery.tables.writing.templates import GUIDE_SHEET


def find_table(
    data: bytes,
    name: str,
    fields: Sequence[Field],
    options: ReadOptions,
    progress: Progress | None = None,
    subtotals: bool = False,
) -> Table:
    """With `subtotals`, rows come in groups, and statistics may follow any group."""
    vocabulary = Vocabulary(fields, options.mapping)
    sheets = open_sheets(data, name, vocabulary, options, progress)
    sheet = _choose_sheet(sheets, name, vocabulary, options.sheet)
    table = Table(name, sheet, [s.name for s in sheets if s.name], vocabulary, options)
    table.notes += sheet.notes
    table.warnings += sheet.warnings
    if others := [s.name for s in sheets if s is not sheet and _is_offered(s)]:
        table.notes.append(f"Read sheet {sheet.name}, and not {listed(others)}.")
    if not sheet.rows:
        table.problem("the sheet is empty" if sheet.name else "the file is empty")
        table.check()

    table.heading_at = _heading_row(sheet.rows, vocabulary)[0]
    headings, start = _headings(sheet, table.heading_at, vocabulary)
    table.columns = name_columns(table, headings)
    table.margin = [*sheet.margin, *sheet.rows[: table.heading_at]]
    sort_rows(table, start, subtotals)
    rows = [sheet.rows[at] for at in table.at]
    for column in table.columns:
        index, column.at = column.index, table.at
        if column.field:
            column.cells = [row[index] if index < len(row) else "" for row in rows]
        column.examples = examples(column.cells or (cell_at(row, index) for row in rows))
    table.columns = [c for c in table.columns if headings[c.index] or c.examples]
    return table


def _is_offered(sheet: Sheet) -> bool:
    return bool(sheet.rows) and not sheet.hidden and sheet.name != GUIDE_SHEET


def _choose_sheet(sheets: list[Sheet], file: str, vocabulary: Vocabulary, asked: str) -> Sheet:
    names = [sheet.name for sheet in sheets if sheet.name]
    if not names:
        return sheets[0]
    if asked:
        fitting = [s for s in sheets if s.name.strip().casefold() == asked.strip().casefold()]
        fault = f"there is no sheet {quoted(asked)}; the sheets are {listed(names)}"
    else:
        offered = list(filter(_is_offered, sheets)) or sheets[:1]
        found = [(sheet, *_heading_row(sheet.rows, vocabulary)) for sheet in offered]
        enough = min(2, max(score for _, _, score in found))
        headed = [(sheet, at) for sheet, at, score in found if score >= enough]
        fitting = [sheet for sheet, at in headed if len(sheet.rows) > at + 1] or [headed[0][0]]
        fault = (
            f"more than one sheet could be meant; choose one of {listed(s.name for s in fitting)}"
        )
    if len(fitting) != 1:
        raise TableError(Problem(fault, file=file), Survey([], names, "", sheets[0].layout))
    return fitting[0]


def _heading_row(rows: list[Row], vocabulary: Vocabulary) -> tuple[int, int]:
    """Where the headings are, and how many of them are known."""
    best, most = 0, 0
    for at, row in enumerate(rows[:HEADING_WITHIN]):
        score = vocabulary.score(row)
        if score > most:
            best, most = at, score
        elif most >= 2 and not score and sum(map(is_figure, row)) >= 2:
            break  # the table has begun, and a fuller one below must not hide it
    if not most and rows:
        words = [sum(bool(c) and not is_figure(c) for c in row) for row in rows[:HEADING_WITHIN]]
        best = words.index(max(words))
    return best, most


def _headings(sheet: Sheet, at: int, vocabulary: Vocabulary) -> tuple[list[str], int]:
    """The headings, joined with units or second lines, and the index of the row after them."""
    rows = sheet.rows
    width = len(rows[at]) if sheet.delimiter else max(map(len, rows[at:]))

    def texts(index: int) -> list[str]:
        row = rows[index] if 0 <= index < len(rows) else ()
        return [" ".join(str(cell_at(row, i)).split())[:LONGEST_HEADING] for i in range(width)]

    headings, start = texts(at), at + 1
    if (
        at
        and sheet.numbers[at - 1] == sheet.numbers[at] - 1
        and not any(map(is_figure, rows[at - 1]))
    ):
        for index, above in enumerate(texts(at - 1)):
            joined = f"{above} {headings[index]}".strip()
            if not vocabulary.field_of(headings[index]) and vocabulary.field_of(joined):
                headings[index] = joined
    for _ in range(2):
        below = texts(start)
        joins = [f"{a} {b}".strip() for a, b in zip(headings, below, strict=True)]
        if _is_unit_row(below, vocabulary):
            units = [vocabulary.unit(text) != "" and text.strip("()[]") for text in below]
            headings = [
                f"{a} ({u})".strip() if u else a for a, u in zip(headings, units, strict=True)
            ]
        elif not re.search(r"\d", "".join(below)) and (
            vocabulary.score(joins) > vocabulary.score(headings)
            # A merged heading, as Trash over Count and Area.
            or any(
                b and not a and is_figure(c)
                for a, b, c in zip(headings, below, texts(start + 1), strict=True)
            )
        ):
            headings = [
                b if vocabulary.field_of(b) and not vocabulary.field_of(a) else joined
                for a, b, joined in zip(headings, below, joins, strict=True)
            ]
        else:
            break
        start += 1
    return headings, start


def _is_unit_row(cells: list[str], vocabulary: Vocabulary) -> bool:
    units = [vocabulary.unit(cell) for cell in cells]
    bracketed = [bool(re.fullmatch(r"[(\[]\D*[)\]]", cell)) for cell in cells]
    plain = [u is None and not inside for u, inside in zip(units, bracketed, strict=True)]
    sure = sum(bool(u) or inside for u, inside in zip(units[1:], bracketed[1:], strict=True))
    # A lone C or T in the first column is a name. Uster puts a word or two among its units.
    if any(plain):
        return sure > sum(plain) and not re.search(r"\d", "".join(compress(cells, plain)))
    return bool(sure or bracketed[0] or (units[0] and len(cells[0]) > 1) or units[0] == "%")


def name_columns(table: Table, headings: Sequence[str], prefix: str = "") -> list[Column]:
    """Give each heading its field, by the user's mapping or else by its name."""
    vocabulary, mapping = table.vocabulary, table.options.mapping
    columns, fallbacks = [], []
    seen: Counter[str] = Counter()
    for index, heading in enumerate(headings):
        key = prefix + (heading_key(heading) or f"column-{index + 1}")
        seen[key] += 1
        key += f"-{seen[key]}" if seen[key] > 1 else ""
        field, unit, fallback = vocabulary.match(heading)
        column = Column(key, heading or f"{letters(index)} (no heading)", index, field, unit)
        if key in mapping and mapping[key] != (field.name if field else ""):
            column.field = vocabulary.fields.get(mapping[key])
            column.unit = unit or vocabulary.unit_in(heading)
            column.note = "as you chose"
            if mapping[key] and not column.field:
                fault = f"it is mapped to {quoted(mapping[key])}, which is not read from this file"
                table.problem(fault, table.heading_at, column.heading)
        elif fallback and key not in mapping:
            fallbacks.append(column)
        columns.append(column)
    better = {c.field.name: c for c in columns if c.field and c not in fallbacks}
    for column in fallbacks:
        if column.field and column.field.name in better:
            column.note = f"{better[column.field.name].heading} is read instead"
            column.field = None
    return columns


def refuse_doubles(table: Table) -> None:
    """Two columns for one field are an error, whatever they hold."""
    first: dict[str, Column] = {}
    for column in table.columns:
        if column.field and (other := first.setdefault(column.field.name, column)) is not column:
            table.problem(
                f"{quoted(other.heading)} and {quoted(column.heading)} both give "
                f"{column.field.name}; remove or ignore one of them",
                table.heading_at,
                column.heading,
            )
