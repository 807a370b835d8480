"""An account of all that was not read: each column and line has a known reason, or is a warning."""

import re
from itertools import islice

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
from ncdex_delivery.tables.vocabulary import Vocabulary, heading_key

MOST_KINDS = 500
_YES = re.compile(r"y|yes|true|1|✓", re.IGNORECASE)
_REASONS = {
    "it names or describes": r"\b(?:(?:client|member|account|party) name|party|driver|operator|user"
    r"|transporter|customer|supplier|bank|branch|"
    r"address|narration|description|particulars|remarks?|user|mode)\b",
    "it is about the method": r"method|protocol|uncertaint|±|^(?:mu|lo[dq]|dl|sd)$|detection",
    "it is a date or a time": r"\b(?:date|time|year|month|day)\b",
    "it is a reference": r"\b(?:no|number|id|code|ref|phone|mobile|pin|page|s[lr]|serial)\W*$|^#$",
}
_WITHDRAWN = re.compile(
    r"\W*(?:cancell?ed|void(?:ed)?|deleted|withdrawn|superseded|invalid|draft|provisional"
    r"|do not use|ignore|discard(?:ed)?|exclude[d]?)\b"
    # Also later in a sentence, but not in small print such as "void if altered".
    r"|(?:(?!\b(?:not|no|non|if|unless|be|becomes?)\b).){1,80}?"
    r"\b(?:cancell?ed|void(?:ed)?|superseded|invalid|withdrawn(?! (?:by|from|on)\b))\b"
    r"(?!.{0,60}\b(?:if|unless|when|without|after)\b)",
    re.IGNORECASE,
)
_MEASURE = re.compile(r"(?<![\w./-])\d+(?:[.,]\d+(?![./-]?\d)| ?(?:%|kg\b|mt\b))", re.IGNORECASE)
_SECOND_THOUGHT = re.compile(r"correct|revis|amend|re-?test|read as", re.IGNORECASE)
_SCALE = re.compile(
    r"\b(?:in|per|unit:?) (?:\d+ ?kgs?|tonnes?|tons?|mt|quintals?|qtls?"
    r"|lakhs?|crores?|thousands?|paise|usd|maunds?|candy)\b"
    r"|(?:\brs\.?|\binr|₹|\brupees) ?(?:/|per) ?"
    r"(?:(?! ?100 ?kg)\d* ?kgs?|ton\w*|mt|man|maunds?|candy)\b"
    r"|\bdry (?:matter |weight )?basis|\bcarried (?:forward|over)|\bno poll|\bnot polled",
    re.IGNORECASE,
)


def account_for(table: Table) -> None:
    """Call once it is settled which columns and rows are read."""
    refuse_unmatched(table)
    refuse_unseen(table)
    _account_for_columns(table)
    _account_for_margin(table)


def recognise_by_values(table: Table) -> None:
    """A column of Credit and Debit is the direction, whatever its heading."""
    for field in table.vocabulary.fields.values():
        tells = set(map(heading_key, field.tells))
        for column in table.columns if tells and field.name not in table.used else ():
            if column.field or column.note == CHOSEN or len(set(column.cells)) > MOST_KINDS:
                continue
            said = {heading_key(str(cell)) for cell in set(column.cells)} - {""}
            if said and (said <= tells or any(len(word) > 3 for word in said & tells)):
                column.field = field
                column.note = "by what it holds"
                table.warnings.append(
                    f"{column.heading} is read as {field.label}, by what it holds "
                    f"({listed(dict.fromkeys(column.examples))})."
                )
                break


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
    heading = column.heading.replace("_", " ")
    vocabulary = table.vocabulary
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
            _look_for_second_thoughts(table, column)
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
        if not (rivals or column.note) and _sorts_rows(table, column):
            column.note = UNEXPLAINED
            table.warnings.append(
                f"{column.heading} is not read, though it differs between the rows "
                f"({listed(dict.fromkeys(filter(None, column.cells)), 4)}). Check that all "
                "belong in this import."
            )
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


def _sorts_rows(table: Table, column: Column) -> bool:
    """Words that change from row to row, in a list whose every row will be acted on."""
    acted_on = any(field.required for field in table.vocabulary.fields.values())
    words = {cell for cell in set(column.cells) if str(cell)[:1].isalpha()}
    return acted_on and len(words) > 1


def _look_for_second_thoughts(table: Table, column: Column) -> None:
    """A remark such as 'on dry basis' or 'oil on retest 46.2'."""
    if column.served:
        return
    phrases = (c for c in dict.fromkeys(column.cells) if isinstance(c, str) and " " in c)
    # A figure in an unread column is accounted for with that column.
    remarks = (
        c for c in phrases if not _WITHDRAWN.match(c) and (column.field or not holds_figure(c))
    )
    if doubtful := [quoted(c) for c in islice(remarks, MOST_KINDS) if _could_matter(table, [c])]:
        table.warnings.append(
            f"{column.heading} may bear on the figures, and is not heeded: {listed(doubtful, 3)}."
        )


def _look_for_withdrawn(table: Table, column: Column) -> None:
    asks = _WITHDRAWN.match(column.heading.removeprefix("Is")) and not column.field
    is_mark = _YES.fullmatch if asks else _WITHDRAWN.match
    marks = {cell for cell in set(column.cells) if is_mark(str(cell))}
    for at, cell in zip(column.at, column.cells, strict=True) if marks else ():
        if cell in marks and column.field:
            table.warnings.append(
                f"{table.sheet.place(at).capitalize()} is read, though its remark is "
                f"{quoted(cell)}."
            )
        elif cell in marks:
            fault = (
                f"the row is marked {quoted(column.heading if asks else cell)}; delete it, or "
                "ignore this column"
            )
            table.problem(fault, at, column.heading)


def _account_for_margin(table: Table) -> None:
    sheet = table.sheet
    top = {shape(_text(sheet.rows[at])) for at in table.aside if at < table.heading_at}
    passed = []
    doubtful = []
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
    text = _text(row).replace(STRUCK, "")
    cells = [cell for cell in row if cell]
    if any(_WITHDRAWN.match(part) for cell in cells for part in str(cell).split(":")):
        return True
    if statistic(cells[0]) or (is_page_mark(text) and not _MEASURE.search(text)):
        return False
    if (scale := _SCALE.search(text)) and not any(
        column.unit for column in table.used.values() if column.unit in scale[0].lower()
    ):
        return True
    if _SECOND_THOUGHT.search(text) and _MEASURE.search(text):
        return True
    if speaks_of_limits(text):
        return False
    figures = [index for index, cell in enumerate(cells) if holds_figure(cell)]

    def names_a_finding(words: object) -> bool:
        """Counts and weights are on every letterhead, and decide nothing from there."""
        named = table.vocabulary.mentioned_in(str(words))
        return any(field.kind not in ("integer", "weight") for field in named)

    if names_a_finding(text) and _MEASURE.search(text):
        return True
    labels = (str(cells[index - 1]) for index in figures if index)
    if any(table.vocabulary.names_value(label) and names_a_finding(label) for label in labels):
        return True
    # A figure after a label is that label's own; two side by side are a row of some table.
    return any(index - 1 in figures for index in figures) or (
        figures == [0] and "." in text and len(cells) == 1
    )
