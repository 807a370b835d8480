"""Where a table's look says more than its cells: merged, hidden and struck."""

from bisect import bisect_left

from ncdex_delivery.tables.grid import STRUCK, cell_at, letters
from ncdex_delivery.tables.layout.table import Table
from ncdex_delivery.tables.reading import listed


def fill_merged(table: Table) -> None:
    """A cell that is merged down a column belongs to each of its rows."""
    sheet = table.sheet
    shared = []
    for rows, columns in sheet.merges:
        first = bisect_left(table.at, rows.start)
        end = bisect_left(table.at, rows.stop)
        if first == end or table.at[first] != rows.start or columns.start >= len(table.columns):
            continue
        column, *covered = table.columns[columns.start : columns.stop]
        cell = cell_at(sheet.rows[rows.start], columns.start)
        column.cells[first:end] = [cell] * (end - first)
        for other in covered:
            other.cells[first:end] = [""] * (end - first)
        field = column.field
        if not (cell and field and field.role == "value"):
            continue
        if both := [
            other.heading for other in covered if other.field and other.field.role == "value"
        ]:
            fault = f"the cell is merged with {listed(both)}; give each its own"
            table.problem(fault, rows.start, column.heading)
        elif end - first > 1 and field.kind not in ("date", "time", "month"):
            shared.append(f"{column.heading} from {sheet.place(rows.start)}")
    if shared:
        table.warnings.append(f"A merged cell is read for each of its rows: {listed(shared)}.")


def refuse_unseen(table: Table) -> None:
    """What nobody sees must not decide anything, and nor may its absence."""
    sheet = table.sheet
    used = [column for column in table.columns if column.field]
    if sheet.hidden_rows:
        read = {at for column in used for at in column.at}
        for at in sorted(read & sheet.hidden_rows):
            table.problem("the row is hidden or filtered out; show it, or delete it", at)
    for column in used:
        if STRUCK in column.heading:
            table.problem(
                "its heading is struck out; delete it, or ignore it",
                table.heading_at,
                column.heading.replace(STRUCK, ""),
            )
        if sheet.hidden_columns:
            indexes = {index for _, index, cell in column.entries() if cell}
            for index in sorted(indexes & sheet.hidden_columns):
                fault = f"column {letters(index)} is hidden; show it, delete it, or ignore it"
                table.problem(fault, table.heading_at, column.heading)
