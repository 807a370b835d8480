"""Labels with their values, as they are printed around a table."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import chain

from ncdex_delivery.tables.grid import Cell, Row
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import listed, quoted
from ncdex_delivery.tables.vocabulary import Field, Vocabulary

_TWO_LABELS = re.compile(r"([^:]+):\s*([^:]*[^\W\d]\.? ?)(:(?:\s.*)?)")
_NUMBERED = re.compile(r"([a-z ]+ (?:no\.?|id|code)) ([^\s:]+)", re.IGNORECASE)  # with no colon


def _pieces(cell: Cell, vocabulary: Vocabulary) -> list[Cell]:
    """A line may hold several labels, each with its value."""
    found = _TWO_LABELS.fullmatch(cell) if isinstance(cell, str) and len(cell) < 500 else None
    if found is None:
        return [cell]
    label, between, rest = found.groups()
    gaps = list(re.finditer(r"\s+", between))
    wide = (gap for gap in reversed(gaps) if len(gap[0]) > 1)
    known = (gap for gap in gaps if vocabulary.match(between[gap.end() :]).field)
    gap = next(chain(wide, known, gaps), None)
    if gap is None:
        return [cell]
    return [f"{label}: {between[: gap.start()]}", *_pieces(between[gap.end() :] + rest, vocabulary)]


def labelled(row: Row, vocabulary: Vocabulary) -> Iterator[tuple[Field, str, Cell]]:
    """'Label: value' within a cell, or a label with its value in the next cell."""
    cells = [piece for cell in row for piece in _pieces(cell, vocabulary) if piece and piece != ":"]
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
    vocabulary = Vocabulary([field], {})
    sheet = table.sheet
    found = [(-1, cell) for row in table.particulars for _, _, cell in labelled(row, vocabulary)]
    for at in sorted(set(table.aside) - sheet.hidden_rows):
        found += [(at, cell) for _, _, cell in labelled(sheet.rows[at], vocabulary)]
    # A label holds for the rows below it, until the next.
    places = [at for at, _ in found]
    return [found[max(0, bisect_left(places, at) - 1)][1] for at in table.at] if found else []


def captioned(table: Table, recognise: Callable[[str], str]) -> list[Cell]:
    """What the sheet's name, or the nearest title above each row, names. Empty if none does."""
    sheet = table.sheet
    lines = [(at, " ".join(map(str, sheet.rows[at]))) for at in sorted(set(table.aside))]
    found = [(at, name) for at, text in [(-1, sheet.name), *lines] if (name := recognise(text))]
    found = [
        (at, name)
        for at, name in found
        if table.at and at < max(table.at[-1], table.heading_at + 1)
    ]
    places = [at for at, _ in found]
    return [found[max(0, bisect_left(places, at) - 1)][1] for at in table.at] if found else []


def heed_captions(
    table: Table, recognise: Callable[[str], str], ours: Callable[[Cell], bool], wanted: str
) -> None:
    """Titles that part the rows say whose each is. A lone title may be only a firm's name."""
    names = captioned(table, recognise)
    kept = list(map(ours, names))
    if any(kept):
        table.pass_over(kept, names, f"as their title is not of {wanted}")
    elif names:
        table.warnings.append(
            f"The file's title names {listed(map(quoted, dict.fromkeys(names)))}, and it is "
            f"read as {wanted}."
        )
