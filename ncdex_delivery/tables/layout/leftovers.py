"""An account of all that was not read: each column and line has a known reason, or is a warning."""

import re

from ncdex_delivery.tables.asides import (
    holds_figure,
    is_page_mark,
    shape,
    speaks_of_limits,
    statistic,
)
from ncdex_delivery.tables.grid import STRUCK, Row
from ncdex_delivery.tables.layout.headings import CHOSEN, refuse_unmatched
from ncdex_delivery.tables.layout.looks import refuse_unseen
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import UNEXPLAINED, listed, quoted
from ncdex_delivery.tables.vocabulary import Vocabulary

_REASONS = {
    "it is about the method": r"method|protocol|uncertaint|±|^(?:mu|lo[dq]|dl|sd)$|detection",
    "it is a date or a time": r"\b(?:date|time|year|month|day)\b",
    "it is a reference": r"\b(?:no|number|id|code|ref|phone|mobile|pin|page|s[lr]|serial)\W*$|^#$",
}
_WITHDRAWN = re.compile(
    r"\W*(?:cancell?ed|void(?:ed)?|deleted|withdrawn|superseded|invalid|draft|provisional"
    r"|do not use|ignore|discard(?:ed)?|exclude[d]?)\b",
    re.IGNORECASE,
)
_MEASURE = re.compile(r"(?<![\w./-])\d+(?:[.,]\d+(?![./-]?\d)| ?(?:%|kg\b|mt\b))", re.IGNORECASE)
_SCALE = re.compile(
    r"\b(?:in|per|unit:?) (?:\d+ ?kgs?|tonnes?|tons?|mt|quintals?|qtls?"
    r"|lakhs?|crores?|thousands?|paise|usd|maunds?|candy)\b"
    r"|\bdry (?:matter |weight )?basis",
    re.IGNORECASE,
)


def account_for(table: Table) -> None:
    """Call once it is settled which columns and rows are read."""
    refuse_unmatched(table)
    refuse_unseen(table)
    _account_for_columns(table)
    _account_for_margin(table)


def is_serial(column: Column) -> bool:
    """Whether it only counts the rows."""
    numbers = [str(cell).rstrip(".)") for cell in column.cells]
    return (
        not column.printed_under
        and all(text == str(n) for n, text in enumerate(numbers, 1))
        and (len(numbers) > 2 or column.index == 0)
    )


def reason_to_ignore(table: Table, column: Column) -> str:
    """Why a column is known not to matter, or ""."""
    heading, vocabulary = column.heading.replace("_", " "), table.vocabulary
    if known := column.note or vocabulary.reason_to_ignore(heading):
        return known
    if speaks_of_limits(heading):
        return "it holds limits"
    for reason, pattern in _REASONS.items():
        if re.search(pattern, heading, re.IGNORECASE) and not _is_rival(vocabulary, heading):
            return reason
    return "it counts the rows" if is_serial(column) else ""


def _is_rival(vocabulary: Vocabulary, heading: str) -> bool:
    """'Oil by another method' is one, and 'Oil method' is not."""
    bare = re.sub(
        r"(?i)\W*(?:test )?(?:method|uncertainty|lo[dq]|±|date|time|no\.?)\W*$", "", heading
    )
    return bool(vocabulary.mentioned_in(heading)) and not vocabulary.field_of(bare)


def _account_for_columns(table: Table) -> None:
    unknown = []
    for column in table.columns:
        if column.note != CHOSEN and (not column.field or column.field.name == "remarks"):
            _look_for_withdrawn(table, column)
        if column.field or not any(column.cells):
            continue
        column.note = reason_to_ignore(table, column)
        if column.note:
            continue
        rivals = [field.label for field in table.vocabulary.mentioned_in(column.heading)]
        if any(map(holds_figure, set(column.cells))):
            column.note = UNEXPLAINED
            if not rivals:
                unknown.append(f"{column.heading} ({listed(column.examples[:2])})")
        if rivals:
            column.note = UNEXPLAINED
            table.warnings.append(
                f"{column.heading} ({listed(column.examples)}) is not read, though it may give "
                f"{' or '.join(rivals)}. Map it to a field, or ignore it."
            )
    if unknown:
        table.warnings.append(
            f"Figures under an unknown heading are not read: {listed(unknown, 40)}. "
            "Map each to a field, or ignore it."
        )


def _look_for_withdrawn(table: Table, column: Column) -> None:
    marks = {cell for cell in set(column.cells) if _WITHDRAWN.match(str(cell))}
    for at, cell in zip(column.at, column.cells, strict=True) if marks else ():
        if cell in marks and column.field:
            table.warnings.append(
                f"{table.sheet.place(at).capitalize()} is read, though its remark is "
                f"{quoted(cell)}."
            )
        elif cell in marks:
            fault = f"the row is marked {quoted(cell)}; delete it, or ignore this column"
            table.problem(fault, at, column.heading)


def _account_for_margin(table: Table) -> None:
    sheet = table.sheet
    top = {shape(_text(sheet.rows[at])) for at in table.aside if at < table.heading_at}
    passed, doubtful = [], []
    for at in sorted(set(table.aside)):
        text = _text(sheet.rows[at])
        if _could_matter(table, sheet.rows[at]):
            doubtful.append(f"{sheet.place(at)} ({quoted(text)})")
        elif at > table.heading_at and shape(text) not in top | {""}:
            passed.append(f"{sheet.place(at)} ({quoted(text)})")
    doubtful += [quoted(_text(row)) for row in table.particulars if _could_matter(table, row)]
    if passed:
        table.notes.append(f"Passed over, as not part of the table: {listed(passed)}.")
    if doubtful:
        table.warnings.append(
            "Not read, as it stands outside the table, though it may bear on it: "
            f"{listed(doubtful)}."
        )


def _text(row: Row) -> str:
    return " ".join(str(cell) for cell in row if cell)


def _could_matter(table: Table, row: Row) -> bool:
    """A line of figures, a figure for something that is read, another unit, or a withdrawal."""
    text, cells = _text(row).replace(STRUCK, ""), [cell for cell in row if cell]
    if any(_WITHDRAWN.match(part) for cell in cells for part in str(cell).split(":")):
        return True
    if statistic(cells[0]) or (is_page_mark(text) and not _MEASURE.search(text)):
        return False
    if (scale := _SCALE.search(text)) and not any(
        column.unit for column in table.used.values() if column.unit in scale[0].lower()
    ):
        return True
    if speaks_of_limits(text) and not re.search(r"(?i)correct|revis|amend|retest|read as", text):
        return False
    figures = [index for index, cell in enumerate(cells) if holds_figure(cell)]
    if table.vocabulary.mentioned_in(text) and _MEASURE.search(text):
        return True
    if any(index and table.vocabulary.names_value(str(cells[index - 1])) for index in figures):
        return True
    # A figure after a label is that label's own; two side by side are a row of some table.
    return any(index - 1 in figures for index in figures) or (
        figures == [0] and "." in text and len(cells) == 1
    )
