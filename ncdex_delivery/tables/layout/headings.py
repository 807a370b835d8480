"""A table's headings: how they are put together, and which field each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress

from ncdex_delivery.tables.asides import holds_figure, is_figure, speaks_of_limits
from ncdex_delivery.tables.grid import Sheet, cell_at, letters
from ncdex_delivery.tables.layout.table import Column, Table
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.vocabulary import (
    LONGEST_HEADING,
    RESULT_WORD,
    Field,
    Vocabulary,
    heading_key,
)

CHOSEN = "as you chose"
REMEMBERED = "as chosen for an earlier file"
MOST_LISTED = 40


def headings_at(sheet: Sheet, at: int, vocabulary: Vocabulary) -> tuple[list[str], int]:
    """The headings, joined with units or second lines, and the index of the row after them."""
    rows = sheet.rows
    width = len(rows[at]) if sheet.delimiter else max(map(len, rows[at : at + 3]))

    def texts(index: int) -> list[str]:
        row = rows[index] if 0 <= index < len(rows) and index not in sheet.outside else ()
        return [" ".join(str(cell_at(row, i)).split())[:LONGEST_HEADING] for i in range(width)]

    headings = texts(at)
    start = at + 1
    if (
        at
        and sheet.numbers[at - 1] == sheet.numbers[at] - 1
        and not any(map(is_figure, rows[at - 1]))
        and at not in sheet.starts
    ):
        for index, above in enumerate(texts(at - 1)):
            joined = f"{above} {headings[index]}".strip()
            if not vocabulary.field_of(headings[index]) and vocabulary.field_of(joined):
                headings[index] = joined
    for _ in range(2):
        below = texts(start)
        joins = [f"{a} {b}".strip() for a, b in zip(headings, below, strict=True)]
        if start in sheet.starts:
            break
        if _is_unit_row(below, vocabulary):
            units = [vocabulary.unit(text) != "" and text.strip("()[]") for text in below]
            headings = [
                f"{a} ({u})".strip() if u else a for a, u in zip(headings, units, strict=True)
            ]
        elif not (re.search(r"\d", "".join(below)) or vocabulary.heads_list(headings)) and (
            vocabulary.score(joins) > vocabulary.score(headings)
            # A merged heading, as Trash over Count and Area.
            or any(
                b and not a and is_figure(c)
                for a, b, c in zip(headings, below, texts(start + 1), strict=True)
            )
        ):
            titles = headings if sheet.printed == "line" else _spread(headings, below)
            headings = [_under(a, b, vocabulary) for a, b in zip(titles, below, strict=True)]
        else:
            break
        start += 1
    return headings, start


def _spread(headings: list[str], below: list[str]) -> list[str]:
    """A heading merged over Limit and Result belongs to both."""
    spread = list(headings)
    for index, text in enumerate(below):
        says_nothing_alone = RESULT_WORD.fullmatch(f" {text}") or speaks_of_limits(text)
        if index and says_nothing_alone and below[index - 1] and not spread[index]:
            spread[index] = spread[index - 1]
    return spread


def _under(above: str, heading: str, vocabulary: Vocabulary) -> str:
    """A title over several columns, such as Quality parameters, is no part of their names."""
    title = vocabulary.field_of(above)
    stands_alone = vocabulary.field_of(heading) and not RESULT_WORD.fullmatch(f" {heading}")
    if stands_alone and (not title or title.role == "names" or RESULT_WORD.fullmatch(f" {above}")):
        return heading
    return f"{above} {heading}".strip()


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
    vocabulary = table.vocabulary
    columns = []
    fallbacks = []
    seen: Counter[str] = Counter()
    for index, heading in enumerate(headings):
        key = prefix + (heading_key(heading) or f"column-{index + 1}")
        seen[key] += 1
        key += f"-{seen[key]}" if seen[key] > 1 else ""
        field, unit, fallback = vocabulary.match(heading)
        columns.append(Column(key, heading or unheaded(index), index, field, unit))
        if fallback:
            fallbacks.append(key)
    chosen = _apply_mapping(table, columns)
    better = {
        c.field.name: c for c in columns if c.field and (c.key in chosen or c.key not in fallbacks)
    }
    for column in columns:
        if (
            column.field
            and column.key in fallbacks
            and column.key not in chosen
            and column.field.name in better
        ):
            column.note = f"{better[column.field.name].heading} is read instead"
            column.field = None
    return columns


def unheaded(index: int) -> str:
    return f"{letters(index)} (no heading)"


def _apply_mapping(table: Table, columns: list[Column]) -> set[str]:
    """Gives the keys of the columns that the user has spoken for."""
    vocabulary = table.vocabulary
    options = table.options
    chosen = set()
    # What was chosen for this file comes last, and so wins.
    for given in sorted(options.mapping, key=lambda given: given not in options.remembered):
        name = options.mapping[given]
        earlier = given in options.remembered
        key = heading_key(given)
        fitting = [c for c in columns if c.key == given] or [
            c for c in columns if key in (heading_key(c.key), heading_key(c.heading))
        ][:1]
        if not fitting and not earlier:
            fitting = [c for c in columns if key in vocabulary.spellings_of(c.heading)]
        for column in fitting:
            table.mapped.add(given)
            chosen.add(column.key)
            field = vocabulary.target(name) if name else None
            if name and not field:
                fault = (
                    f"it is mapped to {quoted(name)}, which is not read from this file "
                    f"({listed(vocabulary.fields, MOST_LISTED)})"
                )
                table.problem(fault, table.heading_at, column.heading)
            if field is None or field is not column.field:
                if earlier and column.field:
                    table.warnings.append(
                        f"{column.heading} is not read as {column.field.label}, {REMEMBERED}."
                    )
                column.field = field
                column.note = REMEMBERED if earlier else CHOSEN
                column.unit = column.unit or vocabulary.unit_in(column.heading)
    return chosen


def refuse_unmatched(table: Table) -> None:
    options = table.options
    for given in options.mapping:
        if given not in {*table.mapped, *options.optional, *options.remembered}:
            table.problem(
                f"{quoted(given)} is mapped, but is not one of the headings: {all_headings(table)}"
            )


def all_headings(table: Table, about: Field | None = None) -> str:
    """Those that could be the wanted one come first: by their words, then by their figures."""

    def likelihood(column: Column) -> tuple[bool, bool]:
        named = about in table.vocabulary.mentioned_in(column.heading)
        return not named, not any(map(holds_figure, column.examples))

    columns = (
        sorted(table.columns, key=likelihood)
        if about or len(table.columns) > MOST_LISTED
        else table.columns
    )
    return listed((column.heading for column in columns), MOST_LISTED)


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
