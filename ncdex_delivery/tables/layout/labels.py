"""Labels with their values, as they are printed around a table."""

import re
from bisect import bisect_left
from collections.abc import Iterator

from ncdex_delivery.tables.grid import Cell, Row
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.vocabulary import Field, Vocabulary

_NUMBERED = re.compile(r"([a-z ]+ (?:no\.?|id|code)) ([^\s:]+)", re.IGNORECASE)  # with no colon


def labelled(row: Row, vocabulary: Vocabulary) -> Iterator[tuple[Field, str, Cell]]:
    """'Label: value' within a cell, or a label with its value in the next cell."""
    cells = [cell for cell in row if cell and cell != ":"]
    for index, cell in enumerate(cells):
        label, _, value = str(cell).partition(":")
        if numbered := _NUMBERED.fullmatch(str(cell)):
            label, value = numbered.groups()
        field = vocabulary.match(label.strip("# ")).field
        if field is None:
            continue
        after = cells[index + 1] if index + 1 < len(cells) else ""
        if isinstance(after, str):
            after = after.removeprefix(":").strip()
            if re.match(r"[^\d:]+:", after) or vocabulary.match(after).field:
                after = ""  # the next label, so this one was left blank
        if given := value.strip() or after:
            yield field, label.strip(), given


def owners(table: Table, field: Field) -> list[Cell]:
    """Whose each row is, by a column or by a label outside the table. Empty if neither says."""
    if column := table.used.get(field.name):
        return list(column.cells)
    vocabulary, sheet = Vocabulary([field], {}), table.sheet
    found = [(-1, cell) for row in table.particulars for _, _, cell in labelled(row, vocabulary)]
    for at in sorted(set(table.aside) - sheet.hidden_rows):
        found += [(at, cell) for _, _, cell in labelled(sheet.rows[at], vocabulary)]
    # A label holds for the rows below it, until the next.
    places = [at for at, _ in found]
    return [found[max(0, bisect_left(places, at) - 1)][1] for at in table.at] if found else []
